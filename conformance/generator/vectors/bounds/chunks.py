"""The bounds of spec/chunks.md."""
from collections.abc import Callable, Iterator
from dataclasses import replace
from operator import setitem

from ...formats.basics import varints
from ...formats.chunks import Chunk, Chunked, Piece, chunked_file, pieces_of
from ...formats.container import File, Section
from ...formats.gfa import Gfa, gfa
from ...formats.graph import edge_values
from ...formats.style import Style
from ...vector import Vector, broken, valid
from ..chunks import HALVES, changed, good, with_file
from ..sources import DIAMOND
from .graph import VISITED

LINKED = gfa("S b A", "S a *", "L b + a + 0M")
WALKED = Gfa(LINKED.text + "P\tp\tb+,a+\t*\n")


def sound() -> Iterator[Vector]:
    yield valid("chunks.md", "chunks-least-pages", "A page has one row.", DIAMOND,
                with_file(page=1))
    yield good("reverse-visits", "Derived tags count both orientations.", VISITED, [0, 0, 0],
               Style(shortens_text=True), "text")


def edited(part: str, edit: Callable[[bytes], bytes]) -> File:
    return changed(lambda graph: setitem(graph.chunks[0].edits, part, edit))


def with_pieces(homes: list[int], pieces: list[Piece]) -> File:
    graph = Chunked(WALKED, homes, Style(), pieces=pieces)
    return File(2, graph.sections(), frozenset(graph.style.used), minor=1)


def add_empty_chunk(graph: Chunked) -> None:
    graph.chunks.append(Chunk(LINKED, graph.style, [], {}, []))
    graph.names.append([b""])
    for number, chunk in enumerate(graph.chunks):
        chunk.number, chunk.chunks = number, len(graph.chunks)


def invite_own_node(graph: Chunked) -> None:
    graph.chunks[0].guests = [0]
    graph.chunks[0].graph.nodes[1][0] = ("name", "b")


def loop_on_guest(graph: Chunked) -> None:
    local = graph.chunks[0].graph
    local.edges, local.unlinked = edge_values([(0, 2), (2, 2)]), [1]


def with_steps(count: int) -> File:
    return changed(lambda graph: setitem(graph.paths[0], 1, ("steps", count)))


def add_empty_piece(graph: Chunked) -> None:
    graph.chunks[1].rows.append(Piece(0, 1, 2, [], 0, 1, 1).row())
    graph.chunks[1].local.paths.append(replace(WALKED.paths[0], steps=[]))


def unsound() -> Iterator[Vector]:
    base = chunked_file(DIAMOND, HALVES)
    chunk = base.payload("CHNK")
    whole, = pieces_of(WALKED, [0, 0])
    halves = [replace(piece, chunk=0, before=min(piece.before, 1), after=min(piece.after, 1))
              for piece in pieces_of(WALKED, [0, 1])]
    for rule, case, about, file in [
            ("chunk-nodes", "empty", "A chunk has no nodes at all.",
             changed(add_empty_chunk, LINKED, [0, 0])),
            ("chunk-nodes", "own-guest-by-name", "An own node is a guest too, under its name.",
             changed(invite_own_node, LINKED, [0, 1])),
            ("chunk-nodes", "guest-loop", "An unlinked edge joins a guest to itself.",
             changed(loop_on_guest, LINKED, [0, 1])),
            ("chunk-nodes", "most", "2^30 nodes are within the limit, but not there.",
             with_file(nodes=2**30)),
            ("chunk-pieces", "ends-on-guest", "A path's only piece ends on a guest.",
             with_pieces([0, 1], [whole])),
            ("chunk-pieces", "split", "Two pieces meet within a chunk.",
             with_pieces([0, 0], halves)),
            ("chunk-pieces", "empty", "A path's last piece has no steps.",
             changed(add_empty_piece, Gfa(LINKED.text + "P\tp\tb+\t*\n"), [0, 1])),
            ("chunk-pieces", "step", "A path's only piece starts at step 1.",
             with_pieces([0, 0], [replace(whole, step=1)])),
            ("chunk-pieces", "steps", "CPTH gives a path a step more.", with_steps(4)),
            ("chunk-order", "spare-page", "An empty page follows the last.",
             with_file(page=3).splice("CMAP", lambda summary: [Section("CIDX", b"\2"), summary])),
            ("chunk-order", "page-number", "The first page has the number 1.",
             base.with_byte("CIDX", 0, 1)),
            ("path-batches", "chunk", "A chunk's PATH has the number 1.",
             edited("PATH", lambda batch: b"\1" + batch[1:])),
            ("payload-size", "node-numbers", "A chunk's list of nodes has a byte more.",
             edited("numbers", lambda listing: listing + b"\0")),
            *(("payload-size", kind.lower(), f"{kind} has a byte more.", base.with_spare_byte(kind))
              for kind in ("CHNK", "CMAP", "CIDX")),
            ("limit", "part", "A chunk's first part claims 2^31 + 1 bytes.",
             base.with_payload("CHNK", chunk[:4] + varints(2**31 + 1) + chunk[5:])),
            ("limit", "chunk-pieces", "A chunk has 2^26 + 1 pieces.",
             edited("pieces", lambda _: varints(2**26 + 1))),
            ("limit", "chunk-paths-by-one", "2^26 + 1 paths.",
             base.with_payload("CPTH", varints(2**26 + 1))),
            ("limit", "chunked-path", "A path has 2^29 + 1 steps.", with_steps(2**29 + 1)),
            ("limit", "chunk-edges", "2^30 + 1 edges.", with_file(edges=2**30 + 1)),
            ("limit", "path-pieces", "A path has 2^29 + 1 pieces.",
             with_file(counts=[2**29 + 1, 2, 2]))]:
        yield broken(rule, case, about, file)
    for rule, case, about, file in [
            ("payload-size", "ctxt", "CTXT has a byte more.", base.with_spare_byte("CTXT")),
            ("payload-size", "line-numbers", "A chunk's list of lines has a byte more.",
             edited("lines", lambda listing: listing + b"\0")),
            ("chunk-lines", "jump", "A chunk holds a J line.",
             changed(lambda graph: setitem(graph.chunks[0].local.others, 0, "J\t1\t+\t1\t+\t*"),
                     gfa("S 1 A", "# note"), [0]))]:
        yield broken(rule, case, about, file, level="text")
