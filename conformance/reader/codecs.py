"""spec/codecs.md: the counted stream, the range decoder and its models."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Sequence

from .conventions import U32, U64, Bits, Corrupt, Cursor, check, fold, unzigzag


class CountedStream:
    def __init__(self, data: bytes) -> None:
        stream = Cursor(data, "a counted stream")
        self.bits = Bits(stream.string())
        self.words = Bits(stream.rest())

        self.tokens: list[tuple[int, int]] = []
        base, extra = -1, 0
        for _ in range(self.number_up_to(256, "tokens")):
            base = (base + 2**extra + unzigzag(self.number())) & U64
            extra += unzigzag(self.number())
            check(0 <= extra <= 63, "counted-stream", "a token's extra bits are out of range")
            self.tokens.append((base, extra))

        # For each context and slot: the token, its frequency and its start.
        self.tables: dict[int, list[tuple[int, int, int]]] = {}
        for context in range(self.number_up_to(1024, "contexts")):
            listed = self.number_up_to(len(self.tokens), "tokens in a context")
            if listed:
                slots = self.tables[context] = []
                for token, frequency in enumerate(self.read_frequencies(listed)):
                    slots += [(token, frequency, len(slots))] * frequency
        self.state = self.words.take(32)

    def number(self) -> int:
        n = 0
        while self.bits.take(1) == 0:
            n += 1
            check(n <= 64, "counted-stream", "a number has more than 64 bits")
        return (1 << (n - 1)) + self.bits.take(n - 1) if n else 0

    def number_up_to(self, most: int, what: str) -> int:
        count = self.number()
        check(count <= most, "counted-stream", f"there are too many {what}")
        return count

    def read_frequencies(self, listed: int) -> list[int]:
        roots = []
        root = 0
        for _ in range(listed):
            root += unzigzag(self.number())
            check(0 <= root <= 65535, "counted-stream", "a root is out of range")
            roots.append(root)
        check(root > 0, "counted-stream", "a context's last root is 0")
        total = sum(root * root for root in roots)
        spare = 4096 - sum(root > 0 for root in roots)
        frequencies = [1 + root * root * spare // total if root else 0 for root in roots]
        frequencies[roots.index(max(roots))] += 4096 - sum(frequencies)
        return frequencies

    def next(self, context: int) -> int:
        if context not in self.tables:
            raise Corrupt("counted-stream", f"context {context} has no table")
        slot = self.state & 4095
        token, frequency, start = self.tables[context][slot]
        self.state = frequency * (self.state >> 12) + slot - start
        if self.state < 65536:
            self.state = self.state << 16 | self.words.take(16)
        base, extra = self.tokens[token]
        return (base + self.bits.take(extra)) & U64 if extra else base


class RangeDecoder:
    def __init__(self, data: bytes) -> None:
        self.bytes = iter(data[4:])
        self.range = U32
        self.code = int.from_bytes(data[:4].ljust(4, b"\0"), "big")

    def refill(self) -> None:
        while self.range < 2**24:
            self.range <<= 8
            self.code = (self.code << 8 | next(self.bytes, 0)) & U32

    def bit(self, chance: int) -> int:
        bound = self.range * chance >> 16
        if self.code < bound:
            self.range = bound
            result = 1
        else:
            self.code -= bound
            self.range -= bound
            result = 0
        self.refill()
        return result

    def uniform(self, count: int) -> int:
        self.range //= count
        value = min(self.code // self.range, count - 1)
        self.code -= value * self.range
        self.refill()
        return value


class Counter:
    __slots__ = ("p", "seen")

    def __init__(self) -> None:
        self.p = 2**21
        self.seen = 0

    def chance(self) -> int:
        return max(self.p >> 6, 1)

    def learn(self, bit: int, memory: int) -> None:
        self.p += ((2**22 - 1) * bit - self.p) * (131072 // (2 * self.seen + 3)) >> 16
        if self.seen < memory:
            self.seen += 1


Counters = defaultdict[Hashable, Counter]


def new_counters() -> Counters:
    """An array of counters, of any dimensions. Each is made when it is first used."""
    return defaultdict(Counter)


KNOTS = (32768, 40793, 47911, 53581, 57724, 60565, 62428, 63615, 64357, 64816, 65097, 65269,
         65374, 65438, 65476, 65500, 65514, 65523, 65528, 65531, 65533, 65534, 65535)
SQUASH = [(KNOTS[x // 128] * (128 - x % 128) + KNOTS[x // 128 + 1] * (x % 128) + 64) // 128
          for x in range(2816)]
UPPER_STRETCH = [bisect_left(SQUASH, c) for c in range(32768, 65536)]
STRETCH = [-x for x in reversed(UPPER_STRETCH)] + UPPER_STRETCH
CONFIDENCE = [sum(seen > step for step in (1, 2, 4, 12, 48)) for seen in range(1024)]


class Mixer:
    def __init__(self, decoder: RangeDecoder, inputs: int, memory: int, shift: int) -> None:
        self.decoder = decoder
        self.memory = memory
        self.shift = shift
        self.weights: defaultdict[int, list[list[int]]] = defaultdict(
            lambda: [[65536 // inputs] * 6 for _ in range(inputs)])

    def decode(self, counters: Sequence[Counter], weight_set: int) -> int:
        inputs = []
        x = 0
        for counter, weights in zip(counters, self.weights[weight_set]):
            stretched = STRETCH[counter.p >> 6]
            level = CONFIDENCE[counter.seen]
            x += weights[level] * stretched
            inputs.append((counter, weights, level, stretched))
        x >>= 16
        chance = SQUASH[min(x, 2815)] if x >= 0 else 65536 - SQUASH[min(-x, 2815)]
        result = self.decoder.bit(chance)
        error = result * 65536 - chance
        half = 1 << (self.shift - 1)
        for counter, weights, level, stretched in inputs:
            weights[level] += (stretched * error + half) >> self.shift
            counter.learn(result, self.memory)
        return result


class CounterMap:
    def __init__(self) -> None:
        self.buckets: dict[int, Counters] = {}

    def bucket(self, context: int) -> Counters:
        key = context >> 32 | 1
        if key not in self.buckets:
            if len(self.buckets) == 2**17:
                self.buckets.clear()
            self.buckets[key] = new_counters()
        return self.buckets[key]


class NumberModel:
    def __init__(self, decoder: RangeDecoder, contexts: int, depth: int) -> None:
        self.decoder = decoder
        self.depth = depth
        self.maps = [CounterMap() for _ in range(contexts)]
        self.mixer = Mixer(decoder, contexts, 255, 14)

    def buckets(self, contexts: Sequence[int], group: int) -> list[Counters]:
        return [each.bucket(fold(context, group)) for each, context in zip(self.maps, contexts)]

    def flag(self, kind: int, contexts: Sequence[int]) -> int:
        return self.mixer.decode([bucket[kind] for bucket in self.buckets(contexts, 0)], 15 + kind)

    def number(self, maximum: int, contexts: Sequence[int]) -> int:
        longest = maximum.bit_length()
        n = longest.bit_length()
        length = self.digits(longest, n, n, 128 + n, 0, contexts)
        if not length:
            return length
        one = 1 << (length - 1)
        return one + self.digits(min(maximum - one, one - 1), length - 1, self.depth, length, 7,
                                 contexts)

    def digits(self, maximum: int, n: int, modelled: int, tag: int, sets: int,
               contexts: Sequence[int]) -> int:
        result = 0
        for done in range(min(n, modelled)):
            if done % 4 == 0:
                buckets = self.buckets(contexts, ((result >> n) * 16 + done // 4) * 256 + tag)
                node = 1
            n -= 1
            bit = 0
            if result + (1 << n) <= maximum:
                bit = self.mixer.decode([each[node - 1] for each in buckets], sets + min(done, 7))
            result += bit << n
            node = 2 * node + bit
        while n > 0:
            k = min(n, 12)
            n -= k
            result += self.decoder.uniform(min((maximum - result) >> n, 2**k - 1) + 1) << n
        return result


class TextModel:
    def __init__(self, data: bytes, size: int) -> None:
        decoder = RangeDecoder(data)
        self.maps = [CounterMap() for _ in range(6)]
        self.byte_mixer = Mixer(decoder, len(self.maps), 255, 14)
        self.hit_mixer = Mixer(decoder, 3, 1023, 14)
        self.a, self.b, self.c = new_counters(), new_counters(), new_counters()
        self.k = max(8, min(size.bit_length(), 22))
        self.long: defaultdict[int, int] = defaultdict(int)
        self.short: defaultdict[int, int] = defaultdict(int)
        self.recent = self.older = self.word = self.next = self.trust = self.history = 0
        self.text = bytearray()

    def decode_byte(self) -> int:
        recent = self.recent
        expected = self.text[self.next] if self.next else 0
        if self.trust >= 32 and self.hit_mixer.decode(
                [self.a[self.trust],
                 self.b[fold(expected, recent % 2**8) >> 48],
                 self.c[fold(fold(0, expected), recent % 2**48) >> 48]], 0):
            return expected
        level = min(self.trust // 4, 8)
        contexts = [fold(0, context) for context in (
            recent % 2**8, recent % 2**16, recent % 2**24, recent % 2**40, self.word,
            (level * 8 + self.history) * 256 + expected)]
        known = 1
        for place in range(7, -1, -1):
            if place in (7, 3):
                buckets = [each.bucket(fold(context, known))
                           for each, context in zip(self.maps, contexts)]
                node = 1
            weight_set = level + 1 if (expected + 256) >> (place + 1) == known else 0
            bit = self.byte_mixer.decode([bucket[node] for bucket in buckets], weight_set)
            known = 2 * known + bit
            node = 2 * node + bit
        return known - 256

    def append(self, byte: int) -> None:
        self.text.append(byte)
        self.older = (self.older << 8 | self.recent >> 56) & U64
        self.recent = (self.recent << 8 | byte) & U64
        self.word = fold(self.word, byte) if self.text[-1:].isalnum() else byte

        hit = self.next != 0 and self.text[self.next] == byte
        if self.next != 0:
            self.next += 1
        self.trust = min(self.trust + 1, 255) if hit else min(self.trust, 64) // 4
        self.history = (self.history * 2 + hit) % 8
        self.consider(self.long, fold(fold(0, self.recent), self.older) >> (64 - self.k))
        self.consider(self.short, fold(0, self.recent % 2**40) >> (64 - self.k))

    def consider(self, array: defaultdict[int, int], slot: int) -> None:
        text = self.text
        place = array[slot]
        array[slot] = len(text)
        longest = min(place, 40)
        if longest <= self.trust:  # No match could win, so do not measure it.
            return
        length = 0
        while length < longest and text[place - 1 - length] == text[-1 - length]:
            length += 1
        if length > self.trust:
            self.next, self.trust = place, length


def decode_text(data: bytes, size: int) -> bytes:
    model = TextModel(data, size)
    for _ in range(size):
        model.append(model.decode_byte())
    return bytes(model.text)
