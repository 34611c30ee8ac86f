"""spec/path-codecs.md, "DNA"."""

from dataclasses import dataclass

from .codecs import Mixer, RangeDecoder, new_counters
from .conventions import U32, Cursor, Unsupported, check

LETTERS = bytes.maketrans(b"\0\1\2\3", b"ACGT")


def decode_dna(payload: Cursor, length: int) -> bytes:
    method = payload.byte()
    if method == 0:
        plain = payload.take(length)
        payload.finish()
        return plain
    if method > 2:
        raise Unsupported("graph-codec", f"DNA method {method} is not known")
    lower_case = read_runs(payload, length, bytes_each=0)
    letters = read_runs(payload, length, bytes_each=1)
    count = length - sum(end - start for start, end, _ in letters)
    codes = copies(payload, count) if method == 1 else modelled(payload.rest(), count)

    bases = Cursor(bytes(codes).translate(LETTERS), "the bases")
    text = bytearray()
    for start, end, byte in letters:
        text += bases.take(start - len(text)) + byte * (end - start)
    text += bases.rest()
    for start, end, _ in lower_case:
        text[start:end] = bytes(byte | 0x20 for byte in text[start:end])
    return bytes(text)


def read_runs(payload: Cursor, length: int, bytes_each: int) -> list[tuple[int, int, bytes]]:
    runs = []
    end = 0
    for _ in range(payload.varint()):
        start = end + payload.varint()
        end = start + payload.varint()
        check(end <= length, "dna-range", "a run leaves its sequence")
        runs.append((start, end, payload.take(bytes_each)))
    return runs


def copies(payload: Cursor, count: int) -> bytearray:
    """Method 1."""
    listing = Cursor(payload.string(), "the list of copies")
    literals = Cursor(bytes(byte >> shift & 3 for byte in payload.rest() for shift in (0, 2, 4, 6)),
                      "the literal bases")
    bases = bytearray()
    while listing.more():
        literal_count, length, source = listing.varint(), listing.varint(), listing.varint()
        check(len(bases) + literal_count + length <= count, "dna-range",
              "a copy passes the end of its sequence")
        bases += literals.take(literal_count)
        start = len(bases) - (source >> 1)
        check(0 <= start < len(bases), "dna-range", "a copy starts outside the bases so far")
        if source & 1:
            check(length <= start + 1, "dna-range", "a copy passes the start of its sequence")
            bases += bytes(3 - bases[start - i] for i in range(length))
        else:
            for i in range(length):
                bases.append(bases[start + i])
    bases += literals.take(count - len(bases))
    check(len(literals.rest()) < 4, "payload-size", "there are spare literal bases")
    return bases


@dataclass
class Repeat:
    bases: bytearray
    direction: int
    next: int = -1
    misses: int = U32

    def seen(self, position: int) -> int:
        return self.bases[position] if self.direction == 1 else 3 - self.bases[position]

    def guess(self) -> int:
        return 0 if self.next < 0 else self.seen(self.next)

    def doubt(self) -> int:
        return min(self.misses.bit_count(), 16)

    def follow(self, base: int) -> None:
        if self.next < 0:
            self.misses = U32
        else:
            self.misses = (self.misses * 2 + (self.guess() != base)) & U32
            self.next += self.direction

    def consider(self, candidate: int) -> None:
        if candidate == self.next or candidate < 32 or candidate + 32 >= len(self.bases):
            return
        missed = 0
        for back in range(32, 0, -1):
            differs = self.seen(candidate - self.direction * back) != self.bases[-back]
            missed = missed * 2 + differs
        if missed.bit_count() < self.misses.bit_count():
            self.next, self.misses = candidate, missed


def slot(key: int, width: int) -> int:
    return (key * 0x9E3779B1 % 2**24) >> (24 - width)


def modelled(data: bytes, count: int) -> bytearray:
    """Method 2. A tree is a key, and its counters are found by the key and their number."""
    bits = min(count.bit_length() + 1, 22)
    bases = bytearray()
    f, r = Repeat(bases, 1), Repeat(bases, -1)
    maps = [new_counters() for _ in range(5)]
    ends: dict[int, int] = {}
    mixer = Mixer(RangeDecoder(data), 5, 1023, 17)
    history = other = 0
    for known in range(1, count + 1):
        trees = list(zip(maps, (history % 2**8,
                                slot(history % 2**22 * 4, bits),
                                (f.doubt(), f.misses & 3, f.guess()),
                                (r.doubt(), r.misses & 3, r.guess()),
                                (f.doubt() // 2, r.doubt() // 2, f.guess(), r.guess()))))
        weight_set = min(f.doubt(), r.doubt()) // 2 * 3
        high = mixer.decode([each[key, 0] for each, key in trees], weight_set)
        low = mixer.decode([each[key, 1 + high] for each, key in trees], weight_set + 1 + high)
        base = 2 * high + low
        bases.append(base)
        history = (history * 4 + base) % 2**24
        other = other >> 2 | (3 - base) << 22
        f.follow(base)
        r.follow(base)
        f.consider(ends.get(slot(history, bits + 2), 0))
        r.consider(ends.get(slot(other, bits + 2), 0) - 13)
        ends[slot(history, bits + 2)] = known
    return bases
