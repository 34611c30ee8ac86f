"""The fields of spec/tables.md, under whatever plan a style draws."""
from bisect import bisect_right
from dataclasses import dataclass
from functools import reduce

from .basics import MASK, coarse, fold, varints, zigzag
from .entropy import NumberEncoder, counted_stream
from .style import Style

CODINGS = ["constant", "varints", "modelled", "counted"]


@dataclass
class Field:
    rows: list[int]
    values: list[int]
    scales: list[int] | None = None
    #: Only under a base of 2 or more.
    residuals: list[int] | None = None


def full_field(values: list[int]) -> Field:
    return Field(list(range(len(values))), values)


@dataclass
class Tap:
    field: Field
    back: int
    lag: int
    view: int

    def __bytes__(self) -> bytes:
        return varints(self.back, 4 * self.lag + self.view)

    def at(self, row: int) -> int:
        entry = bisect_right(self.field.rows, row - self.lag) - 1
        if entry < 0:
            return 0
        if self.view == 2 and self.field.residuals is not None:
            return self.field.residuals[entry]
        return coarse(self.field.values[entry]) if self.view else self.field.values[entry]


def context_of(taps: list[Tap], row: int) -> int:
    return reduce(fold, (tap.at(row) for tap in taps), 0)


class FieldWriter:
    def __init__(self, field: Field, known: list[Field], style: Style) -> None:
        self.field, self.known, self.style = field, known, style
        self.base = style.pick(style.bases)
        if self.base == 1 and MASK in field.values:
            self.base = 0
        self.signed = style.pick(style.signed)
        self.base_taps = [self.draw_tap() for _ in range((self.base >= 2) + (self.base >= 3))]
        self.symbols = self.find_symbols()

    def draw_tap(self) -> Tap:
        back = self.style.below(len(self.known) + 1) * (self.style.below(4) > 0)
        return Tap(self.known[-back] if back else self.field, back,
                   self.style.pick((0, 0, 1, 3)) + (back == 0), self.style.below(3))

    def draw_taps(self, most: int) -> list[Tap]:
        return [self.draw_tap() for _ in range(self.style.below(most + 1))]

    def prediction(self, entry: int) -> int:
        a, b, *_ = [tap.at(self.field.rows[entry]) for tap in self.base_taps] + [0, 0]
        if self.base == 5:
            scale: int = 10**self.field.scales[entry] if self.field.scales else 1
            return b and (a * scale + b // 2 & MASK) // b
        return a - b if self.base == 4 else a + b

    def find_symbols(self) -> list[int]:
        symbols, novel = [], 0
        self.field.residuals = [] if self.base >= 2 else None
        for entry, value in enumerate(self.field.values):
            difference = value - self.prediction(entry) & MASK
            if self.base == 1:
                difference = 0 if value == novel else value + 1
                novel += value == novel
            if self.field.residuals is not None:
                self.field.residuals.append(coarse(zigzag(difference)))
            symbols.append(zigzag(difference) if self.signed else difference)
        return symbols

    def counted(self, lists: list[list[Tap]]) -> bytes:
        items = []
        last: dict[int, int] = {}
        for row, symbol in zip(self.field.rows, self.symbols):
            coded = symbol
            if len(lists) == 2:
                slot = context_of(lists[1], row) >> 52
                coded = 0 if last.get(slot, 0) == symbol else symbol + 1
                last[slot] = symbol
            items.append((min(lists[0][0].at(row), 63) if lists[0] else 0, coded))
        return counted_stream(items)

    def modelled(self, lists: list[list[Tap]], bound: int, depth: int, guesses: bool) -> bytes:
        model = NumberEncoder(len(lists), depth)
        shift = 64 - min(18, len(self.symbols).bit_length() + 1)
        slots: dict[int, tuple[int, int, int]] = {}
        for row, symbol in zip(self.field.rows, self.symbols):
            contexts = [context_of(taps, row) for taps in lists]
            key, guess, history = slots.get(contexts[-1] >> shift, (-1, 0, 0))
            hit = False
            if guesses and key == contexts[-1]:
                hit = guess == symbol
                model.flag(history, [fold(context, guess) for context in contexts], hit)
                slots[key >> shift] = key, guess if history % 2 else symbol, (history * 2 + hit) % 8
            else:
                slots[contexts[-1] >> shift] = contexts[-1], symbol, 0
            if not hit:
                model.number(bound, contexts, self.size_of(symbol))
                if self.signed and symbol:
                    model.flag(8, contexts, symbol % 2)
        return model.finish()

    def size_of(self, symbol: int) -> int:
        return (symbol + 1) // 2 if self.signed else symbol

    def write(self) -> tuple[bytes, bytes]:
        """The field's part of the plan, and its stream."""
        style = self.style
        coding = style.pick(style.codings)
        if coding == "constant" and len(set(self.symbols)) > 1:
            coding = "varints"
        guesses = style.pick(style.guesses) and MASK not in self.symbols
        if coding == "counted":
            return self.coded(coding, guesses, [self.draw_taps(n) for n in (1, 3)[:1 + guesses]])
        if coding == "modelled":
            lists = [self.draw_taps(3) for _ in range(1 + style.below(4))]
            return self.coded(coding, guesses, lists, style.pick((0, 2, 6, 12)))
        return self.coded(coding, guesses, [])

    def coded(self, coding: str, guesses: bool, lists: list[list[Tap]],
              depth: int = 0) -> tuple[bytes, bytes]:
        """The same, for choices that are made."""
        self.style.used |= {f"field-{coding}", f"base-{self.base}"}
        self.style.used |= {"field-signed"} if self.signed else set()
        self.style.used |= {"field-guesses"} if guesses else set()
        plan = bytes([CODINGS.index(coding) + 4 * self.base + 32 * self.signed + 64 * guesses])
        plan += b"".join(map(bytes, self.base_taps))
        if coding == "constant":
            return plan + varints(max(self.symbols, default=0)), b""
        if coding == "varints":
            stream = varints(*self.symbols)
        elif coding == "counted":
            stream = self.counted(lists)
        else:
            bound = self.size_of(max(self.symbols, default=0))
            plan += varints(bound) + bytes([depth, len(lists)])
            stream = self.modelled(lists, bound, depth, guesses)
        for taps in lists:
            plan += bytes([len(taps)]) + b"".join(map(bytes, taps))
        return plan + varints(len(stream)), stream
