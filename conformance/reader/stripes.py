"""spec/tiles.md, "GRID" and "STRP": the samples' text of a block with tiles."""

from dataclasses import dataclass

from .container import Section, within
from .conventions import Cursor, check
from .matrix import Block, Record
from .planes import read_plan
from .rows import MISSING
from .tables import Number
from .tiles import TilePlane, TileRecord

Form = list[tuple[int, int]]
"""Pairs of a column and its gaps."""


@dataclass
class StripeShape:
    absent: bool
    parts: list[bytes | Number]
    gaps: int


@dataclass
class StripeColumn:
    shapes: list[StripeShape]
    gaps: int
    plane: int
    """That of its shapes. Those of its gaps follow."""


def read_tiled_texts(block: Block, samples: int) -> list[list[bytes]]:
    """Each sample's text, record by record."""
    payload = block.sections["GRID"].payload()
    grid = [(payload.varint(), payload.varint()) for _ in range(payload.varint())]
    payload.finish()
    check(all(count >= 1 and 32 <= width < 2**32 and width % 32 == 0 for count, width in grid),
          "grid", "a stripe's records or width are out of range")
    check(sum(count for count, _ in grid) == len(block.records), "grid",
          "the stripes do not cover the block")
    check([len(sections) for sections in block.stripes]
          == [1 + (samples + width - 1) // width for _, width in grid],
          "grid", "the block's STRP and TILE sections are not those of its GRID")

    texts: list[list[bytes]] = []
    for (count, width), (head, *tiles) in zip(grid, block.stripes):
        stripe = Stripe(head.payload(), count, samples, len(tiles))
        calls = [tile_calls(record, samples)
                 for record in block.records[len(texts):len(texts) + count]]
        by_tile = [stripe.read_tile(tile, [each[t * width:(t + 1) * width] for each in calls])
                   for t, tile in enumerate(tiles)]
        texts += [[text for tile in by_tile for text in tile[record]] for record in range(count)]
    return texts


def tile_calls(record: Record, samples: int) -> list[int]:
    sums = [0] * samples
    for alt, allele in enumerate(record.alleles):
        for slot in allele.row:
            sums[slot // record.ploidy] += 2**(min(alt, 3) + 1) - 1
    for slot in record.marks[MISSING]:
        sums[slot // record.ploidy] += 15
    return [min(each, 15) for each in sums]


def read_stripe_shape(data: bytes) -> StripeShape:
    shape = StripeShape(data == b"\0", [], 0)
    codes = Cursor(data, "a stripe's shape")
    while not shape.absent and codes.more():
        code = codes.byte()
        check(code != 0, "stripe-shape", "a shape has the code 0")
        if code in (2, 3):
            trimmed, scale = divmod(codes.byte() if code == 3 else 0, 128)
            check(scale <= 9, "stripe-shape", "a gap has more than 9 decimals")
            check(shape.gaps < 255, "stripe-shape", "a shape has more than 255 gaps")
            shape.parts.append(Number(shape.gaps, 1, scale, bool(trimmed)))
            shape.gaps += 1
        else:
            shape.parts.append(codes.take(1) if code == 1 else bytes([code]))
    return shape


class Stripe:
    def __init__(self, payload: Cursor, records: int, samples: int, tiles: int) -> None:
        self.columns: list[StripeColumn] = []
        planes = 0
        for _ in range(payload.varint()):
            payload.string()
            shapes = [read_stripe_shape(payload.string()) for _ in range(payload.varint())]
            gaps = max((shape.gaps for shape in shapes), default=0)
            self.columns.append(StripeColumn(shapes, gaps, planes))
            planes = within("block_rows", planes + 1 + gaps, "the planes of a stripe")

        forms = [self.read_form(payload) for _ in range(payload.varint())]
        chosen = [payload.varint() for _ in range(records)]
        check(max(chosen) < len(forms), "stripe-layout", "a record's form does not exist")
        self.forms = [forms[number] for number in chosen]

        self.values = 0
        rows = [0] * planes
        for form in self.forms:
            for column, gaps in form:
                self.count(samples * (1 + gaps))
                for i in range(1 + gaps):
                    rows[self.columns[column].plane + i] += 1
        self.plans = [read_plan(payload, plane, rows[plane], self.count) for plane in range(planes)]
        self.count(4096 * tiles * sum(bool(plan.keys) for plan in self.plans))
        payload.finish()

    def count(self, values: int) -> None:
        self.values = within("table_values", self.values + values, "the values of a stripe")

    def read_form(self, payload: Cursor) -> Form:
        form: dict[int, int] = {}
        for _ in range(payload.varint()):
            column, gaps = payload.varint(), payload.varint()
            check(column < len(self.columns) and gaps <= self.columns[column].gaps
                  and column not in form,
                  "stripe-layout", "a form's column is out of range or repeated")
            form[column] = gaps
        return list(form.items())

    def read_tile(self, tile: Section, calls: list[list[int]]) -> list[list[bytes]]:
        """From the calls of the tile's samples to their texts, both record by record."""
        width = len(calls[0])
        payload = tile.payload()
        planes = [TilePlane(number, plan, payload, width) for number, plan in enumerate(self.plans)]
        payload.finish()
        texts = []
        for number, form in enumerate(self.forms):
            record = TileRecord(number, calls[number], {})
            # Rows are decoded in the order of their planes, and written in that of the form.
            cells = {column: read_cells(self.columns[column], gaps, planes, record)
                     for column, gaps in sorted(form)}
            texts.append([sample_text([cells[column][i] for column, _ in form])
                          for i in range(width)])
        return texts


def read_cells(column: StripeColumn, gaps: int, planes: list[TilePlane],
               record: TileRecord) -> list[bytes | None]:
    """A column's text for each sample of a tile, or None where it is absent."""
    def decode(plane: int, live: list[int]) -> list[int]:
        record.rows[plane] = planes[plane].decode_row(record, gaps, live)
        return record.rows[plane].values

    chosen = decode(column.plane, list(range(len(record.calls))))
    check(all(n < len(column.shapes) and column.shapes[n].gaps <= gaps for n in chosen),
          "stripe-shape", "a cell's shape does not exist, or has more gaps than its record")
    shapes = [column.shapes[n] for n in chosen]
    numbers = [decode(column.plane + 1 + g, [i for i, each in enumerate(shapes) if each.gaps > g])
               for g in range(gaps)]
    return [None if shape.absent
            else b"".join([part.print(numbers[part.slot][i]) if isinstance(part, Number) else part
                           for part in shape.parts]) for i, shape in enumerate(shapes)]


def sample_text(cells: list[bytes | None]) -> bytes:
    if not cells:
        return b""
    first = b"." if cells[0] is None else cells[0]
    return b":".join([first, *(cell for cell in cells[1:] if cell is not None)])
