"""Encoders for the adaptive codecs that the plain writer lacks.

Each runs the second reader's model, tells its range decoder which bit comes next, and codes that
bit with the model's chance. The reference library, which shares no code with it, reads the result.
"""
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from unittest.mock import patch

from generator.formats.basics import string, varints
from generator.formats.entropy import counted_stream
from reader import dna
from reader.codecs import RangeDecoder, TextModel
from reader.conventions import Cursor
from reader.edges import EdgeMap, Path
from reader.path_codecs import Haplotypes
from reader.rows import ALLELE, StoredRow, read_rows


class RangeEncoder:
    def __init__(self) -> None:
        self.low, self.range, self.size = 0, 2**32 - 1, 4
        #: The bits that the model is about to ask for. Zeros follow them.
        self.wanted: deque[int] = deque()

    def bit(self, chance: int) -> int:
        bit = int(self.wanted.popleft()) if self.wanted else 0
        bound = self.range * chance >> 16
        self.narrow(0 if bit else bound, bound if bit else self.range - bound)
        return bit

    def uniform(self, count: int, value: int) -> None:
        self.narrow(value * (self.range // count), self.range // count)

    def narrow(self, skipped: int, kept: int) -> None:
        self.low, self.range = self.low + skipped, kept
        while self.range < 2**24:
            self.low, self.range, self.size = self.low << 8, self.range << 8, self.size + 1

    def finish(self) -> bytes:
        """Leaves out the zeros at the end, which a decoder must supply."""
        return self.low.to_bytes(self.size, "big").rstrip(b"\0")


@contextmanager
def steered() -> Iterator[RangeEncoder]:
    encoder = RangeEncoder()
    with patch.object(RangeDecoder, "bit", lambda _, chance: encoder.bit(chance)):
        yield encoder


def encode_text(text: bytes) -> bytes:
    with steered() as encoder:
        model = TextModel(b"", len(text))
        for byte in text:
            hit = [text[model.next] == byte] if model.trust >= 32 else []
            encoder.wanted = deque([*hit, *(byte >> place & 1 for place in reversed(range(8)))])
            model.append(model.decode_byte())
    return encoder.finish()


def encode_dna(bases: str) -> bytes:
    with steered() as encoder:
        encoder.wanted = deque(bit for base in bases for bit in divmod("ACGT".index(base), 2))
        dna.modelled(b"", len(bases))
    return b"\2" + varints(0, 0) + encoder.finish()


def encode_mixed_rows(width: int, rows: list[list[int]]) -> bytes:
    """With a threshold of 1, the row of every allele that some haplotype lacks is mixed."""
    head = b"\2" + varints(1) + string(counted_stream([]))
    order = list(range(width))
    with steered() as encoder:
        for row in rows:
            bits = [(column in row) == (2 * len(row) <= width) for column in order]
            # Once only zeros or only ones are left, nothing is coded.
            encoder.wanted += [bit != last for i, (last, bit) in enumerate(pairwise([False, *bits]))
                               if len(set(bits[i:])) == 2]
            order = [column for _, column in sorted(zip(bits, order), key=lambda pair: pair[0])]
        read_rows(Cursor(head, "rows"), [StoredRow(ALLELE, width, len(row)) for row in rows])
    return head + encoder.finish()


def encode_haplotypes(graph: EdgeMap, paths: list[Path]) -> bytes:
    """Each path, reversed if its steps are odd, starts at step 0. No fork has over eight ways."""
    forwards = [[step ^ 1 for step in reversed(path)] if path[0] & 1 else path for path in paths]
    arcs = [graph.arcs.index(pair) for path in forwards for pair in pairwise(path)
            if graph.ways[pair[0]] > 1]

    class Steered(Haplotypes):
        def choose_with_streak(self, s: int, advised: int, run: int, misses: int) -> int:
            encoder.wanted = deque([arcs[len(self.visits)] != advised])
            return super().choose_with_streak(s, advised, run, misses)

        def choose(self, s: int, advised: int | None, run: int, misses: int) -> int:
            encoder.wanted = deque([0] * (arcs[len(self.visits)] - graph.first[s]) + [1])
            return super().choose(s, advised, run, misses)

    with steered() as encoder:
        model = Steered(b"", graph)
        for path in paths:
            encoder.wanted = deque([path[0] & 1])
            model.decode_path(len(path))
    return encoder.finish()
