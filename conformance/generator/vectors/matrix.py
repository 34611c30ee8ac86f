"""Vectors for spec/matrix.md and spec/vcf.md."""
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import partial
from operator import setitem

from ..formats.basics import checksum, fixed, raw, string
from ..formats.container import File
from ..formats.entropy import counted_stream
from ..formats.matrix import Block, matrix_file
from ..formats.rows import StoredRow, direct_rows
from ..formats.style import Style
from ..formats.vcf import Record, Vcf, vcf
from ..synthetic import cohort
from ..vector import Vector, broken, valid
from .sources import ONE_RECORD, TRIO

COHORT = cohort(2, 9, 16, with_depths=False)
CALLS = vcf("a b c d",
            "1 1 . A C,G . . . GT 0/1 2|1 ./1 1|.",
            "1 2 . A C . . . GT 1 0|1|1/0 . .|.",
            "1 3 . A C . . . GT |0|1 /1/1 |1 /.",
            "1 4 . A . . . . GT 0 0 . 0",
            "1 5 . A C . . . DP 1 2 3 4",
            "1 6 . A C . . . GT 1|1 1|1 1|1 1|1")
good = partial(valid, "matrix.md")
good_text = partial(valid, "vcf.md", level="text")


def of_width(width: int, ploidy: int = 1) -> Vcf:
    """Rows with no column, the first, the last, those at the edges of words, and all but one."""
    rows: list[list[int]] = [[], [0], [width - 1], [31, 32, 62, 63, 64, 65535, 65536]]
    lines = []
    for number, row in enumerate(rows + [[width // 2]]):
        slots = ["01"[(column in row) != (number == len(rows))] for column in range(width)]
        calls = " ".join("|".join(slots[at:at + ploidy]) for at in range(0, width, ploidy))
        lines.append(f"1 {number + 1} . A C . . . GT {calls}")
    return vcf(" ".join(f"s{number}" for number in range(width // ploidy)),
               *lines[:5 if width < 100 else 4])


def sound() -> Iterator[Vector]:
    yield good("no-records", "Samples and a header, but no block.", vcf("a b"))
    yield good("every-matrix-section", "Two contigs, IDs, INFO and sample fields.", TRIO)
    yield good("width-0", "Records without samples.", vcf("", "1 7 . A C,G . . ."))
    for width in (1, 2, 63, 64, 65):
        source = of_width(width)
        for form in ("list", "bitmap", "runs"):
            yield good(f"width-{width}-{form}", f"H is {width}.", source, Style(rows=[form]))
    wide = of_width(65537, 65537)
    yield good("width-65537-list", "A column takes 17 bits.", wide, Style(rows=["list"]))
    yield good("width-65537-runs", "Gaps pass 2^16.", wide, Style(rows=["runs"]))
    yield good("dense-rows", "Bitmaps where lists are cheaper.", COHORT, Style(rows=["bitmap"]))
    yield good("sparse-rows", "Lists where bitmaps are cheaper.", COHORT, Style(rows=["list"]))
    for threshold in (0, 3, 1000):
        yield good(f"runs-threshold-{threshold}", "Which rows sort depends on the threshold.",
                   COHORT, Style(rows=["runs"], thresholds=[threshold]))
    yield good("one-row-blocks", "A block for each record.", TRIO, Style(block_records=[1]))
    for phase in range(4):
        yield good(f"calls-phase-{phase}", "All four marks, ploidies from 0 to 4, and a full row.",
                   CALLS, Style(phases=[phase], rows=[("cheaper", "runs")[phase % 2]]))
    yield good("allele-types", "Each type, and each source of a span.", vcf(
        "a", "1 10 . AC GC,GT,A,*,A" + "T" * 51 + " . . . GT 1|5",
        "1 20 . A <DUP> . . SVLEN=9 GT 0|1",
        "1 30 . A A[2:5[ . . END=99 GT 1|0", "1 40 . A <NON_REF> . . END=80 GT 0|0"))
    yield good("many-alleles", "300 alleles in a record.", vcf(
        "a", "1 1 . A " + ",".join(f"<A{i}>" for i in range(300)) + " . . . GT 128|300"))
    yield good("unsorted", "Positions fall and repeat, and a contig comes back.", vcf(
        "a", *(f"{place} . A C . . . GT 1" for place in ("2 9", "1 5", "2 3", "2 3", "1 0"))))
    yield good("large-positions", "Positions around 2^32, 2^53 and 2^62.", vcf(
        "a", *(f"1 {at} . A C . . . GT 1" for at in (2**32, 2**53 - 1, 2**53, 2**53 + 1,
                                                     2**62 - 2))))
    names = 'Zo\u00eb "q"\\ \b\f\x1f\x7f \U0001f9ec\u2028 caf\udce9 \udced\udca0\udc80 \udcc0\udc80'
    yield valid("dump.md", "odd-names", "Quotes, controls, UTF-8, and bytes that are not UTF-8.",
                vcf(names, "chr\udcff 1 \udcf4\udc90\udc80\udc80 A C . . . GT 0 1 0 1 0 1 0"))


def sound_text() -> Iterator[Vector]:
    yield good_text("crlf-and-bom", "A byte order mark and CR LF.",
                    Vcf("\ufeff" + TRIO.text.replace("\n", "\r\n")))
    yield good_text("no-final-newline", "The last line has no end.", Vcf(TRIO.text[:-1]))
    yield good_text("blank-lines", "After the header and after records.",
                    Vcf(TRIO.text.replace("\nchr", "\n\nchr") + "\n"))
    yield good_text("spellings", "POS with zeros, a call that rows cannot spell, a late GT, and "
                    "columns that end early.", vcf(
                        "a b c", "1 007 . A C 1e3 . . GT 01/1 0/1 1/1",
                        "1 8 . A C . . . DP:GT:GQ 3:0/1:9 4 .:1|1",
                        "1 9 . A C . . . GT:DP 0/1 . 1:"))
    yield good_text("empty-calls", "GT is a key, but no sample has a call.",
                    vcf("a b", "1 9 . A C . . . GT:DP :1 :2"))
    yield good_text("no-header-section", "The header is the default one.", TRIO,
                    matrix_file(TRIO, omitted=["HEAD"]))
    names = "".join("\t" + name for name in TRIO.samples) + "\n"
    yield good_text("empty-header-text", "HEAD keeps only the line end.", TRIO, matrix_file(
        TRIO).with_payload("HEAD", fixed(checksum(raw(names)), 8) + string(b"\n")))
    joined = Vcf(TRIO.text)
    joined.records[0] = Record(TRIO.records[0].line[:-1])
    yield good_text("joined-files", "A line without an end gets one before the next block.", TRIO,
                    matrix_file(joined, Style(block_records=[1])))
    yield good_text("no-text-hash", "The block's hash is 0.", TRIO,
                    matrix_file(TRIO, falsify=lambda block: setattr(block, "text_hash", 0)))


def unhashed(source: Vcf, change: Callable[[Block], object] = id, style: Style | None = None,
             omitted: Collection[str] = ()) -> File:
    """No hash of the text gives the change away, so a reader must have the check itself."""
    def falsify(block: Block) -> None:
        block.text_hash = 0
        change(block)

    return matrix_file(source, style, omitted, falsify)


def with_value(part: str, column: str, value: int | str, source: Vcf = ONE_RECORD) -> File:
    return unhashed(source, lambda block: setitem(block.columns[part][column], 0, value))


def with_block(name: str, value: object) -> File:
    return matrix_file(ONE_RECORD, falsify=lambda block: setattr(block, name, value))


def with_rows(calls: str, *rows: list[int], form: str = "list") -> File:
    """Other members in the stored rows of one record. It has no text hash to give them away."""
    def falsify(block: Block) -> None:
        block.text_hash = 0
        block.rows = [replace(row, members=members) for row, members in zip(block.rows, rows)]

    samples = " ".join("abc"[:len(calls.split())])
    return matrix_file(vcf(samples, f"1 1 . A C,G . . . GT {calls}"), Style(rows=[form]),
                       falsify=falsify)


def with_runs(*numbers: tuple[int, int]) -> File:
    payload = b"\1\1" + string(counted_stream(list(numbers)))
    return unhashed(ONE_RECORD, style=Style(rows=["runs"])).with_payload("ROWS", payload)


def out_of_order() -> Iterator[Vector]:
    base = matrix_file(TRIO)
    for case, about, file in [
            ("no-sections", "A matrix of no sections.", replace(base, sections=[])),
            ("no-samples", "SMPL is missing.", base.without("SMPL")),
            ("no-index", "INDX is missing.", base.without("INDX")),
            ("samples-twice", "There are two SMPL.", base.twice("SMPL")),
            ("header-first", "HEAD comes before SMPL.", base.swapped(0, 1)),
            ("parts-swapped", "CNTS comes before SITE.", base.swapped(3, 4)),
            ("early-index", "INDX comes before the block's last section.", base.swapped(-1, -2)),
            ("no-rows", "The block has no ROWS, and says so.", matrix_file(TRIO, omitted=["ROWS"])),
            ("unlisted-part", "The block lacks the IDEN that it lists.", base.without("IDEN")),
            ("parts-bit-7", "Bit 7 of `parts` is set, but no GRID follows.",
             base.with_byte("BLCK", -9, 255))]:
        yield broken("section-order", case, about, file)


def unsound() -> Iterator[Vector]:
    base = matrix_file(ONE_RECORD)
    short_rows = direct_rows([StoredRow(4, 4, [1, 2])], "bitmap")
    for rule, case, about, file in [
            ("block-summary", "no-range", "A block has no range.", with_block("ranges", [])),
            ("block-summary", "first", "The range starts early.",
             with_block("ranges", [("chr1", 4, 1)])),
            ("block-summary", "length", "The range ends late.",
             with_block("ranges", [("chr1", 5, 1)])),
            ("block-summary", "overflow", "The range ends at 2^64.",
             with_block("ranges", [("chr1", 5, 2**64 - 5)])),
            ("block-summary", "alleles", "The summary has an allele more.",
             with_block("allele_count", 2)),
            ("index", "no-block", "The index is empty.", base.with_payload("INDX", b"\0")),
            ("index", "summary", "The index has another position.", base.with_byte("INDX", -2, 6)),
            ("site-values", "contig", "A record has range 1 of 1.",
             with_value("SITE", "contig", 1)),
            ("site-values", "position", "A position is 2^62.",
             matrix_file(vcf("a", f"1 {2**62} . A C . . . GT 1"))),
            ("site-values", "span", "A span is 0.", with_value("SITE", "span", 0, TRIO)),
            ("site-values", "phase", "`phase` is 4.", with_value("SITE", "phase", 4)),
            ("site-values", "missing", "5 slots of 4 are missing.",
             with_value("SITE", "missing", 5)),
            ("site-values", "ploidy", "A ploidy without samples.",
             with_value("SITE", "ploidy", 2, vcf("", "1 7 . A C . . ."))),
            ("count-values", "type", "An allele is of type 4.", with_value("CNTS", "type", 4)),
            ("count-values", "count", "5 slots of 4 are carriers.", with_value("CNTS", "count", 5)),
            ("alt-count", "more", "ALT names two alleles of one.",
             with_value("ALLE", "ALT", "G,T")),
            ("alt-count", "none", "ALT names no allele of one.", with_value("ALLE", "ALT", ".")),
            ("row-count", "bitmap", "A bitmap has a bit more.",
             with_rows("0|1", [0, 1], form="bitmap")),
            ("row-list", "falling", "A list falls.", with_rows("0|1 1|0", [2, 1])),
            ("row-list", "repeated", "A list has a column twice.", with_rows("0|1 1|0", [1, 1])),
            ("row-list", "outside", "A list has column 3 of 3.", with_rows("0 1 0", [3])),
            ("payload-size", "rows", "ROWS has a spare byte.",
             base.with_payload("ROWS", short_rows + b"\0")),
            ("row-runs", "gap", "A gap is longer than the zeros.",
             with_runs((2, 3))),
            ("row-runs", "run", "A run is longer than the ones.",
             with_runs((2, 1), (130, 2))),
            ("calls", "two-alleles", "A slot has two alleles.", with_rows("1|2", [0], [0])),
            ("calls", "missing-carrier", "A missing slot has an allele.",
             with_rows("./1", [0], [1], [0])),
            ("calls", "after-absent", "A slot follows an absent one.", with_rows("0 0|0", [0])),
            ("calls", "late-leading-mark", "Slot 1 has a leading mark.", with_rows("|0|0", [1])),
            ("text-hash", "header", "The header has a changed letter.",
             base.with_byte("HEAD", 20, 65)),
            ("text-hash", "block", "QUAL is not what was hashed.",
             matrix_file(TRIO, falsify=lambda block: setitem(block.info[0], 0, ("qual", "31")))),
            ("row-coding", "three", "The rows have coding 3.", base.with_byte("ROWS", 0, 3)),
            ("limit", "records", "A block claims 2^40 records.", with_block("record_count", 2**40)),
            ("limit", "ploidy", "A ploidy of 2^63 overflows the width.",
             with_value("SITE", "ploidy", 2**63))]:
        yield broken(rule, case, about, file)


def vectors() -> Iterator[Vector]:
    for group in (sound, sound_text, out_of_order, unsound):
        yield from group()
