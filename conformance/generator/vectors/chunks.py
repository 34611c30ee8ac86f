"""Vectors for spec/chunks.md."""
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ..formats.chunks import Chunked, chunked_file
from ..formats.container import File
from ..formats.gfa import Gfa, gfa
from ..formats.graph import edge_values, graph_file
from ..formats.style import Style
from ..vector import Vector, broken, valid
from .graph import LETTERS, PANGENOME, TAGGED
from .sources import DIAMOND

HALVES = [0, 0, 1, 1]
JUMPING = gfa("S 1 A", "S 2 C", "S 3 G", "L 1 + 2 + 0M", "J 2 + 3 + *", "P p 1+,2+;3+,1-,1- *")
NAMED = gfa("S b AC", "S a G", "S aa T", "L b + aa + 0M", "L a + aa + 0M")


def good(name: str, about: str, source: Gfa, homes: Sequence[int], style: Style | None = None,
         level: str = "core", link_end: int = 0) -> Vector:
    return valid("chunks.md", f"chunks-{name}", about, source,
                 chunked_file(source, homes, style, link_end=link_end), level)


def sound() -> Iterator[Vector]:
    yield good("one", "A single chunk, with no guests.", DIAMOND, [0] * 4)
    yield good("two", "Each path has two pieces, and the index two pages.", DIAMOND, HALVES)
    yield good("none", "No nodes, and so no chunks.", gfa("H VN:Z:1.0"), [])
    yield good("scattered", "Chunks that are no ranges, to which paths return.", DIAMOND,
               [1, 0, 2, 1])
    yield good("guest-first", "Each L line is in the chunk in which it ends.", DIAMOND, HALVES,
               link_end=1)
    yield good("shared-edge", "Two chunks hold one edge, and it counts once.",
               gfa("S 1 A", "S 2 C", "L 1 + 2 + 0M", "L 2 - 1 - 0M", "P p 1+,2+ *"), [0, 1])
    yield good("unlinked", "Unlinked borders, one of them a jump, and an unlinked edge within a "
               "chunk.", JUMPING, [0, 0, 1])
    yield good("lengths", "Lengths that are unknown, or add up to too much; empty paths; a chunk "
               "without pieces.",
               gfa("S 1 AC", "S 2 *", f"S 3 * LN:i:{2**63}", "S 4 T", "P p 1+,2+,1+ *",
                   "P none * *", "W s 1 c * * >3>3>1"), [0, 1, 2, 3])
    yield good("sequences", "Several parts of sequence, and parts in zstd.", LETTERS, HALVES,
               Style(piece_bases=[15], dna_methods=[0, 1], zstd_plans=[False, True]))
    yield good("pangenome", "Many bubbles, cut anywhere.", PANGENOME,
               [node // 5 for node in range(len(PANGENOME.nodes))], Style(escapes=[False, True]))
    yield valid("chunks.md", "chunks-no-paths", "No CPTH, and names that are not numbers.", NAMED,
                chunked_file(NAMED, [0, 0, 1]).without("CPTH"))
    file = chunked_file(DIAMOND, HALVES)
    yield valid("chunks.md", "chunks-map-first", "The types come in another order.", DIAMOND,
                replace(file, sections=file.sections[-1:] + file.sections[:-1]))
    yield good("derived-tails", "Tags derived within each chunk, and overlaps.", TAGGED, [0, 1, 1],
               Style(shortens_text=True), "text")
    yield good("any-line-order", "The head's lines stand among the body's.",
               gfa("# note", "P p 1+,2+ *", "L 2 - 1 - 5M", "", "S 1 A", "C 1 + 2 + 0 1M",
                   "H x:i:1", "S 2 ", "P q 2- *", "L 1 + 2 + *", "# end"), [1, 0], level="text")
    yield good("crlf-and-bom", "A byte order mark, mixed line ends, and no last one.",
               Gfa("\ufeff" + NAMED.text.replace("\n", "\r\n", 2)[:-1]), [0, 1, 0], level="text")
    yield good("cr", "Lines end in CR alone.", Gfa(DIAMOND.text.replace("\n", "\r")), HALVES,
               level="text")


def changed(change: Callable[[Chunked], object], source: Gfa = DIAMOND,
            homes: Sequence[int] = tuple(HALVES)) -> File:
    def falsify(graph: Chunked) -> None:
        graph.text.hash = None
        change(graph)

    return chunked_file(source, homes, falsify=falsify)


def with_file(**values: object) -> File:
    return changed(lambda graph: vars(graph).update(values))


def with_chunk(chunk: int, /, **values: object) -> File:
    return changed(lambda graph: vars(graph.chunks[chunk]).update(values))


def with_cell(chunk: int, row: int, column: str, value: int) -> File:
    def change(graph: Chunked) -> None:
        rows = graph.chunks[chunk].rows
        rows[row] = [(name, value if name == column else cell) for name, cell in rows[row]]

    return changed(change)


def swap_pieces(graph: Chunked) -> None:
    chunk = graph.chunks[0]
    chunk.rows.reverse()
    chunk.local.paths.reverse()


def drop_piece(graph: Chunked) -> None:
    del graph.chunks[1].rows[-1], graph.chunks[1].local.paths[-1]


def step_on_guest(graph: Chunked) -> None:
    graph.chunks[0].local.paths[0].steps[1] = 4


def give_guest_bases(graph: Chunked) -> None:
    chunk = graph.chunks[0]
    chunk.local.nodes[2].sequence = "T"
    chunk.graph.nodes[2] = [("bases", 1), ("length", 0)]


def join_guests(graph: Chunked) -> None:
    chunk = graph.chunks[0]
    chunk.local.links.append(((4, 6), "\t0M"))
    chunk.graph.edges = edge_values(chunk.local.edge_map())


def misname_guest(graph: Chunked) -> None:
    graph.chunks[0].graph.nodes[2][0] = ("name", "z")


def move_header(graph: Chunked) -> None:
    graph.chunks[0].local.others[0] = "H\tx:i:1"


def swap_node_lines(graph: Chunked) -> None:
    first, second = (chunk.lines for chunk in graph.chunks)
    first[1], second[0] = second[0], first[1]


def unsound() -> Iterator[Vector]:
    base = chunked_file(DIAMOND, HALVES)
    whole = graph_file(DIAMOND).sections[0]
    index = Chunked(DIAMOND, HALVES, Style()).index
    for rule, case, about, file in [
            ("section-order", "no-chunk-map", "CMAP is missing.", base.without("CMAP")),
            ("section-order", "no-head", "CTXT is missing.", base.without("CTXT")),
            ("section-order", "whole-and-chunks", "GRPH stands beside chunks.",
             base.splice("CMAP", lambda summary: [whole, summary])),
            ("chunk-order", "missing", "A CHNK is missing.", base.splice("CHNK", lambda _: [])),
            ("chunk-order", "swapped", "Two chunks are out of order.", base.swapped(-2, -3)),
            ("chunk-order", "count", "A chunk says that there are three.", with_chunk(0, chunks=3)),
            ("chunk-order", "no-page", "A CIDX is missing.", base.splice("CIDX", lambda _: [])),
            ("chunk-order", "pages", "Two pages are out of order.", base.swapped(2, 3)),
            ("chunk-nodes", "none-own", "A chunk has no nodes of its own.",
             with_chunk(1, own_count=0)),
            ("chunk-nodes", "outside", "A node's number is 4 of 4.", with_chunk(1, own=[2, 4])),
            ("chunk-nodes", "twice", "A node is in two chunks.", with_chunk(1, own=[1, 3])),
            ("chunk-nodes", "homeless", "A node is in no chunk.", with_file(nodes=5)),
            ("chunk-nodes", "own-guest", "An own node is a guest too.",
             with_chunk(0, guests=[1, 3])),
            ("chunk-nodes", "guest-name", "A guest has another name than its node.",
             changed(misname_guest, NAMED, [0, 0, 1])),
            ("chunk-nodes", "guest-bases", "A guest has a sequence.", changed(give_guest_bases)),
            ("chunk-nodes", "guest-edge", "An edge joins two guests.", changed(join_guests)),
            ("chunk-pieces", "no-path", "A piece is of path 3 of 3.", with_cell(0, 2, "path", 3)),
            ("chunk-pieces", "order", "The pieces descend.", changed(swap_pieces)),
            ("chunk-pieces", "missing", "A path lacks its first piece.", changed(drop_piece)),
            ("chunk-pieces", "guest", "A piece steps on a guest.", changed(step_on_guest)),
            ("chunk-pieces", "offset", "An offset is one too many.", with_cell(1, 0, "offset", 9)),
            ("chunk-pieces", "before", "A piece comes from its own chunk.",
             with_cell(1, 0, "before", 2)),
            ("chunk-pieces", "after", "A path's first piece is marked as its last.",
             with_cell(0, 0, "after", 0)),
            ("chunk-index", "page", "A page has no rows.", with_file(page=0)),
            ("chunk-index", "counts", "Pieces are counted for the wrong path.",
             with_file(counts=[1, 3, 2])),
            ("chunk-index", "no-chunk", "A row names chunk 2 of 2.",
             with_file(index=[(2, index[0][1]), *index[1:]])),
            ("chunk-index", "length", "A row has the wrong length.",
             with_file(index=[(0, 1), *index[1:]])),
            ("chunk-map", "edges", "One edge too many is counted.", with_file(edges=5)),
            ("chunk-map", "bases", "One base too few is counted.", with_file(bases=10)),
            ("chunk-map", "names", "A chunk's greatest name is wrong.",
             with_file(names=[[b"1", b"3"], [b"3", b"4"]])),
            ("chunk-map", "linked", "A linked border is listed.", with_file(unlinked=[(0, 4)])),
            ("chunk-map", "unlisted", "An unlinked border is not listed.",
             changed(lambda graph: graph.unlinked.pop(), JUMPING, [0, 0, 1])),
            ("chunk-lines", "twice", "Two lines have one number.", with_chunk(1, lines=[2, 3, 6])),
            ("chunk-lines", "gap", "No line has the number 7.", with_chunk(1, lines=[2, 3, 8])),
            ("chunk-lines", "node-order", "The S lines are not in the order of the nodes.",
             changed(swap_node_lines)),
            ("chunk-lines", "beyond", "A path's line lies past the body.",
             with_file(places=[0, 8, 8, 9])),
            ("chunk-lines", "header", "A chunk holds an H line.",
             changed(move_header, gfa("S 1 A", "# note"), [0])),
            ("chunk-lines", "overlaps", "The head tells of overlaps that are not there.",
             with_file(overlaps=1)),
            ("gfa-hash", "chunks", "The text of the chunks is not what was hashed.",
             chunked_file(DIAMOND, HALVES, falsify=lambda graph: setattr(graph.text, "hash", 1))),
            ("graph-codec", "chunk", "A chunk's path codec is 2.", with_chunk(0, path_codec=2)),
            ("limit", "chunk-nodes", "2^30 + 1 nodes.", with_file(nodes=2**30 + 1)),
            ("limit", "chunk-paths", "2^40 paths.", with_file(path_count=2**40)),
            ("limit", "chunk-steps", "A piece of 2^40 steps.", with_cell(0, 0, "steps", 2**40))]:
        yield broken(rule, case, about, file)


def vectors() -> Iterator[Vector]:
    yield from sound()
    yield from unsound()
