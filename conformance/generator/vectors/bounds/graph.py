"""The bounds of spec/paths.md, spec/path-codecs.md and spec/gfa.md."""
from collections.abc import Iterator

from ...formats.basics import string, varints
from ...formats.container import File
from ...formats.gfa import Gfa, gfa
from ...formats.graph import edge_values, graph_file
from ...formats.graph_codecs import ESC, STOP, Codebook, book_payload
from ...formats.style import Style
from ...formats.table import framed_plan
from ...vector import Vector, broken
from ..graph import (LOOP, PAIR, PATH_SECTIONS, as_haplotypes, coded, escaped, good, good_coded,
                     good_text, with_bases, with_dna, with_graph, with_steps, with_text)
from ..sources import DIAMOND
from ..tables import ZEROS

TWO = gfa("H VN:Z:1.0", "S 1 A", "S 2 C")
#: Each tag is its node's visits, some of which are in reverse.
VISITED = gfa("S 1 AAAAAAA DP:i:3", "S 2 CCCCCCC DP:i:1", "S 3 GGGGGGG DP:i:2", "L 1 + 2 + 0M",
              "L 1 + 3 - 0M", "P p 1+,2+ *", "P q 3+,1- *", "P r 1+,3- *")


def with_idle_book(book: Codebook, flags: int = 0, alpha: int = 0) -> File:
    books = [{STOP: 0}, {6: 0}, {2: 0}, book]
    return coded([], []).with_payload("BOOK", book_payload(books, [2, 0, 1, 0, 3], flags, alpha))


def one_piece(length: int) -> File:
    """One node, all of whose bases are a run of N."""
    run = varints(0, length) + b"\1" + varints(0, 1, 0, length) + b"N\0"
    file = with_bases(length).without("GTXT").with_payload("GSEQ", run)
    return file.needing("dna-copies")


def with_others(count: int, tails: bytes) -> File:
    """The lines of kind 0, which end GTXT."""
    source = gfa("S 1 A")
    file = graph_file(source)
    return file.with_payload("GTXT", file.payload("GTXT")[:-2] + varints(count) + string(tails))


def long_tails(count: int, is_text: bool) -> File:
    plan = (b"\1\1\1\0" + ZEROS + b"\0" + string(b"x" * 2**20) + (b"\1\0\1\0" if is_text else b"\0")
            + ZEROS)
    return with_others(count, framed_plan(plan)).shrunk("GTXT")


def with_edge_rows(count: int) -> File:
    return graph_file(TWO).with_payload("GRPH", varints(2, 2, count)
                                        + string(framed_plan(b"")) + string(b""))


def sound() -> Iterator[Vector]:
    yield good_coded("largest-codebook", "The last symbol, the largest alpha, and both flags.",
                     PAIR, with_idle_book({9: 32}, 3, 10**9))
    yield good("longest-piece", "A piece of 2^24 bases.",
               Gfa(LOOP.text.replace("\tA", "\t" + "N" * 2**24)), one_piece(2**24),
               is_for_writers=False)
    bare = gfa("H VN:Z:1.1", "S 1 A", "W s  c   >1")
    yield good("bare-walk", "A walk has no haplotype, start or end.", bare,
               with_graph("paths", [[("name", "c"), ("steps", 1), ("sample", "s")]], bare),
               is_for_writers=False)
    twice = gfa("S 1 A", "S 2 C", "L 1 + 2 + 0M", "L 1 + 2 + 1M")
    marked = Gfa("\ufeff" + twice.text)
    yield good_text("gfa-bom-alone", "No other flag is set.", marked,
                    with_text("hash", None, marked))
    yield good_text("gfa-no-last-end", "No line end, and no byte order mark.", Gfa(twice.text[:-1]))
    yield good_text("gfa-every-flag", "All five are set.",
                    Gfa("\ufeff" + DIAMOND.text.replace("\n", "\r")[:-1]),
                    Style(shortens_text=True))
    yield good_text("first-jump", "A jump comes before step 1.",
                    gfa("S 1 A", "S 2 C", "J 1 + 2 + *", "P p 1+;2+ *"))
    yield good_text("many-links", "The guess passes over 16 arcs, and no more.",
                    gfa(*(f"S {node} A" for node in range(1, 21)),
                        *(f"L 1 + {node} + 0M" for node in range(2, 21))))
    yield good_text("reverse-visits", "Derived tags count both orientations.", VISITED,
                    Style(shortens_text=True))


def unsound() -> Iterator[Vector]:
    base = graph_file(PAIR)
    indexed = graph_file(DIAMOND, Style(has_index=True))
    empty = gfa("H VN:Z:1.0", "P p * *")
    runs = [(0, 1), (1, 4), (2, 4), (3, 3)]
    for rule, case, about, file in [
            ("edge-map", "falling", "The third edge lies between the first two.",
             with_graph("edges", edge_values([(0, 0), (0, 3), (0, 2)]), TWO)
             .without("GTXT", *PATH_SECTIONS)),
            ("table-columns", "no-length", "The last node has no `length`.",
             with_graph("nodes", [[("bases", 2), ("length", 0)], [("bases", 0)]], TWO)
             .without("GTXT")),
            ("payload-size", "most-rows", "2^28 rows are within the limit, but not there.",
             with_edge_rows(2**28)),
            ("limit", "table-rows-by-one", "2^28 + 1 rows.", with_edge_rows(2**28 + 1)),
            ("limit", "paths-by-one", "2^26 + 1 paths.",
             base.with_payload("PLST", varints(0, 1, 2**26 + 1))),
            ("limit", "steps", "2^29 + 1 steps.", with_steps(2**29 + 1)),
            ("limit", "most-bases", "2^62 bases are legal, and over the limit.", with_bases(2**62)),
            ("sequence-cover", "bases", "2^62 + 1 bases.", with_bases(2**62 + 1)),
            ("sequence-cover", "long-piece", "A piece has 2^24 + 1 bases.", one_piece(2**24 + 1)),
            ("payload-size", "plain-dna", "Method 0 has a byte more.", with_dna(b"\0ACGTA")),
            ("payload-size", "literals", "Four literal bases are spare.",
             with_dna(b"\1\0\0\0\xe4\0")),
            ("dna-range", "copy-of-itself", "A copy has the distance 0.",
             with_dna(b"\1\0\0" + string(varints(1, 3, 0)) + b"\0")),
            ("dna-range", "copy-backwards-by-one", "A complemented copy needs one base more.",
             with_dna(b"\1\0\0" + string(varints(1, 2, 3)) + b"\0")),
            ("codebook", "idle-symbol", "An idle codebook has the symbol 4N + 2.",
             with_idle_book({10: 1})),
            ("codebook", "idle-length", "An idle codebook has a code of 33 bits.",
             with_idle_book({STOP: 33})),
            ("codebook", "next-number", "A context has codebook 4 of 3.",
             coded([{STOP: 0}, {6: 0}, {2: 0}], [2, 4, 1, 0, 3])),
            ("path-edge", "negative-step", "An idle word of START gives step -1.",
             coded([{STOP: 0}, {6: 0}, {2: 1, 3: 1}], [2, 0, 1, 0, 3], b"\0")),
            ("path-edge", "no-nodes", "The haplotype codec has a step, and no nodes.",
             as_haplotypes(with_steps(1, empty)).without("GTXT")),
            ("path-code", "no-escapes", "Flag 1 gives codebook 0 no word.",
             escaped(0, 2, 4).with_byte("BOOK", 3, 1)),
            ("path-code", "cut-escape", "An escaped step lacks its last bit, a 0.",
             coded([{STOP: 0}, {6: 0}, {ESC: 6}], [2, 0, 1, 0, 3], b"\0")),
            ("path-batches", "number", "The only batch has the number 1.",
             base.with_byte("PATH", 0, 1)),
            ("path-index", "bitmap-count", "A bitmap of two paths claims three.",
             indexed.with_byte("PIDX", 3, 3)),
            *(("payload-size", kind.lower(), f"{kind} has a byte more.",
               indexed.with_spare_byte(kind)) for kind in ("BOOK", "PATH", "PIDX"))]:
        yield broken(rule, case, about, file)
    for rule, case, about, file in [
            ("payload-size", "gtxt", "GTXT has a byte more.", base.with_spare_byte("GTXT")),
            ("gfa-lines", "idle-kind", "A run of no lines is of kind 6.",
             with_text("runs", runs + [(6, 0)])),
            ("gfa-lines", "jump-twice", "A jump is repeated.", with_text("jumps", [(0, 1)] * 2)),
            ("gfa-lines", "jump-path", "A jump is of path 3 of 3.", with_text("jumps", [(3, 1)])),
            ("gfa-lines", "jump-step", "A jump comes before step 3 of 3.",
             with_text("jumps", [(0, 3)])),
            ("limit", "empty-tails", "2^28 + 1 empty lines.", with_others(2**28 + 1, b"")),
            ("limit", "tails", "A name of 1 MiB comes 8,193 times.", long_tails(2**13 + 1, True)),
            ("gfa-lines", "most-tails", "Names of 8 GiB are within the limit, but their cells are "
             "integers.", long_tails(2**13, False))]:
        yield broken(rule, case, about, file, level="text")
