"""A test file, with what a reader must make of it."""
from dataclasses import dataclass

from .formats.container import PROFILES, File
from .formats.dual import Dual
from .formats.gfa import Gfa
from .formats.graph import graph_file
from .formats.matrix import matrix_file
from .formats.style import Style
from .formats.vcf import Vcf
from .rules import RULES


@dataclass(frozen=True)
class Recorded:
    """A matrix whose graph the writer chose, so that its dump is kept and not worked out."""
    text: str
    content: object

    def dump(self) -> object:
        return self.content


Source = Vcf | Gfa | Dual | Recorded
COMPACT_CODECS = {"field-counted", "field-modelled", "rows-runs", "paths-haplotype"}
ARCHIVE_CODECS = {"codec-text-model", "rows-mixed", "dna-model"}


@dataclass(frozen=True)
class Vector:
    name: str
    about: str
    data: bytes
    features: frozenset[str]
    page: str
    level: str = "core"
    verdict: str = "valid"
    rule: str | None = None
    source: Source | None = None
    #: False for a text that a writer may refuse, or that would only slow its suite.
    is_for_writers: bool = True
    #: Of a file that is kept elsewhere, and never written.
    path: str | None = None


def features_of(file: File) -> frozenset[str]:
    found = {section.type for section in file.sections if section.type.isupper()} - {"DIRC"}
    found |= {"matrix"} if file.kind == 1 or "SMPL" in found else set()
    found |= {"graph"} if file.kind == 2 else set()
    found |= {("codec-zstd", "codec-text-model")[section.codec - 1]
              for section in file.sections if section.codec in (1, 2)}
    found |= file.features
    profile = 2 if found & ARCHIVE_CODECS else 1 if found & COMPACT_CODECS else 0
    return frozenset({*found, f"profile-{PROFILES[profile]}"})


def valid(page: str, name: str, about: str, source: Vcf | Gfa | Dual,
          how: File | Style | None = None, level: str = "core",
          is_for_writers: bool = True) -> Vector:
    if isinstance(how, File):
        file = how
    elif isinstance(source, Dual):
        file = source.file()
    else:
        file = matrix_file(source, how) if isinstance(source, Vcf) else graph_file(source, how)
    return Vector(name, about, bytes(file), features_of(file), page, level, source=source,
                  is_for_writers=is_for_writers)


def broken(rule: str, case: str, about: str, file: File | bytes,
           level: str | None = None) -> Vector:
    """A file that breaks this rule, and is otherwise as sound as it can be. `level` is for a core
    rule that is broken where only a text reader looks."""
    stated = RULES[rule]
    return Vector(f"{rule}--{case}", about, bytes(file),
                  features_of(file) if isinstance(file, File) else frozenset(), stated.page,
                  level or stated.level, stated.verdict, rule)
