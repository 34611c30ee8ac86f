"""spec/tiles.md, "TILE": a plane's stream, and the decoding of its rows within one tile."""

from dataclasses import dataclass
from itertools import groupby

from .conventions import U32, Corrupt, Cursor, check, unzigzag
from .planes import (CALL, GAPS, LABEL, LAST_VALUE, OTHER_VALUE, PREDICTION, RECORD, Plan,
                     PlaneTap, Slots)


class Lanes:
    """A stream: rANS decoders that take turns at one series of words."""

    def __init__(self, data: bytes, plan: Plan, width: int) -> None:
        stream = Cursor(data, "a tile's stream")
        self.lanes, self.bits = plan.lanes, plan.bits
        self.x = [stream.varint() + 2**16 for _ in range(min(plan.lanes, width))]
        check(max(self.x) < 2**32, "tile-stream", "a state has more than 32 bits")
        words = stream.rest()
        self.words = (low | high << 8 for low, high in zip(words[::2], words[1::2]))

    def refill(self, lane: int, x: int) -> None:
        if x < 2**16:
            word = next(self.words, None)
            if word is None:
                raise Corrupt("tile-stream", "a stream runs out of words")
            x = x << 16 | word
        self.x[lane] = x

    def decode_round(self, tables: dict[int, Slots], symbols: list[int]) -> None:
        """`tables` has the table of each live cell of the round."""
        extras = {}
        for cell, table in tables.items():
            x = self.x[cell % self.lanes]
            slot = x % 2**self.bits
            token, frequency, start = table[slot]
            self.refill(cell % self.lanes, frequency * (x >> self.bits) + slot - start)
            symbols[cell] = token.high << token.extra
            extras[cell] = token.extra
        for done in (0, 16):
            for cell, extra in extras.items():
                if extra > done:
                    n = min(extra - done, 16)
                    x = self.x[cell % self.lanes]
                    symbols[cell] += x % 2**n << done
                    self.refill(cell % self.lanes, x >> n)


@dataclass
class PlaneRow:
    symbols: list[int]
    values: list[int]


@dataclass
class TileRecord:
    """What is known of a record within a tile."""

    number: int
    calls: list[int]
    rows: dict[int, PlaneRow]
    """Those decoded so far, by plane."""


def level(x: int, precision: int) -> int:
    y = min(x, 2**22) + (1 << precision)
    s = y.bit_length() - 1 - precision
    return (s << precision) + (y >> s) - (1 << precision)


def unfold(z: int, prediction: int) -> int:
    return z if z > 2 * prediction else prediction + unzigzag(z)


class TilePlane:
    """A plane within one tile, with all that goes on from row to row."""

    def __init__(self, number: int, plan: Plan, tile: Cursor, width: int) -> None:
        self.number = number
        self.plan = plan
        self.width = width
        self.stream = Lanes(tile.string(), plan, width) if plan.lanes else None
        self.guess: dict[int, int] = {}
        self.labels = iter(plan.labels)
        self.last_values = [0] * width

    def decode_row(self, record: TileRecord, gaps: int, live: list[int]) -> PlaneRow:
        plan, width = self.plan, self.width
        predictions = [0] * width
        known = {CALL: record.calls, RECORD: [record.number] * width, GAPS: [gaps] * width,
                 LABEL: [next(self.labels, 0)] * width, LAST_VALUE: self.last_values,
                 PREDICTION: predictions}

        def read(tap: PlaneTap) -> list[int]:
            if tap.kind in known:
                return known[tap.kind]
            other = record.rows.get(self.number - tap.back)
            if other is None:
                return [0] * width
            return other.values if tap.kind == OTHER_VALUE else other.symbols

        if plan.classes:
            terms = list(map(read, plan.terms))
            for cell in live:
                *weights, constant = plan.classes[min(record.calls[cell], len(plan.classes) - 1)]
                total = (constant + sum(w * term[cell] for w, term in zip(weights, terms))) & U32
                predictions[cell] = total >> plan.shift if total < 2**31 else 0

        contexts = [0] * width
        for tap, precision, lowest, levels in plan.contexts:
            contexts = [context * levels + min(max(level(x, precision) - lowest, 0), levels - 1)
                        for context, x in zip(contexts, read(tap))]

        symbols = self.decode_symbols(live, contexts)
        self.last_values = self.values(live, symbols, predictions, list(map(read, plan.keys)))
        return PlaneRow(symbols, self.last_values)

    def decode_symbols(self, live: list[int], contexts: list[int]) -> list[int]:
        plan = self.plan
        symbols = [0] * self.width
        if self.stream is None:
            for cell in live:
                symbols[cell] = plan.only
        else:
            for _, cells in groupby(live, lambda cell: cell // plan.lanes):
                self.stream.decode_round({cell: plan.tables[contexts[cell]] for cell in cells},
                                         symbols)
        return symbols

    def values(self, live: list[int], symbols: list[int], predictions: list[int],
               keys: list[list[int]]) -> list[int]:
        values = [0] * self.width
        for cell in live:
            symbol = symbols[cell]
            if not keys:
                values[cell] = unfold(symbol, predictions[cell])
                continue
            h = 0
            for key in keys:
                h = ((h << 15 | h >> 17) + key[cell]) * 0x9E3779B1 & U32
            if symbol:
                self.guess[h >> 20] = unfold(symbol - 1, predictions[cell])
            values[cell] = self.guess.get(h >> 20, 0)
        return values
