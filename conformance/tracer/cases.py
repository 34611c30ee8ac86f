"""The cases. Each result is the content that was coded, and never what a decoder gave."""
from collections.abc import Iterable, Iterator
from itertools import pairwise

from generator.formats import basics, entropy, graph_codecs, planes, rows
from generator.formats.style import Style
from generator.formats.table import Row, table
from reader.codecs import Mixer, RangeDecoder, new_counters
from reader.edges import EdgeMap

from . import steering

Lines = Iterator[str]


def line(*words: object, gives: Iterable[object] | None = None) -> str:
    spelled = [word.hex() or "-" if isinstance(word, bytes) else str(word) for word in words]
    return " ".join(spelled + ([] if gives is None else ["=", *map(str, gives)]))


def functions() -> Lines:
    yield "# The functions of the conventions and of the mixer, at their edges."
    for d in (0, 1, -1, 64, -65, 2**63 - 1, -2**63):
        yield line("zigzag", d, gives=[basics.zigzag(d)])
    for x in (0, 7, 8, 9, 10, 15, 16, 1000, 2**32, 2**64 - 1):
        yield line("coarse", x, gives=[basics.coarse(x)])
    for c, x in ((0, 0), (0, 1), (basics.fold(0, 1), 300), (2**64 - 1, 0), (2**64 - 1, 2**63)):
        yield line("fold", c, x, gives=[basics.fold(c, x)])
    for x in (0, 1, 127, 128, 1000, 2815):
        yield line("squash", x, gives=[entropy.SQUASH[x]])
        if x:
            yield line("squash", -x, gives=[65536 - entropy.SQUASH[x]])
    for c in (0, 1, 12345, 32767, 32768, 32769, 50000, 65534, 65535):
        yield line("stretch", c, gives=[entropy.Counter(c << 6).stretched()])


def counted_stream() -> Lines:
    yield "# Context 1 has no table. The values have from 0 to 63 plain bits."
    items = [(0, value) for value in (0, 1, 1, 5, 1, 0, 1, 300, 1, 1, 2, 1)]
    items[3:3] = [(2, value) for value in (7, 2**40 + 9, 6, 2**64 - 1, 4, 70000)]
    items += [(3, 1), (0, 17), (3, 1), (2, 5)]
    yield line("counted-stream", entropy.counted_stream(items))
    for context, value in items:
        yield line("next", context, gives=[value])


def range_decoder() -> Lines:
    yield "# Likely and unlikely bits, and uniform values. The last bytes lie past the end."
    calls = [("bit", 32768, 1), ("bit", 32768, 0), ("bit", 60000, 1), ("bit", 60000, 0),
             ("uniform", 10, 3), ("bit", 1, 1), ("bit", 65535, 0), ("bit", 1, 0), ("uniform", 1, 0),
             ("uniform", 65536, 65535), ("bit", 65535, 1), ("uniform", 4096, 1234),
             ("uniform", 65536, 0), ("bit", 300, 1), ("uniform", 65536, 0)]
    encoder = steering.RangeEncoder()
    for name, argument, value in calls:
        if name == "bit":
            encoder.wanted.append(value)
            encoder.bit(argument)
        else:
            encoder.uniform(argument, value)
    yield line("range-decoder", encoder.finish())
    for name, argument, value in calls:
        yield line(name, argument, gives=[value])


def counter() -> Lines:
    yield "# One counter from its start, past its memory, down to its floor and up to its ceiling."
    state = entropy.Counter()
    for bit, times in ((1, 1), (1, 1), (0, 1), (0, 1), (1, 10), (0, 300), (0, 5000), (1, 5000)):
        for _ in range(times):
            state.learn(bit)
        yield line("learn", bit, 255, times,
                   gives=[state.chance, state.seen, max(state.chance >> 6, 1)])


def mixer() -> Lines:
    yield "# Counters 0 and 1 come to know the bits; 2 sees them all, and tells nothing."
    calls = [(int(i % 5 == 4), i % 2, int(i % 2 == 0 or i == 17)) for i in range(30)]
    with steering.steered() as encoder:
        model, counters = Mixer(RangeDecoder(b""), 2, 255, 14), new_counters()
        for weight_set, number, bit in calls:
            encoder.wanted.append(bit)
            model.decode([counters[number], counters[2]], weight_set)
    yield line("mixer", encoder.finish(), 255, 14)
    for weight_set, number, bit in calls:
        yield line("decode", weight_set, number, 2, gives=[bit])


def number_model() -> Lines:
    yield "# Flags, and numbers that are small, at their maximum, and longer than the depth."
    calls = [("number", 1000, [0, 7], 5), ("number", 1000, [0, 7], 5), ("flag", 0, [0, 7], 1),
             ("number", 1000, [1, 7], 1000), ("number", 0, [0, 0], 0), ("number", 1000, [0, 8], 0),
             ("number", 1, [0, 7], 1), ("flag", 14, [1, 7], 0), ("flag", 0, [0, 7], 1),
             ("number", 2**64 - 1, [2**64 - 1, 7], 2**63 + 12345), ("number", 1000, [0, 7], 5)]
    encoder = entropy.NumberEncoder(2, 6)
    for name, argument, contexts, value in calls:
        (encoder.number if name == "number" else encoder.flag)(argument, contexts, value)
    yield line("number-model", encoder.finish(), 6)
    for name, argument, contexts, value in calls:
        yield line(name, argument, *contexts, gives=[value])


def text_model() -> Lines:
    yield "# A repeat is found, comes to be trusted, predicts whole bytes, and fails."
    text = b"DP=17;" * 8 + b"DP=9;DP=17;"
    yield line("text", steering.encode_text(text), len(text), gives=[text.decode()])


def table_of(content: list[Row], style: Style) -> Lines:
    yield line("table", table(content, style)[0], len(content))
    for name in dict.fromkeys(name for row in content for name, _ in row):
        yield line("column", name, gives=[dict(row).get(name, "-") for row in content])


def table_varints() -> Lines:
    yield "# Two layouts, bases, and shapes with numbers, trimmed numbers and copies."
    content: list[Row] = [[("POS", 100 + i * i), ("REF", ref), ("ALT", ref + "T"), ("AF", af)]
                          for i, (ref, af) in enumerate([("A", "0.25"), ("CG", "0.5"), ("A", "1"),
                                                         ("T", "0.010,0.2"), ("G", "007")])]
    content[2].pop(0)
    yield from table_of(content, Style(3, ("constant", "varints"), range(6), (False, True),
                                       shapes=("copies", "trimmed")))


DEPTHS: list[Row] = [[("DP", depth)] for depth in (30, 31, 30, 30, 28, 30, 31, 30, 30, 2)]


def table_modelled() -> Lines:
    yield "# Signed differences in coding 2, with guesses."
    yield from table_of(DEPTHS, Style(1, ("modelled",), (2,), (True,), (True,)))


def table_counted() -> Lines:
    yield "# Coding 3, with guesses."
    yield from table_of(DEPTHS, Style(1, ("counted",), guesses=(True,)))


WIDTH = 20
#: Haplotypes that are related, a singleton, and an allele that most have.
ALLELES = [[2, 3, 7, 11, 12, 18], [3, 7, 12], [9], [0, 2, 3, 7, 11, 12, 18],
           [column for column in range(WIDTH) if column not in (3, 12, 15)], [2, 11, 15, 18]]
STORED = [rows.StoredRow(0, WIDTH, [4, 5]),
          *(rows.StoredRow(rows.ALLELE, WIDTH, row) for row in ALLELES),
          rows.StoredRow(rows.ALLELE, 10, [0, 9]), rows.StoredRow(0, WIDTH, [4, 5, 19])]


def rows_of(payload: bytes, stored: list[rows.StoredRow]) -> Lines:
    yield line("rows", payload)
    for row in stored:
        yield line("row", row.kind, row.width, len(row.members), gives=row.members)


def rows_direct() -> Lines:
    yield "# Lists and bitmaps."
    yield from rows_of(rows.direct_rows(STORED, "cheaper"), STORED)


def rows_runs() -> Lines:
    yield "# Three orders: of a mark, and of alleles in two widths. The singleton does not sort."
    yield from rows_of(rows.sorted_rows(STORED, 2), STORED)


def rows_mixed() -> Lines:
    yield "# The threshold is 1, so every row is mixed."
    yield from rows_of(steering.encode_mixed_rows(WIDTH, ALLELES), STORED[1:1 + len(ALLELES)])


def plane() -> Lines:
    yield "# Ten cells in eight lanes: two classes, two tables, a key, and over 16 extra bits."
    calls = [[0, 1, 0, 0, 2, 0, 1, 0, 0, 15], [0, 0, 1, 0, 2, 0, 1, 1, 0, 0],
             [1, 0, 0, 0, 0, 0, 1, 0, 3, 0]]
    depths = [[30, 14, 30, 28, 3, 30, 14, 33, 30, 0], [31, 27, 15, 28, 3, 30, 9, 15, 3000000, 2],
              [16, 27, 27, 30, 5, 30, 4, 27, 70, 2]]
    coder = planes.Plane({(row, cell): depth for row, each in enumerate(depths)
                          for cell, depth in enumerate(each)}, list(range(len(depths))), shift=1,
                         terms=[planes.PREVIOUS], classes=[[2, 1], [1, 0]],
                         contexts=[(planes.PREDICTION, 0, 3, 2)], keys=[planes.CALL], bits=8,
                         precision=1)

    def tap(kind: int, place: planes.Place) -> int:
        row, cell = place
        return calls[row][cell] if kind == planes.CALL else coder.values.get((row - 1, cell), 0)

    plan, (tile,) = coder.encode(tap, 10, 32)
    yield line("plane", plan, len(depths))
    yield line("tile", tile, 10)
    for row, values in zip(calls, depths):
        yield line("cells", *row, gives=values)


PIECE = "GATTACACCTGAGGTCTAAGCTTGCGATCCATGGTACGTTAGCAAGTCCGA"
COMPLEMENT = PIECE[::-1].translate(str.maketrans("ACGT", "TGCA"))


def dna_copies() -> Lines:
    yield "# Lower case, other letters, and a copy from each strand."
    text = PIECE[:20] + "NNNnn" + PIECE[:12].lower() + "R" + COMPLEMENT[-15:]
    coded = graph_codecs.dna(text.encode(), Style(dna_methods=(1,)))
    yield line("dna", coded, len(text), gives=[text])


def dna_model() -> Lines:
    yield "# F and then R find a repeat, and follow it."
    text = PIECE + PIECE + COMPLEMENT[:30]
    yield line("dna", steering.encode_dna(text), len(text), gives=[text])


NODES = 11


def walk(*choices: int) -> list[int]:
    """Through three bubbles, of two, three and two ways."""
    return [2 * node for node in (0, 1 + choices[0], 3, 4 + choices[1], 7, 8 + choices[2], 10)]


PATHS = [walk(0, 0, 0), walk(1, 2, 1), *[walk(1, 1, 0)] * 10, walk(1, 1, 1),
         [step ^ 1 for step in reversed(walk(0, 1, 0))]]
EDGES = sorted({pair for path in PATHS[:-1] for pair in pairwise(path)})
GRAPH = line("graph", NODES, *(step for edge in EDGES for step in edge))


def paths_markov() -> Lines:
    yield "# Words of no bits, of several bits, and escapes."
    paths: list[list[int]] = [*PATHS[:3], PATHS[-1], []]
    writer = graph_codecs.MarkovWriter(NODES, paths, Style(escapes=(False, False, True)))
    yield GRAPH
    yield line("book", writer.payload())
    for path in paths:
        yield line("markov-path", writer.path(path)[1:], len(path), gives=path)  # Less its length.


def paths_haplotypes() -> Lines:
    yield "# Guides, a streak that a path strays from, and a path that is reversed."
    yield GRAPH
    yield line("haplotypes", steering.encode_haplotypes(EdgeMap(NODES, EDGES, []), PATHS))
    for path in PATHS:
        yield line("path", len(path), gives=path)


def all_cases() -> dict[str, str]:
    makers = (functions, counted_stream, range_decoder, counter, mixer, number_model, text_model,
              table_varints, table_modelled, table_counted, rows_direct, rows_runs, rows_mixed,
              plane, dna_copies, dna_model, paths_markov, paths_haplotypes)
    return {make.__name__.replace("_", "-"): "".join(f"{each}\n" for each in make())
            for make in makers}
