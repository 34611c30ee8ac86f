"""spec/tables.md: tables, their shapes and their columns. Their fields are in `fields`."""

from dataclasses import dataclass, field

from .container import decode, within
from .conventions import Corrupt, Cursor, check, unzigzag
from .fields import Field, FieldReader

Texts = dict[int, bytes]
"""A text column's cells, by row."""


@dataclass
class Known:
    """The known fields and the known text columns; also a context."""

    fields: list[Field] = field(default_factory=list)
    texts: list[Texts] = field(default_factory=list)

    def __add__(self, other: "Known") -> "Known":
        return Known(self.fields + other.fields, self.texts + other.texts)


def context_field(values: list[int]) -> Known:
    """A context of one field that has every row."""
    return Known([Field(list(range(len(values))), values)])


@dataclass
class Column:
    name: bytes
    is_text: bool
    integers: dict[int, int]
    texts: Texts


@dataclass
class Table:
    what: str
    columns: list[Column]
    layouts: list[list[int]]
    """For each row, the numbers of its columns, in the row's order."""
    adds: Known
    """What the table adds to a context."""
    needs_columns: bool = True

    def column(self, key: str | int, is_text: bool, every_row: bool) -> Column:
        """The column of this name or number. An optional one that is missing has no cells."""
        missing = Column(str(key).encode(), is_text, {}, {})
        if not self.needs_columns:
            return missing
        if isinstance(key, int):
            found = self.columns[key:key + 1]
        else:
            found = [column for column in self.columns if column.name == key.encode()]
        check(bool(found) or not every_row, "table-columns", f"{self.what} has no column {key}")
        column = found[0] if found else missing
        check(column.is_text == is_text, "table-columns",
              f"column {key} of {self.what} is of the wrong kind")
        check(not every_row or len(column.texts or column.integers) == len(self.layouts),
              "table-columns", f"a row of {self.what} has no cell in column {key}")
        return column

    def integers(self, key: str | int) -> list[int]:
        return list(self.column(key, is_text=False, every_row=True).integers.values())

    def texts(self, key: str | int) -> list[bytes]:
        return list(self.column(key, is_text=True, every_row=True).texts.values())

    def some_integers(self, name: str) -> dict[int, int]:
        return self.column(name, is_text=False, every_row=False).integers

    def some_texts(self, name: str) -> Texts:
        return self.column(name, is_text=True, every_row=False).texts


def read_table(data: bytes, rows: int, what: str, context: Known | None = None) -> Table:
    within("table_values", rows, f"the rows of {what}")
    streams = Cursor(data, what)
    plan_size = within("section_bytes", streams.varint(), f"the plan of {what}")
    plan = Cursor(decode(streams.byte(), streams.string(), plan_size), f"the plan of {what}")
    context = context or Known()
    fields = FieldReader(plan, streams, list(context.fields))
    known_texts = list(context.texts)

    count = plan.varint()
    check(count <= 4096, "table-layout", f"{what} has more than 4096 columns")
    layouts = [read_column_numbers(plan, count) for _ in range(plan.varint())]
    chosen = fields.read(list(range(rows)))
    check(all(layout < len(layouts) for layout in chosen), "table-layout",
          f"a row of {what} has a layout that does not exist")
    within("table_values", fields.entries + sum(len(layouts[layout]) for layout in chosen),
           f"the cells of {what}")
    rows_of_column: list[list[int]] = [[] for _ in range(count)]
    for row, layout in enumerate(chosen):
        for number in layouts[layout]:
            rows_of_column[number].append(row)

    columns: dict[int, Column] = {}
    number = -1
    all_text = 0
    for _ in range(count):
        number += 1 + unzigzag(plan.varint())
        check(0 <= number < count and number not in columns, "table-layout",
              f"a column number of {what} is out of range or repeated")
        name, kind = plan.string(), plan.byte()
        check(kind <= 1, "table-layout", f"a column of {what} is of kind {kind}")
        cells = rows_of_column[number]
        if kind == 0:
            columns[number] = Column(name, False, dict(zip(cells, fields.read(cells))), {})
        else:
            text_size = plan.varint()
            all_text = within("section_bytes", all_text + text_size, f"the text of {what}")
            shapes = [read_shape(plan, known_texts) for _ in range(plan.varint())]
            known_texts.append(read_texts(fields, cells, shapes, text_size))
            columns[number] = Column(name, True, {}, known_texts[-1])
    plan.finish()
    streams.finish()
    return Table(what, [columns[number] for number in range(count)],
                 [layouts[layout] for layout in chosen],
                 Known(fields.known[len(context.fields):], known_texts[len(context.texts):]))


def read_column_numbers(plan: Cursor, count: int) -> list[int]:
    layout: list[int] = []
    column = -1
    for _ in range(plan.varint()):
        column += 1 + unzigzag(plan.varint())
        check(0 <= column < count and column not in layout, "table-layout",
              "a layout's column number is out of range or repeated")
        layout.append(column)
    return layout


@dataclass
class Number:
    slot: int
    width: int
    scale: int
    trimmed: bool

    def print(self, value: int) -> bytes:
        scale = self.scale
        while self.trimmed and scale > 0 and value % 10 == 0:
            value //= 10
            scale -= 1
        digits = b"%0*d" % (self.width + scale, value)
        return digits[:-scale] + b"." + digits[-scale:] if scale else digits


@dataclass
class Shape:
    parts: list[bytearray | Number | Texts]
    """Plain bytes, a number, or the column to copy from."""
    numbers: list[Number]


def read_shape(plan: Cursor, known_texts: list[Texts]) -> Shape:
    shape = Shape([], [])
    while byte := plan.byte():
        if byte in (2, 3):
            width, s = (1, 0) if byte == 2 else plan.take(2)
            trimmed, scale = divmod(s, 128)
            check(1 <= width <= 18 and scale <= 18, "shape", "a width or scale is out of range")
            check(len(shape.numbers) < 32, "shape", "a shape has more than 32 numbers")
            shape.numbers.append(Number(len(shape.numbers), width, scale, bool(trimmed)))
            shape.parts.append(shape.numbers[-1])
        elif byte == 4:
            back = plan.varint()
            check(1 <= back <= len(known_texts), "shape", "a shape copies an unknown column")
            shape.parts.append(known_texts[-back])
        else:
            plain = plan.byte() if byte == 1 else byte
            if shape.parts and isinstance(last := shape.parts[-1], bytearray):
                last.append(plain)
            else:
                shape.parts.append(bytearray([plain]))
    return shape


def read_texts(fields: FieldReader, rows: list[int], shapes: list[Shape], size: int) -> Texts:
    chosen = fields.read(rows)
    check(all(shape < len(shapes) for shape in chosen), "shape", "a cell's shape does not exist")
    cells = [(row, shapes[shape]) for row, shape in zip(rows, chosen)]

    slots = []
    having = cells
    for slot in range(max((len(shape.numbers) for shape in shapes), default=0)):
        having = [(row, shape) for row, shape in having if len(shape.numbers) > slot]
        slots.append(iter(fields.read([row for row, _ in having],
                                      [shape.numbers[slot].scale for _, shape in having])))

    texts = {}
    for row, shape in cells:
        text = bytearray()
        for part in shape.parts:
            if isinstance(part, Number):
                text += part.print(next(slots[part.slot]))
            elif isinstance(part, bytearray):
                text += part
            elif part.get(row):
                text += part[row]
            else:
                raise Corrupt("shape", "a shape copies a cell that is empty or not there")
            if len(text) > size:
                raise Corrupt("column-size", "a column's text is longer than stated")
        size -= len(text)
        texts[row] = bytes(text)
    check(size == 0, "column-size", "a column's text is shorter than stated")
    return texts
