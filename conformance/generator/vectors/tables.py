"""Vectors for spec/tables.md and spec/codecs.md."""
from collections.abc import Iterator
from functools import partial

from ..formats.basics import bit_string, fixed, string, varints
from ..formats.container import File
from ..formats.entropy import counted_numbers
from ..formats.matrix import matrix_file
from ..formats.style import Style
from ..formats.table import framed_plan
from ..formats.vcf import vcf
from ..synthetic import cohort
from ..vector import Vector, broken, valid

COHORT = cohort(1, 3, 12)
NUMBERS = vcf("x007 x008 \1\2\3\4",
              "1 1 1_A_C A C 0.50 . F=0.25;G=00.100;H=1000000000000000000000 GT 0 1 1",
              "1 2 2_GG_T GG T 12 . G=3.5;F=10;L=" + ",".join(map(str, range(40))) + " GT 1 0 1")
NAMED = vcf("a")
ZEROS = b"\0\0"
good = partial(valid, "tables.md")


def with_names(payload: bytes) -> File:
    """There is no HEAD, whose hash would give a wrong name away."""
    return matrix_file(NAMED, omitted=["HEAD"]).with_payload("SMPL", payload)


def names(layouts: bytes = b"\1\1\0", ids: bytes = ZEROS, step: int = 0, name: bytes = b"name",
          kind: int = 1, size: int = 1, shapes: bytes = b"\1a\0", cells: bytes = ZEROS,
          streams: bytes = b"", columns: int = 1, codec: int = 0) -> File:
    """The one sample `a`, with each part of its table's plan open to change."""
    plan = (varints(columns) + layouts + ids + varints(step) + string(name) + bytes([kind])
            + (varints(size) + shapes if kind else b"") + cells)
    return with_names(b"\1" + framed_plan(plan, streams, codec))


def copy_of_nothing() -> File:
    """Column 0 has an empty cell, and the name is `a` and a copy of that."""
    plan = (b"\2\1\2\0\0" + ZEROS + b"\0" + string(b"x") + b"\1\0\1\0" + ZEROS
            + b"\0" + string(b"name") + b"\1\1\1a\4\1\0" + ZEROS)
    return with_names(b"\1" + framed_plan(plan))


def counted(*numbers: int) -> File:
    """The cell's shape number comes from a counted stream that opens with these numbers."""
    stream = string(bit_string(counted_numbers(*numbers))) + fixed(65536, 4)
    return names(cells=b"\3\0" + varints(len(stream)), streams=stream).needing("field-counted")


def sound() -> Iterator[Vector]:
    both = (False, True)
    yield good("constant-fields", "A table without streams.", NAMED,
               names().needing("field-constant"))
    yield good("zstd-plans", "Each plan is a zstd frame.", COHORT, Style(zstd_plans=[True]))
    yield good("shuffled-columns", "Columns come in any order, and some are unknown.", COHORT,
               Style(shuffles_columns=True, extra_columns=True))
    for way, about in [("plain", "Each cell is a shape, with escapes for the bytes 1 to 4."),
                       ("numbers", "Widths, scales, and 32 numbers in a shape."),
                       ("trimmed", "Numbers lose their last zeros."),
                       ("copies", "Cells quote other columns, of this table and of its context.")]:
        yield good(f"shapes-{way}", about, NUMBERS, Style(shapes=[way]))
    for base in range(6):
        yield good(f"base-{base}", f"Every field has base {base}, with all lags and views.", COHORT,
                   Style(base, bases=[base], signed=both, shapes=["numbers"]))
    yield valid("codecs.md", "counted-one-token", "A counted stream whose only token is certain.",
                NAMED, counted(1, 0, 0, 1, 1, 2))
    for coding in ("counted", "modelled"):
        yield valid("codecs.md", f"{coding}-fields", f"Every field is {coding}.", COHORT,
                    Style(codings=[coding], shapes=["numbers"]))
        yield good(f"{coding}-guesses", f"Every field is {coding}, with guesses and any base.",
                   COHORT, Style(1, [coding], range(6), both, [True], ["numbers"]))


def unsound() -> Iterator[Vector]:
    slot = ZEROS + ZEROS
    for rule, case, about, file in [
            ("table-layout", "columns", "4,097 columns.", names(columns=4097)),
            ("table-layout", "unknown-column", "A layout names column 1 of 1.", names(b"\1\1\2")),
            ("table-layout", "column-twice", "A layout names a column twice.", names(b"\1\2\0\1")),
            ("table-layout", "row", "A row has layout 1 of 1.", names(ids=b"\0\1")),
            ("table-layout", "number", "The only column has the number 1.", names(step=2)),
            ("table-layout", "kind", "A column is of kind 2.", names(kind=2)),
            ("field-plan", "top-bit", "The first byte's top bit is set.", names(cells=b"\x80\0")),
            ("field-plan", "base", "Base 6.", names(cells=b"\x18\1\0\1\0\0")),
            ("field-plan", "own-row", "A tap reads its own field at lag 0.",
             names(cells=b"\x08\0\0\0")),
            ("field-plan", "back", "A tap reads a field that is not known.",
             names(cells=b"\x08\2\0\0")),
            ("field-plan", "view", "A tap has view 3.", names(cells=b"\x08\1\3\0")),
            ("field-plan", "lag", "A tap has a lag of 2^32.",
             names(cells=b"\x08\1" + varints(2**34, 0))),
            ("field-plan", "contexts", "A modelled field has five tap lists.",
             names(cells=b"\2\0\0\5" + bytes(6)).needing("field-modelled")),
            ("field-plan", "taps", "A list has four taps.",
             names(cells=b"\2\0\0\1\4" + b"\1\0" * 4 + b"\0").needing("field-modelled")),
            ("shape", "absent", "A cell has shape 1 of 1.", names(cells=b"\0\1")),
            ("shape", "width", "A number has width 0.", names(shapes=b"\1\3\0\0\0", cells=slot)),
            ("shape", "scale", "A number has scale 19.",
             names(size=21, shapes=b"\1\3\1\x13\0", cells=slot)),
            ("shape", "numbers", "A shape has 33 numbers.",
             names(size=33, shapes=b"\1" + b"\2" * 33 + b"\0", cells=ZEROS * 34)),
            ("shape", "copy", "A shape copies a column that is not known.",
             names(shapes=b"\1\4\1\0")),
            ("shape", "empty-copy", "A shape copies an empty cell.", copy_of_nothing()),
            ("column-size", "long", "The text is longer than stated.", names(size=0)),
            ("column-size", "short", "The text is shorter than stated.", names(size=2)),
            ("column-size", "huge-claim", "One byte of text claims 2 GiB.", names(size=2**31)),
            ("table-columns", "missing", "SMPL has no column `name`.", names(name=b"nome")),
            ("table-columns", "kind", "The names are integers.", names(kind=0)),
            ("table-columns", "no-cell", "A sample has no name.", names(b"\1\0", size=0)),
            ("payload-size", "plan", "A plan has a byte more.", names(cells=ZEROS + b"\0")),
            ("payload-size", "streams", "A table has a byte more.", names(streams=b"\0")),
            ("payload-size", "varints", "A field has a varint more.",
             names(cells=b"\1\2", streams=ZEROS)),
            ("counted-stream", "tokens", "257 tokens.", counted(257, *[0] * 514, 1, 1, 2)),
            ("counted-stream", "extra-bits", "A token has 64 plain bits.",
             counted(1, 0, 128, 1, 1, 2)),
            ("counted-stream", "contexts", "1,025 contexts.",
             counted(1, 0, 0, 1025, 1, 2, *[0] * 1024)),
            ("counted-stream", "listed", "A table lists 2 tokens of 1.",
             counted(1, 0, 0, 1, 2, 2, 0)),
            ("counted-stream", "last-root", "A table's last root is 0.",
             counted(2, 0, 0, 0, 0, 1, 2, 2, 1)),
            ("counted-stream", "no-table", "A value's context has no table.",
             counted(1, 0, 0, 1, 0)),
            ("counted-stream", "endless-number", "The bits are all zeros.", counted()),
            ("codec", "plan", "A plan has codec 3.", names(codec=3)),
            ("limit", "table-text", "A column claims a terabyte.", names(size=2**40))]:
        yield broken(rule, case, about, file)


def vectors() -> Iterator[Vector]:
    yield from sound()
    yield from unsound()
