"""The choices that the format leaves to a writer."""
from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random
from typing import TypeVar

T = TypeVar("T")


@dataclass
class Style:
    """Where a choice lists several ways, one is drawn each time. The defaults are the plainest."""
    seed: int = 0
    # Tables.
    codings: Sequence[str] = ("varints",)
    bases: Sequence[int] = (0,)
    signed: Sequence[bool] = (False,)
    guesses: Sequence[bool] = (False,)
    shapes: Sequence[str] = ("plain",)
    zstd_plans: Sequence[bool] = (False,)
    shuffles_columns: bool = False
    # The matrix.
    block_records: Sequence[int] = (1000,)
    rows: Sequence[str] = ("cheaper",)
    thresholds: Sequence[int] = (1,)
    phases: Sequence[int] = (1,)
    extra_columns: bool = False
    # The graph.
    batch_paths: Sequence[int] = (1000,)
    piece_bases: Sequence[int] = (1000,)
    dna_methods: Sequence[int] = (0,)
    escapes: Sequence[bool] = (False,)
    has_index: bool = False
    shortens_text: bool = False
    #: The features that the writer has used.
    used: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self._random = Random(self.seed)

    def below(self, count: int) -> int:
        # Only random() gives the same series in every version of Python.
        return int(self._random.random() * count)

    def pick(self, ways: Sequence[T]) -> T:
        return ways[self.below(len(ways))]

    def batches(self, items: list[T], sizes: Sequence[int]) -> list[list[T]]:
        pieces, done = [], 0
        while done < len(items):
            pieces.append(items[done:done + self.pick(sizes)])
            done += len(pieces[-1])
        return pieces


def any_style(seed: int) -> Style:
    """Draws every choice."""
    both = (False, True)
    return Style(seed, ("constant", "varints", "counted", "modelled"), range(6), both, both,
                 ("plain", "numbers", "trimmed", "copies"), both, True, (1, 2, 5, 40),
                 ("cheaper", "bitmap", "list", "runs"), (0, 1, 2, 9), range(4), seed % 2 == 0,
                 (1, 2, 7), (1, 9, 200), (0, 1), (False, False, seed % 3 == 0), seed % 4 < 2,
                 seed % 5 < 3)
