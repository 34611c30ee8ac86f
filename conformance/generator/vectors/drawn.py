"""Valid files whose content and whose every choice of coding come from a seed."""
from dataclasses import replace

from ..formats.gfa import Gfa
from ..formats.graph import graph_file
from ..formats.matrix import matrix_file
from ..formats.style import Style, any_style
from ..formats.vcf import Vcf
from ..synthetic import cohort, pangenome
from ..vector import Vector, valid


def drawn(seed: int) -> Vector:
    draw = Style(seed)
    source: Vcf | Gfa
    if draw.below(2):
        source = cohort(seed, draw.pick([0, 1, 2, 5, 33]), draw.below(10))
        file, page = matrix_file(source, any_style(seed)), "matrix.md"
    else:
        source = pangenome(seed, draw.below(9), draw.below(5))
        file, page = graph_file(source, any_style(seed)), "paths.md"
    sections = [section if draw.below(4) else section.in_zstd() for section in file.sections]
    return valid(page, f"seed-{seed}", "Drawn from a seed.", source,
                 replace(file, sections=sections))
