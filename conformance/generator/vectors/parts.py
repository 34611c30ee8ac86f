"""Vectors for spec/duality.md, "Parts"."""
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..formats.basics import raw, string, varints
from ..formats.container import File, Section
from ..formats.dual import NODE, NONE, SKIP, Allele, Dual
from ..formats.matrix import matrix_file
from ..formats.vcf import vcf
from ..vector import Vector, broken, valid
from .duality import nodes

# The contigs alternate. `z` has a record but no backbone, and `e` a backbone but no record.
RECORDS = ["x 5 . A G . . . GT 1|0 0|1", "y 3 . C T . . . GT 1 0", "z 1 . A G . . . GT 1 1",
           "x 7 . T <DEL> . . END=9 GT 1|1 0|0"]
NODES = nodes("CCCC", "A", "G", "TT", "GG", "C", "AA", "C", "T", 9)
WHOLE = Dual(vcf("a b", *RECORDS), NODES, [("x", 0, 6), ("y", 0, 3), ("e", 4, 1)],
             [Allele(NODE, 0, 1, 1, 2), Allele(NODE, 1, 1, 1, 8), Allele(NONE),
              Allele(SKIP, 0, 3, 1)])
FIRST = Dual(vcf("a b", RECORDS[0], RECORDS[3]), NODES[:6], WHOLE.backbones[:1],
             [WHOLE.alleles[0], WHOLE.alleles[3]])
SECOND = Dual(vcf("a b", *RECORDS[1:3]), NODES[6:], WHOLE.backbones[1:],
              [Allele(NODE, 0, 1, 1, 2), Allele(NONE)])
good = partial(valid, "duality.md")


def parted(*parts: tuple[str, Dual], stores_paths: bool = False) -> File:
    """Each part is its contigs, between spaces, and its graph."""
    matrix = matrix_file(WHOLE.matrix)
    sections, features = list(matrix.sections), matrix.features
    for contigs, dual in parts:
        names = [string(raw(name)) for name in contigs.split()]
        file = dual.file(stores_paths)
        sections.append(Section("PART", varints(len(names)) + b"".join(names)))
        sections += file.sections[file.place("AMAP"):]
        features |= file.features
    return File(2, sections, features, minor=1)


def vectors() -> Iterator[Vector]:
    parts = ("x", FIRST), ("e z y unused", SECOND)
    sound = parted(*parts)
    yield good("parts", "Two parts, whose records alternate in one block.", WHOLE, sound)
    yield good("parts-stored", "The same, with each part's paths stored.", WHOLE,
               parted(*parts, stores_paths=True))
    yield good("parts-one", "A single part.", WHOLE, parted(("x y z e", WHOLE)))
    first = sound.place("PART")
    for rule, case, about, file in [
            ("section-order", "map-before-part", "AMAP stands before the first PART.",
             sound.swapped(first, first + 1)),
            ("section-order", "part-without-map", "The first part has no AMAP.",
             sound.splice("AMAP", lambda _: [])),
            ("section-order", "parts-without-matrix", "PART without SMPL.", sound.without("SMPL")),
            ("dual-parts", "twice", "Both parts list a contig.",
             parted(("x unused", FIRST), parts[1])),
            ("dual-parts", "unlisted", "No part lists a contig that has a record.",
             parted(parts[0], ("e y", replace(SECOND, alleles=SECOND.alleles[:1])))),
            ("dual-parts", "backbone", "A backbone's contig is listed by the other part.",
             parted(("x e", FIRST), ("z y", SECOND))),
            ("allele-map", "part-alleles", "A part's map lacks the allele of one of its contigs.",
             parted(parts[0], ("e z y", replace(SECOND, alleles=SECOND.alleles[:1]))))]:
        yield broken(rule, case, about, file)
