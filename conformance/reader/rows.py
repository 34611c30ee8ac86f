"""spec/matrix.md, "ROWS": the three codings of the stored rows."""

from dataclasses import dataclass
from itertools import compress, pairwise

from .codecs import CountedStream, Mixer, RangeDecoder, new_counters
from .container import within
from .conventions import Bits, Cursor, Unsupported, check, coarse, set_bits

MISSING, ABSENT, OTHER_PHASE, LEADING_MARK, ALLELE = range(5)

Row = list[int]
"""The columns of a row, ascending."""


@dataclass
class StoredRow:
    kind: int
    width: int
    count: int


def read_rows(payload: Cursor, stored: list[StoredRow]) -> list[Row]:
    coding = payload.byte()
    if coding == 0:
        return read_direct(Bits(payload.rest()), stored)
    if coding not in (1, 2):
        raise Unsupported("row-coding", f"the rows have coding {coding}")
    within("haplotypes", sum({row.width for row in stored}), "the distinct widths of a block")
    decoder = SortedRows(coding, payload)
    return [decoder.read(row) for row in stored]


def read_direct(bits: Bits, stored: list[StoredRow]) -> list[Row]:
    is_bitmap = [bits.take(1) for _ in stored]
    needed = sum(row.width if bitmap else row.count * (row.width - 1).bit_length()
                 for row, bitmap in zip(stored, is_bitmap))
    check(0 <= bits.left() - needed < 8, "payload-size", "ROWS is not as long as its rows")
    rows = []
    for row, bitmap in zip(stored, is_bitmap):
        if bitmap:
            columns = set_bits(bits.take(row.width))
            check(len(columns) == row.count, "row-count", "a bitmap does not have its count")
        else:
            columns = [bits.take((row.width - 1).bit_length()) for _ in range(row.count)]
            check(all(a < b for a, b in pairwise(columns + [row.width])), "row-list",
                  "a list does not ascend, or leaves its row")
        rows.append(columns)
    return rows


class State:
    def __init__(self, width: int) -> None:
        self.order = list(range(width))
        self.since = [0] * width
        self.now = 0


def size(x: int) -> int:
    return x.bit_length() if x < 2**15 else 15


FLIP = bytes.maketrans(b"\0\1", b"\1\0")


class SortedRows:
    """Codings 1 and 2. Here `bits` has a byte for each bit."""

    def __init__(self, coding: int, payload: Cursor) -> None:
        self.coding = coding
        self.threshold = payload.varint()
        self.stream = CountedStream(payload.string())
        self.mixer = Mixer(RangeDecoder(payload.rest()), 4, 1023, 16)
        self.counters = [new_counters() for _ in "ABCD"]
        self.states: dict[tuple[int, int], State] = {}

    def read(self, row: StoredRow) -> Row:
        if (row.kind, row.width) not in self.states:
            self.states[row.kind, row.width] = State(row.width)
        state = self.states[row.kind, row.width]
        m = min(row.count, row.width - row.count)
        sorts = m >= (self.threshold if row.kind == ALLELE else 1)
        if self.coding == 2 and row.kind == ALLELE and sorts:
            bits = self.mixed(m, state)
        else:
            bits = self.runs(m, row)
        members = bits if 2 * row.count <= row.width else bits.translate(FLIP)
        columns = sorted(compress(state.order, members))
        if sorts:
            state.order = [*compress(state.order, bits.translate(FLIP)),
                           *compress(state.order, bits)]
        return columns

    def runs(self, m: int, row: StoredRow) -> bytearray:
        bits = bytearray()
        ones, zeros = m, row.width - m
        c = 0 if row.kind == ALLELE else 176
        first = True
        while ones > 0:
            if first:
                gap = self.part(zeros, c + min(ones.bit_length(), 4))
            else:
                room = min(row.width.bit_length() - zeros.bit_length(), 5)
                gap = 1 + self.part(zeros - 1, c + 16 * (1 + room) + min(ones.bit_length(), 4))
            zeros -= gap
            if zeros == 0:
                length = ones
            else:
                after = 0 if first else 1 + (gap > 2)
                length = 1 + self.part(ones - 1, c + 128 + 16 * after + size(ones))
            ones -= length
            bits += b"\0" * gap + b"\1" * length
            first = False
        return bits + b"\0" * zeros

    def part(self, whole: int, context: int) -> int:
        if whole == 0:
            return 0
        n = self.stream.next(context)
        check(n <= whole, "row-runs", "a gap or a run is longer than what is left")
        return whole if n == 0 else n - 1

    def mixed(self, m: int, state: State) -> bytearray:
        a, b, c, d = self.counters
        now, size_m = state.now, size(m)
        left = [len(state.since) - m, m]
        match = [now + 1, now + 1]
        moved: list[list[int]] = [[], []]
        last = streak = broke = begun = 0
        bits = bytearray()
        for since in state.since:
            match = [max(match[0], since), max(match[1], since)]
            age = now - since
            size_age = size(age)
            if left[0] == 0:
                bit = 1
            elif left[1] == 0:
                bit = 0
            else:
                bit = last ^ self.mixer.decode(
                    [a[last, min(coarse(age), 63), size_m],
                     b[last, size_age, size(now + 1 - match[1 - last]), broke],
                     c[last, size_age, size(left[0]), size(left[1])],
                     d[last, size_age, size(streak), size(begun)]], 16 * last + size_m)
            if bit == last:
                streak += 1
            else:
                streak, broke = 0, size_age
                begun += bit
            bits.append(bit)
            last = bit
            left[bit] -= 1
            moved[bit].append(match[bit])
            match[bit] = 0
        state.since = moved[0] + moved[1]
        state.now += 1
        return bits
