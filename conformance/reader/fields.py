"""spec/tables.md, "Fields": taps, the four codings, and the step from symbol to value."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import repeat

from .codecs import CountedStream, NumberModel, RangeDecoder
from .container import within
from .conventions import U64, Cursor, check, coarse, fold, unzigzag, zigzag


@dataclass
class Field:
    rows: list[int]
    values: list[int]
    residuals: list[int] | None = None
    """Kept only where the base is 2 or more."""


@dataclass
class Tap:
    field: Field
    lag: int
    view: int

    def at(self, row: int) -> int:
        entry = bisect_right(self.field.rows, row - self.lag) - 1
        if entry < 0:
            return 0
        if self.view == 0:
            return self.field.values[entry]
        if self.view == 2 and self.field.residuals is not None:
            return self.field.residuals[entry]
        return coarse(self.field.values[entry])


def context(taps: list[Tap], row: int) -> int:
    c = 0
    for tap in taps:
        c = fold(c, tap.at(row))
    return c


@dataclass
class FieldReader:
    """Reads the fields of one table."""

    plan: Cursor
    streams: Cursor
    known: list[Field]
    entries: int = 0

    def read(self, rows: list[int], scales: list[int] | None = None) -> list[int]:
        self.entries = within("table_values", self.entries + len(rows), "a table's values")
        first = self.plan.byte()
        coding, base, signed, guesses = first & 3, first >> 2 & 7, first >> 5 & 1, first >> 6 & 1
        check(base <= 5 and first < 128, "field-plan", f"a field's first byte is {first}")
        field = Field(rows, [], [] if base >= 2 else None)
        taps = [self.tap(field) for least in (2, 3) if base >= least]

        # The symbols come lazily, since each may depend on the values before it.
        symbols: Iterator[int]
        if coding == 0:
            symbols = repeat(self.plan.varint(), len(rows))
        elif coding == 1:
            symbols = varints(self.stream(), len(rows))
        elif coding == 2:
            bound, depth, n = self.plan.varint(), self.plan.byte(), self.plan.byte()
            check(1 <= n <= 4, "field-plan", f"a field has {n} tap lists")
            lists = [self.tap_list(field, 3) for _ in range(n)]
            model = NumberModel(RangeDecoder(self.stream()), n, depth)
            symbols = modelled(model, rows, lists, bound, bool(signed), bool(guesses))
        else:
            selector = self.tap_list(field, 1)
            guess_taps = self.tap_list(field, 3) if guesses else None
            symbols = counted(CountedStream(self.stream()), rows, selector, guess_taps)

        fill(field, map(unzigzag, symbols) if signed else symbols, base, taps, scales)
        self.known.append(field)
        return field.values

    def stream(self) -> bytes:
        return self.streams.take(self.plan.varint())

    def tap(self, own: Field) -> Tap:
        back = self.plan.varint()
        lag, view = divmod(self.plan.varint(), 4)
        check(back <= len(self.known) and lag < 2**32 and view <= 2 and (back > 0 or lag > 0),
              "field-plan", "a tap is out of range")
        return Tap(self.known[-back] if back else own, lag, view)

    def tap_list(self, own: Field, most: int) -> list[Tap]:
        length = self.plan.byte()
        check(length <= most, "field-plan", f"a tap list has {length} taps")
        return [self.tap(own) for _ in range(length)]


def fill(field: Field, differences: Iterator[int], base: int, taps: list[Tap],
         scales: list[int] | None) -> None:
    """From symbol to value."""
    novel = 0
    for entry, d in enumerate(differences):
        row = field.rows[entry]
        if base == 0:
            value = d
        elif base == 1:
            value = novel if d == 0 else d - 1
            novel += d == 0
        elif base == 2:
            value = d + taps[0].at(row)
        elif base == 3:
            value = d + taps[0].at(row) + taps[1].at(row)
        elif base == 4:
            value = d + taps[0].at(row) - taps[1].at(row)
        else:
            a, b = taps[0].at(row), taps[1].at(row)
            scale = scales[entry] if scales else 0
            value = d + (((a * 10**scale + b // 2) & U64) // b if b else 0)
        field.values.append(value & U64)
        if field.residuals is not None:
            field.residuals.append(coarse(zigzag(d)))


def varints(data: bytes, entries: int) -> Iterator[int]:
    """Coding 1."""
    stream = Cursor(data, "a field's stream")
    for _ in range(entries):
        yield stream.varint()
    stream.finish()


@dataclass
class Guess:
    key: int
    symbol: int
    history: int


def modelled(model: NumberModel, rows: list[int], lists: list[list[Tap]], bound: int,
             signed: bool, guesses: bool) -> Iterator[int]:
    """Coding 2."""
    def in_full(contexts: list[int]) -> int:
        size = model.number(bound, contexts)
        if not signed or size == 0:
            return size
        return (2 * size - model.flag(8, contexts)) & U64

    k = min(18, len(rows).bit_length() + 1)
    table: dict[int, Guess] = {}
    for row in rows:
        contexts = [context(taps, row) for taps in lists]
        key = contexts[-1]
        slot = table.get(key >> (64 - k))
        if not guesses:
            symbol = in_full(contexts)
        elif slot is None or slot.key != key:
            symbol = in_full(contexts)
            table[key >> (64 - k)] = Guess(key, symbol, 0)
        else:
            hit = model.flag(slot.history, [fold(each, slot.symbol) for each in contexts])
            symbol = slot.symbol if hit else in_full(contexts)
            if slot.history % 2 == 0:
                slot.symbol = symbol
            slot.history = (slot.history * 2 + hit) % 8
        yield symbol


def counted(stream: CountedStream, rows: list[int], selector: list[Tap],
            guess_taps: list[Tap] | None) -> Iterator[int]:
    """Coding 3."""
    last: defaultdict[int, int] = defaultdict(int)
    for row in rows:
        symbol = stream.next(min(sum(tap.at(row) for tap in selector), 63))
        if guess_taps is not None:
            slot = context(guess_taps, row) >> 52
            symbol = last[slot] = last[slot] if symbol == 0 else symbol - 1
        yield symbol
