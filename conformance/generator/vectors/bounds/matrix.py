"""The bounds of spec/matrix.md and spec/vcf.md."""
from collections.abc import Iterator
from operator import setitem

from ...formats.basics import varints
from ...formats.container import File
from ...formats.matrix import Block, matrix_file
from ...formats.style import Style
from ...formats.table import framed_plan, table
from ...formats.vcf import vcf
from ...vector import Vector, broken
from ..matrix import good, good_text, unhashed, with_block, with_value
from ..sources import ONE_RECORD, TRIO
from ..tables import ZEROS

PAIR = vcf("a", "1 1 . A C . . . GT 1", "1 2 . A C . . . GT 1")


def sound() -> Iterator[Vector]:
    yield good("mostly-marks", "Most slots are absent, or missing with the other phase.",
               vcf("a b c", "1 1 . A C . . . GT 0 1 0|0|0|1|0", "1 2 . A C . . . GT .|. .|. .|."))
    yield good("empty-alt", "ALT is empty.", vcf("a", "1 1 . A  . . . GT 0"), is_for_writers=False)
    yield good_text("empty-columns", "Samples have no text, with no GT or a late one.",
                    vcf("a b", "1 1 . A C . . . DP  ", "1 2 . A C . . . DP:GT  ",
                        "1 3 . A C . . . DP 1 2", "1 4 . A C . . . DP 3 4"))
    numbers = ",".join(map(str, range(32)))
    calls = " ".join(f"{call}:{numbers}" for call in "0/1 2/3 4/5 6/7 ./1 ./.".split())
    yield good_text("call-sums", "Fields are predicted from calls of seven ALT alleles.",
                    vcf("a b c d e f", f"1 1 . A C,G,T,AA,AC,AG,AT . . . GT:X {calls}"),
                    Style(1, bases=[3], shapes=["numbers"]))


def no_records() -> File:
    def empty(block: Block) -> None:
        block.record_count, block.allele_count, block.ranges, block.rows = 0, 0, [], []

    file = unhashed(ONE_RECORD, empty, omitted=["IDEN", "INFO"])
    columns = Block(ONE_RECORD.records, Style()).columns
    for part in ("SITE", "CNTS", "ALLE"):
        declared = [(name, cells[0]) for name, cells in columns[part].items()]
        file = file.with_payload(part, table([], Style(), declared=declared)[0])
    return file


def longest_span(block: Block) -> None:
    block.columns["SITE"]["span"], block.ranges = [2**62], [("chr1", 5, 2**62 - 1)]


def spare_count(block: Block) -> None:
    block.allele_count += 1
    for cells in block.columns["CNTS"].values():
        cells.append(0)


def with_row_bytes(calls: str, payload: bytes) -> File:
    source = vcf("a", f"1 1 . A C . . . GT {'|'.join(calls)}")
    return matrix_file(source).with_payload("ROWS", b"\0" + payload)


def many_records(count: int, columns: str) -> list[str]:
    return [f"1 1 . A . . . {columns}"] * count


def long_names() -> File:
    source = vcf("", *many_records(2**9 + 1, "x"))

    def rename(block: Block) -> None:
        entry = "x" * 2**22, ""
        for row in block.info:
            row[6] = entry

    return unhashed(source, rename, Style(codings=["constant"])).shrunk("INFO")


def many_sample_rows() -> File:
    style = Style(codings=["constant"], block_records=[2**20])
    file = unhashed(vcf("a", *many_records(2**12 + 1, ". DP 1")), style=style, omitted=["HEAD"])
    names = b"\1\1\1\0" + ZEROS + b"\0\4name\1" + varints(2**16) + b"\1a\0" + ZEROS
    return file.with_payload("SMPL", varints(2**16) + framed_plan(names))


def unsound() -> Iterator[Vector]:
    base = matrix_file(ONE_RECORD)
    for rule, case, about, file in [
            ("block-summary", "no-records", "A block has no records.", no_records()),
            ("block-summary", "idle-range", "A range has no record.",
             unhashed(PAIR, lambda block: block.ranges.append(("2", 1, 0)))),
            ("block-summary", "spare-count", "The summary and CNTS have an allele more.",
             unhashed(ONE_RECORD, spare_count)),
            ("site-values", "long-span", "A span is 2^62.", unhashed(ONE_RECORD, longest_span)),
            ("payload-size", "block", "BLCK has a byte more.", base.with_spare_byte("BLCK")),
            ("payload-size", "rows-whole-byte", "A byte follows rows of just eight bits.",
             with_row_bytes("1000000", b"\3\0")),
            ("payload-size", "rows-one-bit", "The rows lack their last bit, a 0.",
             with_row_bytes("10000000", b"\3")),
            ("payload-size", "most-samples", "2^26 samples are within the limit, but not there.",
             base.with_payload("SMPL", varints(2**26))),
            ("limit", "samples-by-one", "2^26 + 1 samples.",
             base.with_payload("SMPL", varints(2**26 + 1))),
            ("block-summary", "most-alleles", "2^22 alleles are within the limit, but not there.",
             with_block("allele_count", 2**22)),
            ("limit", "alleles", "2^22 + 1 alleles.", with_block("allele_count", 2**22 + 1)),
            ("limit", "records-by-one", "2^22 + 1 records.", with_block("record_count", 2**22 + 1)),
            ("limit", "ploidy-by-one", "A ploidy of 2^26 + 1, with no samples.",
             with_value("SITE", "ploidy", 2**26 + 1, vcf("", "1 7 . A C . . ."))),
            ("limit", "width", "Two samples have a ploidy of 2^25 + 1.",
             with_value("SITE", "ploidy", 2**25 + 1)),
            ("limit", "widths", "Sorted rows have the widths 2^25 and 2^25 + 1.", unhashed(
                PAIR, lambda block: block.columns["SITE"].update(ploidy=[2**25, 2**25 + 1]),
                Style(rows=["runs"])))]:
        yield broken(rule, case, about, file)
    for rule, case, about, file in [
            ("table-columns", "info-entry", "An entry of INFO is an integer.",
             unhashed(ONE_RECORD, lambda block: setitem(block.info[0], 6, ("x", 1)))),
            ("table-columns", "sample-field", "A column of FRMT has integers.",
             unhashed(TRIO, lambda block: block.format[0].append(("x", 1)))),
            ("section-order", "no-sample-fields", "A record has rows in a FRMT that is not there.",
             unhashed(TRIO, omitted=["FRMT"])),
            ("limit", "info-names", "A name of 4 MiB comes 513 times.", long_names()),
            ("limit", "sample-rows", "2^16 samples have fields in 4,097 records.",
             many_sample_rows())]:
        yield broken(rule, case, about, file, level="text")
