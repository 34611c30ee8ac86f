"""The content of a sound VCF, as spec/vcf.md takes it apart, and its dump."""
import re
from dataclasses import dataclass
from os.path import commonprefix

from .basics import json_number, json_text, raw

SLOT = re.compile(r"([/|]?)([0-9]+|\.)")


@dataclass
class Slot:
    mark: str
    #: 0 for the reference; None if the slot is missing.
    allele: int | None


def is_breakend(alt: str) -> bool:
    return "[" in alt or "]" in alt or len(alt) > 1 and "." in (alt[0], alt[-1])


def length_of(text: str) -> int:
    return int(text) if re.fullmatch("[0-9]+", text) and int(text) < 2**62 - 1 else 0


class Record:
    def __init__(self, line: str) -> None:
        self.line = line
        body = line.rstrip("\r\n")
        self.line_end = line[len(body):]
        fields = body.split("\t")
        self.contig, self.spelled_position, self.id, self.ref, self.alt = fields[:5]
        self.qual, self.filter, self.info, self.format, *_ = fields[5:] + ["GT"]
        self.position = int(self.spelled_position)
        self.alts = [] if self.alt in ("", ".") else self.alt.split(",")
        # Of a repeated key, the first counts.
        self.keys = dict(entry.partition("=")[::2] for entry in reversed(self.info.split(";")))
        self.columns = fields[9:]
        self.calls: list[list[Slot]] = []
        #: Each sample's column, less a call that the rows can spell.
        self.sample_texts: list[str] = []
        for column in self.columns:
            self.add_sample(column.split(":"))
        self.ploidy = max(map(len, self.calls), default=0)
        self.slots = {sample * self.ploidy + place: slot for sample, call in enumerate(self.calls)
                      for place, slot in enumerate(call)}

    def add_sample(self, pieces: list[str]) -> None:
        call = []
        if "GT" in self.format.split(":")[:len(pieces)]:
            place = self.format.split(":").index("GT")
            call = [Slot(mark, None if name == "." else int(name))
                    for mark, name in SLOT.findall(pieces[place])]
            if not re.search(r"\b0[0-9]", pieces[place]):
                pieces[place] = ""
        self.calls.append(call)
        self.sample_texts.append(":".join(pieces))

    def span(self) -> int:
        spans = [len(raw(self.ref)), 1]
        if not self.names_mate():
            spans.append(length_of(self.keys.get("END", "")) - self.position + 1)
        lengths = self.keys.get("SVLEN", "").split(",")
        for number, alt in enumerate(self.alts):
            if alt.startswith(("<DEL", "<DUP", "<INV", "<CN")):
                own = lengths[min(number, len(lengths) - 1)]
                spans.append(length_of(own.removeprefix("-")) + 1)
        if {"<*>", "<NON_REF>"} & set(self.alts):
            cells = (dict(zip(self.format.split(":"), each.split(":"))) for each in self.columns)
            spans += [length_of(each.get("LEN", "")) for each in cells]
        return max(spans)

    def names_mate(self) -> bool:
        return (any(map(is_breakend, self.alts)) or self.keys.get("SVTYPE") == "BND"
                or self.keys.get("CHR2", "") not in ("", self.contig))

    def type_of(self, alt: str) -> int:
        if alt in ("*", "<*>", "<NON_REF>"):
            return 3
        if "SVTYPE" in self.keys or "<" in alt or is_breakend(alt):
            return 2
        ref, alt = self.ref.upper(), alt.upper()
        if len(ref) == len(alt):
            changed = sum(a != b for a, b in zip(ref, alt))
            return 2 if changed >= 50 else 0 if changed == 1 else 3
        start = len(commonprefix([ref, alt]))
        end = len(commonprefix([ref[start:][::-1], alt[start:][::-1]]))
        return 2 if max(len(ref), len(alt)) - start - end >= 50 else 1

    def carriers(self, allele: int | None) -> list[int]:
        return [column for column, slot in self.slots.items() if slot.allele == allele]

    def allele_rows(self) -> list[list[int]]:
        return [self.carriers(number + 1) for number in range(len(self.alts))]

    def absent(self) -> list[int]:
        return [c for c in range(len(self.calls) * self.ploidy) if c not in self.slots]

    def leading_marks(self) -> list[int]:
        return [c for c, slot in self.slots.items() if slot.mark and c % self.ploidy == 0]

    def dump(self) -> dict[str, object]:
        return {"contig": json_text(self.contig), "position": json_number(self.position),
                "span": json_number(self.span()), "id": json_text(self.id),
                "ref": json_text(self.ref), "alt": json_text(self.alt), "ploidy": self.ploidy,
                "alleles": [{"type": self.type_of(alt), "carriers": row}
                            for alt, row in zip(self.alts, self.allele_rows())],
                "missing": self.carriers(None), "absent": self.absent(),
                "leading_mark": self.leading_marks(),
                "unphased": [column for column, slot in self.slots.items() if slot.mark == "/"]}


class Vcf:
    def __init__(self, text: str) -> None:
        self.text = text
        parts = re.fullmatch(r"(.*?#CHROM\t.*?INFO(?:\tFORMAT)?)([^\r\n]*)([\r\n]*)(.*)", text,
                             re.DOTALL)
        assert parts, "a VCF has a #CHROM line"
        self.header, names, self.line_end, body = parts.groups()
        self.whole_header = text[:parts.start(4)]
        self.samples = names.split("\t")[1:]
        self.records = [Record(line) for line in re.findall(r"[^\r\n]+[\r\n]*", body)]

    def matrix_dump(self) -> dict[str, object]:
        return {"samples": list(map(json_text, self.samples)),
                "records": [record.dump() for record in self.records]}

    def dump(self) -> dict[str, object]:
        return {"matrix": self.matrix_dump(), "graph": None, "map": None}


def vcf(samples: str, *lines: str) -> Vcf:
    """From fields with spaces between them, under the header of a file that keeps none."""
    contigs = dict.fromkeys(line.split(" ")[0] for line in lines)
    header = ["##fileformat=VCFv4.3", *(f"##contig=<ID={contig}>" for contig in contigs),
              '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
              "#CHROM POS ID REF ALT QUAL FILTER INFO" + (samples and " FORMAT " + samples)]
    return Vcf("".join(line.replace(" ", "\t") + "\n" for line in [*header, *lines]))
