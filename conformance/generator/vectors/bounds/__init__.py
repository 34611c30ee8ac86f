"""Each bound from both sides: a valid file at it, and one just past it that is otherwise sound.

A size at its limit is too large for a vector. So it stands in a file that lacks the data, which is
corrupt, while one more is unsupported.
"""
from collections.abc import Iterator

from ...vector import Vector
from . import chunks, container, duality, graph, matrix, tables, tiles


def vectors() -> Iterator[Vector]:
    for page in (container, matrix, tables, tiles, graph, chunks, duality):
        yield from page.sound()
        yield from page.unsound()
