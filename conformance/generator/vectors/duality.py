"""Vectors for spec/duality.md."""
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..formats.container import File
from ..formats.dual import INVERT, NODE, NONE, NOTE, REPEAT, SIDE, SKIP, Allele, Dual
from ..formats.gfa import Node
from ..formats.vcf import vcf
from ..vector import Vector, broken, valid
from .sources import ONE_RECORD


def nodes(*contents: str | int | None) -> list[Node]:
    """Each from its sequence, or else its length."""
    return [Node(str(number), content, len(content)) if isinstance(content, str)
            else Node(str(number), "", content) for number, content in enumerate(contents, 1)]


BUBBLE = Dual(ONE_RECORD, nodes("CCCC", "A", "G", "TT"), [("chr1", 0, 4)],
              [Allele(NODE, 0, 1, 1, 2)])
MOVES = Dual(
    vcf("REF b#% c",
        "1 10 . A <DEL> . . END=30 GT 1|0 0|0 1",
        "1 20 . A <INV> . . END=30 GT 1|1 0|0 0",
        "1 20 . A <CN3>,* . . END=30 GT 0|0 1|2 .",
        "1 30 . A <INS>,ATT . . . GT 1|2 2|0 0",
        "*2 107 . C T . . . GT 1 0 0/0/1"),
    nodes(10, 10, 10, None, "TT", 5, 6, "C", "T"), [("1", 0, 6), ("*2", 100, 3)],
    [Allele(SKIP, 0, 1, 2), Allele(INVERT, 0, 2, 1), Allele(REPEAT, 0, 2, 1, 2), Allele(NONE),
     Allele(NODE, 0, 3, 0, 3), Allele(NODE, 0, 3, 0, 4), Allele(NODE, 1, 1, 1, 8)])
TILES = Dual(vcf("a", "1 3 . A G . . . GT 1|0", "1 7 . C T . . . GT 1|1",
                 "1 10 . A <DEL> . . END=20 GT 1|0"),
             nodes(10, "G", "T", 10, 10), [("1", 0, 5)],
             [Allele(SIDE, 0, 0, 1, 1), Allele(SIDE, 0, 0, 1, 2), Allele(SKIP, 0, 1, 1)], 2, 10)
NOTES = replace(TILES, nodes=nodes(10, 10, 10), backbones=[("1", 0, 3)], mode=1, tile=0,
                alleles=[Allele(NOTE, 0, 0, 1)] * 2 + [Allele(SKIP, 0, 1, 1)])
good = partial(valid, "duality.md")


def mapped(dual: Dual) -> File:
    return BUBBLE.file().with_payload("AMAP", dual.map_payload())


def with_allele(*values: int) -> File:
    return mapped(replace(BUBBLE, alleles=[Allele(*values)]))


def vectors() -> Iterator[Vector]:
    for name, about, dual in [
            ("bubble", "One allele beside the backbone.", BUBBLE),
            ("moves", "Moves 0 to 4, overlaps, two backbones, and names to escape.", MOVES),
            ("tiles", "Side nodes.", TILES), ("notes", "Alleles that change no walk.", NOTES)]:
        yield good(f"dual-{name}", about, dual)
        yield good(f"dual-{name}-stored", "The same, with its paths stored.", dual, dual.file(True))
    unlinked, swapped, renamed = BUBBLE.graph(), BUBBLE.graph(), BUBBLE.graph()
    unlinked.links = [link for link in unlinked.links if link[0] != (0, 4)]
    swapped.paths[1].steps, swapped.paths[2].steps = swapped.paths[2].steps, swapped.paths[1].steps
    renamed.paths[1].walk["sample"] = "b"
    for rule, case, about, file in [
            ("section-order", "map-without-matrix", "AMAP without SMPL.",
             BUBBLE.file().without("SMPL")),
            ("allele-map", "mode", "The mode is 3.", mapped(replace(BUBBLE, mode=3))),
            ("allele-map", "nodes", "A node is on no backbone.",
             mapped(replace(BUBBLE, backbones=[("chr1", 0, 3)]))),
            ("allele-map", "start", "A backbone ends past 2^63.",
             mapped(replace(BUBBLE, backbones=[("chr1", 2**63 - 1, 4)]))),
            ("allele-map", "contig", "An allele is on another contig's backbone.",
             mapped(replace(BUBBLE, backbones=[("chr2", 0, 4)]))),
            ("allele-map", "alleles", "The map has an allele more.",
             mapped(replace(BUBBLE, alleles=BUBBLE.alleles * 2))),
            ("allele-map", "move", "A move is 7.", with_allele(7, 0, 1, 1)),
            ("allele-map", "backbone", "An allele is on backbone 1 of 1.",
             with_allele(NODE, 1, 1, 1, 2)),
            ("allele-map", "segments", "An allele passes the last segment.",
             with_allele(NODE, 0, 2, 2, 2)),
            ("allele-map", "no-segments", "A skip skips nothing.", with_allele(SKIP, 0, 1, 0)),
            ("allele-map", "node", "An allele has node 4 of 4.", with_allele(NODE, 0, 1, 1, 4)),
            ("allele-map", "copies", "A repeat has 1,000 copies.",
             with_allele(REPEAT, 0, 1, 1, 1000)),
            ("dual-paths", "edge", "An edge that a walk needs is unlinked.",
             BUBBLE.file(graph=unlinked)),
            ("dual-paths", "steps", "Two stored walks are swapped.", BUBBLE.file(True, swapped)),
            ("dual-paths", "name", "A stored walk has another sample.",
             BUBBLE.file(True, renamed))]:
        yield broken(rule, case, about, file)
