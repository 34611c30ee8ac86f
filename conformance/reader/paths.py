"""spec/paths.md: nodes, sequences, paths and their index. The edge map is in `edges`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from .container import File, Section, Stored, within
from .conventions import U64, Bits, Cursor, Unsupported, check, set_bits
from .dna import decode_dna
from .edges import EdgeMap, Path, read_edge_map
from .path_codecs import Haplotypes, MarkovHuffman
from .tables import Known, Table, context_field, read_table

GRAPH_TYPES = ("GRPH", "PLST", "BOOK", "GSEQ", "GTXT", "PATH", "PIDX")


@dataclass
class Node:
    name: bytes
    bases: int
    length: int | None
    sequence: bytes = field(init=False)


@dataclass
class Walk:
    """The fields that only a walk has, as they are spelled."""

    sample: bytes
    haplotype: bytes
    start: bytes
    end: bytes


@dataclass
class NamedPath:
    name: bytes
    walk: Walk | None
    steps: Path = field(default_factory=list)


@dataclass
class Graph:
    nodes: list[Node]
    edge_map: EdgeMap
    paths: list[NamedPath] | None
    """None without PLST."""


def read_graph(file: File) -> Graph:
    nodes, edge_map = read_nodes_and_edges(file.one("GRPH").payload())
    read_sequences(file.all("GSEQ"), nodes)
    return Graph(nodes, edge_map, read_paths(file, edge_map))


def read_graph_table(data: bytes, rows: int, what: str, context: Known | None = None) -> Table:
    """Unlike those of a matrix, a graph's table needs no columns if it has no rows."""
    table = read_table(data, rows, what, context)
    table.needs_columns = rows > 0
    return table


def read_nodes_and_edges(payload: Cursor) -> tuple[list[Node], EdgeMap]:
    count = within("nodes", payload.varint(), "the nodes")
    within("table_values", count, "the rows of the node table")
    numbering, edge_rows = payload.varint(), payload.varint()
    values = read_graph_table(payload.string(), edge_rows, "the edge table").integers("edge")
    edge_map = read_edge_map(count, values, Cursor(payload.string(), "the unlinked marks"))

    ways = [min(each, 3) for each in edge_map.ways]
    context = context_field([4 * ways[2 * i] + ways[2 * i + 1] for i in range(count)])
    table = read_graph_table(payload.rest(), count, "the node table", context)
    if numbering:
        names = [b"%d" % ((numbering - 1 + i) & U64) for i in range(count)]
    else:
        names = table.texts("name")
    nodes = [Node(name, bases, bases or (length - 1 if length else None))
             for name, bases, length in zip(names, table.integers("bases"),
                                            table.integers("length"))]
    return nodes, edge_map


def read_sequences(sections: Sequence[Stored], nodes: list[Node]) -> None:
    total = sum(node.bases for node in nodes)
    check(total <= 2**62, "sequence-cover", "the nodes have more than 2^62 bases")
    text = bytearray()
    for section in sections:
        within("16 * section_bytes", total, "the nodes' bases")
        payload = section.payload()
        first, length = payload.varint(), payload.varint()
        check(first == len(text) and 1 <= length <= 2**24 and first + length <= total,
              "sequence-cover", "a piece of sequence is out of place")
        text += decode_dna(payload, length)
    check(len(text) == total, "sequence-cover", "the pieces do not cover the nodes' bases")
    sequences = Cursor(bytes(text), "the sequences")
    for node in nodes:
        node.sequence = sequences.take(node.bases)


def read_paths(file: File, edge_map: EdgeMap) -> list[NamedPath] | None:
    listing = file.at_most_one("PLST")
    coded, indexes = file.all("PATH"), file.all("PIDX")
    if listing is None:
        check(not coded and not indexes, "section-order", "there are batches, but no PLST")
        return None
    payload = listing.payload()
    codec = read_path_codec(payload)
    sizes = [payload.varint() for _ in range(payload.varint())]
    check(all(sizes), "path-list", "a batch is empty")
    count = within("haplotypes", sum(sizes), "the paths")
    paths, lengths = read_path_table(payload.rest(), count)
    check(len(coded) == len(sizes) and len(indexes) in (0, len(sizes)), "path-batches",
          "the PATH or PIDX sections are not one for each batch")

    book = MarkovHuffman(file.one("BOOK").payload(), edge_map) if codec == 0 else None
    first = 0
    for number, size in enumerate(sizes):
        steps = lengths[first:first + size]
        within("path_steps", sum(steps), "the steps of a batch")
        batch = decode_batch(batch_payload(coded[number], number), steps, book, edge_map)
        if indexes:
            check_index(batch_payload(indexes[number], number), batch, edge_map)
        for path, decoded in zip(paths[first:first + size], batch):
            path.steps = decoded
        first += size
    return paths


def read_path_codec(payload: Cursor) -> int:
    codec = payload.byte()
    if codec > 1:
        raise Unsupported("graph-codec", f"path codec {codec} is not known")
    return codec


def decode_batch(payload: Cursor, steps: list[int], book: MarkovHuffman | None,
                 edge_map: EdgeMap) -> list[Path]:
    """What follows a batch's number. Without a book it is in the haplotype codec."""
    if book:
        batch = [book.decode_path(payload.string(), each) for each in steps]
        payload.finish()
        return batch
    haplotypes = Haplotypes(payload.rest(), edge_map)
    return [haplotypes.decode_path(each) if each else [] for each in steps]


def read_path_table(data: bytes, rows: int) -> tuple[list[NamedPath], list[int]]:
    """The paths without their steps, and how many steps each has."""
    table = read_graph_table(data, rows, "PLST")
    samples, haplotypes, starts, ends = map(table.some_texts,
                                            ("sample", "haplotype", "start", "end"))
    spans = table.some_integers("span")
    paths = []
    for row, name in enumerate(table.texts("name")):
        start, end = starts.get(row, b""), ends.get(row, b"")
        if row in spans:
            check(re.fullmatch(rb"0|[1-9][0-9]{0,17}", start) is not None, "path-list",
                  f"path {row} has a span, but its start is no plain number")
            end = b"%d" % ((int(start) + spans[row]) & U64)
        walk = Walk(samples[row], haplotypes.get(row, b""), start, end) if row in samples else None
        paths.append(NamedPath(name, walk))
    return paths, table.integers("steps")


def batch_payload(section: Section, number: int) -> Cursor:
    payload = section.payload()
    check(payload.varint() == number, "path-batches", f"a {section.type} has the wrong number")
    return payload


def check_index(payload: Cursor, batch: list[Path], edge_map: EdgeMap) -> None:
    width = len(batch)
    b = (width - 1).bit_length()
    entries = Cursor(payload.string(), "the entries of PIDX")
    stored = {}
    edge = -1
    while entries.more():
        edge += 1 + entries.varint()
        k = entries.varint()
        check(k <= width, "path-index", "a count of the index is out of range")
        bits = Bits(payload.take((min(k * b, width) + 7) // 8))
        stored[edge] = ([bits.take(b) for _ in range(k)] if k * b < width
                        else set_bits(bits.take(width)))
        check(len(stored[edge]) == k, "path-index", "a bitmap does not have its count")
    payload.finish()

    crossing: dict[int, list[int]] = {}
    for number, path in enumerate(batch):
        for edge in {edge_map.edge_of[arc] for arc in pairwise(path)}:
            crossing.setdefault(edge, []).append(number)
    check(stored == crossing, "path-index", "the index differs from the batch's paths")
