"""spec/duality.md, "Parts": a matrix's graph, stored a few contigs at a time."""

from dataclasses import dataclass, replace

from .chunks import CHUNK_TYPES
from .container import File, Section, within
from .conventions import check
from .duality import NONE, AlleleMap, Backbone, MappedAllele, dual_paths, read_allele_map
from .edges import EdgeMap, Pair
from .gfa import read_gfa
from .matrix import Matrix
from .paths import GRAPH_TYPES, Graph, NamedPath, Node, read_graph


@dataclass
class Part:
    contigs: list[bytes]
    graph: Graph
    allele_map: AlleleMap


def read_parts(file: File, matrix: Matrix) -> tuple[Graph, AlleleMap]:
    check(not file.all(*CHUNK_TYPES), "section-order", "a graph is both in parts and in chunks")
    groups: list[list[Section]] = []
    for section in file.all("PART", "AMAP", *GRAPH_TYPES):
        if section.type == "PART":
            groups.append([])
        check(bool(groups), "section-order", f"{section.type} stands before the first PART")
        groups[-1].append(section)

    lists: list[list[bytes]] = []
    for group in groups:
        lists.append(read_contigs(group[0], sum(map(len, lists))))
    listed = {contig for contigs in lists for contig in contigs}
    check(len(listed) == sum(map(len, lists)), "dual-parts", "a contig is listed twice")
    check(all(each.contig in listed for block in matrix.blocks for each in block.summary.ranges),
          "dual-parts", "a contig of the matrix is in no part")
    return join_parts([read_one_part(replace(file, sections=group), contigs, matrix)
                       for group, contigs in zip(groups, lists)], matrix)


def read_contigs(section: Section, before: int) -> list[bytes]:
    payload = section.payload()
    count = payload.varint()
    within("haplotypes", before + count, "the contigs of the parts")
    contigs = [payload.string() for _ in range(count)]
    payload.finish()
    return contigs


def read_one_part(file: File, contigs: list[bytes], whole: Matrix) -> Part:
    """`file` has the part's sections alone."""
    listed = set(contigs)
    matrix = replace(whole, blocks=[
        replace(block, records=[record for record in block.records if record.contig in listed])
        for block in whole.blocks])
    map_section = file.one("AMAP")
    graph = read_graph(file)
    read_gfa(graph, file.at_most_one("GTXT"))
    allele_map = read_allele_map(map_section.payload(), matrix, graph, listed)
    graph.paths = dual_paths(allele_map, matrix, graph)
    return Part(contigs, graph, allele_map)


def join_parts(parts: list[Part], matrix: Matrix) -> tuple[Graph, AlleleMap]:
    whole = replace(parts[0].allele_map, backbones=[], alleles=[])
    nodes: list[Node] = []
    edges: list[Pair] = []
    references: list[NamedPath] = []
    walks: list[NamedPath] = []
    entries = {}
    for part in parts:
        first, backbones = len(nodes), part.allele_map.backbones
        alleles = iter([raised(each, first, len(whole.backbones))
                        for each in part.allele_map.alleles])
        # A part's contigs draw on one list, since their records may alternate.
        entries.update(dict.fromkeys(part.contigs, alleles))
        whole.backbones += [
            Backbone(each.contig, each.start,
                     range(each.nodes.start + first, each.nodes.stop + first))
            for each in backbones]
        nodes += part.graph.nodes
        edges += [(a + 2 * first, b + 2 * first) for a, b in part.graph.edge_map.linked_edges()]
        paths = [replace(path, steps=[step + 2 * first for step in path.steps])
                 for path in part.graph.paths or []]
        references += paths[:len(backbones)]
        walks += paths[len(backbones):]
    whole.alleles = [next(entries[record.contig])
                     for record in matrix.records() for _ in record.alleles]
    return Graph(nodes, EdgeMap(len(nodes), edges, [True] * len(edges)), references + walks), whole


def raised(allele: MappedAllele, nodes: int, backbones: int) -> MappedAllele:
    if allele.move == NONE:
        return allele
    return replace(allele, backbone=allele.backbone + backbones,
                   node=None if allele.node is None else allele.node + nodes)
