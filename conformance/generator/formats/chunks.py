"""The sections of spec/chunks.md."""
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby

from .basics import MASK, checksum, raw, string, varints, zigzag
from .container import File, Section, zstd_frame
from .gfa import BLANK_NODE, LINK, NODE, PATH, Edge, Gfa, Path, canonical
from .graph import Graph, gaps, path_row
from .graph_text import GraphText
from .style import Style
from .table import Row, table


@dataclass
class Piece:
    path: int
    chunk: int
    step: int
    steps: list[int]
    #: Stored lengths.
    offset: int
    length: int
    before: int = 0
    after: int = 0

    def row(self) -> Row:
        return [("path", self.path), ("step", self.step), ("offset", self.offset),
                ("steps", len(self.steps)), ("before", self.before), ("after", self.after)]


def stored_length(source: Gfa, steps: list[int]) -> int:
    lengths = [source.nodes[step // 2].length for step in steps]
    total = sum(MASK if length is None else length for length in lengths)
    return total + 1 if total < MASK else 0


def pieces_of(source: Gfa, homes: Sequence[int]) -> list[Piece]:
    pieces: list[Piece] = []
    for number, path in enumerate(source.paths):
        done = 0
        for chunk, run in groupby(path.steps, lambda step: homes[step // 2]):
            steps = list(run)
            piece = Piece(number, chunk, done, steps, stored_length(source, path.steps[:done]),
                          stored_length(source, steps))
            if done:
                piece.before, pieces[-1].after = pieces[-1].chunk + 1, chunk + 1
            pieces.append(piece)
            done += len(steps)
    return pieces


def part(payload: bytes, style: Style) -> bytes:
    codec = style.pick(style.zstd_plans)
    style.used |= {"codec-zstd"} if codec else set()
    return bytes([codec]) + varints(len(payload)) + string(
        zstd_frame(payload) if codec else payload)


class Chunk:
    """A chunk's values before they are coded, which a vector may then falsify."""

    def __init__(self, source: Gfa, style: Style, own: list[int], lines: dict[int, str],
                 pieces: list[Piece]) -> None:
        self.style, self.own, self.own_count, self.pieces = style, own, len(own), pieces
        self.number = self.chunks = 0
        self.lines = list(lines)
        named = {source.numbers[name] for line in lines.values() if line.startswith("L\t")
                 for name in line.split("\t")[1:4:2]}
        self.guests = sorted(named - set(own))
        self.local = Gfa("".join(lines.values())
                         + "".join(f"S\t{source.nodes[node].name}\t*\n" for node in self.guests))
        self.local.paths = [Path("", {}, [2 * (own + self.guests).index(step // 2) + step % 2
                                          for step in piece.steps]) for piece in pieces]
        self.graph = Graph(self.local, style)
        self.graph.batches = [self.local.paths]
        without_guests = Gfa("")
        vars(without_guests).update(vars(self.local), nodes=self.local.nodes[:len(own)],
                                    lines=self.local.lines[:len(lines)])
        self.text = GraphText(without_guests, style)
        self.text.path_tails, self.text.hash = [], None
        self.text.flags &= 8
        self.rows = [piece.row() for piece in pieces]
        self.path_codec = 0
        #: Changes the payload of the part of this name.
        self.edits: dict[str, Callable[[bytes], bytes]] = {}

    def payload(self) -> bytes:
        def as_part(payload: bytes) -> bytes:
            return part(payload, self.style)

        def edited(name: str, payload: bytes) -> bytes:
            return self.edits.get(name, bytes)(payload)

        def stored(kind: str) -> list[bytes]:
            return [section.stored for section in sections if section.type == kind]

        sections = self.graph.sections()
        coded = (varints(self.number, self.chunks, self.own_count)
                 + as_part(edited("numbers", varints(*gaps(self.own), *gaps(self.guests))))
                 + as_part(stored("GRPH")[0]) + varints(len(stored("GSEQ")))
                 + b"".join(map(as_part, stored("GSEQ")))
                 + edited("pieces", varints(len(self.rows))))
        if self.rows:
            coded += (as_part(table(self.rows, self.style)[0]) + bytes([self.path_codec])
                      + as_part(stored("BOOK")[0]) + string(edited("PATH", stored("PATH")[0])))
        return (coded + as_part(edited("lines", varints(*gaps(self.lines))))
                + as_part(self.text.payload()))


class Chunked:
    """The same for the whole file. `homes` has each node's chunk, and an L line goes in that of
    its segment number `link_end`, 0 or 1. `pieces` stand in for the right ones."""

    def __init__(self, source: Gfa, homes: Sequence[int], style: Style, link_end: int = 0,
                 pieces: list[Piece] | None = None) -> None:
        self.style = style
        count = max(homes, default=-1) + 1
        held: list[dict[int, str]] = [{} for _ in range(count)]
        head: list[str] = []
        self.places: list[int] = []
        links = iter(source.links)
        nodes = body = 0
        texts = re.findall(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", source.text.removeprefix("\ufeff"))
        for text, (kind, end) in zip(texts, source.lines):
            nodes += kind in (NODE, BLANK_NODE)
            if kind == PATH or (kind != LINK and not nodes) or re.match(r"H\s|H$|J\t", text):
                head.append(text)
                self.places.append(body)
                continue
            node = next(links)[0][link_end] // 2 if kind == LINK else nodes - 1
            held[homes[node]][body] = text + "\n" * (not end)
            body += 1
        pieces = pieces or pieces_of(source, homes)
        self.chunks = [Chunk(source, style, [node for node, at in enumerate(homes) if at == number],
                             held[number], [piece for piece in pieces if piece.chunk == number])
                       for number in range(count)]
        for number, chunk in enumerate(self.chunks):
            chunk.number, chunk.chunks = number, count
        self.text = self.head_text(source, head)
        self.overlaps = int(any(re.match(r"\t?[^\t]*[1-9]", tail) for _, tail in source.links))
        self.paths = [path_row(path, style.shortens_text) for path in source.paths]
        self.path_count = len(self.paths)
        self.nodes, self.edges = len(homes), len(source.linked())
        self.bases = sum(len(raw(node.sequence)) for node in source.nodes)
        self.names = [sorted((raw(source.nodes[node].name) for node in chunk.own),
                             key=lambda name: (len(name), name)) for chunk in self.chunks]
        self.page = 4
        self.counts = [sum(piece.path == path for piece in pieces)
                       for path in range(len(source.paths))]
        self.index = [(piece.chunk, piece.length) for piece in pieces]
        self.unlinked: list[Edge] = sorted(
            {canonical((a.steps[-1], b.steps[0])) for a, b in zip(pieces, pieces[1:]) if b.step}
            - source.linked())

    def head_text(self, source: Gfa, lines: list[str]) -> GraphText:
        head = Gfa("")
        head.numbers = source.numbers
        for line in lines:
            body = line.rstrip("\r\n")
            head.lines.append((head.add_line(body.split("\t")), line[len(body):]))
        text = GraphText(head, self.style)
        text.flags = GraphText(source, self.style).flags & ~8
        text.hash = checksum(raw(source.text))
        return text

    def index_pages(self) -> list[Section]:
        size = max(self.page, 1)
        pages = [self.index[at:at + size] for at in range(0, len(self.index), size)]
        return [Section("CIDX", varints(
            number, *(zigzag(b[0] - a[0]) for a, b in zip([(0, 0)] + rows, rows)),
            *(length for _, length in rows))) for number, rows in enumerate(pages)]

    def sections(self) -> list[Section]:
        between = [b - a for a, b in zip([0] + self.places, self.places)]
        summary = (varints(self.nodes, self.edges, self.bases, len(self.names))
                   + b"".join(string(names[0]) + string(names[-1]) for names in self.names)
                   + varints(self.page, *self.counts, len(self.unlinked))
                   + b"".join(varints(*edge) for edge in self.unlinked))
        return [Section("CPTH", varints(self.path_count) + table(self.paths, self.style)[0]),
                Section("CTXT", bytes([self.overlaps]) + part(self.text.payload(), self.style)
                        + varints(*between), required=0),
                *self.index_pages(), *(Section("CHNK", chunk.payload()) for chunk in self.chunks),
                Section("CMAP", summary)]


def chunked_file(source: Gfa, homes: Sequence[int], style: Style | None = None,
                 falsify: Callable[[Chunked], object] | None = None, link_end: int = 0) -> File:
    graph = Chunked(source, homes, style or Style(), link_end)
    if falsify:
        falsify(graph)
    return File(2, graph.sections(), frozenset(graph.style.used), minor=1)
