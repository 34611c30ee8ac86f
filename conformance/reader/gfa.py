"""spec/gfa.md: the GFA text of a graph."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from .container import Section, within
from .conventions import U64, Corrupt, Cursor, check, checksum, unzigzag
from .edges import EdgeMap, Pair, Path
from .paths import Graph, NamedPath, Node, read_graph_table
from .tables import read_table

BYTE_ORDER_MARK, NO_FINAL_LINE_END, HAS_HASH, SHARED_LINK_TAILS, CR_LINE_ENDS = 1, 2, 4, 8, 16
OTHER, NODE, LINK, PATH, NODE_AND_LINKS, BARE_NODE = range(6)
CRLF = 8


@dataclass
class Layout:
    """What GTXT says, or what stands in for it."""

    flags: int
    hash: int | None
    runs: list[tuple[int, int]]
    jumps: set[tuple[int, int]]
    links: list[Pair]
    node_tails: list[bytes]
    link_tails: list[bytes]
    path_tails: list[bytes]
    others: list[bytes]


class Line(NamedTuple):
    text: bytes
    crlf: bool
    node: int | None
    """The node of an S line."""


def read_gfa(graph: Graph, section: Section | None) -> bytes:
    layout = read_layout(section.payload(), graph) if section else default_layout(graph)
    return join_lines(spell_lines(graph, layout), layout)


def spell_lines(graph: Graph, layout: Layout) -> list[Line]:
    lines = Lines(graph, layout)
    spelled = []
    for kind, count in layout.runs:
        for _ in range(count):
            node = lines.used[NODE]
            for i, text in enumerate(lines.next(kind & ~CRLF)):
                is_node = i == 0 and kind & ~CRLF in (NODE, NODE_AND_LINKS, BARE_NODE)
                spelled.append(Line(text, bool(kind & CRLF), node if is_node else None))
    check(lines.used == lines.available, "gfa-lines", "the runs leave lines unused")
    return spelled


def join_lines(lines: list[Line], layout: Layout) -> bytes:
    text = bytearray(b"\xef\xbb\xbf" if layout.flags & BYTE_ORDER_MARK else b"")
    usual_end = b"\r" if layout.flags & CR_LINE_ENDS else b"\n"
    line_end = b""
    for line in lines:
        text += line_end + line.text
        line_end = b"\r\n" if line.crlf else usual_end
    if not layout.flags & NO_FINAL_LINE_END:
        text += line_end
    check(layout.hash in (None, checksum(bytes(text))), "gfa-hash",
          "the text does not have its hash")
    return bytes(text)


def read_layout(payload: Cursor, graph: Graph, own: int | None = None,
                pieces: Sequence[Path] = ()) -> Layout:
    """In chunks, only the first `own` nodes have lines, and the steps of `pieces` are visits."""
    paths = graph.paths or []
    flags = payload.byte()
    check(flags < 32, "gfa-lines", "a flag is not defined")
    text_hash = payload.u64() if flags & HAS_HASH else None
    runs = [(payload.byte(), payload.varint()) for _ in range(payload.varint())]
    check(all(kind & ~CRLF <= BARE_NODE for kind, _ in runs), "gfa-lines",
          "a run's kind is not defined")
    jumps = [(payload.varint(), payload.varint()) for _ in range(payload.varint())]
    check(all(a < b for a, b in pairwise(jumps)), "gfa-lines", "the jumps do not ascend")
    check(all(path < len(paths) and not paths[path].walk and 0 < step < len(paths[path].steps)
              for path, step in jumps), "gfa-lines", "a jump is out of range")

    count = payload.varint()
    links = read_links(read_graph_table(payload.string(), count, "the links").integers("arc"),
                       graph.edge_map)
    node_tails = read_tails(payload.string(), len(graph.nodes) if own is None else own,
                            DerivedNumbers(graph, pieces).next)
    if flags & SHARED_LINK_TAILS:
        edges = [graph.edge_map.edge_of[link] for link in links]
        distinct = dict.fromkeys(edges)
        shared = dict(zip(distinct, read_tails(payload.string(), len(distinct))))
        link_tails = [shared[edge] for edge in edges]
    else:
        link_tails = read_tails(payload.string(), len(links))
    path_tails = list(map(with_overlaps, read_tails(payload.string(), len(paths)), paths))
    count = payload.varint()
    others = read_tails(payload.string(), count)
    payload.finish()
    return Layout(flags, text_hash, runs, set(jumps), links, node_tails, link_tails, path_tails,
                  others)


def read_links(values: list[int], edge_map: EdgeMap) -> list[Pair]:
    arcs, edge_of = edge_map.arcs, edge_map.edge_of
    has_line = [False] * len(edge_map.edges)
    links = []
    base = 0
    for value in values:
        guess = base
        while guess < min(base + 16, len(arcs)) and has_line[edge_of[arcs[guess]]]:
            guess += 1
        arc = (guess + unzigzag(value)) & U64
        check(arc < len(arcs), "gfa-links", "a link is no arc")
        links.append(arcs[arc])
        has_line[edge_of[arcs[arc]]] = True
        base = edge_map.first[arcs[arc][0]]
    check(has_line == edge_map.linked, "gfa-links", "the links are not just the linked edges")
    return links


def read_tails(data: bytes, rows: int,
               derive: Callable[[int, int], int] | None = None) -> list[bytes]:
    if not data:
        return [b""] * within("table_values", rows, "the tails")
    table = read_table(data, rows, "a table of tails")
    size = sum(len(column.name) * len(column.texts or column.integers)
               + sum(map(len, column.texts.values())) for column in table.columns)
    within("4 * section_bytes", size, "the tails of one kind")
    check(derive is not None or all(column.is_text for column in table.columns), "gfa-lines",
          "a line that is no node has a derived tag")
    tails = []
    for row, layout in enumerate(table.layouts):
        tail = b""
        for column in (table.columns[number] for number in layout):
            if derive and not column.is_text:
                tail += b"%s%d" % (column.name, derive(row, column.integers[row]))
            else:
                tail += column.name + column.texts[row]
        tails.append(tail)
    return tails


class DerivedNumbers:
    def __init__(self, graph: Graph, pieces: Sequence[Path] = ()) -> None:
        self.nodes = graph.nodes
        self.visits = Counter(step >> 1 for path in graph.paths or [] for step in path.steps)
        self.visits.update(step >> 1 for piece in pieces for step in piece)
        self.offset = 0

    def next(self, node: int, cell: int) -> int:
        length = self.nodes[node].length
        if length is None:
            length = U64
        if cell < 3:
            return (length, self.visits[node], self.visits[node] * length & U64)[cell]
        number = (self.offset + unzigzag(cell - 3)) & U64
        self.offset = number + length
        return number


def with_overlaps(tail: bytes, path: NamedPath) -> bytes:
    if not tail.startswith(b"\t\n"):
        return tail
    overlap = tail[2:].partition(b"\t")[0]
    return b"\t" + (overlap + b",") * max(len(path.steps) - 2, 0) + tail[2:]


class Lines:
    """Hands out the lines of each kind in order, without their line ends."""

    def __init__(self, graph: Graph, layout: Layout) -> None:
        self.nodes = graph.nodes
        self.paths = graph.paths or []
        self.layout = layout
        self.available = {OTHER: len(layout.others), NODE: len(layout.node_tails),
                          LINK: len(layout.links), PATH: len(self.paths)}
        self.used = dict.fromkeys(self.available, 0)

    def take(self, kind: int) -> int:
        if self.used[kind] == self.available[kind]:
            raise Corrupt("gfa-lines", "the runs use more lines than there are")
        self.used[kind] += 1
        return self.used[kind] - 1

    def next(self, kind: int) -> Iterator[bytes]:
        if kind == OTHER:
            yield self.layout.others[self.take(OTHER)]
        elif kind == LINK:
            yield self.link(self.take(LINK))
        elif kind == PATH:
            yield self.path(self.take(PATH))
        else:
            node = self.take(NODE)
            yield self.node(node, bare=kind == BARE_NODE)
            links = self.layout.links
            while (kind == NODE_AND_LINKS and self.used[LINK] < len(links)
                   and links[self.used[LINK]][0] >> 1 == node):
                yield self.link(self.take(LINK))

    def name(self, step: int) -> bytes:
        return self.nodes[step >> 1].name

    def node(self, number: int, bare: bool) -> bytes:
        node = self.nodes[number]
        check(not (bare and node.sequence), "gfa-lines", "a node of kind 5 has a sequence")
        sequence = node.sequence or (b"" if bare else b"*")
        return b"S\t%s\t%s%s" % (node.name, sequence, self.layout.node_tails[number])

    def link(self, number: int) -> bytes:
        a, b = self.layout.links[number]
        fields = (b"L", self.name(a), sign(a), self.name(b), sign(b))
        return b"\t".join(fields) + self.layout.link_tails[number]

    def path(self, number: int) -> bytes:
        path = self.paths[number]
        if walk := path.walk:
            steps = b"".join((b"<" if s & 1 else b">") + self.name(s) for s in path.steps)
            fields = [b"W", walk.sample, walk.haplotype, path.name, walk.start, walk.end, steps]
        else:
            steps = b"".join((b";" if (number, i) in self.layout.jumps else b",")
                             + self.name(s) + sign(s) for i, s in enumerate(path.steps))
            fields = [b"P", path.name, steps[1:]]
        return b"\t".join(fields) + self.layout.path_tails[number]


def sign(step: int) -> bytes:
    return b"-" if step & 1 else b"+"


def default_layout(graph: Graph) -> Layout:
    """Without GTXT."""
    def node_tail(node: Node) -> bytes:
        return b"" if node.sequence or node.length is None else b"\tLN:i:%d" % node.length

    def path_tail(path: NamedPath) -> bytes:
        return b"\t*" if not path.walk else b"" if path.steps else b"*"

    paths, links = graph.paths or [], graph.edge_map.linked_edges()
    header = b"H\tVN:Z:1.1" if any(path.walk for path in paths) else b"H\tVN:Z:1.0"
    runs = [(OTHER, 1), (NODE, len(graph.nodes)), (LINK, len(links)), (PATH, len(paths))]
    return Layout(0, None, runs, set(), links, list(map(node_tail, graph.nodes)),
                  [b"\t0M"] * len(links), list(map(path_tail, paths)), [header])
