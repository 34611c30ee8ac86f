"""spec/chunks.md: the whole graph that chunks make, checked against its map and its index."""

from dataclasses import dataclass

from .chunk import Chunk, Piece, read_chunk
from .container import File, Section, within
from .conventions import U64, Cursor, check, unzigzag
from .edges import EdgeMap, Pair, other_way
from .paths import GRAPH_TYPES, Graph, NamedPath, Node, read_path_table

CHUNK_TYPES = ("CPTH", "CTXT", "CIDX", "CHNK", "CMAP")


@dataclass
class ChunkMap:
    nodes: int
    edges: int
    bases: int
    names: list[tuple[bytes, bytes]]
    """The least and the greatest, for each chunk."""
    page: int
    pieces: list[int]
    borders: list[Pair]


def read_chunked_graph(file: File) -> tuple[Graph, list[Chunk]]:
    check(not file.all(*GRAPH_TYPES, "AMAP"), "section-order",
          "a graph in chunks has a section of a whole one")
    file.one("CTXT")
    listing, map_section = file.at_most_one("CPTH"), file.one("CMAP")
    paths, counts = read_chunked_paths(listing.payload()) if listing else ([], [])
    stated = read_chunk_map(map_section.payload(), len(paths))
    sections = file.all("CHNK")
    check(len(sections) == len(stated.names), "chunk-order", "there is not a CHNK for each chunk")
    index = read_index(file.all("CIDX"), sum(stated.pieces), stated.page)
    chunks = [read_chunk(section.payload(), number, len(sections), stated.nodes, len(paths))
              for number, section in enumerate(sections)]
    nodes = join_nodes(chunks, stated.nodes)

    by_path: list[list[Piece]] = [[] for _ in paths]
    for chunk in chunks:
        for piece in chunk.pieces:
            by_path[piece.path].append(piece)
    rows = []
    borders = set()
    for path, count, pieces in zip(paths, counts, by_path):
        pieces.sort(key=lambda piece: piece.step)
        rows += join_pieces(path, count, pieces, chunks)
        borders |= {canonical((path.steps[piece.step - 1], path.steps[piece.step]))
                    for piece in pieces[1:]}
    check(stated.pieces == list(map(len, by_path)), "chunk-index",
          "CMAP does not have the number of each path's pieces")
    check(index == rows, "chunk-index", "the index differs from the pieces")

    linked = {canonical((chunk.in_whole(a), chunk.in_whole(b)))
              for chunk in chunks for a, b in chunk.graph.edge_map.linked_edges()}
    check(stated.edges == len(linked), "chunk-map", "CMAP has the wrong number of edges")
    check(stated.bases == sum(node.bases for node in nodes), "chunk-map",
          "CMAP has the wrong number of bases")
    check(stated.names == list(map(name_range, chunks)), "chunk-map",
          "CMAP has the wrong names for a chunk")
    check(stated.borders == sorted(borders - linked), "chunk-map",
          "CMAP does not list just the borders that are not linked")
    # The paths are decoded, so nothing needs the unlinked edges any more.
    edge_map = EdgeMap(len(nodes), sorted(linked), [True] * len(linked))
    return Graph(nodes, edge_map, paths if listing else None), chunks


def read_chunked_paths(payload: Cursor) -> tuple[list[NamedPath], list[int]]:
    count = within("haplotypes", payload.varint(), "the paths")
    paths, counts = read_path_table(payload.rest(), count)
    for steps in counts:
        within("path_steps", steps, "the steps of a path")
    return paths, counts


def read_chunk_map(payload: Cursor, paths: int) -> ChunkMap:
    nodes = within("nodes", payload.varint(), "the nodes")
    edges = within("nodes", payload.varint(), "the edges")
    bases, chunks = payload.varint(), payload.varint()
    check(chunks <= 2**30, "chunk-order", "there are more than 2^30 chunks")
    names = [(payload.string(), payload.string()) for _ in range(chunks)]
    page = payload.varint()
    check(page > 0, "chunk-index", "a page of the index has no rows")
    pieces = [within("path_steps", payload.varint(), "the pieces of a path") for _ in range(paths)]
    borders = [(payload.varint(), payload.varint()) for _ in range(payload.varint())]
    payload.finish()
    return ChunkMap(nodes, edges, bases, names, page, pieces, borders)


def read_index(sections: list[Section], rows: int, page: int) -> list[tuple[int, int]]:
    """Each piece's chunk and stored length."""
    check(len(sections) == (rows + page - 1) // page, "chunk-order",
          "there is not a CIDX for each page")
    index: list[tuple[int, int]] = []
    for number, section in enumerate(sections):
        payload = section.payload()
        check(payload.varint() == number, "chunk-order", "a CIDX has the wrong number")
        chunks = [0]
        for _ in range(min(page, rows - len(index))):
            chunks.append((chunks[-1] + unzigzag(payload.varint())) & U64)
        index += [(chunk, payload.varint()) for chunk in chunks[1:]]
        payload.finish()
    return index


def join_nodes(chunks: list[Chunk], count: int) -> list[Node]:
    owned = {number: node for chunk in chunks
             for number, node in zip(chunk.numbers[:chunk.own], chunk.graph.nodes)}
    check(len(owned) == count == sum(chunk.own for chunk in chunks), "chunk-nodes",
          "a node is in no chunk, or in two")
    check(all(owned[number].name == node.name for chunk in chunks
              for number, node in zip(chunk.numbers, chunk.graph.nodes)),
          "chunk-nodes", "a guest does not have its node's name")
    return [owned[number] for number in range(count)]


def join_pieces(path: NamedPath, count: int, pieces: list[Piece],
                chunks: list[Chunk]) -> list[tuple[int, int]]:
    """Fills in the path's steps, and gives its rows of the index."""
    neighbours = [0, *(piece.chunk + 1 for piece in pieces), 0]
    rows = []
    offset = 0
    for piece, before, after in zip(pieces, neighbours, neighbours[2:]):
        check(piece.step == len(path.steps), "chunk-pieces", "a path's pieces do not meet")
        check((piece.offset, piece.before, piece.after) == (stored_length(offset), before, after),
              "chunk-pieces", "a piece's offset or neighbours are wrong")
        chunk = chunks[piece.chunk]
        lengths = (chunk.graph.nodes[step >> 1].length for step in piece.steps)
        # An unknown length counts as one so large that every sum with it is unknown too.
        length = sum(U64 if each is None else each for each in lengths)
        rows.append((piece.chunk, stored_length(length)))
        offset += length
        path.steps += map(chunk.in_whole, piece.steps)
    check(len(path.steps) == count, "chunk-pieces", "a path's pieces do not have its steps")
    return rows


def stored_length(length: int) -> int:
    return length + 1 if length < U64 else 0


def canonical(edge: Pair) -> Pair:
    return min(edge, other_way(edge))


def name_range(chunk: Chunk) -> tuple[bytes, bytes]:
    names = [(len(node.name), node.name) for node in chunk.graph.nodes[:chunk.own]]
    return min(names)[1], max(names)[1]
