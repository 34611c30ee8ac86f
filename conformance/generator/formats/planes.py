"""The plan and the streams of one plane, as in spec/tiles.md."""
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from math import isqrt

from .basics import bit_string, string, varints, zigzag
from .style import Style

#: A cell, as its record and its sample.
Place = tuple[int, int]
CALL, RECORD, GAPS, LABEL, PREVIOUS, PREDICTION, VALUE, SYMBOL = range(8)


def gamma(value: int) -> list[tuple[int, int]]:
    length = value.bit_length()
    return [(0, length), (1, 1), (value - (1 << length >> 1), max(length - 1, 0))]


def level(value: int, precision: int) -> int:
    moved = min(value, 2**22) + (1 << precision)
    shift = moved.bit_length() - 1 - precision
    return (shift << precision) + (moved >> shift) - (1 << precision)


def folded(value: int, prediction: int) -> int:
    return value if value > 2 * prediction else zigzag(value - prediction)


def frequencies_of(roots: list[int], bits: int) -> list[int]:
    total = sum(root * root for root in roots)
    spare = (1 << bits) - sum(root > 0 for root in roots)
    claims = [0, *accumulate(max(0, (root * root << bits) - total) for root in roots)]
    due = [claim * spare // claims[-1] for claim in claims]
    return [(root > 0) + due[token + 1] - due[token] for token, root in enumerate(roots)]


@dataclass
class Plane:
    """The defaults are the plainest plan."""
    #: The live cells, in the order in which a tile decodes them.
    values: dict[Place, int] = field(default_factory=dict)
    records: list[int] = field(default_factory=list)
    shift: int = 0
    terms: list[int] = field(default_factory=list)
    #: For each class, the terms' weights and then the constant.
    classes: list[list[int]] = field(default_factory=list)
    #: Each is a tap, a precision, the lowest level and the number of levels.
    contexts: list[tuple[int, int, int, int]] = field(default_factory=list)
    keys: list[int] = field(default_factory=list)
    lanes: int = 8
    bits: int = 12
    precision: int = 3
    #: Contexts share a table in runs of this many.
    run: int = 1
    symbols: dict[Place, int] = field(default_factory=dict)
    #: In place of the true tokens and tables.
    false_tables: bytes | None = None

    def draw(self, style: Style, earlier: int) -> None:
        def tap(*barred: int) -> int:
            kind = style.pick([k for k in range(8 if earlier else VALUE) if k not in barred])
            return kind + 8 * (1 + style.below(min(earlier, 4)) if kind >= VALUE else 0)

        if classes := style.pick([0, 1, 3, 8]):
            self.shift = style.pick([0, 2, 8])
            self.terms = [tap(PREDICTION) for _ in range(style.below(5))]
            self.classes = [[style.pick([0, 1, -1, 3, 256, 2**29]) for _ in [*self.terms, 0]]
                            for _ in range(classes)]
        self.contexts = [(tap(), style.below(9), style.below(3), 1 + style.below(9))
                         for _ in range(style.below(3))]
        self.keys = [tap() for _ in range(style.pick([0, 0, 1, 3]))]
        self.lanes, self.bits = style.pick([8, 16, 32]), 8 + style.below(5)
        self.precision, self.run = style.below(3), 1 + style.below(3)

    def model(self, tap: Callable[[int, Place], int], width: int) -> dict[Place, int]:
        """Finds the symbols, and returns the contexts."""
        contexts: dict[Place, int] = {}
        guesses: dict[tuple[int, int], int] = {}
        for place, value in self.values.items():
            prediction = context = key = 0
            if self.classes:
                *weights, total = self.classes[min(tap(CALL, place), len(self.classes) - 1)]
                total += sum(w * tap(term, place) for w, term in zip(weights, self.terms))
                prediction = total % 2**32 >> self.shift if total % 2**32 < 2**31 else 0
            for code, precision, lowest, count in self.contexts:
                found = level(prediction if code == PREDICTION else tap(code, place), precision)
                context = context * count + min(max(found - lowest, 0), count - 1)
            contexts[place] = context
            self.symbols[place] = folded(value, prediction) + bool(self.keys)
            for code in self.keys:
                found = prediction if code == PREDICTION else tap(code, place)
                key = ((key << 15 | key >> 17) + found) * 0x9E3779B1 % 2**32
            if self.keys and guesses.get((place[1] // width, key >> 20), 0) == value:
                self.symbols[place] = 0
            guesses[place[1] // width, key >> 20] = value
        return contexts

    def token_of(self, symbol: int) -> tuple[int, int]:
        """Its first symbol, and its extra bits."""
        extra = max(symbol.bit_length() - 1 - self.precision, 0)
        return symbol >> extra << extra, extra

    def head(self) -> bytes:
        out = varints(len(self.classes))
        if self.classes:
            out += varints(self.shift, len(self.terms), *self.terms,
                           *(zigzag(number) for each in self.classes for number in each))
        out += varints(len(self.contexts), *(number for each in self.contexts for number in each),
                       len(self.keys), *self.keys)
        if LABEL in (*self.terms, *self.keys, *(each[0] for each in self.contexts)):
            out += varints(*map(label_of, self.records))
        return out

    def encode(self, tap: Callable[[int, Place], int], samples: int,
               width: int) -> tuple[bytes, list[bytes]]:
        """The plan, and what the plane adds to each tile."""
        contexts, firsts = self.model(tap, width), range(0, samples, width)
        if len(set(self.symbols.values())) <= 1:
            only = max(self.symbols.values(), default=0)
            return self.head() + varints(0, only), [b"" for _ in firsts]
        tokens = sorted(set(map(self.token_of, self.symbols.values())))
        count = 1
        for each in self.contexts:
            count *= each[3]
        counts = [[0] * len(tokens) for _ in range(0, count, self.run)]
        for place, symbol in self.symbols.items():
            counts[contexts[place] // self.run][tokens.index(self.token_of(symbol))] += 1
        roots = [[isqrt(each) for each in table] if any(table) else [1] for table in counts]
        tables = [frequencies_of(table, self.bits) for table in roots]
        steps = {}
        for place, symbol in self.symbols.items():
            table, token = tables[contexts[place] // self.run], tokens.index(self.token_of(symbol))
            steps[place] = (sum(table[:token]), table[token], symbol, tokens[token][1])
        stored = self.false_tables or bit_string(self.table_bits(tokens, roots, count))
        return (self.head() + varints(self.lanes, self.bits) + string(stored),
                [string(self.stream(steps, range(first, min(samples, first + width))))
                 for first in firsts])

    def table_bits(self, tokens: list[tuple[int, int]], roots: list[list[int]],
                   contexts: int) -> Iterator[tuple[int, int]]:
        yield from gamma(len(tokens))
        end = before = 0
        for first, extra in tokens:
            yield from gamma(zigzag(extra - before)) + gamma((first >> extra) - (end >> extra))
            end, before = first + (1 << extra), extra
        for context in range(contexts):
            if context > 0:
                yield context % self.run == 0, 1
            if context % self.run == 0:
                table = roots[context // self.run]
                used = [token for token, root in enumerate(table) if root]
                listed = table[used[0]:used[-1] + 1]
                yield from gamma(used[0]) + gamma(len(listed) - 1)
                for root, last in zip(listed, [0, *listed]):
                    yield from gamma(zigzag(root - last))

    def stream(self, steps: dict[Place, tuple[int, int, int, int]], tile: range) -> bytes:
        # A step is a lane, and a stretch of 2^bits slots. Plain bits are a stretch of one slot.
        forward = []
        for record in self.records:
            for first in range(0, len(tile), self.lanes):
                cells = [(lane, steps[record, sample])
                         for lane, sample in enumerate(tile[first:first + self.lanes])
                         if (record, sample) in steps]
                forward += [(lane, start, size, self.bits) for lane, (start, size, _, _) in cells]
                for done in (0, 16):
                    for lane, (_, _, symbol, extra) in cells:
                        bits = min(max(extra - done, 0), 16)
                        forward.append((lane, (symbol >> done) % (1 << bits), 1, bits))
        states, words = [2**16] * min(self.lanes, len(tile)), b""
        for lane, start, size, bits in reversed(forward):
            state = states[lane]
            if state >= size << 32 - bits:
                words = (state % 2**16).to_bytes(2, "little") + words
                state >>= 16
            states[lane] = (state // size << bits) + state % size + start
        return varints(*(state - 2**16 for state in states)) + words


def label_of(record: int) -> int:
    """Any number will do."""
    return record * record % 41
