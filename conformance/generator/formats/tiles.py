"""The stripes of spec/tiles.md."""
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from .basics import raw, string, varints
from .container import File, Section
from .matrix import Block, matrix_file
from .planes import CALL, GAPS, LABEL, PREVIOUS, RECORD, VALUE, Place, Plane, label_of
from .style import Style
from .vcf import Record, Vcf

ABSENT = b"\0"
NUMBER = re.compile(rb"(0|[1-9][0-9]{0,9})(?:\.([0-9]{1,9}))?")


def taken_apart(text: bytes, trims: bool) -> tuple[bytes, list[int]]:
    """A shape, and the numbers in its gaps."""
    numbers: list[int] = []

    def gap(match: re.Match[bytes]) -> bytes:
        fraction = match[2] or b""
        is_trimmed = trims and len(fraction) <= 3 and not fraction.endswith(b"0")
        fraction = fraction.ljust(3 * is_trimmed, b"0")
        if int(match[1] + fraction) >= 2**32 - 1 or len(numbers) == 255:
            return match[0]
        numbers.append(int(match[1] + fraction))
        return bytes([3, len(fraction) + 128 * is_trimmed]) if fraction else b"\2"

    return NUMBER.sub(gap, re.sub(rb"[\0-\3]", lambda byte: b"\1" + byte[0], text)), numbers


class Stripe:
    """A stripe's values before they are coded, which a vector may then falsify."""

    def __init__(self, records: list[Record], width: int, style: Style | None) -> None:
        self.records, self.width, self.samples = records, width, len(records[0].calls)
        self.shapes: dict[str, list[bytes]] = {}
        #: By column: the plane of its shapes, and then those of its gaps.
        self.columns: dict[str, list[Plane]] = {}
        self.forms = [self.add(number, record, style is not None)
                      for number, record in enumerate(records)]
        self.form_numbers = list(range(len(records)))
        self.planes = [plane for column in self.columns.values() for plane in column]
        for number, plane in enumerate(self.planes):
            if style:
                plane.draw(style, number)

    def add(self, number: int, record: Record, trims: bool) -> list[tuple[int, int]]:
        cells = [text.split(":") for text in record.sample_texts if any(record.sample_texts)]
        keys, form = record.format.split(":"), []
        for place in range(max(map(len, cells), default=0)):
            name = keys[place] if place < len(keys) else f"beyond {place}"
            shapes, planes = self.shapes.setdefault(name, []), self.columns.setdefault(name, [])
            rows = 0
            for sample, pieces in enumerate(cells):
                shape, numbers = ABSENT, list[int]()
                if place < len(pieces):
                    shape, numbers = taken_apart(raw(pieces[place]), trims)
                shapes += [shape] * (shape not in shapes)
                rows = max(rows, 1 + len(numbers))
                planes += [Plane() for _ in range(len(planes), rows)]
                for plane, value in zip(planes, [shapes.index(shape), *numbers]):
                    plane.values[number, sample] = value
            for plane in planes[:rows]:
                plane.records.append(number)
            form.append((list(self.columns).index(name), rows - 1))
        return form

    def tap(self, column: int, number: int, code: int, place: Place) -> int:
        (record, sample), plane = place, self.planes[number]
        if code == CALL:
            return min(15, sum(15 if slot.allele is None else (1 << min(slot.allele, 4)) - 1
                               for slot in self.records[record].calls[sample]))
        if code == PREVIOUS:
            before = [-1, *plane.records][plane.records.index(record)]
            return plane.values.get((before, sample), 0)
        if code < VALUE:
            gaps = dict(self.forms[record]).get(column, 0)
            return {RECORD: record, GAPS: gaps, LABEL: label_of(record)}.get(code, 0)
        other = self.planes[number - code // 8]
        return (other.values if code % 8 == VALUE else other.symbols).get(place, 0)

    def sections(self) -> list[Section]:
        plan = varints(len(self.shapes)) + b"".join(
            string(raw(name)) + varints(len(shapes)) + b"".join(map(string, shapes))
            for name, shapes in self.shapes.items())
        plan += varints(len(self.forms)) + b"".join(
            varints(len(form), *(number for use in form for number in use)) for form in self.forms)
        plan += varints(*self.form_numbers)
        tiles = [b"" for _ in range(0, self.samples, self.width)]
        owners = [column for column, planes in enumerate(self.columns.values()) for _ in planes]
        for number, plane in enumerate(self.planes):
            tap = partial(self.tap, owners[number], number)
            more, streams = plane.encode(tap, self.samples, self.width)
            plan += more
            tiles = [tile + stream for tile, stream in zip(tiles, streams)]
        return [Section("STRP", plan), *(Section("TILE", tile) for tile in tiles)]


def without_table(block: Block) -> None:
    block.format = []
    for row in block.info:
        row[5] = ("has samples", 0)


def with_stripes(file: File, sections: list[Section], grid: bytes) -> File:
    """For a matrix of one block."""
    file = file.with_byte("BLCK", -9, file.payload("BLCK")[-9] | 128)
    file = file.splice("BLCK", lambda head: [*sections, head])
    return replace(file.splice("INDX", lambda index: [Section("GRID", grid), index]), minor=1)


def tiled_file(source: Vcf, stripe_records: int = 1000, width: int = 32, style: Style | None = None,
               falsify: Callable[[Stripe], object] | None = None) -> File:
    """One block. With a style, each plane's plan is drawn."""
    file = matrix_file(source, falsify=without_table)
    stripes = [Stripe(source.records[first:first + stripe_records], width, style)
               for first in range(0, len(source.records), stripe_records)]
    if falsify:
        falsify(stripes[0])
    grid = varints(len(stripes), *(n for each in stripes for n in (len(each.records), width)))
    return with_stripes(file, [each for stripe in stripes for each in stripe.sections()], grid)
