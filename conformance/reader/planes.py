"""spec/tiles.md, "A plane's plan": its taps, its tokens and its frequency tables."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from math import prod
from typing import NamedTuple

from .conventions import Bits, Cursor, check, unzigzag

CALL, RECORD, GAPS, LABEL, LAST_VALUE, PREDICTION, OTHER_VALUE, OTHER_SYMBOL = range(8)


class PlaneTap(NamedTuple):
    back: int
    kind: int


class Context(NamedTuple):
    tap: PlaneTap
    precision: int
    lowest: int
    levels: int


class Token(NamedTuple):
    high: int
    extra: int


Slots = list[tuple[Token, int, int]]
"""A table: for each slot its token, and that token's frequency and start."""


@dataclass
class Plan:
    """A number that the plan does not give stays unset, so that to use it is an error."""

    shift: int = field(init=False)
    terms: list[PlaneTap] = field(default_factory=list)
    classes: list[list[int]] = field(default_factory=list)
    """For each class, the weight of each term and then the constant."""
    contexts: list[Context] = field(default_factory=list)
    keys: list[PlaneTap] = field(default_factory=list)
    labels: list[int] = field(default_factory=list)
    lanes: int = field(init=False)
    only: int = field(init=False)
    bits: int = field(init=False)
    tables: list[Slots] = field(default_factory=list)


def read_plan(payload: Cursor, plane: int, rows: int, count: Callable[[int], None]) -> Plan:
    """`count` is told the size of each new table before it is made."""
    def up_to(most: int, what: str) -> int:
        value = payload.varint()
        check(value <= most, "plane-plan", f"plane {plane} has {value} for {what}")
        return value

    def tap() -> PlaneTap:
        back, kind = divmod(payload.varint(), 8)
        check(1 <= back <= plane if kind >= OTHER_VALUE else back == 0, "plane-plan",
              f"a tap of plane {plane} is out of range")
        return PlaneTap(back, kind)

    plan = Plan()
    if classes := up_to(8, "its classes"):
        plan.shift = up_to(31, "its shift")
        plan.terms = [tap() for _ in range(up_to(4, "its terms"))]
        check(all(term.kind != PREDICTION for term in plan.terms), "plane-plan",
              f"the prediction of plane {plane} taps itself")
        plan.classes = [[unzigzag(payload.varint()) for _ in range(len(plan.terms) + 1)]
                        for _ in range(classes)]
    plan.contexts = [Context(tap(), up_to(8, "a precision"), up_to(2**16 - 1, "a lowest level"),
                             up_to(4096, "a context's levels"))
                     for _ in range(up_to(2, "its contexts"))]
    contexts = prod(context.levels for context in plan.contexts)
    check(1 <= contexts <= 4096, "plane-plan", f"plane {plane} has {contexts} contexts")
    plan.keys = [tap() for _ in range(up_to(3, "its keys"))]
    taps = plan.terms + [context.tap for context in plan.contexts] + plan.keys
    if any(each.kind == LABEL for each in taps):
        plan.labels = [up_to(2**32 - 1, "a label") for _ in range(rows)]

    plan.lanes = payload.varint()
    check(plan.lanes in (0, 8, 16, 32), "plane-plan", f"plane {plane} has {plan.lanes} lanes")
    if plan.lanes == 0:
        plan.only = up_to(2**32 - 1, "its only symbol")
    else:
        plan.bits = payload.varint()
        check(8 <= plan.bits <= 12, "plane-plan", f"plane {plane} has tables of {plan.bits} bits")
        plan.tables = read_tables(TableBits(payload.string()), contexts, plan.bits, count)
    return plan


class TableBits:
    def __init__(self, data: bytes) -> None:
        self.bits = Bits(data)

    def take(self, n: int) -> int:
        check(n <= self.bits.left(), "plane-tables", "a plane's tables run out of bits")
        return self.bits.take(n)

    def gamma(self) -> int:
        n = 0
        while self.take(1) == 0:
            n += 1
            check(n <= 31, "plane-tables", "a number has more than 31 bits")
        return (1 << (n - 1)) + self.take(n - 1) if n else 0


def read_tokens(source: TableBits) -> list[Token]:
    count = source.gamma()
    check(count <= 255, "plane-tables", f"a plane has {count} tokens")
    tokens = []
    end = extra = 0
    for _ in range(count):
        extra += unzigzag(source.gamma())
        check(0 <= extra <= 31, "plane-tables", "a token's extra bits are out of range")
        high = (end >> extra) + source.gamma()
        end = (high + 1) << extra
        check(high < 2**27 and end <= 2**32, "plane-tables", "a token's symbols are out of range")
        tokens.append(Token(high, extra))
    return tokens


def read_tables(source: TableBits, contexts: int, bits: int,
                count: Callable[[int], None]) -> list[Slots]:
    tokens = read_tokens(source)
    tables: list[Slots] = []
    for context in range(contexts):
        if context > 0 and source.take(1) == 0:
            tables.append(tables[-1])
            continue
        count(2**bits)
        first = source.gamma()
        last = first + source.gamma()
        check(last < len(tokens), "plane-tables", "a table has a token that does not exist")
        roots = list(accumulate(unzigzag(source.gamma()) for _ in range(first, last + 1)))
        check(all(0 <= root < 2**16 for root in roots) and roots[-1] > 0, "plane-tables",
              "a root is out of range")
        slots: Slots = []
        for token, frequency in zip(tokens[first:], frequencies(roots, bits)):
            slots += [(token, frequency, len(slots))] * frequency
        tables.append(slots)
    return tables


def frequencies(roots: list[int], bits: int) -> list[int]:
    total = sum(root * root for root in roots)
    spare = 2**bits - sum(root > 0 for root in roots)
    claimed = [0, *accumulate(max(0, root * root * 2**bits - total) for root in roots)]
    due = [each * spare // claimed[-1] for each in claimed]
    return [(root > 0) + after - before for root, (before, after) in zip(roots, pairwise(due))]
