"""Fields and rows that reach the caps, the wide arithmetic and the hashes of spec/codecs.md.

A model's hashes show only where two contexts meet. Large files have that by chance, and these by
design: `fold` can be undone.
"""
from collections.abc import Iterator, Sequence
from itertools import product

from ..formats.basics import MASK, bit_string, fixed, string, varints
from ..formats.entropy import counted_numbers
from ..formats.field import FieldWriter, Tap, full_field
from ..formats.matrix import matrix_file
from ..formats.style import Style
from ..formats.table import framed_plan
from ..formats.vcf import vcf
from ..vector import Vector, valid
from .long_sources import mosaic
from .tables import ZEROS


class Names:
    """Sample names that spell fields: each is its row's number and then its value in each field."""

    def __init__(self, rows: int) -> None:
        self.fields = [full_field(list(range(rows)))]
        self.plan, self.streams, self.used = b"\4\0", b"", {"field-constant", "base-1"}

    def tap(self, back: int, lag: int = 0, view: int = 0) -> Tap:
        """On a field that is known when the next is added."""
        return Tap(self.fields[-back], back, lag, view)

    def add(self, values: list[int], coding: str = "varints", lists: Sequence[list[Tap]] = (),
            depth: int = 0, guesses: bool = False, signed: bool = False, base: int = 0,
            base_taps: Sequence[Tap] = ()) -> None:
        writer = FieldWriter(full_field(values), self.fields, Style(signed=[signed]))
        if base:
            writer.base, writer.base_taps = base, list(base_taps)
            writer.symbols = writer.find_symbols()
        plan, stream = writer.coded(coding, guesses, list(lists), depth)
        self.fields.append(writer.field)
        self.plan, self.streams = self.plan + plan, self.streams + stream
        self.used |= writer.style.used

    def add_coded(self, values: list[int], plan: bytes, stream: bytes) -> None:
        """A stream that no encoder here would make."""
        self.fields.append(full_field(values))
        self.plan, self.streams = self.plan + plan + varints(len(stream)), self.streams + stream
        self.used.add(("field-modelled", "field-counted")[plan[0] % 2])

    def vector(self, name: str, about: str) -> Vector:
        names = ["_".join(map(str, row)) for row in zip(*(each.values for each in self.fields))]
        plan = (b"\1\1\1\0" + ZEROS + b"\0" + string(b"name") + b"\1"
                + varints(sum(map(len, names)), 1) + b"_".join([b"\2"] * len(self.fields)) + b"\0"
                + ZEROS + self.plan)
        file = matrix_file(vcf("a"), omitted=["HEAD"]).with_payload(
            "SMPL", varints(len(names)) + framed_plan(plan, self.streams))
        return valid("codecs.md", name, about, vcf(" ".join(names)),
                     file.needing("shape-numbers", *self.used), is_for_writers=False)


def unfolded(result: int, other: int = 0) -> int:
    """The x for which `fold(other, x)` is this result."""
    return (result ^ result >> 32) * pow(0x9E3779B97F4A7C15, -1, 2**64) - other - 1 & MASK


def noise(draw: Style, count: int, below: int = 2) -> list[int]:
    return [draw.below(below) for _ in range(count)]


def shared_buckets() -> Vector:
    draw, names, value = Style(1), Names(140), 0x12345
    # The groups of the sign, of the length's two buckets, and of each four bits after the first.
    groups = [0, 133, (0b1000 * 16 + 1) * 256 + 133,
              *(((value - 2**16 >> 16 - done) * 16 + done // 4) * 256 + 17
                for done in range(0, 16, 4))]
    names.add([unfolded(2**40 - groups[row % 7]) for row in range(140)])
    names.add([2**17 - 1, *(draw.pick([value, -value & MASK]) for _ in range(139))], "modelled",
              [[names.tap(1)]], 16, signed=True)
    # The only group of a field of bits is 129. Keys that differ in their lowest bit are one.
    names.add([unfolded(unfolded(2**63 + (row % 4 << 32), 129)) for row in range(140)])
    names.add(noise(draw, 140), "modelled", [[names.tap(1)]])
    names.add([draw.pick([300, 301, 777]) for _ in range(140)], "modelled", [[]], 12, True)
    return names.vector("shared-buckets", "Contexts of a NumberModel meet in one bucket.")


def shared_guesses() -> Vector:
    draw, names = Style(2), Names(600)
    # Small keys would never meet, since `fold` spreads them evenly. These have 64 slots of 4,096.
    keys = [unfolded(draw.below(2**10) << 48) for _ in range(100)]
    names.add([unfolded(MASK), *(draw.pick(keys) for _ in range(599))])
    names.add(noise(draw, 600, 3), "modelled", [[names.tap(1)]], guesses=True)
    names.add(noise(draw, 600, 3), "counted", [[], [names.tap(2)]], guesses=True)
    return names.vector("shared-guesses", "Keys meet in the tables of guesses.")


def clamped() -> Vector:
    draw, names = Style(3), Names(2200)
    for bit, inputs in product((0, 1), (1, 2)):
        names.add([bit] * 2000 + noise(draw, 200), "modelled", [[]] * inputs)
    names.add(noise(draw, 2200), "counted", [[]])
    return names.vector("mixer-clamps", "A mixer grows certain of each bit, and is then wrong. "
                        "A root's square times the spare slots passes 2^32.")


def full_map() -> Vector:
    """The first keys come again just before the map is emptied, and just after."""
    keys = [*range(2**17 - 50), *range(3000), *range(2**17 - 50, 2**17 + 50), *range(3000)]
    names = Names(len(keys))
    names.add(keys, "counted", [[]], signed=True, base=2, base_taps=[names.tap(1)])
    names.add([int(key < 3000 and key % 3 == 0) for key in keys], "modelled", [[names.tap(1)]],
              guesses=True)
    return names.vector("full-map", "A NumberModel fills its map, and has 2^18 guesses.")


def stream_edges() -> Iterator[Vector]:
    names = Names(1)
    names.add_coded([2**63], b"\2" + varints(MASK) + b"\0\1\0", b"")
    # Three bits of the length leave a range of 2^29 - 1, which 2999 does not divide.
    names.add_coded([4096 + 2998], b"\2" + varints(4096 + 2998) + b"\0\1\0",
                    (2**29 - 2).to_bytes(4, "big"))
    yield names.vector("range-decoder-ends", "A stream of no bytes, and a code past the last "
                       "share of a uniform value.")
    names = Names(2)
    # New counters halve the range 16 times: for two lengths of six bits, and four digits. The
    # uniform value after them has a count that is no power of two, and shows a refill too many.
    names.add([0, 31 * 2**58 + 2**58 // 5], "modelled", [[names.tap(1)]], 4)
    yield names.vector("range-decoder-refill", "The range is 2^24 exactly.")
    names = Names(2)
    halves = string(bit_string(counted_numbers(2, 0, 0, 0, 0, 1, 2, 2, 0)))
    names.add_coded([0, 0], b"\3\0", halves + fixed(32 * 4096, 4) + b"\xff\xff")
    names.add_coded([0, 0], b"\3\0", halves + fixed(31 * 4096 + 2047, 4) + b"\0\0")
    yield names.vector("counted-refill", "States of 65536 and of 65535.")


def wide_values() -> Iterator[Vector]:
    names = Names(5)
    values = [2**63, 2**63 - 1, 2**62 + 5, 2**32, MASK]
    names.add(values, base=2, base_taps=[names.tap(1, lag=2**32 - 1)])
    names.add([0] * 5, base=2, base_taps=[names.tap(1, view=2)])
    names.add([3, 2**33, MASK, 2**31 + 1, 4])
    names.add([1] * 5, base=5, base_taps=[names.tap(3), names.tap(1)])
    yield names.vector("wide-values", "Residuals and ratios of 64 bits, and the longest lag.")
    draw = Style(5)
    lines = [f"1 {row + 1} . A C . . " + ";".join(
        f"{key}={draw.below(10**9)}.{draw.below(10**6):06}" for key in "ABCDEFGH")
        for row in range(6)]
    yield valid("tables.md", "wide-ratios", "Base 5, with products beyond 32 and 64 bits.",
                vcf("", *lines), Style(bases=[5], shapes=["numbers"]))


def wide_rows() -> Iterator[Vector]:
    yield valid("matrix.md", "runs-in-every-context", "The plain writer's runs in 4,000 "
                "haplotypes.", mosaic(2000, 24), Style(rows=["runs"], thresholds=[200]))
    # One sample, so that the text has no more names than it needs.
    lengths = [1, 1, 2, 16384, 3, 2, 1, 16383, 33000, 1, 200, 2, 3, 1, 1, 1, 9]
    call = "|".join(str(number % 2) for number, length in enumerate(lengths) for _ in range(length))
    yield valid("matrix.md", "runs-of-2-to-15", "More than 2^15 ones are left, and later hardly "
                "any zeros.", vcf("a", f"1 1 . A C . . . GT {call}"), Style(rows=["runs"]))


def vectors() -> Iterator[Vector]:
    yield from (shared_buckets(), shared_guesses(), clamped(), full_map())
    for group in (stream_edges, wide_values, wide_rows):
        yield from group()
