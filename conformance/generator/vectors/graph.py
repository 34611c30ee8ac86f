"""Vectors for spec/paths.md, spec/path-codecs.md and spec/gfa.md."""
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..formats.basics import bit_string, string, varints
from ..formats.container import File
from ..formats.gfa import Gfa, gfa
from ..formats.graph import Graph, edge_values, graph_file
from ..formats.graph_codecs import ESC, STOP, Codebook, book_payload
from ..formats.style import Style
from ..synthetic import pangenome
from ..vector import Vector, broken, valid
from .sources import DIAMOND

PATH_SECTIONS = ("PLST", "BOOK", "PATH", "PIDX")
PANGENOME = pangenome(1, 9, 4)
PAIR = gfa("H VN:Z:1.0", "S 1 ACG", "S 2 T", "L 1 + 2 + 0M", "P p 1+,2+ *")
LOOP = gfa("H VN:Z:1.0", "S 1 A", "L 1 + 1 + 0M", "P p 1+ *")
LETTERS = gfa("S 1 ACGTTGCAGGATCCAT", "S 2 nnnNNRYacgtacgtacgtacgt", "S 3 ATGGATCCTGCAACGT",
              "S 4 AAAAAAAAAAAA")
TAGGED = gfa("H VN:Z:1.0", "S 1 ACGT LN:i:4 SN:Z:chr1 SO:i:100 DP:i:2 RC:i:8", "L 1 + 2 + 1M",
             "L 1 + 2 + 1M", "S 2 TTG LN:i:3 SO:i:104 DP:i:3", "L 2 + 2 + 1M x:i:1",
             "S 3 * SO:i:7", "P p 1+,2+,2+ 1M,1M tg:Z:x", "P q 1+,2+ 1M")
good = partial(valid, "paths.md")
good_coded = partial(valid, "path-codecs.md")
good_text = partial(valid, "gfa.md", level="text")


def sound() -> Iterator[Vector]:
    empty, lone = gfa("H VN:Z:1.0"), gfa("H VN:Z:1.0", "S 1 A")
    yield good("empty-graph", "GRPH alone, with no nodes.", empty,
               graph_file(empty).without("GTXT", *PATH_SECTIONS))
    yield good("one-node", "No edges, and no path sections.", lone,
               graph_file(lone).without("GTXT", *PATH_SECTIONS))
    yield good("no-paths", "A path list of no batches.", lone)
    yield good("diamond", "Three paths, one of them backwards.", DIAMOND)
    yield good("empty-paths", "A path and a walk of no steps, and a path of one.",
               gfa("S 1 A", "P none * *", "W s 1 c * * *", "P one 1- *"), Style(has_index=True))
    yield good("named-nodes", "Stored names, known and unknown lengths.", gfa(
        "S z\u00e9 AC", "S \udcff * LN:i:9007199254740993", "S 03 *", "S none * LN:i:0",
        "L 03 - z\u00e9 + *", "P p z\u00e9-,03+ *"))
    yield good("numbered-from-zero", "A long move in the edge map.",
               gfa(*(f"S {node} A" for node in range(12)), "L 0 + 11 - 0M", "L 10 + 11 + 0M"))
    yield good("loops", "Cycles, and edges that are their own reverse.", gfa(
        "S 1 A", "S 2 C", "L 1 + 1 + 0M", "L 1 + 1 - 0M", "L 1 - 2 + 0M", "L 2 + 1 + 0M",
        "P p 1+,1+,1-,2+,1+,1-,1- *"), Style(has_index=True))
    yield good("unlinked-edges", "A path jumps, and crosses an edge with no link.", gfa(
        "S 1 A", "S 2 C", "S 3 G", "L 1 + 2 + 0M", "J 2 + 3 + *", "P p 1+,2+;3+,1- *"))
    walks = gfa("S 1 AC", "W s 1 c 0 2 >1", "W s 1 c 10 12 <1", "W t 0 c * * >1")
    yield good("walk-ends", "Each walk stores its end.", walks)
    yield good("walk-spans", "Walks store spans in place of ends.", walks,
               Style(shortens_text=True))
    yield good("inverted-index", "Rows as lists and as bitmaps.", PANGENOME, Style(has_index=True))
    yield good("small-batches", "Batches of one and two paths.", DIAMOND,
               Style(batch_paths=[1, 2], has_index=True))
    yield good("small-pieces", "Pieces that end inside nodes.", DIAMOND, Style(piece_bases=[4]))
    file = graph_file(DIAMOND, Style(has_index=True))
    yield good("sections-backwards", "The types come in the opposite order.", DIAMOND,
               replace(file, sections=file.sections[::-1]))
    yield good_coded("only-escapes", "Codebook 0 everywhere: each step and each end is an ESC.",
                     DIAMOND, Style(escapes=[True]))
    yield good_coded("some-escapes", "Codebooks with ESC among their words.", PANGENOME,
                     Style(escapes=[False, False, True]))
    yield good_coded("longest-code", "A code of 32 bits.", PAIR,
                     coded([{STOP: 32}, {6: 0}, {2: 0}], [2, 0, 1, 0, 3], bytes(4)))
    yield good_coded("dna-plain", "Method 0.", LETTERS)
    yield good_coded("dna-copies", "Lower case, other letters, and copies that overlap or are "
                     "complemented.", LETTERS, Style(dna_methods=[1]))


def sound_text() -> Iterator[Vector]:
    plain = gfa("H VN:Z:1.1", "S 1 A", "S 2 * LN:i:7", "S 3 *", "L 1 + 2 - 0M", "P p 1+,2- *",
                "W s 1 c 0 8 >1<2", "W s 2 c * * *")
    yield good_text("no-text-section", "The text is the default one.", plain,
                    graph_file(plain).without("GTXT"))
    yield good_text("no-gfa-hash", "GTXT has no hash.", DIAMOND, with_text("hash", None))
    yield good_text("empty-run", "A run of no lines.", DIAMOND,
                    with_text("runs", [(0, 1), (1, 4), (2, 4), (3, 3), (9, 0)]))
    yield good_text("whole-tails", "Tags and overlaps as they are.", TAGGED)
    yield good_text("derived-tails", "Derived tags, shared link tails, repeated overlaps, and "
                    "links after their segments.", TAGGED, Style(shortens_text=True))
    yield good_text("any-line-order", "Comments, blank lines, other records, respelled links and "
                    "a blank sequence.",
                    gfa("# note", "P p 1+,2+ *", "L 2 - 1 - 5M", "", "S 1 A", "C 1 + 2 + 0 1M",
                        "S 2 ", "L 1 + 2 + *", "H x:i:1"))
    yield good_text("gfa-crlf-and-bom", "A byte order mark, mixed line ends, and no last one.",
                    Gfa("\ufeff" + DIAMOND.text.replace("\n", "\r\n", 6)[:-1]))
    yield good_text("gfa-cr", "Lines end in CR alone.", Gfa(DIAMOND.text.replace("\n", "\r")))


def with_graph(name: str, value: object, source: Gfa = PAIR) -> File:
    return graph_file(source, falsify=lambda graph: setattr(graph, name, value))


def with_text(name: str, value: object, source: Gfa = DIAMOND) -> File:
    def falsify(graph: Graph) -> None:
        graph.text.hash = None
        setattr(graph.text, name, value)

    return graph_file(source, falsify=falsify)


def coded(books: list[Codebook], contexts: list[int], bits: bytes = b"", source: Gfa = PAIR,
          flags: int = 0) -> File:
    """A graph's one path, under these codebooks."""
    return (graph_file(source).with_payload("BOOK", book_payload(books, contexts, flags))
            .with_payload("PATH", b"\0" + string(bits)))


def pair_with(last: Codebook, bits: bytes = b"") -> File:
    return coded([last, {6: 0}, {2: 0}], [2, 0, 1, 0, 3], bits)


def escaped(*steps: int) -> File:
    return coded([], [0] * 5, bit_string((step, 3) for step in steps), flags=2)


def with_steps(count: int, source: Gfa = PAIR) -> File:
    return with_graph("paths", [[("name", "p"), ("steps", count)]], source)


def with_bases(count: int) -> File:
    return with_graph("nodes", [[("bases", count), ("length", 0)]], LOOP)


def as_haplotypes(file: File) -> File:
    """Any bytes are a stream of the haplotype codec, and these are none."""
    return replace(file.without("BOOK").with_byte("PLST", 0, 1).with_payload("PATH", b"\0"),
                   features=file.features - {"paths-markov"} | {"paths-haplotype"})


def with_dna(coding: bytes) -> File:
    return graph_file(PAIR).without("GTXT").with_payload("GSEQ", b"\0\4" + coding)


def unsound() -> Iterator[Vector]:
    base = graph_file(PAIR)
    indexed = graph_file(PAIR, Style(has_index=True))
    batched = graph_file(DIAMOND, Style(batch_paths=[2], piece_bases=[6], has_index=True))
    two = gfa("S 1 A", "S 2 C")
    walk = [("name", "c"), ("steps", 2), ("sample", "s"), ("start", "01"), ("span", 4)]
    for rule, case, about, file in [
            ("section-order", "no-graph", "GRPH is missing.", base.without("GRPH")),
            ("section-order", "graph-twice", "There are two GRPH.", base.twice("GRPH")),
            ("section-order", "no-path-list", "PATH without PLST.", base.without("PLST", "GTXT")),
            ("section-order", "no-codebooks", "BOOK is missing.", base.without("BOOK")),
            ("edge-map", "no-node", "An edge ends at node 2 of 2.",
             with_graph("edges", edge_values([(0, 4)]), two).without("GTXT")),
            ("edge-map", "long-move", "A long move passes the last node.",
             with_graph("edges", [4 * 8 + 7], two)),
            ("edge-map", "not-canonical", "An edge has its other spelling.",
             with_graph("edges", edge_values([(1, 0), (1, 1)]), two).without("GTXT")),
            ("edge-map", "repeated", "An edge comes twice.",
             with_graph("edges", edge_values([(0, 2), (0, 2)]), two).without("GTXT")),
            ("edge-map", "unlinked", "A mark falls past the last edge.",
             with_graph("unlinked", [1])),
            ("table-columns", "no-bases", "The nodes have no column `bases`.",
             with_graph("nodes", [[("length", 0)]] * 2)),
            ("sequence-cover", "missing", "There is no GSEQ.", base.without("GSEQ")),
            ("sequence-cover", "long", "A piece passes the last node.",
             base.with_payload("GSEQ", b"\0\5\0ACGTA")),
            ("sequence-cover", "empty", "A piece is empty.",
             base.splice("GSEQ", lambda piece: [replace(piece, stored=b"\0\0\0"), piece])),
            ("sequence-cover", "huge-claim", "2^35 bases are within the limit, but not there.",
             with_bases(2**35)),
            ("sequence-cover", "swapped", "Two pieces are out of order.", batched.swapped(3, 4)),
            ("dna-range", "run", "A lower-case run passes the end.", with_dna(b"\1\1\2\3\0\0\xe4")),
            ("dna-range", "copy-source", "A copy starts before the first base.",
             with_dna(b"\1\0\0" + string(varints(1, 3, 4)) + b"\0")),
            ("dna-range", "copy-length", "A copy passes the end.",
             with_dna(b"\1\0\0" + string(varints(1, 2**40, 2)) + b"\0")),
            ("dna-range", "copy-backwards", "A complemented copy passes the first base.",
             with_dna(b"\1\0\0" + string(varints(1, 3, 3)) + b"\0")),
            ("path-list", "empty-batch", "A batch has no paths.", with_graph("batch_sizes", [1, 0])
             .splice("PATH", lambda batch: [batch, replace(batch, stored=b"\1")])),
            ("path-list", "span", "A span follows a start with a leading zero.",
             with_graph("paths", [walk]).without("GTXT")),
            ("path-batches", "missing", "There is no PATH.", base.without("PATH")),
            ("path-batches", "swapped", "Two batches are out of order.", batched.swapped(-2, -4)),
            ("path-batches", "index-missing", "One batch of two has an index.",
             batched.splice("PIDX", lambda _: [])),
            ("path-index", "no-row", "A crossed edge has no row.",
             indexed.with_payload("PIDX", b"\0\0")),
            ("path-index", "no-edge", "A row is for edge 1 of 1.", indexed.with_byte("PIDX", 2, 1)),
            ("path-index", "wrong-path", "A row names the other path.",
             batched.with_byte("PIDX", -1, 0)),
            ("codebook", "alpha", "The smoothing is too large.",
             base.with_payload("BOOK", varints(10**9 + 1) + base.payload("BOOK")[3:])),
            ("codebook", "flags", "A reserved flag is set.", base.with_byte("BOOK", 3, 4)),
            ("codebook", "number", "A context has codebook 9.", base.with_byte("BOOK", -2, 9)),
            ("codebook", "symbol", "A symbol is 4N + 2.", pair_with({STOP: 1, 10: 1}, b"\0")),
            ("codebook", "too-long", "A code has 33 bits.", pair_with({STOP: 33}, bytes(5))),
            ("codebook", "overfull", "A code of no bits is not alone.",
             pair_with({STOP: 0, ESC: 1})),
            ("zero-bit-cycle", "unused", "A step that no path reaches leads to itself for nothing.",
             coded([{STOP: 0}, {2: 0}], [1, 2, 2], source=LOOP)),
            ("path-code", "no-code", "The bits start no code.", pair_with({STOP: 1}, b"\1")),
            ("path-code", "truncated", "The bits end before STOP.", pair_with({STOP: 1})),
            ("path-code", "padding", "The padding is not zero.", pair_with({STOP: 1}, b"\2")),
            ("path-code", "spare-byte", "A byte follows STOP.", pair_with({STOP: 0}, b"\0")),
            ("path-length", "short", "A path stops early.", with_steps(3)),
            ("path-length", "long", "A path goes on.", with_steps(1)),
            ("path-length", "huge-claim", "Two steps claim to be 2^29.", with_steps(2**29)),
            ("path-edge", "word", "An unused word is no arc.", pair_with({STOP: 1, 2: 1}, b"\0")),
            ("path-edge", "escape", "An escaped step is no arc.", escaped(0, 3, 4)),
            ("path-edge", "escape-outside", "An escaped step is past the nodes.", escaped(6, 2, 4)),
            ("path-edge", "dead-end", "The haplotype codec goes on from a node with no way out.",
             as_haplotypes(with_steps(3)).without("GTXT")),
            ("graph-codec", "paths", "The path codec is 2.", base.with_byte("PLST", 0, 2)),
            ("graph-codec", "dna", "The DNA method is 3.", with_dna(b"\3ACGT")),
            ("limit", "nodes", "2^40 nodes.", with_graph("node_count", 2**40)),
            ("limit", "table-rows", "2^30 nodes are more rows than a table may have.",
             with_graph("node_count", 2**30)),
            ("limit", "bases", "2^35 + 1 bases.", with_bases(2**35 + 1)),
            ("limit", "paths", "2^40 paths.", with_graph("batch_sizes", [2**40])),
            ("limit", "endless-path", "A path goes round a loop 2^62 times, in no bytes.",
             as_haplotypes(with_steps(2**62, LOOP)))]:
        yield broken(rule, case, about, file)


def unsound_text() -> Iterator[Vector]:
    runs = [(0, 1), (1, 4), (2, 4), (3, 3)]
    for rule, case, about, file in [
            ("gfa-lines", "flags", "A reserved flag is set.", with_text("flags", 32)),
            ("gfa-lines", "kind", "A run is of kind 6.", with_text("runs", runs + [(6, 1)])),
            ("gfa-lines", "unused", "The runs leave the paths out.", with_text("runs", runs[:3])),
            ("gfa-lines", "endless", "A run has 2^60 lines.",
             with_text("runs", runs + [(0, 2**60)])),
            ("gfa-lines", "blank", "A node with a sequence is blank.",
             with_text("runs", [runs[0], (5, 4), *runs[2:]])),
            ("gfa-lines", "jump", "A jump comes before step 0.", with_text("jumps", [(0, 0)])),
            ("gfa-lines", "derived", "A link has a derived tag.",
             with_text("link_tails", [[("\tLN:i:", 0)]] * 4)),
            ("gfa-links", "no-arc", "A link is arc 8 of 8.", with_text("arcs", [16, 0, 0, 0])),
            ("gfa-links", "no-line", "A linked edge has no line.", with_text("arcs", [0, 1, 1, 1])),
            ("gfa-hash", "tail", "An overlap is not what was hashed.", graph_file(
                DIAMOND, falsify=lambda graph: graph.text.link_tails[0].append(("x", "1"))))]:
        yield broken(rule, case, about, file)


def vectors() -> Iterator[Vector]:
    for group in (sound, sound_text, unsound, unsound_text):
        yield from group()
