"""Files from `h1 convert`, for the codecs that the plain writer lacks. As for all the others, the
expected content comes from the source text."""
from collections.abc import Callable, Iterator

import zstandard

from ..formats.container import PROFILES, File, Section, sections_in
from ..formats.gfa import Gfa
from ..formats.vcf import Vcf
from ..synthetic import cohort, pangenome
from ..vector import Vector, features_of
from . import long_sources

#: Given a vector's name, its source and a profile with any flags after it, returns the file.
Convert = Callable[[str, Vcf | Gfa, str], bytes]
#: A table's plan is not opened here, so these name all that a profile's tables may use.
DIRECT_TABLES = {"field-constant", "field-varints", "field-signed", "shape-numbers", "shape-copies",
                 "codec-zstd", *(f"base-{base}" for base in range(6))}
COMPACT_TABLES = DIRECT_TABLES | {"field-counted", "field-modelled", "field-guesses"}
TABLES = [DIRECT_TABLES, COMPACT_TABLES, COMPACT_TABLES | {"codec-text-model"}]
CODECS = {"ROWS": ["rows-direct", "rows-runs", "rows-mixed"],
          "PLST": ["paths-markov", "paths-haplotype"],
          "GSEQ": ["dna-plain", "dna-copies", "dna-model"]}
#: Nor is a chunk.
CHUNK_CODECS = [{"paths-markov", "dna-copies"}, {"paths-haplotype", "dna-copies"},
                {"paths-haplotype", "dna-model"}]


def codec_of(section: Section) -> str:
    assert section.codec < 2, "the text model is not decoded here"
    payload = zstandard.decompress(section.stored) if section.codec else section.stored
    # GSEQ has two varints before it.
    ends = [place + 1 for place, byte in enumerate(payload[:20]) if byte < 128]
    return CODECS[section.type][payload[ends[1] if section.type == "GSEQ" else 0]]


def features_in(data: bytes) -> frozenset[str]:
    sections = [section for _, section in sections_in(data)][:-1]
    codecs = {codec_of(section) for section in sections if section.type in CODECS}
    if any(section.type == "CHNK" for section in sections):
        codecs |= CHUNK_CODECS[data[11]]
    return features_of(File(data[10], sections, frozenset(codecs | TABLES[data[11]])))


def noted(source: Vcf, more: str = "") -> Vcf:
    """The text model has a way of its own with long repeats."""
    notes = "".join(f"##note{i}={'A line that comes again and again. ' * 3}\n" for i in range(3))
    return Vcf(source.text.replace("#CHROM", notes + more + "#CHROM"))


def vectors(convert: Convert) -> Iterator[Vector]:
    sources: list[tuple[str, Vcf | Gfa, str]] = [("cohort", noted(cohort(3, 40, 90)), "matrix.md"),
                                                 ("pangenome", pangenome(3, 30, 25), "paths.md")]
    for name, source, page in sources:
        for profile in PROFILES:
            data = convert(f"{name}-{profile}", source, profile)
            yield Vector(f"{name}-{profile}", f"The reference writer's {profile} profile.", data,
                         features_in(data), page, source=source)
    source = pangenome(3, 30, 25)
    for profile in PROFILES:
        data = convert(f"chunks-{profile}", source, f"{profile} --chunk-nodes 32")
        yield Vector(f"chunks-{profile}", f"The reference writer's chunks, {profile}.", data,
                     features_in(data), "chunks.md", source=source)
    for name, about, page, profile, long_source in long_sources.sources():
        data = convert(name, long_source, profile)
        yield Vector(name, about, data, features_in(data), page, source=long_source)
