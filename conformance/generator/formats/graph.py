"""The sections of spec/paths.md."""
from collections import Counter
from collections.abc import Callable

from .basics import bit_string, list_is_cheaper, raw, set_bits, string, varints
from .container import File, Section
from .field import full_field
from .gfa import Edge, Gfa, Path
from .graph_codecs import MarkovWriter, dna
from .graph_text import GraphText
from .style import Style
from .table import Known, Row, rows_of, table


def edge_values(edges: list[Edge]) -> list[int]:
    values, at = [], 0
    for a, b in edges:
        if a - at >= 7:
            values.append((a - at) * 8 + 7)
            at = a
        values.append((b - a // 2 * 2) * 8 + a - at)
        at = a
    return values


def gaps(numbers: list[int]) -> list[int]:
    return [b - a - 1 for a, b in zip([-1] + numbers, numbers)]


def path_row(path: Path, with_span: bool) -> Row:
    row: Row = [("name", path.name), ("steps", len(path.steps)), *path.walk.items()]
    start, end = path.walk.get("start", ""), path.walk.get("end", "")
    if with_span and start.isdigit() and end.isdigit():
        row[-1] = "span", int(end) - int(start)
    return row


def index_payload(number: int, batch: list[Path], edges: list[Edge]) -> bytes:
    crossed = [path.edges() for path in batch]
    rows = {place: [path for path, found in enumerate(crossed) if edge in found]
            for place, edge in enumerate(edges) if any(edge in found for found in crossed)}
    counts = b"".join(varints(gap, len(row)) for gap, row in zip(gaps(list(rows)), rows.values()))
    return varints(number) + string(counts) + b"".join(
        bit_string(set_bits(row, len(batch), not list_is_cheaper(row, len(batch))))
        for row in rows.values())


class Graph:
    """A graph's values before they are coded, which a vector may then falsify."""

    def __init__(self, source: Gfa, style: Style) -> None:
        self.source, self.style = source, style
        edges, linked, names = source.edge_map(), source.linked(), list(source.numbers)
        self.edges = edge_values(edges)
        self.unlinked = gaps([place for place, edge in enumerate(edges) if edge not in linked])
        first = int(names[0]) if names and names[0].isdigit() else 0
        self.numbering = (first + 1) * (names == [str(first + i) for i, _ in enumerate(names)])
        self.node_count = len(names)
        self.nodes: list[Row] = []
        for node in source.nodes:
            stated = 0 if node.sequence or node.length is None else node.length + 1
            row: Row = [("name", node.name), ("bases", len(raw(node.sequence))), ("length", stated)]
            self.nodes.append(row[self.numbering > 0:])
        self.batches = style.batches(source.paths, style.batch_paths)
        self.batch_sizes = list(map(len, self.batches))
        self.paths = [path_row(path, style.shortens_text) for path in source.paths]
        self.text = GraphText(source, style)

    def topology(self) -> bytes:
        ways = Counter(start for start, _ in self.source.arcs())
        context = full_field([4 * min(ways[2 * node], 3) + min(ways[2 * node + 1], 3)
                              for node in range(len(self.nodes))])
        return (varints(self.node_count, self.numbering, len(self.edges))
                + string(table(rows_of({"edge": self.edges}), self.style)[0])
                + string(varints(*self.unlinked))
                + table(self.nodes, self.style, Known([context]))[0])

    def sections(self) -> list[Section]:
        source, style = self.source, self.style
        markov = MarkovWriter(len(source.nodes), [path.steps for path in source.paths], style)
        sections = [Section("GRPH", self.topology()),
                    Section("PLST", b"\0" + varints(len(self.batch_sizes), *self.batch_sizes)
                            + table(self.paths, style)[0]),
                    Section("BOOK", markov.payload())]
        done = 0
        for piece in style.batches(list(raw("".join(node.sequence for node in source.nodes))),
                                   style.piece_bases):
            sections.append(Section("GSEQ", varints(done, len(piece)) + dna(bytes(piece), style)))
            done += len(piece)
        sections.append(Section("GTXT", self.text.payload(), required=0))
        for number, batch in enumerate(self.batches):
            coded = b"".join(markov.path(path.steps) for path in batch)
            sections.append(Section("PATH", varints(number) + coded))
            if style.has_index:
                payload = index_payload(number, batch, source.edge_map())
                sections.append(Section("PIDX", payload, required=0))
        return sections


def graph_file(source: Gfa, style: Style | None = None,
               falsify: Callable[[Graph], object] | None = None) -> File:
    graph = Graph(source, style or Style())
    if falsify:
        falsify(graph)
    return File(2, graph.sections(), frozenset(graph.style.used))
