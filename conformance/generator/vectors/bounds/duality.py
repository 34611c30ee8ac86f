"""The bounds of spec/duality.md."""
from collections.abc import Iterator
from dataclasses import replace

from ...formats.basics import varints
from ...formats.container import File, Section
from ...formats.dual import NODE, NOTE, REPEAT, SKIP, Allele, Dual
from ...formats.gfa import Edge
from ...formats.vcf import vcf
from ...vector import Vector, broken
from ..duality import BUBBLE, good, nodes
from ..parts import FIRST, SECOND, WHOLE, parted

ONE_CARRIER = vcf("a", "1 1 . A <DEL> . . . GT 1")
PARTS = ("x", FIRST), ("e z y", SECOND)


def single(allele: Allele, start: int = 0, last: int | None = 1) -> Dual:
    return Dual(ONE_CARRIER, nodes(1, 1, last), [("1", start, 3)], [allele])


def without_edge(edge: Edge) -> File:
    """No haplotype carries the allele, so no walk needs its edges."""
    dual = replace(BUBBLE, matrix=vcf("a", "chr1 5 . A G . . . GT 0"))
    graph = dual.graph()
    graph.links = [link for link in graph.links if link[0] != edge]
    return dual.file(graph=graph)


def with_contigs(count: int) -> File:
    """The first part lists one, and the second claims so many."""
    file = parted(*PARTS)
    second = [section for section in file.sections if section.type == "PART"][-1]
    return replace(file, sections=[replace(each, stored=varints(count)) if each is second else each
                                   for each in file.sections])


def sound() -> Iterator[Vector]:
    note = Allele(NOTE, 0, 0, 1)
    for name, about, dual in [
            ("one-copy", "A repeat has one copy.", single(Allele(REPEAT, 0, 1, 1, 1))),
            ("most-copies", "A repeat has 999 copies.", single(Allele(REPEAT, 0, 1, 1, 999))),
            ("last-end", "A backbone ends at 2^62 - 1.", single(note, 2**62 - 4)),
            ("starred-end", "A backbone ends at 2^62.", single(note, 2**62 - 3)),
            ("farthest", "A backbone ends at 2^63 - 1.", single(note, 2**63 - 4)),
            ("insert-and-skip", "A walk takes an insertion and a skip from one place. A sample "
             "has no call, and a name has `!`, `~` and `x`.",
             Dual(vcf("a!~x b", "1 1 . A AT,<DEL> . . . DP:GT 1:1 1",
                      "1 1 . A <DEL> . . . DP:GT 1:1 1"), nodes(1, "T", 1, 1), [("1", 0, 4)],
                  [Allele(NODE, 0, 1, 0, 1), Allele(SKIP, 0, 1, 1), Allele(SKIP, 0, 1, 1)]))]:
        yield good(f"dual-{name}", about, dual)
    yield good("parts-differ", "The second part has another mode and tile.", WHOLE,
               parted(PARTS[0], ("e z y", replace(SECOND, mode=2, tile=5))))


def unsound() -> Iterator[Vector]:
    skip = single(Allele(SKIP, 0, 1, 1))
    for rule, case, about, file in [
            ("allele-map", "move-like-skip", "A move is 7, with the fields and edges of a skip.",
             skip.file().with_payload("AMAP", single(Allele(7, 0, 1, 1)).map_payload())),
            ("allele-map", "empty-note", "A note has no segment.",
             single(Allele(NOTE, 0, 1, 0)).file()),
            ("allele-map", "far-note", "A note passes the last segment.",
             single(Allele(NOTE, 0, 2, 2)).file()),
            ("allele-map", "no-copies", "A repeat has no copies.",
             single(Allele(REPEAT, 0, 1, 1, 0)).file()),
            ("allele-map", "linked-copies", "A repeat has 1,000 copies, and its edge.",
             single(Allele(REPEAT, 0, 1, 1, 1000)).file()),
            ("allele-map", "unknown-length", "A segment's length is unknown.",
             single(skip.alleles[0], last=None).file()),
            ("allele-map", "end", "A backbone ends at 2^63.",
             single(skip.alleles[0], 2**63 - 3).file()),
            ("dual-paths", "edge-in", "An allele without carriers has no way in.",
             without_edge((0, 4))),
            ("dual-paths", "edge-out", "An allele without carriers has no way out.",
             without_edge((4, 6))),
            ("limit", "mapped-alleles", "AMAP claims 2^30 + 1 alleles.",
             skip.file().with_payload("AMAP", replace(skip, alleles=[]).map_payload()[:-1]
                                      + varints(2**30 + 1))),
            ("limit", "contigs-of-parts", "Two parts list 2^26 + 1 contigs.", with_contigs(2**26)),
            ("payload-size", "most-contigs", "Two parts claim 2^26 contigs.",
             with_contigs(2**26 - 1)),
            ("payload-size", "amap", "AMAP has a byte more.", skip.file().with_spare_byte("AMAP")),
            ("payload-size", "part", "PART has a byte more.",
             parted(*PARTS).with_spare_byte("PART")),
            ("section-order", "parts-and-chunks", "CIDX stands beside parts.",
             parted(*PARTS).splice("PART", lambda part: [Section("CIDX", b"\0"), part]))]:
        yield broken(rule, case, about, file)
