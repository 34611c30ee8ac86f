"""spec/path-codecs.md: the two codecs of paths. That of DNA is in `dna`."""

from collections import defaultdict
from typing import NamedTuple

from .codecs import Mixer, NumberModel, RangeDecoder, new_counters
from .conventions import Bits, Corrupt, Cursor, check, fold, unzigzag
from .edges import EdgeMap, Path

STOP, ESC = 0, 1

Codebook = dict[tuple[int, int], int]
"""The symbol of each word, by the length of its code and the code."""


def read_codebook(payload: Cursor, nodes: int) -> Codebook:
    words = []
    symbol = -1
    for _ in range(payload.varint()):
        symbol += 1 + payload.varint()
        length = payload.byte()
        check(symbol < 4 * nodes + 2 and length <= 32, "codebook", "a word is out of range")
        words.append((length, symbol))
    book = {}
    code = previous = 0
    for length, symbol in sorted(words):
        code <<= length - previous
        previous = length
        check(code < 2**length, "codebook", "the lengths are not those of a prefix code")
        book[length, code] = symbol
        code += 1
    return book


class MarkovHuffman:
    """Path codec 0. The context START has the number 2N."""

    def __init__(self, payload: Cursor, edge_map: EdgeMap) -> None:
        self.edge_map = edge_map
        self.start = 2 * edge_map.nodes
        alpha, flags = payload.varint(), payload.byte()
        check(alpha <= 10**9 and flags <= 3, "codebook", "alpha or the flags are out of range")
        books: list[Codebook] = [{(0, 0): ESC} if flags & 2 else {}]
        books += [read_codebook(payload, edge_map.nodes) for _ in range(payload.varint())]
        numbers = [payload.varint() for _ in range(self.start + 1)]
        check(max(numbers) < len(books), "codebook", "a context's codebook does not exist")
        payload.finish()
        self.books = [books[number] for number in numbers]

        for context, book in enumerate(self.books):
            for symbol in book.values():
                if symbol not in (STOP, ESC):
                    self.check_step(context, self.step(context, symbol))
        self.check_no_cycle()

    def step(self, context: int, symbol: int) -> int:
        return (0 if context == self.start else context) + unzigzag(symbol - 2)

    def check_step(self, context: int, step: int) -> None:
        check(0 <= step < self.start, "path-edge", "a step does not exist")
        check(context == self.start or (context, step) in self.edge_map.edge_of, "path-edge",
              "a step follows no arc")

    def check_no_cycle(self) -> None:
        reached_from: dict[int, int] = {}
        for origin in range(self.start):
            step = origin
            while step not in reached_from and self.books[step].get((0, 0), STOP) > ESC:
                reached_from[step] = origin
                step = self.step(step, self.books[step][0, 0])
            check(reached_from.get(step) != origin, "zero-bit-cycle",
                  "words of length 0 form a cycle")

    def read_symbol(self, bits: Bits, context: int) -> int:
        book = self.books[context]
        length = code = 0
        while (length, code) not in book:
            check(length < 32 and bits.left() > 0, "path-code", "a path's bits are no code")
            length, code = length + 1, 2 * code + bits.take(1)
        return book[length, code]

    def decode_path(self, data: bytes, steps: int) -> Path:
        bits = Bits(data)
        path: Path = []
        context = self.start
        while (symbol := self.read_symbol(bits, context)) != STOP:
            if symbol == ESC:
                step = bits.take(self.start.bit_length())
                check(bits.left() >= 0, "path-code", "a path ends inside an escape")
                if step == self.start:
                    break
                self.check_step(context, step)
            else:
                step = self.step(context, symbol)
            check(len(path) < steps, "path-length", "a path has more steps than PLST gives")
            path.append(step)
            context = step
        check(len(path) == steps, "path-length", "a path has fewer steps than PLST gives")
        check(bits.left() < 8 and bits.take(bits.left()) == 0, "path-code",
              "a path goes on after its STOP")
        return path


class Visit(NamedTuple):
    fork: int
    past: int
    arc: int


def level(run: int) -> int:
    return min(run.bit_length(), 11)


class Haplotypes:
    """Path codec 1: the state of one batch."""

    def __init__(self, data: bytes, edge_map: EdgeMap) -> None:
        self.edge_map = edge_map
        self.decoder = RangeDecoder(data)
        self.visits: list[Visit] = []
        self.visits_of_fork: defaultdict[int, list[int]] = defaultdict(list)
        self.streak: defaultdict[int, int] = defaultdict(int)
        self.by_arc, self.by_guide, self.by_streak = new_counters(), new_counters(), new_counters()
        self.mixer = Mixer(self.decoder, 3, 255, 13)
        self.numbers = NumberModel(self.decoder, 2, 32)

    def decode_path(self, steps: int) -> Path:
        graph, visits = self.edge_map, self.visits
        check(graph.nodes > 0, "path-edge", "a path has steps, but there are no nodes")
        contexts = (0, 0)
        is_reversed = self.numbers.flag(0, contexts)
        s = self.numbers.number(2 * graph.nodes - 1, contexts)
        path = [s]
        past = run = misses = 0
        guide: int | None = None
        while len(path) < steps:
            if graph.ways[s] == 0:
                raise Corrupt("path-edge", "a path goes on from a step with no way out")
            arc = graph.first[s]
            if graph.ways[s] > 1:
                if guide is None or visits[guide].fork != s:
                    guide, run = self.find_guide(s, past)
                advised = None if guide is None else visits[guide].arc
                if graph.ways[s] == 2 and advised is not None:
                    arc = self.choose_with_streak(s, advised, run, misses)
                else:
                    arc = self.choose(s, advised, run, misses)
                self.visits_of_fork[s].append(len(visits))
                visits.append(Visit(s, past, arc))
                past = past >> 1 | ((arc - graph.first[s]) & 1) << 63
                misses += (0 if arc == advised else 256) - (misses >> 4)
                guide = guide + 1 if guide is not None and arc == advised else None
                run += 1
            s = graph.arcs[arc][1]
            path.append(s)
        return [step ^ 1 for step in reversed(path)] if is_reversed else path

    def choose_with_streak(self, s: int, advised: int, run: int, misses: int) -> int:
        """The choice where `keeps_streak` holds."""
        streak = self.streak[advised]
        if streak >= 8 and run >= 16:
            counter = self.by_streak[streak.bit_length(), level(run)]
            strays = self.decoder.bit(counter.chance())
            counter.learn(strays, 1023)
            other = 2 * self.edge_map.first[s] + 1 - advised
            arc = other if strays else advised
        else:
            arc = self.choose(s, advised, run, misses)
        self.streak[advised] = min(streak + 1, 255) if arc == advised else 0
        return arc

    def find_guide(self, s: int, past: int) -> tuple[int | None, int]:
        latest = self.visits_of_fork[s][-128:]
        if not latest:
            return None, 0
        guide = min(reversed(latest), key=lambda place: self.visits[place].past ^ past)
        return guide, 64 - (self.visits[guide].past ^ past).bit_length()

    def choose(self, s: int, advised: int | None, run: int, misses: int) -> int:
        first, last = self.edge_map.first[s], self.edge_map.first[s + 1] - 1
        trouble = min((misses >> 4).bit_length(), 7) // 2
        for asked in range(first, last):
            if asked - first == 8:
                offset = 0 if advised is None else advised - first + 1
                fork = fold(1, s)
                return asked + self.numbers.number(last - asked, (fork, fold(fork, offset)))
            advice = 0 if advised is None or advised < asked else 1 if advised == asked else 2
            if self.mixer.decode([self.by_arc[asked], self.by_arc[asked, advice],
                                  self.by_guide[level(run), trouble, advice]], advice):
                return asked
        return last
