"""Texts that take the reference writer's adaptive codecs to their caps and windows."""
from collections.abc import Iterator
from itertools import pairwise

from ..formats.gfa import Gfa, gfa
from ..formats.style import Style
from ..formats.vcf import Vcf, vcf
from ..synthetic import bases
from .sources import ONE_RECORD


def with_slips(draw: Style, text: str, letters: str, one_in: int) -> str:
    return "".join(letter if draw.below(one_in) else draw.pick(letters) for letter in text)


def repeats() -> Vcf:
    """Some of the letters differ in their top bit alone."""
    draw, letters = Style(1), "ab,\udce1\udce2\udcac\udcff"
    unit = "".join(draw.pick(letters) for _ in range(1200))
    short = unit[:45]
    text = "".join([*(with_slips(draw, unit, letters, one_in) for one_in in (2000, 400, 300, 50)),
                    with_slips(draw, short * 60, letters, 60), "a" * 1500, unit[:300]])
    return Vcf(ONE_RECORD.text.replace("#CHROM", f"##note={text}\n#CHROM"))


def extreme_bytes() -> Vcf:
    draw, letters = Style(3), "\0\udcffa"
    text = with_slips(draw, "".join(draw.pick(letters) for _ in range(60)) * 12, letters, 8)
    return Vcf(ONE_RECORD.text.replace("#CHROM", f"##note={text}\n#CHROM"))


def from_walks(walks: list[list[int]]) -> Gfa:
    edges = sorted({edge for walk in walks for edge in pairwise(walk)})
    return gfa(*(f"S {node} A" for node in range(1, max(max(walk) for walk in walks) + 1)),
               *(f"L {a} + {b} + 0M" for a, b in edges),
               *(f"P p{number} {'+,'.join(map(str, walk))}+ *"
                 for number, walk in enumerate(walks)))


def rounds(draw: Style, ways: int, count: int, keeps: int = 1) -> list[int]:
    """From node 1 to one of the next and back, over and over."""
    walk, way = [], 0
    for _ in range(count):
        way = way if draw.below(keeps) else draw.below(ways)
        walk += [1, 2 + way]
    return walk


def tandems() -> Gfa:
    """The very first bases come again, and others repeat after 31, 32 and 33."""
    draw = Style(4)
    start = bases(draw, 70)
    text = start + bases(draw, 50) + start + "".join(
        bases(draw, period) * 4 for period in (31, 32, 33))
    return gfa(f"S 1 {text}{bases(draw, 1500)}{'A' * 1500}{bases(draw, 300)}")


def mosaic(samples: int, records: int) -> Vcf:
    """Neighbours are alike, which keeps the dump small."""
    draw, lines = Style(samples), []
    for number in range(records):
        slots = ["0"] * (2 * samples)
        for _ in range(3 + draw.below(30)):
            start, length = draw.below(len(slots)), 1 + draw.below(2**draw.below(10))
            slots[start:start + length] = ["1"] * len(slots[start:start + length])
        calls = map("|".join, zip(slots[::2], slots[1::2]))
        lines.append(f"1 {number + 1} . A C . . . GT {' '.join(calls)}")
    return vcf(" ".join(f"s{number}" for number in range(samples)), *lines)


def sources() -> Iterator[tuple[str, str, str, str, Vcf | Gfa]]:
    """Each is a name, what it is about, a page, a profile and a text."""
    draw = Style(2)
    yield ("text-model-repeats", "Trust and memories at their caps, and contexts that collide.",
           "codecs.md", "archive", repeats())
    yield ("text-model-extremes", "The expected byte is often 00 or FF.", "codecs.md", "archive",
           extreme_bytes())
    yield ("runs-of-thousands", "Runs in 4,000 haplotypes.", "matrix.md", "compact",
           mosaic(2000, 24))
    yield ("mixed-rows-wide", "In 36,000 haplotypes, sizes and memories reach their caps.",
           "matrix.md", "archive", mosaic(18000, 2))
    yield ("haplotypes-window", "A fork has far more than 128 visits.", "path-codecs.md",
           "compact", from_walks([rounds(draw, 2, 900), rounds(draw, 2, 900, 9)]))
    yield ("haplotypes-hub", "A fork of 20 ways, and paths that start at the last node.",
           "path-codecs.md", "compact",
           from_walks([[21, *rounds(draw, 20, 40, 2)] for _ in range(12)]))
    yield ("haplotypes-streak", "A loop is taken until its counter is at the floor, and then left.",
           "path-codecs.md", "compact",
           from_walks([[1] * 12000 + ([2] + [1] * 1300) * 2
                       + [draw.pick([1, 1, 1, 2]) for _ in range(200)]]))
    yield ("haplotypes-one-node", "The least graph that has a path.", "path-codecs.md", "compact",
           from_walks([[1]]))
    yield ("dna-model-tandems", "Repeats at the edges of the window, and full memories.",
           "path-codecs.md", "archive", tandems())
