"""The bounds of spec/container.md."""
from collections.abc import Iterator
from dataclasses import replace

from ...formats.basics import fixed, varints
from ...formats.container import MAGIC, File, Section, directory_of, sealed, zstd_frame
from ...formats.matrix import matrix_file
from ...formats.style import Style
from ...formats.vcf import vcf
from ...vector import Vector, broken
from ..container import BASE, PRIVATE, good, with_index
from ..sources import ONE_RECORD

NO_CARRIERS = vcf("a", "1 1 . A C . . . GT 0")
#: Under the text model, 01 00 02 01 03 and then FF for ever: ROWS in coding 1 with no stored
#: rows, whose rest is ignored.
ENDLESS_ROWS = bytes.fromhex("feffba70bdba3c")


def with_long_rows(beyond: int) -> File:
    size = 1024 * (len(ENDLESS_ROWS) + 64) + beyond
    return matrix_file(NO_CARRIERS, Style(rows=["runs"])).splice(
        "ROWS", lambda _: [Section("ROWS", ENDLESS_ROWS, codec=2, raw_size=size)])


def with_directory_size(size: int) -> bytes:
    data, directory = bytes(BASE), directory_of(BASE.sections).header()
    return data.replace(directory, sealed(directory[:8] + fixed(size, 4) + directory[12:24]))


def with_directory(payload: bytes) -> File:
    return replace(BASE, directory=Section("DIRC", payload))


def with_window(descriptor: int) -> File:
    index = BASE.payload("INDX")
    frame = zstd_frame(index)
    return with_index(frame[:4] + bytes([0x80, descriptor]) + fixed(len(index), 4) + frame[6:], 1,
                      len(index))


def sound() -> Iterator[Vector]:
    yield good("printable-type", "An optional section's type has `!` and `~`.", ONE_RECORD,
               replace(BASE, sections=[replace(PRIVATE, type="a!b~"), *BASE.sections]))
    yield good("zstd-widest-window", "A frame has a window of 2^31, and states its size.",
               ONE_RECORD, with_window(0xa8))
    yield good("text-model-longest", "As much text as the stored bytes may give.", NO_CARRIERS,
               with_long_rows(0))


def unsound() -> Iterator[Vector]:
    data, entries = bytes(BASE), directory_of(BASE.sections).stored
    yield broken("magic", "sealed", "The last byte is wrong, under a right checksum.",
                 sealed(MAGIC[:7] + b"\x0b" + data[8:12]) + data[16:])
    yield broken("directory", "size", "The directory's header gives it a byte too few.",
                 with_directory_size(len(entries) - 1))
    yield broken("limit", "directory-size", "The directory claims 2^31 + 1 stored bytes.",
                 with_directory_size(2**31 + 1))
    yield broken("limit", "entry-size", "An entry claims 2^31 + 1 stored bytes.",
                 with_directory(entries[:7] + varints(2**31 + 1) + entries[8:]))
    yield broken("payload-size", "directory", "DIRC has a byte more.",
                 with_directory(entries + b"\0"))
    yield broken("raw-size", "text-model-longer", "A byte more than the stored bytes may give.",
                 with_long_rows(1))
    yield broken("raw-size", "zstd-window", "A frame's window is an eighth over 2^31.",
                 with_window(0xa9))
