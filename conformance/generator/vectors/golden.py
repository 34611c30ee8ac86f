"""The files in golden/, which a release wrote once, and the sources that it was given."""
import json
import lzma
from collections.abc import Iterator
from pathlib import Path

from ..formats.container import PROFILES
from ..formats.dual import NODE, SKIP, Allele, Dual
from ..formats.style import Style
from ..formats.vcf import Vcf, vcf
from ..synthetic import cohort, pangenome
from ..vector import Recorded, Source, Vector
from .duality import nodes
from .written import features_in, noted

FOLDER = Path(__file__).resolve().parents[2] / "golden"


def in_tiles() -> Vcf:
    """The writer needs 256 KiB of sample text for tiles, and over 1,024 samples for two."""
    draw = Style(12)

    def column() -> str:
        call = draw.pick(["0/0"] * 12 + ["0/1", "0/1", "1/1", "./."])
        ref, alt = (draw.below(4) + 9 if allele in call else 0 for allele in "01")
        return f"{call}:{ref},{alt}:{ref + alt}:{call.count('1')}.00" if ref + alt else call

    return vcf(" ".join(f"s{number}" for number in range(1040)), *(
        f"1 {number + 1} . A C . . . GT:AD:DP:DS " + " ".join(column() for _ in range(1040))
        for number in range(25)))


def in_parts() -> Dual:
    """The graph that "From alleles to moves" gives. The writer starts a second part only for a
    reference of millions of bases: each contig is ACGTTGCATC and then these."""
    unknown = "N" * 2_800_000
    return Dual(vcf("x y", "a 3 . G C . . . GT 0|1 1|1", "b 4 . T G,TA . . . GT 2|1 0",
                    "a 6 . GC G . . . GT 1|0 0|1"),
                nodes("AC", "G", "C", "TTG", "C", "ATC" + unknown,
                      "ACG", "T", "G", "A", "TGCATC" + unknown), [("a", 0, 6), ("b", 0, 5)],
                [Allele(NODE, 0, 1, 1, 2), Allele(NODE, 1, 1, 1, 8), Allele(NODE, 1, 2, 0, 9),
                 Allele(SKIP, 0, 3, 1)])


def sources() -> Iterator[tuple[str, str, str, Source]]:
    """Each is a name, the format that it was written in, a page and its content."""
    draw = Style(5)
    # A word this long has enough contexts to fill a CounterMap.
    word = "".join(draw.pick("ab") for _ in range(70000))
    yield "cohort", "1.0", "matrix.md", noted(cohort(10, 40, 400), f"##word={word}\n")
    yield "pangenome", "1.0", "paths.md", pangenome(10, 40, 150)
    dump = json.loads(lzma.decompress((FOLDER / "dual.json.xz").read_bytes()))
    yield "dual", "1.0", "duality.md", Recorded(noted(cohort(11, 12, 120)).text, dump)
    yield "tiles", "1.1", "tiles.md", in_tiles()
    yield "chunks", "1.1", "chunks.md", pangenome(12, 20, 40)
    yield "parts", "1.1", "duality.md", in_parts()


def vectors() -> Iterator[Vector]:
    for name, version, page, source in sources():
        # The writer has tiles in one profile alone.
        for profile in ["compact"] if name == "tiles" else PROFILES:
            file = FOLDER / f"{name}-{profile}.{'h1m' if name in ('cohort', 'tiles') else 'h2p'}"
            data = file.read_bytes()
            yield Vector(f"golden-{file.stem}", f"Written once, in format {version}.", data,
                         features_in(data), page, "text" if name == "tiles" else "core",
                         source=source, is_for_writers=False, path=f"golden/{file.name}")
