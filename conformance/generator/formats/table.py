"""The tables of spec/tables.md."""
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from .basics import raw, string, varints, zigzag
from .container import zstd_frame
from .field import Field, FieldWriter, full_field
from .style import Style

Cell = int | str
#: The cells of a row in their order, each with its column's name.
Row = list[tuple[str, Cell]]
NUMBER = re.compile(rb"(\d{1,9})(?:\.(\d{1,6}))?")


@dataclass
class Known:
    fields: list[Field] = field(default_factory=list)
    texts: list[dict[int, bytes]] = field(default_factory=list)

    def __add__(self, other: "Known") -> "Known":
        return Known(self.fields + other.fields, self.texts + other.texts)


def rows_of(columns: Mapping[str, Sequence[Cell]]) -> list[Row]:
    return [list(zip(columns, cells)) for cells in zip(*columns.values())]


def framed_plan(plan: bytes, streams: bytes = b"", codec: int = 0) -> bytes:
    stored = zstd_frame(plan) if codec == 1 else plan
    return varints(len(plan)) + bytes([codec]) + string(stored) + streams


def column_steps(numbers: Iterable[int]) -> list[bytes]:
    listed = list(numbers)
    return [varints(zigzag(b - a - 1)) for a, b in zip([-1] + listed, listed)]


def plain_shape(text: bytes) -> bytes:
    return re.sub(b"([\x00-\x04])", b"\x01\\1", text)


class TableWriter:
    def __init__(self, style: Style, context: Known) -> None:
        self.style, self.context = style, context
        self.added = Known()
        self.plan = self.streams = b""

    def add_field(self, values: Field) -> None:
        plan, stream = FieldWriter(values, (self.context + self.added).fields, self.style).write()
        self.plan += plan
        self.streams += stream
        self.added.fields.append(values)

    def shape_of(self, row: int, text: bytes) -> tuple[bytes, list[tuple[int, int]]]:
        """A cell's shape, and the value and the scale of each of its numbers."""
        way = self.style.pick(self.style.shapes)
        if way == "copies":
            for back, column in enumerate(reversed((self.context + self.added).texts), 1):
                before, copy, after = text.partition(column.get(row) or text + b"?")
                if copy:
                    self.style.used.add("shape-copies")
                    return plain_shape(before) + b"\4" + varints(back) + plain_shape(after), []
        shape, done, numbers = b"", 0, []
        for match in list(NUMBER.finditer(text))[:0 if way == "plain" else 32]:
            whole, fraction = match[1], match[2] or b""
            trimmed = way == "trimmed" and not fraction.endswith(b"0")
            fraction = fraction.ljust(7 * trimmed, b"0")
            form = bytes([3, len(whole) if whole[:1] == b"0" else 1, len(fraction) + 128 * trimmed])
            shape += plain_shape(text[done:match.start()]) + (b"\2" if form == b"\3\1\0" else form)
            numbers.append((int(whole + fraction), len(fraction)))
            done = match.end()
            self.style.used.add("shape-numbers")
        return shape + plain_shape(text[done:]), numbers

    def add_text(self, cells: dict[int, bytes]) -> None:
        shaped = {row: self.shape_of(row, text) for row, text in cells.items()}
        shapes: dict[bytes, int] = {}
        ids = [shapes.setdefault(shape, len(shapes)) for shape, _ in shaped.values()]
        self.plan += varints(sum(map(len, cells.values())), len(shapes))
        self.plan += b"".join(shape + b"\0" for shape in shapes)
        self.add_field(Field(list(cells), ids))
        for slot in range(max((len(numbers) for _, numbers in shaped.values()), default=0)):
            found = {row: numbers[slot] for row, (_, numbers) in shaped.items() if numbers[slot:]}
            self.add_field(Field(list(found), [value for value, _ in found.values()],
                                 [scale for _, scale in found.values()]))
        self.added.texts.append(cells)

    def write(self, rows: list[Row], declared: Row) -> bytes:
        numbers: dict[tuple[str, bool, int], int] = {}

        def layout_of(row: Row) -> tuple[int, ...]:
            """A name that comes again in a row has another column."""
            kinds = [(name, isinstance(cell, str)) for name, cell in row]
            return tuple(numbers.setdefault((*kind, kinds[:place].count(kind)), len(numbers))
                         for place, kind in enumerate(kinds))

        cells: dict[int, dict[int, Cell]] = {column: {} for column in layout_of(declared)}
        layouts: dict[tuple[int, ...], int] = {}
        ids = []
        for number, row in enumerate(rows):
            layout = layout_of(row)
            ids.append(layouts.setdefault(layout, len(layouts)))
            for column, (_, cell) in zip(layout, row):
                cells.setdefault(column, {})[number] = cell
        self.plan = varints(len(numbers), len(layouts)) + b"".join(
            varints(len(layout)) + b"".join(column_steps(layout)) for layout in layouts)
        self.add_field(full_field(ids))
        order = list(numbers)
        if self.style.shuffles_columns:
            order.sort(key=lambda _: self.style.below(100))
        for key, step in zip(order, column_steps(numbers[key] for key in order)):
            name, is_text, _ = key
            self.plan += step + string(raw(name)) + bytes([is_text])
            found = cells[numbers[key]]
            if is_text:
                self.add_text({row: raw(str(cell)) for row, cell in found.items()})
            else:
                self.add_field(Field(list(found), list(map(int, found.values()))))
        codec = self.style.pick(self.style.zstd_plans)
        self.style.used |= {"codec-zstd"} if codec else set()
        return framed_plan(self.plan, self.streams, codec)


def table(rows: list[Row], style: Style, context: Known | None = None,
          declared: Row | None = None) -> tuple[bytes, Known]:
    """The table's bytes, and what it adds to a context. `declared` has a cell of the right kind
    for each column that must be there even if there are no rows."""
    writer = TableWriter(style, context or Known())
    return writer.write(rows, declared or []), writer.added
