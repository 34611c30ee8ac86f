"""The bounds of spec/tiles.md."""
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...formats.basics import bit_string, string, varints, zigzag
from ...formats.container import File, Section
from ...formats.matrix import matrix_file
from ...formats.planes import CALL, LABEL, PREDICTION, VALUE, gamma
from ...formats.style import Style
from ...formats.tiles import Stripe, tiled_file, with_stripes, without_table
from ...formats.vcf import Vcf, vcf
from ...vector import Vector, broken
from ..matrix import unhashed
from ..tiles import DEPTHS, callset, good

#: The plan of a plane whose every symbol is 0, and that of one with a key.
PLAIN, KEYED = bytes(5), varints(0, 0, 1, CALL, 0, 0)


def cell(text: str = "7", samples: int = 1, records: int = 1) -> Vcf:
    return vcf(" ".join(f"s{number}" for number in range(samples)),
               *["1 1 . A C . . . DP" + f" {text}" * samples] * records)


def column(*shapes: bytes) -> bytes:
    return string(b"DP") + varints(len(shapes)) + b"".join(map(string, shapes))


def striped(plans: bytes = PLAIN, tiles: Sequence[bytes] = (b"",),
            columns: Sequence[bytes] = (column(b"7"),), gaps: int = 0, width: int = 32,
            source: Vcf = cell()) -> File:
    """A stripe of one record, whose form has column 0."""
    head = varints(len(columns)) + b"".join(columns) + varints(1, 1, 0, gaps, 0) + plans
    return with_stripes(unhashed(source, without_table),
                        [Section("STRP", head), *(Section("TILE", tile) for tile in tiles)],
                        varints(1, 1, width))


def planned(*numbers: int) -> File:
    """The plane's plan, up to its lanes."""
    return striped(varints(*numbers, 0, 0))


def gammas(*numbers: int) -> list[tuple[int, int]]:
    return [bits for number in numbers for bits in gamma(number)]


def tabled(*numbers: int, bits: int = 8, state: int = 0) -> File:
    """The plane's tokens and its one table."""
    return striped(varints(0, 0, 0, 8, bits) + string(bit_string(gammas(*numbers))),
                   [string(varints(state))])


def many_tables(count: int, bits: int) -> bytes:
    tables = gammas(1, 0, 0) + [*gammas(0, 0, 2), (1, 1)] * count
    return varints(0, 1, CALL, 0, 0, count, 0, 8, bits) + string(bit_string(tables))


def many_values(samples: int, keyed: int, tables: int) -> File:
    """One row, and idle planes with keys. The tiles lack their streams."""
    whole, rest = divmod(keyed, 256)
    columns = [column(b"7"), *[column(b"\2" * 255)] * whole, column(b"\2" * (rest - 1))]
    return striped(many_tables(tables, 8) + KEYED * keyed, [b""] * -(-samples // 32), columns,
                   source=cell(samples=samples))


def with_gap(shape: bytes, value: int) -> File:
    return striped(PLAIN + varints(0, 0, 0, 0, value), columns=[column(shape)], gaps=1)


def exact_taps() -> Vector:
    draw = Style(1)
    calls = "0/0 0/1 1/2 3/3 0/4 0/5 ./0".split()
    source = vcf(" ".join(f"s{number}" for number in range(96)), *(
        f"1 {record + 1} . A C,G,T,AA,AC . . . GT:X " + " ".join(
            f"{draw.pick(calls)}:{2**(19 + draw.below(7)) + draw.below(50)},"
            + ",".join(str(5 + draw.below(3)) for _ in range(4)) for _ in range(96))
        for record in range(4)))

    def plan(stripe: Stripe) -> None:
        keyed, levelled, called, overflowing = stripe.planes[-4:]
        keyed.keys = [VALUE + 8, CALL]
        levelled.contexts = [(VALUE + 16, 0, 19, 8)]
        called.terms, called.classes = [CALL], [[1, 0]]
        overflowing.shift, overflowing.classes = 29, [[2**31], [2**31 - 1]]

    return good("tiles-exact-taps", "Keys that meet, levels at their cap, calls of five ALT "
                "alleles, and sums of 2^31.", source, tiled_file(source, width=96, falsify=plan))


def two_blocks() -> Vector:
    header = DEPTHS.whole_header
    blocks = [tiled_file(Vcf(header + record.line)).sections for record in DEPTHS.records]
    index = matrix_file(DEPTHS, Style(block_records=[1])).sections[-1]
    return good("tiles-two-blocks", "Each block has its stripes.", DEPTHS, replace(
        tiled_file(DEPTHS), sections=[*blocks[0][:-1], *blocks[1][2:-1], index]))


def sound() -> Iterator[Vector]:
    yield from (exact_taps(), two_blocks())
    for samples in (32, 33):
        source = callset(2, samples, 1)
        yield good(f"tiles-{samples}-samples", "A tile is 32 wide.", source, tiled_file(source))
    for name, about, text, file in [
            ("widest", "A tile is 2^32 - 32 wide.", "7", striped(width=2**32 - 32)),
            ("largest-plan", "A shift of 31, 4,096 levels from 65535, and the largest label.", "7",
             planned(1, 31, 0, 0, 1, LABEL, 8, 65535, 4096, 0, 2**32 - 1)),
            ("largest-value", "The only symbol is 2^32 - 1, with nine decimals, trimmed.",
             "4.294967295", with_gap(b"\3\x89", 2**32 - 1)),
            ("most-tokens", "255 tokens, the last at 2^27 - 1, and a root of 65535.", "7",
             tabled(255, *[0] * 509, 2**27 - 255, 0, 0, zigzag(65535))),
            ("last-slot", "A table of one token, and the largest state.", "7",
             tabled(1, 0, 0, 0, 0, 2, state=2**32 - 2**16 - 1)),
            ("many-tables", "520 tables of 12 bits.", "7",
             striped(many_tables(520, 12), [string(b"\0")])),
            ("no-shapes", "An idle column has no shapes.", "7",
             striped(PLAIN * 2, columns=[column(b"7"), column()])),
            ("absent-first", "A sample's first column is absent.", ".",
             striped(columns=[column(b"\0")]))]:
        yield good(f"tiles-{name}", about, cell(text), file)


def idle_shape(shape: bytes, gaps: int) -> File:
    return striped(PLAIN * (1 + gaps), columns=[column(b"7", shape)])


def unsound() -> Iterator[Vector]:
    base = striped()
    cut = bit_string(gammas(1, 0, 0, 0, 0, 2**12)).rstrip(b"\0")
    for rule, case, about, file in [
            ("payload-size", "grid", "GRID has a byte more.", base.with_spare_byte("GRID")),
            ("payload-size", "stripe", "STRP has a byte more.", base.with_spare_byte("STRP")),
            ("payload-size", "tile", "TILE has a byte more.", base.with_spare_byte("TILE")),
            ("grid", "too-wide", "A tile is 2^32 wide.", striped(width=2**32)),
            ("grid", "uncovered", "A sound stripe leaves a record out.",
             striped(source=cell(records=2))),
            ("grid", "spare-tile", "A stripe has a tile more.", striped(tiles=[b"", b""])),
            ("grid", "empty-stripe", "A second stripe has no records.",
             base.with_payload("GRID", varints(2, 1, 32, 0, 32)).splice(
                 "TILE", lambda tile: [tile, Section("STRP", varints(0, 0)), tile])),
            ("stripe-shape", "idle-zero", "An idle shape has a byte 0.", idle_shape(b".\0", 0)),
            ("stripe-shape", "idle-decimals", "An idle gap has ten decimals, trimmed.",
             idle_shape(b"\3\x8a", 1)),
            ("stripe-shape", "idle-gaps", "An idle shape has 256 gaps.",
             idle_shape(b"\2" * 256, 256)),
            ("plane-plan", "classes", "Nine classes.", planned(9, 0, 0, *[0] * 9, 0, 0)),
            ("plane-plan", "shift", "A shift of 32.", planned(1, 32, 0, 0, 0, 0)),
            ("plane-plan", "terms", "Five terms.", planned(1, 0, 5, *[0] * 11, 0, 0)),
            ("plane-plan", "own-prediction", "A term taps the prediction.",
             planned(1, 0, 1, PREDICTION, 0, 0, 0, 0)),
            ("plane-plan", "precision", "A precision of 9.", planned(0, 1, CALL, 9, 0, 1, 0)),
            ("plane-plan", "lowest", "A lowest level of 2^16.",
             planned(0, 1, CALL, 0, 2**16, 1, 0)),
            ("plane-plan", "no-levels", "A context has no levels.",
             planned(0, 1, CALL, 0, 0, 0, 0)),
            ("plane-plan", "levels", "17 times 241 contexts.",
             planned(0, 2, CALL, 0, 0, 17, CALL, 0, 0, 241, 0)),
            ("plane-plan", "three-contexts", "Three taps choose the context.",
             planned(0, 3, *[CALL, 0, 0, 1] * 3, 0)),
            ("plane-plan", "keys", "Four keys.", planned(0, 0, 4, *[CALL] * 4)),
            ("plane-plan", "own-value", "A key taps its own plane.", planned(0, 0, 1, VALUE)),
            ("plane-plan", "label", "A label is 2^32.", planned(0, 0, 1, LABEL, 2**32)),
            ("plane-plan", "only", "The only symbol is 2^32.", with_gap(b"\2", 2**32)),
            ("plane-plan", "few-bits", "Frequencies have 7 bits.",
             tabled(1, 0, 0, 0, 0, 2, bits=7)),
            ("plane-tables", "cut", "The last root lacks its last bits, all 0.",
             striped(varints(0, 0, 0, 8, 8) + string(cut), [string(b"\0")])),
            ("plane-tables", "one-token-more", "All 256 tokens are there.",
             tabled(256, *[0] * 512, 0, 0, 2)),
            ("plane-tables", "idle-extra", "An idle token has 32 extra bits.",
             tabled(2, 0, 0, 64, 0, 0, 0, 2)),
            ("plane-tables", "negative-extra", "A token has -1 extra bits.",
             tabled(2, 0, 0, 1, 0, 0, 0, 2)),
            ("plane-tables", "high", "A token is at 2^27.", tabled(2, 0, 0, 0, 2**27 - 1, 0, 0, 2)),
            ("plane-tables", "end", "A token ends past 2^32.", tabled(2, 0, 0, 62, 2, 0, 0, 2)),
            ("plane-tables", "no-token", "A table has token 1 of 1.",
             tabled(1, 0, 0, 0, 1, 2, 0, state=2**20)),
            ("plane-tables", "large-root", "A root is 2^16.", tabled(1, 0, 0, 0, 0, 2**17)),
            ("plane-tables", "negative-root", "A root is -1.",
             tabled(3, *[0] * 6, 0, 2, 2, 3, 4, state=2**20)),
            ("plane-tables", "second-root", "A table's roots are 1 and 0.",
             tabled(2, 0, 0, 0, 0, 0, 1, 2, 1)),
            ("tile-stream", "sound-but-for-state", "A state is 2^32, and needs no word.",
             tabled(1, 0, 0, 0, 0, 2, state=2**32 - 2**16)),
            # 1024 + 4096 * 32 * 2047 + 256 * 508, and 1025 + 4096 * 33 * 1985 + 256 * 492.
            ("payload-size", "most-values", "A stripe of 2^28 values is within the limit, but "
             "lacks its streams.", many_values(1024, 2047, 508)),
            ("limit", "stripe-planes", "A stripe has 2^22 + 1 planes.",
             striped(columns=[column(b"7"), *[column(b"\2" * 255)] * 2**14]).shrunk("STRP")),
            ("limit", "stripe-values", "A stripe has 2^28 + 1 values.",
             many_values(1025, 1985, 492))]:
        yield broken(rule, case, about, file, level="text")
