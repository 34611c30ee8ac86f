"""The bounds of spec/tables.md and spec/codecs.md."""
from collections.abc import Iterator

from ...formats.basics import MASK, string, varints
from ...formats.container import File
from ...formats.entropy import counted_stream
from ...formats.style import Style
from ...formats.table import framed_plan, table
from ...formats.vcf import vcf
from ...vector import Vector, broken
from ..tables import NAMED, ZEROS, counted, good, names, with_names


def with_columns(count: int) -> File:
    """All but the first have no cells, and the second has the first one's name."""
    more = b"\0" + string(b"name") + b"\0" + ZEROS + bytes(5) * (count - 2)
    return names(columns=count, cells=ZEROS + more).shrunk("SMPL")


def with_number(width: int, scale: int, size: int, value: int = 0) -> File:
    return names(size=size, shapes=bytes([1, 3, width, scale, 0]), cells=ZEROS + varints(0, value))


def with_counted_taps(first_byte: int, lists: bytes) -> File:
    stream = counted_stream([(0, 0)])
    return names(cells=bytes([first_byte]) + lists + varints(len(stream)),
                 streams=stream).needing("field-counted")


def growing_copies() -> File:
    """Each column's cell is the one before it many times over, and the last claims one byte."""
    plan = b"\3\1\3\0\0\0" + ZEROS
    for name, size, shape in [(b"x", 1000, b"a" * 1000), (b"y", 10**6, b"\4\1" * 1000),
                              (b"name", 1, b"\4\1" * 3000)]:
        plan += b"\0" + string(name) + b"\1" + varints(size, 1) + shape + b"\0" + ZEROS
    return with_names(b"\1" + framed_plan(plan))


def sound() -> Iterator[Vector]:
    yield good("most-columns", "4,096 columns, two of them called `name`.", NAMED,
               with_columns(4096))
    yield good("widest-number", "A width of 18, and a scale of 18 that is trimmed.",
               vcf("0" * 18 + ".5"), with_number(18, 128 + 18, 20, 5 * 10**17))
    yield good("counted-most", "256 tokens, 1,024 contexts, a root of 65535 and a number of 64 "
               "bits.", NAMED, counted(256, 0, 0, MASK, *[0] * 509, 1024, 1, 131070, *[0] * 1023))


def unsound() -> Iterator[Vector]:
    many_cells = varints(4096, 1, 4096) + bytes(4096) + ZEROS
    for rule, case, about, file in [
            ("table-layout", "one-column-more", "All 4,097 columns are there.", with_columns(4097)),
            ("table-layout", "negative-number", "The only column has the number -1.",
             names(step=1)),
            ("table-layout", "negative-column", "A layout names column -1.", names(b"\1\1\1")),
            ("table-columns", "missing-without-rows", "No samples, and no column `name`.",
             with_names(b"\0" + table([], Style())[0])),
            ("table-columns", "kind-without-rows", "No samples, and their names are integers.",
             with_names(b"\0" + table([], Style(), declared=[("name", 0)])[0])),
            ("field-plan", "no-contexts", "A modelled field has no tap list.",
             names(cells=b"\2\0\0\0\0").needing("field-modelled")),
            ("field-plan", "selectors", "A counted field's first list has two taps.",
             with_counted_taps(3, b"\2" + b"\1\0" * 2)),
            ("field-plan", "guess-taps", "A counted field's second list has four taps.",
             with_counted_taps(67, b"\0\4" + b"\1\0" * 4)),
            ("shape", "wide", "A number has width 19.", with_number(19, 0, 19)),
            ("shape", "trimmed-scale", "A trimmed number has scale 19.", with_number(1, 147, 1)),
            ("shape", "copy-0", "A shape copies the column 0 back.", names(shapes=b"\1\4\0\0")),
            ("column-size", "copies", "Copies of copies make 3 GB of a byte.", growing_copies()),
            ("counted-stream", "long-number", "A number has 65 bits.",
             counted(2, 0, 0, 2**64, 0, 1, 1, 2)),
            ("counted-stream", "negative-bits", "A token has -1 plain bits.",
             counted(2, 0, 0, 0, 1, 1, 1, 2)),
            ("counted-stream", "large-root", "A root is 65536.", counted(1, 0, 0, 1, 1, 131072)),
            ("counted-stream", "negative-root", "A root is -1.",
             counted(2, 0, 0, 0, 0, 1, 2, 1, 4)),
            ("limit", "plan", "A plan claims 2^31 + 1 bytes.",
             with_names(varints(1, 2**31 + 1, 0, 0))),
            ("limit", "table-text-by-one", "A column claims 2^31 + 1 bytes.",
             names(size=2**31 + 1)),
            ("limit", "cells", "2^16 rows have 4,096 cells each.",
             with_names(varints(2**16) + framed_plan(many_cells)).shrunk("SMPL"))]:
        yield broken(rule, case, about, file)
