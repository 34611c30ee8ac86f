"""spec/matrix.md: samples, blocks, sites, counts and alleles. The rows' codings are in `rows`."""

import re
from dataclasses import dataclass, field
from itertools import chain, islice

from .container import File, Section, within
from .conventions import Cursor, check
from .rows import ALLELE, Row, StoredRow, read_rows
from .tables import Known, read_table

PARTS = ("SITE", "CNTS", "ROWS", "ALLE", "IDEN", "INFO", "FRMT", "GRID")
MATRIX_TYPES = ("SMPL", "HEAD", "STRP", "TILE", "BLCK", *PARTS, "INDX")
CORE = "BLCKSITECNTSROWSALLE(IDEN)?"
ORDER = re.compile(f"SMPL(HEAD)?({CORE}(INFO(FRMT)?)?|(STRP(TILE)*)+{CORE}(INFO)?GRID)*INDX")
MARKS = ("missing", "absent", "other_phase", "leading_mark")


@dataclass
class Allele:
    type: int
    count: int
    row: Row = field(default_factory=list)


@dataclass
class Record:
    contig: bytes
    position: int
    span: int
    alt_count: int
    ploidy: int
    width: int
    phase: int
    mark_counts: list[int]
    marks: list[Row] = field(default_factory=list)
    """The four marks, by kind."""
    alleles: list[Allele] = field(default_factory=list)
    ref: bytes = field(init=False)
    alt: bytes = field(init=False)
    id: bytes = b"."

    def called(self) -> int:
        return self.width - sum(self.mark_counts[:2])


@dataclass
class Range:
    contig: bytes
    first: int
    length: int


@dataclass
class Summary:
    records: int
    alleles: int
    ranges: list[Range]


@dataclass
class Block:
    summary: Summary
    text_hash: int
    sections: dict[str, Section]
    records: list[Record]
    known: Known
    """What SITE, ALLE and IDEN add to a context."""
    stripes: list[list[Section]] = field(default_factory=list)
    """For each stripe, its STRP and then its tiles."""


@dataclass
class Matrix:
    samples: list[bytes]
    head: Section | None
    blocks: list[Block]

    def records(self) -> list[Record]:
        return [record for block in self.blocks for record in block.records]


def read_matrix(file: File) -> Matrix:
    sections = file.all(*MATRIX_TYPES)
    check(ORDER.fullmatch("".join(section.type for section in sections)) is not None,
          "section-order", "the matrix's sections are missing or out of order")
    payload = sections[0].payload()
    count = within("haplotypes", payload.varint(), "the samples")
    samples = read_table(payload.rest(), count, "SMPL").texts("name")

    groups: list[dict[str, Section]] = []
    stripes: list[list[list[Section]]] = [[]]
    for section in file.all("STRP", "TILE", "BLCK", *PARTS):
        if section.type == "STRP":
            stripes[-1].append([section])
        elif section.type == "TILE":
            stripes[-1][-1].append(section)
        elif section.type == "BLCK":
            groups.append({"BLCK": section})
            stripes.append([])
        else:
            groups[-1][section.type] = section
    blocks = [read_block(group, count) for group in groups]
    for block, before in zip(blocks, stripes):
        block.stripes = before

    payload = sections[-1].payload()
    index = [read_summary(payload) for _ in range(payload.varint())]
    payload.finish()
    check(index == [block.summary for block in blocks], "index", "INDX differs from the blocks")
    return Matrix(samples, file.at_most_one("HEAD"), blocks)


def read_summary(payload: Cursor) -> Summary:
    records = within("block_rows", payload.varint(), "the records of a block")
    alleles = within("block_rows", payload.varint(), "the alleles of a block")
    count = payload.varint()
    check(1 <= count <= records, "block-summary", f"{records} records have {count} ranges")
    ranges = [Range(payload.string(), payload.varint(), payload.varint()) for _ in range(count)]
    return Summary(records, alleles, ranges)


def read_block(sections: dict[str, Section], samples: int) -> Block:
    payload = sections["BLCK"].payload()
    summary, parts, text_hash = read_summary(payload), payload.byte(), payload.u64()
    payload.finish()
    check(parts == sum(1 << bit for bit, part in enumerate(PARTS) if part in sections),
          "section-order", "a block's sections are not those that it names")
    records, known = read_sites(sections["SITE"], summary, samples)
    read_counts(sections["CNTS"], summary, records)

    table = read_table(sections["ALLE"].payload().rest(), len(records), "ALLE", known)
    known += table.adds
    for record, ref, alt in zip(records, table.texts("REF"), table.texts("ALT")):
        record.ref, record.alt = ref, alt
        check(record.alt_count == (0 if alt in (b"", b".") else alt.count(b",") + 1),
              "alt-count", f"ALT at {record.position} does not name the record's alleles")
    if "IDEN" in sections:
        table = read_table(sections["IDEN"].payload().rest(), len(records), "IDEN", known)
        known += table.adds
        for record, identifier in zip(records, table.texts("ID")):
            record.id = identifier

    attach_rows(sections["ROWS"], records)
    for record in records:
        check_calls(record)
    return Block(summary, text_hash, sections, records, known)


def read_sites(section: Section, summary: Summary, samples: int) -> tuple[list[Record], Known]:
    table = read_table(section.payload().rest(), summary.records, "SITE")
    names = ("contig", "position", "span", "alleles", "ploidy", "phase", *MARKS)
    records = []
    by_range: list[list[Record]] = [[] for _ in summary.ranges]
    for contig, position, span, alleles, ploidy, phase, *marks in zip(*map(table.integers, names)):
        within("haplotypes", ploidy, "a ploidy")
        width = within("haplotypes", samples * ploidy, "the width of a row")
        check(contig < len(summary.ranges) and position < 2**62 and 1 <= span < 2**62
              and (samples > 0 or ploidy == 0) and phase <= 3
              and max(marks) <= width and marks[0] + marks[1] <= width,
              "site-values", f"a value of the record at {position} is out of range")
        records.append(Record(summary.ranges[contig].contig, position, span, alleles, ploidy,
                              width, phase, marks))
        by_range[contig].append(records[-1])

    for stated, members in zip(summary.ranges, by_range):
        check(bool(members), "block-summary", "a range has no record")
        first = min(record.position for record in members)
        last = max(record.position + record.span - 1 for record in members)
        check((stated.first, stated.length) == (first, last - first), "block-summary",
              "a range is not that of its records")
    check(sum(record.alt_count for record in records) == summary.alleles, "block-summary",
          "the records do not have the summary's number of alleles")
    return records, table.adds


def read_counts(section: Section, summary: Summary, records: list[Record]) -> None:
    table = read_table(section.payload().rest(), summary.alleles, "CNTS")
    alleles = map(Allele, table.integers("type"), table.integers("count"))
    for record in records:
        record.alleles = list(islice(alleles, record.alt_count))
        check(all(allele.type <= 3 for allele in record.alleles)
              and sum(allele.count for allele in record.alleles) <= record.called(),
              "count-values", f"a type or count at {record.position} is out of range")


def attach_rows(section: Section, records: list[Record]) -> None:
    stored = []
    for record in records:
        counts = [*enumerate(record.mark_counts), *((ALLELE, a.count) for a in record.alleles)]
        stored += [StoredRow(kind, record.width, count) for kind, count in counts if count]
    # This reader holds a block's rows as lists, and counts four bytes for a column.
    within("section_bytes", 4 * sum(row.count for row in stored), "the rows of a block")
    rows = iter(read_rows(section.payload(), stored))
    for record in records:
        record.marks = [next(rows) if count else [] for count in record.mark_counts]
        for allele in record.alleles:
            allele.row = next(rows) if allele.count else []


def check_calls(record: Record) -> None:
    missing, absent_row, _, leading_mark = record.marks
    absent = set(absent_row)
    taken = list(chain(missing, absent, *(allele.row for allele in record.alleles)))
    where = f"at position {record.position}"
    check(len(set(taken)) == len(taken), "calls", f"a slot {where} is in two rows")
    check(all(slot + 1 in absent or (slot + 1) % record.ploidy == 0 for slot in absent),
          "calls", f"a call {where} goes on after an absent slot")
    check(all(slot % record.ploidy == 0 and slot not in absent for slot in leading_mark),
          "calls", f"a leading mark {where} is not at the start of a call")
