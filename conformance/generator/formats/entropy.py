"""Encoders for the counted stream and for NumberModel, after spec/codecs.md."""
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass

from .basics import MASK, bit_string, fixed, fold, string, zigzag

KNOTS = [32768, 40793, 47911, 53581, 57724, 60565, 62428, 63615, 64357, 64816, 65097, 65269,
         65374, 65438, 65476, 65500, 65514, 65523, 65528, 65531, 65533, 65534, 65535]
SQUASH = [(KNOTS[x // 128] * (128 - x % 128) + KNOTS[x // 128 + 1] * (x % 128) + 64) // 128
          for x in range(2816)]


def counted_numbers(*values: int) -> list[tuple[int, int]]:
    """The bits that `number()` reads back as these values."""
    bits = []
    for value in values:
        length = value.bit_length()
        bits.append((1 << length, length + 1))
        if length > 1:
            bits.append((value - (1 << length - 1), length - 1))
    return bits


def counted_stream(items: list[tuple[int, int]]) -> bytes:
    """Codes pairs of a context and a value. A value's token is its bit length."""
    tokens = max((value.bit_length() + 1 for _, value in items), default=0)
    bits = counted_numbers(tokens)
    for token in range(tokens):
        bits += counted_numbers(0, zigzag(token > 1))
    roots: list[list[int]] = [[] for _ in range(max((c + 1 for c, _ in items), default=0))]
    for context, value in items:
        root, token = roots[context], value.bit_length()
        root += [0] * (token + 1 - len(root))
        root[token] = min(root[token] + 1, 65535)
    bits += counted_numbers(len(roots))
    frequencies = []
    for root in roots:
        bits += counted_numbers(len(root), *(zigzag(b - a) for a, b in zip([0] + root, root)))
        spare, total = 4096 - sum(r > 0 for r in root), sum(r * r for r in root)
        shares = [r and 1 + r * r * spare // total for r in root]
        if root:
            shares[root.index(max(root))] += 4096 - sum(shares)
        frequencies.append(shares)
    bits += [(value - (1 << value.bit_length() - 1), value.bit_length() - 1)
             for _, value in items if value > 1]
    state, words = 65536, []
    for context, value in reversed(items):
        *before, frequency = frequencies[context][:value.bit_length() + 1]
        if state >> 20 >= frequency:
            words.append(fixed(state, 2))
            state >>= 16
        state = state // frequency * 4096 + state % frequency + sum(before)
    return string(bit_string(bits)) + fixed(state, 4) + b"".join(reversed(words))


@dataclass
class Counter:
    chance: int = 2**21
    seen: int = 0

    def stretched(self) -> int:
        chance = self.chance >> 6
        if chance >= 32768:
            return bisect_left(SQUASH, chance)
        return -bisect_left(SQUASH, 65535 - chance)

    def learn(self, bit: int) -> None:
        self.chance += ((2**22 - 1) * bit - self.chance) * (131072 // (2 * self.seen + 3)) >> 16
        self.seen = min(self.seen + 1, 255)


Bucket = defaultdict[int, Counter]


class NumberEncoder:
    """NumberModel with its range coder."""

    def __init__(self, inputs: int, depth: int) -> None:
        self.depth = depth
        self.low, self.range, self.size = 0, 2**32 - 1, 4
        self.maps: list[dict[int, Bucket]] = [{} for _ in range(inputs)]
        self.weights: dict[tuple[int, int, int], int] = defaultdict(lambda: 65536 // inputs)

    def finish(self) -> bytes:
        return self.low.to_bytes(self.size, "big")

    def flag(self, kind: int, contexts: list[int], value: int) -> None:
        self._mix(self._buckets(contexts, 0), kind, 15 + kind, value)

    def number(self, maximum: int, contexts: list[int], value: int) -> None:
        longest, length = maximum.bit_length(), value.bit_length()
        size = longest.bit_length()
        self._digits(longest, size, size, 128 + size, 0, contexts, length)
        if length > 1:
            one = 1 << length - 1
            self._digits(min(maximum - one, one - 1), length - 1, self.depth, length, 7, contexts,
                         value - one)

    def _narrow(self, skipped: int, kept: int) -> None:
        self.low += skipped
        self.range = kept
        while self.range < 2**24:
            self.low, self.range, self.size = self.low << 8, self.range << 8, self.size + 1

    def _buckets(self, contexts: list[int], group: int) -> list[Bucket]:
        keys = [fold(context, group) >> 32 | 1 for context in contexts]
        for known, key in zip(self.maps, keys):
            if key not in known and len(known) == 2**17:
                known.clear()
        return [known.setdefault(key, defaultdict(Counter)) for known, key in zip(self.maps, keys)]

    def _mix(self, buckets: list[Bucket], node: int, weight_set: int, bit: int) -> None:
        counters = [bucket[node] for bucket in buckets]
        inputs = {(weight_set, i, sum(counter.seen > step for step in (1, 2, 4, 12, 48))):
                  counter.stretched() for i, counter in enumerate(counters)}
        total = sum(self.weights[key] * value for key, value in inputs.items()) >> 16
        chance = SQUASH[min(total, 2815)] if total >= 0 else 65536 - SQUASH[min(-total, 2815)]
        bound = self.range * chance >> 16
        if bit:
            self._narrow(0, bound)
        else:
            self._narrow(bound, self.range - bound)
        for key, value in inputs.items():
            self.weights[key] += value * (bit * 65536 - chance) + 2**13 >> 14
        for counter in counters:
            counter.learn(bit)

    def _digits(self, maximum: int, left: int, modelled: int, tag: int, sets: int,
                contexts: list[int], value: int) -> None:
        result = 0
        for done in range(min(left, modelled)):
            if done % 4 == 0:
                group, node = ((result >> left) * 16 + done // 4) * 256 + tag & MASK, 1
                buckets = self._buckets(contexts, group)
            left -= 1
            bit = value >> left & 1
            if result + (1 << left) <= maximum:
                self._mix(buckets, node - 1, sets + min(done, 7), bit)
            result, node = result + (bit << left), 2 * node + bit
        while left > 0:
            width = min(left, 12)
            left -= width
            share = self.range // (min(maximum - result >> left, 2**width - 1) + 1)
            digit = (value >> left) % 2**width
            self._narrow(digit * share, share)
            result += digit << left
