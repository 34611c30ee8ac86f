"""Answers the calls of a case with the second reader, and notes the steps on the way."""
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from typing import Any
from unittest.mock import patch

from reader import codecs, conventions, dna, path_codecs, planes, rows, tiles
from reader.conventions import Cursor
from reader.edges import EdgeMap
from reader.fields import FieldReader
from reader.tables import read_table


class Machine:
    """Has a method for each call of codecs/README.md."""

    def __init__(self, stored: list[rows.StoredRow]) -> None:
        self.stored = stored
        self.counter = codecs.Counter()
        self.counters = codecs.new_counters()

    zigzag = staticmethod(conventions.zigzag)
    coarse = staticmethod(conventions.coarse)
    fold = staticmethod(conventions.fold)

    def squash(self, x: int) -> int:
        return codecs.SQUASH[x] if x >= 0 else 65536 - codecs.SQUASH[-x]

    def stretch(self, chance: int) -> int:
        return codecs.STRETCH[chance]

    def counted_stream(self, data: bytes) -> None:
        self.next = codecs.CountedStream(data).next

    def range_decoder(self, data: bytes) -> None:
        decoder = codecs.RangeDecoder(data)
        self.bit, self.uniform = decoder.bit, decoder.uniform

    def learn(self, bit: int, memory: int, times: int) -> list[int]:
        for _ in range(times):
            self.counter.learn(bit, memory)
        return [self.counter.p, self.counter.seen, self.counter.chance()]

    def mixer(self, data: bytes, memory: int, shift: int) -> None:
        self.mixing = codecs.Mixer(codecs.RangeDecoder(data), 2, memory, shift)

    def decode(self, weight_set: int, *numbers: int) -> int:
        return self.mixing.decode([self.counters[number] for number in numbers], weight_set)

    def number_model(self, data: bytes, depth: int) -> None:
        self.numbers = codecs.NumberModel(codecs.RangeDecoder(data), 2, depth)

    def number(self, maximum: int, *contexts: int) -> int:
        return self.numbers.number(maximum, contexts)

    def flag(self, kind: int, *contexts: int) -> int:
        return self.numbers.flag(kind, contexts)

    def text(self, data: bytes, size: int) -> str:
        return codecs.decode_text(data, size).decode()

    def table(self, data: bytes, count: int) -> None:
        self.columns, self.count = read_table(data, count, "the table").columns, count

    def column(self, name: str) -> list[object]:
        found = next(column for column in self.columns if column.name == name.encode())
        return [found.texts.get(row, b"-").decode() if found.is_text
                else found.integers.get(row, "-") for row in range(self.count)]

    def rows(self, data: bytes) -> None:
        self.decoded = iter(rows.read_rows(Cursor(data, "the rows"), self.stored))

    def row(self, *_: int) -> list[int]:
        return next(self.decoded)

    def plane(self, data: bytes, count: int) -> None:
        self.plan = planes.read_plan(Cursor(data, "the plan"), 0, count, lambda _: None)

    def tile(self, data: bytes, width: int) -> None:
        self.in_tile = tiles.TilePlane(0, self.plan, Cursor(data, "TILE"), width)
        self.records = 0

    def cells(self, *calls: int) -> list[int]:
        record = tiles.TileRecord(self.records, list(calls), {})
        self.records += 1
        return self.in_tile.decode_row(record, 0, list(range(len(calls)))).values

    def dna(self, data: bytes, length: int) -> str:
        return dna.decode_dna(Cursor(data, "the sequence"), length).decode()

    def graph(self, nodes: int, *steps: int) -> None:
        self.edges = EdgeMap(nodes, list(zip(steps[::2], steps[1::2])), [])

    def book(self, data: bytes) -> None:
        self.markov_path = path_codecs.MarkovHuffman(Cursor(data, "BOOK"), self.edges).decode_path

    def haplotypes(self, data: bytes) -> None:
        self.path = path_codecs.Haplotypes(data, self.edges).decode_path


#: The calls whose first argument is coded bytes.
TAKE_BYTES = ("counted-stream range-decoder mixer number-model text table rows plane tile "
              "dna book markov-path haplotypes").split()


def listed(value: object, separator: str) -> str:
    return separator.join(map(str, value)) if isinstance(value, list) else str(value)


def step(name: str, **values: object) -> str:
    return " ".join([f"  {name}", *(f"{key}={listed(each, ',')}" for key, each in values.items())])


# Each of these stands in for a method. It calls `run`, which is that method, and notes its steps.
Note = Callable[[str], None]
Run = Callable[[], Any]


def opened(note: Note, run: Run, stream: codecs.CountedStream, _: bytes) -> None:
    run()
    note(step("tokens", base=[base for base, _ in stream.tokens],
              extra=[extra for _, extra in stream.tokens]))
    for context, slots in stream.tables.items():
        frequencies = {token: frequency for token, frequency, _ in slots}
        note(step("context", c=context,
                  freq=[frequencies.get(token, 0) for token in range(max(frequencies) + 1)]))


def next_value(note: Note, run: Run, stream: codecs.CountedStream, context: int) -> object:
    before, value = stream.state, run()
    note(step("next", c=context, state=before, token=stream.tables[context][before % 4096][0],
              value=value))
    return value


def narrowed(name: str, argument: str) -> Callable[..., object]:
    def watch(note: Note, run: Run, decoder: codecs.RangeDecoder, given: int) -> object:
        result = run()
        note(step(name, **{argument: given}, result=result, range=decoder.range, code=decoder.code))
        return result
    return watch


def mixed(note: Note, run: Run, mixer: codecs.Mixer, counters: Sequence[codecs.Counter],
          weight_set: int) -> object:
    note(step("mix", set=weight_set, input=[codecs.STRETCH[each.p >> 6] for each in counters],
              weight=[weights[codecs.CONFIDENCE[each.seen]]
                      for each, weights in zip(counters, mixer.weights[weight_set])]))
    return run()


def bucket(note: Note, run: Run, _: codecs.CounterMap, context: int) -> object:
    note(step("bucket", key=context >> 32 | 1))
    return run()


def appended(note: Note, run: Run, model: codecs.TextModel, byte: int) -> None:
    run()
    note(step("byte", value=byte, next=model.next, trust=model.trust, history=model.history))


def field(note: Note, run: Run, *_: object) -> object:
    values = run()
    note(step("field", values=values))
    return values


def sorted_row(note: Note, run: Run, decoder: rows.SortedRows, row: rows.StoredRow) -> object:
    columns = run()
    state = decoder.states[row.kind, row.width]
    note(step("state", order=state.order, **({"since": state.since} if state.now else {})))
    return columns


def tiled(note: Note, run: Run, _: object, __: int, plan: planes.Plan, *rest: object) -> None:
    run()
    for context, slots in enumerate(plan.tables):
        tokens = {token: frequency for token, frequency, _ in slots}
        note(step("slots", c=context, high=[token.high for token in tokens],
                  extra=[token.extra for token in tokens], frequency=list(tokens.values())))


def round_of_lanes(note: Note, run: Run, lanes: tiles.Lanes, tables: dict[int, planes.Slots],
                   symbols: list[int]) -> None:
    before = list(lanes.x)
    run()
    note(step("round", before=before, symbols=[symbols[cell] for cell in tables], after=lanes.x))


def in_contexts(note: Note, run: Run, _: object, __: object, contexts: list[int]) -> object:
    note(step("contexts", c=contexts))
    return run()


def unfolded(note: Note, run: Run, plane: tiles.TilePlane, _: object, __: object,
             predictions: list[int], ___: object) -> object:
    values = run()
    places = sorted(plane.guess)
    note(step("unfold", prediction=predictions, places=places,
              guess=[plane.guess[place] for place in places]))
    return values


def considered(note: Note, run: Run, repeat: dna.Repeat, candidate: int) -> None:
    run()
    note(step("F" if repeat.direction == 1 else "R", candidate=candidate, next=repeat.next,
              misses=repeat.misses))


def symbol(note: Note, run: Run, _: object, bits: conventions.Bits, context: int) -> object:
    start, value = bits.at, run()
    note(step("word", context=context, length=bits.at - start, symbol=value))
    return value


def guide(note: Note, run: Run, _: object, fork: int, past: int) -> object:
    place, length = found = run()
    note(step("find_guide", s=fork, past=past, guide="none" if place is None else place,
              run=length))
    return found


WATCHED: list[tuple[type, str, Callable[..., object]]] = [
    (codecs.CountedStream, "__init__", opened), (codecs.CountedStream, "next", next_value),
    (codecs.RangeDecoder, "bit", narrowed("bit", "chance")),
    (codecs.RangeDecoder, "uniform", narrowed("uniform", "count")),
    (codecs.Mixer, "decode", mixed), (codecs.CounterMap, "bucket", bucket),
    (codecs.TextModel, "append", appended), (FieldReader, "read", field),
    (rows.SortedRows, "read", sorted_row), (dna.Repeat, "consider", considered),
    (tiles.TilePlane, "__init__", tiled), (tiles.Lanes, "decode_round", round_of_lanes),
    (tiles.TilePlane, "decode_symbols", in_contexts), (tiles.TilePlane, "values", unfolded),
    (path_codecs.MarkovHuffman, "read_symbol", symbol),
    (path_codecs.Haplotypes, "find_guide", guide)]


def watching(note: Note, method: Callable[..., object],
             watch: Callable[..., object]) -> Callable[..., object]:
    return lambda *arguments: watch(note, lambda: method(*arguments), *arguments)


def arguments_of(name: str, words: list[str]) -> Iterator[object]:
    for place, word in enumerate(words):
        if place == 0 and name in TAKE_BYTES:
            yield bytes.fromhex(word.strip("-"))
        else:
            yield word if name == "column" else int(word)


def trace(case: Iterable[str]) -> list[str]:
    """The calls with the second reader's results, each after its steps, which are indented."""
    calls = [line.partition(" =")[0].split() for line in case if line.strip()[:1] not in ("", "#")]
    machine = Machine([rows.StoredRow(*map(int, call[1:])) for call in calls if call[0] == "row"])
    lines: list[str] = []
    with ExitStack() as patches:
        for owner, name, watch in WATCHED:
            stand_in = watching(lines.append, getattr(owner, name), watch)
            patches.enter_context(patch.object(owner, name, stand_in))
        for name, *words in calls:
            result = getattr(machine, name.replace("-", "_"))(*arguments_of(name, words))
            answer = "" if result is None else f" = {listed(result, ' ')}"
            lines.append(f"{name} {' '.join(words)}{answer}".rstrip())
    return lines
