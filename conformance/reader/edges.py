"""spec/paths.md, "Steps, edges and arcs", and the edge map of `GRPH`."""

from itertools import accumulate

from .container import within
from .conventions import Cursor, check

Pair = tuple[int, int]
Path = list[int]


def other_way(pair: Pair) -> Pair:
    return pair[1] ^ 1, pair[0] ^ 1


class EdgeMap:
    def __init__(self, nodes: int, edges: list[Pair], linked: list[bool]) -> None:
        self.nodes = nodes
        self.edges = edges
        self.linked = linked
        self.edge_of = {arc: number for number, edge in enumerate(edges)
                        for arc in (edge, other_way(edge))}
        self.arcs = sorted(self.edge_of)
        self.ways = [0] * (2 * nodes)
        for start, _ in self.arcs:
            self.ways[start] += 1
        self.first = [0, *accumulate(self.ways)]

    def linked_edges(self) -> list[Pair]:
        return [edge for edge, linked in zip(self.edges, self.linked) if linked]


def read_edge_map(nodes: int, values: list[int], marks: Cursor) -> EdgeMap:
    edges: list[Pair] = []
    a = 0
    for value in values:
        move, high = value & 7, value >> 3
        if move == 7:
            a += high
            check(a < 2 * nodes, "edge-map", "a long move leaves the graph")
        else:
            a += move
            edge = a, (a & ~1) + high
            check(edge[1] < 2 * nodes, "edge-map", "an edge leaves the graph")
            check(edge <= other_way(edge), "edge-map", "an edge is not canonical")
            check(not edges or edge > edges[-1], "edge-map", "the edges do not ascend")
            edges.append(edge)
    within("nodes", len(edges), "the edges")

    linked = [True] * len(edges)
    number = -1
    while marks.more():
        number += 1 + marks.varint()
        check(number < len(edges), "edge-map", "an unlinked mark falls on no edge")
        linked[number] = False
    return EdgeMap(nodes, edges, linked)
