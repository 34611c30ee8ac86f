"""The payload of ROWS, in codings 0 and 1."""
from dataclasses import dataclass
from itertools import groupby

from .basics import bit_string, list_is_cheaper, set_bits, string, varints
from .entropy import counted_stream
from .style import Style

ALLELE = 4


@dataclass
class StoredRow:
    kind: int
    width: int
    members: list[int]


def direct_rows(rows: list[StoredRow], form: str) -> bytes:
    bitmaps = [form == "bitmap" or form == "cheaper" and not list_is_cheaper(row.members, row.width)
               for row in rows]
    bits = [(int(bitmap), 1) for bitmap in bitmaps]
    for row, bitmap in zip(rows, bitmaps):
        bits += set_bits(row.members, row.width, bitmap)
    return b"\0" + bit_string(bits)


def runs_of(bits: list[bool], context: int) -> list[tuple[int, int]]:
    """The numbers of `runs(m)`, each with its context."""
    items = []

    def part(value: int, most: int, offset: int) -> None:
        if most > 0:
            items.append((context + offset, 0 if value == most else value + 1))

    ones, zeros = sum(bits), len(bits) - sum(bits)
    lengths = [0] * bits[0] + [len(list(run)) for _, run in groupby(bits)]
    for number, (gap, length) in enumerate(zip(lengths[::2], lengths[1::2])):
        room = min(len(bits).bit_length() - zeros.bit_length(), 5)
        later = number > 0
        part(gap - later, zeros - later, later * 16 * (1 + room) + min(ones.bit_length(), 4))
        zeros -= gap
        if zeros > 0:
            after = later * (1 + (gap > 2))
            part(length - 1, ones - 1, 128 + 16 * after + min(ones.bit_length(), 15))
        ones -= length
    return items


def sorted_rows(rows: list[StoredRow], threshold: int) -> bytes:
    orders: dict[tuple[int, int], list[int]] = {}
    items = []
    for row in rows:
        order = orders.setdefault((row.kind, row.width), list(range(row.width)))
        members = set(row.members)
        bits = [(column in members) == (2 * len(members) <= row.width) for column in order]
        items += runs_of(bits, 0 if row.kind == ALLELE else 176)
        if sum(bits) >= (threshold if row.kind == ALLELE else 1):
            order[:] = [column for _, column in sorted(zip(bits, order), key=lambda pair: pair[0])]
    return b"\1" + varints(threshold) + string(counted_stream(items))


def rows_payload(rows: list[StoredRow], style: Style) -> bytes:
    form = style.pick(style.rows)
    style.used.add("rows-runs" if form == "runs" else "rows-direct")
    if form == "runs":
        return sorted_rows(rows, style.pick(style.thresholds))
    return direct_rows(rows, form)
