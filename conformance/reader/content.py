"""A whole file: which pages apply to it, at both levels."""

from dataclasses import dataclass

from .chunk_text import read_chunked_gfa
from .chunks import CHUNK_TYPES, read_chunked_graph
from .container import MATRIX_KIND, read_file
from .duality import AlleleMap, dual_paths, read_allele_map
from .gfa import read_gfa
from .matrix import Matrix, read_matrix
from .parts import read_parts
from .paths import Graph, read_graph
from .vcf import read_vcf


@dataclass
class Content:
    matrix: Matrix | None
    graph: Graph | None
    allele_map: AlleleMap | None
    text: bytes
    """The VCF of a file with a matrix, and the GFA of any other."""


def read_content(data: bytes) -> Content:
    file = read_file(data)
    if file.kind == MATRIX_KIND:
        matrix = read_matrix(file)
        return Content(matrix, None, None, read_vcf(matrix))

    if file.all("PART"):
        matrix = read_matrix(file)
        return Content(matrix, *read_parts(file, matrix), read_vcf(matrix))

    if file.all(*CHUNK_TYPES):
        graph, chunks = read_chunked_graph(file)
        gfa = read_chunked_gfa(graph, chunks, file.one("CTXT"))
    else:
        graph = read_graph(file)
        gfa = read_gfa(graph, file.at_most_one("GTXT"))
    map_section = file.at_most_one("AMAP")
    if not map_section and not file.all("SMPL"):
        return Content(None, graph, None, gfa)

    matrix = read_matrix(file)
    allele_map = None
    if map_section:
        allele_map = read_allele_map(map_section.payload(), matrix, graph)
        graph.paths = dual_paths(allele_map, matrix, graph)
    return Content(matrix, graph, allele_map, read_vcf(matrix))
