"""The sections of spec/matrix.md and spec/vcf.md."""
from collections.abc import Callable, Collection

from .basics import checksum, fixed, raw, string, varints
from .container import File, Section
from .field import Field, full_field
from .rows import ALLELE, StoredRow, rows_payload
from .style import Style
from .table import Cell, Known, Row, rows_of, table
from .vcf import Record, Vcf

PARTS = ["SITE", "CNTS", "ROWS", "ALLE", "IDEN", "INFO", "FRMT"]
MARKS = ["missing", "absent", "other_phase", "leading_mark"]


def marks_of(record: Record, phase: int) -> list[list[int]]:
    other_phase = [column for column, slot in record.slots.items() if slot.mark
                   and (slot.mark == "|") != phase >> (slot.allele is None) & 1]
    return [record.carriers(None), record.absent(), other_phase, record.leading_marks()]


def info_row(record: Record, has_sample_texts: bool) -> Row:
    is_plain = record.spelled_position == str(record.position)
    row: Row = [("qual", record.qual), ("filter", record.filter),
                ("position", "" if is_plain else record.spelled_position), ("end", record.line_end),
                ("format", record.format), ("has samples", int(has_sample_texts))]
    entries = [entry.partition("=") for entry in record.info.split(";")]
    return row + [(key + sign, value) for key, sign, value in entries]


class Block:
    """A block's values before they are coded, which a vector may then falsify."""

    def __init__(self, records: list[Record], style: Style) -> None:
        self.records, self.style = records, style
        contigs = list(dict.fromkeys(record.contig for record in records))
        self.ranges = []
        for contig in contigs:
            first = min(r.position for r in records if r.contig == contig)
            end = max(r.position + r.span() for r in records if r.contig == contig)
            self.ranges.append((contig, first, end - 1 - first))
        self.record_count = len(records)
        self.allele_count = sum(len(record.alts) for record in records)
        self.text_hash = checksum(b"".join(fixed(checksum(raw(r.line)), 8) for r in records))
        self.columns: dict[str, dict[str, list[Cell]]] = {
            "SITE": {}, "CNTS": {"type": [], "count": []},
            "ALLE": {"REF": [r.ref for r in records], "ALT": [r.alt for r in records]},
            "IDEN": {"ID": [r.id for r in records]}}
        self.rows: list[StoredRow] = []
        for record in records:
            self.add(record, contigs.index(record.contig), style.pick(style.phases))
        if style.extra_columns:
            for columns in self.columns.values():
                columns["later"] = [f"x{i}" for i, _ in enumerate(next(iter(columns.values())))]
        self.info = [info_row(record, any(record.sample_texts)) for record in records]
        self.format: list[Row] = [
            [(f":{place}" if place else "first", piece)
             for place, piece in enumerate(text.split(":")) if text]
            for record in records if any(record.sample_texts) for text in record.sample_texts]

    def add(self, record: Record, contig: int, phase: int) -> None:
        marks, alleles = marks_of(record, phase), record.allele_rows()
        site = {"contig": contig, "position": record.position, "span": record.span(),
                "alleles": len(alleles), "ploidy": record.ploidy, "phase": phase}
        for name, value in (site | dict(zip(MARKS, map(len, marks)))).items():
            self.columns["SITE"].setdefault(name, []).append(value)
        self.columns["CNTS"]["type"] += map(record.type_of, record.alts)
        self.columns["CNTS"]["count"] += map(len, alleles)
        self.rows += [StoredRow(min(kind, ALLELE), len(record.calls) * record.ploidy, members)
                      for kind, members in enumerate(marks + alleles) if members]

    def summary(self) -> bytes:
        return varints(self.record_count, self.allele_count, len(self.ranges)) + b"".join(
            string(raw(contig)) + varints(first, length) for contig, first, length in self.ranges)

    def count_fields(self) -> Known:
        fields = [full_field([len(r.slots) - len(r.carriers(None)) for r in self.records])]
        for allele in (1, 2, 3):
            rows = [row for row, record in enumerate(self.records) if len(record.alts) >= allele]
            fields.append(Field(rows, [len(self.records[row].carriers(allele)) for row in rows]))
        return Known(fields)

    def sample_fields(self) -> Known:
        rows = [(number, sample, sum(2**18 if slot.allele is None
                                     else slot.allele and 8**min(slot.allele - 1, 5)
                                     for slot in call))
                for number, record in enumerate(self.records) if any(record.sample_texts)
                for sample, call in enumerate(record.calls)]
        return Known([full_field([row[place] for row in rows]) for place in range(3)])

    def sections(self, omitted: Collection[str]) -> list[Section]:
        style, known = self.style, Known()
        payloads = {"ROWS": rows_payload(self.rows, style)}
        payloads["CNTS"], _ = table(rows_of(self.columns["CNTS"]), style,
                                    declared=[("type", 0), ("count", 0)])
        for part in ("SITE", "ALLE", "IDEN"):
            if part not in omitted:
                payloads[part], added = table(rows_of(self.columns[part]), style, known)
                known += added
        payloads["INFO"], _ = table(self.info, style, known + self.count_fields())
        if self.format:
            payloads["FRMT"], _ = table(self.format, style, self.sample_fields())
        parts = [part for part in PARTS if part in payloads and part not in omitted]
        head = self.summary() + bytes([sum(1 << PARTS.index(part) for part in parts)])
        return [Section("BLCK", head + fixed(self.text_hash, 8)),
                *(Section(part, payloads[part]) for part in parts)]


def matrix_file(source: Vcf, style: Style | None = None, omitted: Collection[str] = (),
                falsify: Callable[[Block], object] | None = None) -> File:
    """`falsify` may change each block before it is coded."""
    style = style or Style()
    names, _ = table(rows_of({"name": source.samples}), style, declared=[("name", "")])
    sections = [Section("SMPL", varints(len(source.samples)) + names)]
    if "HEAD" not in omitted:
        sections.append(Section("HEAD", fixed(checksum(raw(source.whole_header)), 8)
                                + string(raw(source.line_end)) + raw(source.header)))
    blocks = [Block(part, style) for part in style.batches(source.records, style.block_records)]
    for block in blocks:
        if falsify:
            falsify(block)
        sections += block.sections(omitted)
    index = varints(len(blocks)) + b"".join(block.summary() for block in blocks)
    return File(1, [*sections, Section("INDX", index)], frozenset(style.used))
