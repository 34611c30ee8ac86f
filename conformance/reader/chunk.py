"""spec/chunks.md, "CHNK": one chunk, and the rules that it meets by itself."""

from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from .container import Stored, within
from .conventions import Cursor, check
from .edges import Path
from .path_codecs import MarkovHuffman
from .paths import Graph, decode_batch, read_nodes_and_edges, read_path_codec, read_sequences
from .tables import read_table


@dataclass
class Piece:
    chunk: int
    path: int
    step: int
    offset: int
    count: int
    before: int
    after: int
    steps: Path = field(default_factory=list)
    """In the chunk's numbers."""


@dataclass
class Chunk:
    graph: Graph
    own: int
    numbers: list[int]
    """Each node's number in the whole graph."""
    pieces: list[Piece]
    line_numbers: Stored
    text: Stored

    def in_whole(self, step: int) -> int:
        return 2 * self.numbers[step >> 1] + (step & 1)


def read_part(payload: Cursor, what: str) -> Stored:
    return Stored(what, payload.byte(), payload.varint(), payload.string())


def read_ascending(payload: Cursor, count: int) -> list[int]:
    return [each - 1 for each in accumulate(payload.varint() + 1 for _ in range(count))]


def read_chunk(payload: Cursor, number: int, chunks: int, nodes: int, paths: int) -> Chunk:
    """`chunks`, `nodes` and `paths` are the whole graph's counts."""
    check((payload.varint(), payload.varint()) == (number, chunks), "chunk-order",
          f"chunk {number} has the wrong number, or the wrong count of chunks")
    own = payload.varint()
    listing = read_part(payload, "a chunk's node numbers").payload()
    graph = Graph(*read_nodes_and_edges(read_part(payload, "a chunk's GRPH").payload()), None)
    check(1 <= own <= len(graph.nodes), "chunk-nodes", f"chunk {number} has {own} own nodes")
    numbers = read_ascending(listing, own) + read_ascending(listing, len(graph.nodes) - own)
    listing.finish()
    check(max(numbers) < nodes, "chunk-nodes", "a node's number is out of range")
    check(len(set(numbers)) == len(numbers), "chunk-nodes", "a guest is an own node too")
    check(not any(node.bases for node in graph.nodes[own:]), "chunk-nodes", "a guest has bases")
    check(all(min(edge) < 2 * own for edge in graph.edge_map.edges), "chunk-nodes",
          "an edge joins two guests")
    read_sequences([read_part(payload, "a chunk's GSEQ") for _ in range(payload.varint())],
                   graph.nodes)

    pieces = read_pieces(payload, number, graph, paths)
    check(all(max(piece.steps) < 2 * own for piece in pieces), "chunk-pieces",
          "a piece steps on a guest")
    chunk = Chunk(graph, own, numbers, pieces, read_part(payload, "a chunk's line numbers"),
                  read_part(payload, "a chunk's GTXT"))
    payload.finish()
    return chunk


def read_pieces(payload: Cursor, chunk: int, graph: Graph, paths: int) -> list[Piece]:
    rows = within("haplotypes", payload.varint(), "the pieces of a chunk")
    if rows == 0:
        return []
    table = read_table(read_part(payload, "a chunk's pieces").payload().rest(), rows, "the pieces")
    columns = map(table.integers, ("path", "step", "offset", "steps", "before", "after"))
    pieces = [Piece(chunk, *row) for row in zip(*columns)]
    counts = [piece.count for piece in pieces]
    within("path_steps", sum(counts), "the steps of a chunk")
    check(all(piece.path < paths and piece.count > 0 for piece in pieces), "chunk-pieces",
          "a piece is empty, or of no path")
    check(all((a.path, a.step) < (b.path, b.step) for a, b in pairwise(pieces)), "chunk-pieces",
          "a chunk's pieces do not ascend")
    check(all(chunk + 1 not in (piece.before, piece.after) for piece in pieces), "chunk-pieces",
          "a piece has its own chunk before or after it")

    book = None
    if read_path_codec(payload) == 0:
        book = MarkovHuffman(read_part(payload, "a chunk's BOOK").payload(), graph.edge_map)
    batch = Cursor(payload.string(), "a chunk's PATH")
    check(batch.varint() == 0, "path-batches", "a chunk's PATH has a number other than 0")
    for piece, steps in zip(pieces, decode_batch(batch, counts, book, graph.edge_map)):
        piece.steps = steps
    return pieces
