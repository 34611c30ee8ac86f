"""spec/chunks.md, "The text": the GFA of a graph in chunks."""

import re
from itertools import islice

from .chunk import Chunk, read_ascending, read_part
from .container import Section
from .conventions import check
from .edges import EdgeMap
from .gfa import Line, join_lines, read_layout, spell_lines
from .paths import Graph

HEAD_ONLY = re.compile(rb"H\Z|[HJ]\t")
OVERLAP = re.compile(rb"\t?[^\t]*[1-9]")


def read_chunked_gfa(graph: Graph, chunks: list[Chunk], section: Section) -> bytes:
    body, has_overlaps = read_body(chunks)
    payload = section.payload()
    check(payload.byte() == has_overlaps, "chunk-lines", "CTXT is wrong about overlaps")
    # The head has no S or L lines, but its paths spell the whole graph's names.
    head = Graph(graph.nodes, EdgeMap(len(graph.nodes), [], []), graph.paths)
    layout = read_layout(read_part(payload, "the head's GTXT").payload(), head, own=0)
    head_lines = spell_lines(head, layout)
    gaps = [payload.varint() for _ in head_lines]
    payload.finish()
    check(sum(gaps) <= len(body), "chunk-lines", "a line of the head lies beyond the body")

    rest = iter(body)
    lines: list[Line] = []
    for gap, line in zip(gaps, head_lines):
        lines += [*islice(rest, gap), line]
    return join_lines([*lines, *rest], layout)


def read_body(chunks: list[Chunk]) -> tuple[list[Line], bool]:
    """The body's lines in order, and whether any L line has an overlap."""
    numbered: list[tuple[int, Line]] = []
    nodes = []
    has_overlaps = False
    for chunk in chunks:
        layout = read_layout(chunk.text.payload(), chunk.graph, chunk.own,
                             [piece.steps for piece in chunk.pieces])
        check(not any(map(HEAD_ONLY.match, layout.others)), "chunk-lines",
              "a chunk has an H or J line")
        has_overlaps |= any(map(OVERLAP.match, layout.link_tails))
        lines = spell_lines(chunk.graph, layout)
        listing = chunk.line_numbers.payload()
        numbers = read_ascending(listing, len(lines))
        listing.finish()
        numbered += zip(numbers, lines)
        nodes += [(number, chunk.numbers[line.node])
                  for number, line in zip(numbers, lines) if line.node is not None]

    body = dict(numbered)
    check(all(number in body for number in range(len(numbered))), "chunk-lines",
          "the lines' numbers do not make one body")
    check([node for _, node in sorted(nodes)] == list(range(len(nodes))), "chunk-lines",
          "the S lines are not in the order of their nodes")
    return [body[number] for number in range(len(body))], has_overlaps
