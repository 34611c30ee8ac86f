"""Vectors for spec/container.md."""
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..formats.basics import fixed, varints
from ..formats.container import MAGIC, File, Section, directory_of, sections_in, zstd_frame
from ..formats.graph import graph_file
from ..formats.matrix import matrix_file
from ..vector import Vector, broken, valid
from .sources import DIAMOND, NOTHING, ONE_RECORD, TRIO

BASE = matrix_file(ONE_RECORD)
PRIVATE = Section("xtra", b"not for you", required=0)
good = partial(valid, "container.md")


def flipped(data: bytes, offset: int) -> bytes:
    changed = bytearray(data)
    changed[offset] ^= 1
    return bytes(changed)


def with_extras(file: File) -> File:
    extras = [PRIVATE, replace(PRIVATE, type="SITE", version=2), replace(PRIVATE, codec=77),
              replace(PRIVATE, type="none", stored=b"")]
    return replace(file, sections=[PRIVATE] + [
        one for place, section in enumerate(file.sections) for one in (section, extras[place % 4])])


def with_index(stored: bytes, codec: int, raw_size: int) -> File:
    return BASE.splice("INDX", lambda _: [Section("INDX", stored, codec=codec, raw_size=raw_size)])


def sound() -> Iterator[Vector]:
    yield good("empty-matrix", "No samples, no header and no blocks.", NOTHING,
               matrix_file(NOTHING, omitted=["HEAD"]))
    yield good("one-record", "Only the sections that a block must have.", ONE_RECORD,
               matrix_file(ONE_RECORD, omitted=["HEAD", "IDEN", "INFO"]))
    yield good("newer-minor-version", "Version 1.7.", ONE_RECORD, replace(BASE, minor=7))
    yield good("unknown-profile", "The profile byte is 200.", ONE_RECORD,
               replace(BASE, profile=200))
    yield good("optional-sections-in-a-matrix", "Unknown types, versions and codecs between all.",
               TRIO, with_extras(matrix_file(TRIO)))
    yield good("optional-sections-in-a-graph", "Unknown types, versions and codecs between all.",
               DIAMOND, with_extras(graph_file(DIAMOND)))
    diamond = graph_file(DIAMOND)
    yield good("graph-sections-in-a-matrix", "They are skipped in a file of kind 1.", ONE_RECORD,
               replace(BASE,
                       sections=[*BASE.sections, Section("GRPH", b"?"), Section("AMAP", b"")]))
    yield good("matrix-sections-in-a-graph", "They are skipped where there is no SMPL.", DIAMOND,
               replace(diamond, sections=[Section("ROWS", b"?", codec=9), *diamond.sections]))
    yield good("odd-flags", "Known sections marked optional or with 2, and the reserved byte set.",
               ONE_RECORD, replace(BASE, sections=[replace(section, required=i % 3, reserved=9)
                                                   for i, section in enumerate(BASE.sections)]))
    packed = [section.in_zstd() for section in BASE.sections]
    yield good("zstd-everywhere", "Every section and the directory in a frame that states no size.",
               ONE_RECORD, replace(BASE, sections=packed, directory=directory_of(packed).in_zstd()))
    yield good("long-varint", "The number of samples takes ten bytes.", ONE_RECORD,
               BASE.with_payload("SMPL", b"\x82" + b"\x80" * 8 + b"\0" + BASE.payload("SMPL")[1:]))


def damaged_frames() -> Iterator[Vector]:
    data = bytes(BASE)
    offsets = {section.type: offset for offset, section in sections_in(data)}
    yield broken("truncated", "empty-file", "No bytes at all.", b"")
    yield broken("truncated", "magic-only", "The file ends after its magic number.", MAGIC)
    yield broken("truncated", "header-only", "The file ends after its header.", data[:16])
    yield broken("truncated", "no-directory", "Cut after the index.", data[:offsets["DIRC"]])
    yield broken("truncated", "last-byte", "One byte short.", data[:-1])
    yield broken("truncated", "byte-after-trailer", "One byte too many.", data + b"\0")
    yield broken("truncated", "trailer-checksum", "A bit of the trailer's checksum is flipped.",
                 flipped(data, -5))
    yield broken("magic", "flipped", "A bit of the magic number is flipped.", flipped(data, 1))
    yield broken("magic", "line-ends", "CR LF has become LF.", data.replace(b"\r\n", b"\n", 1))
    yield broken("header-checksum", "version", "A flipped version is damage, not a new format.",
                 flipped(data, 8))
    yield broken("header-checksum", "profile", "A bit of the profile is flipped.",
                 flipped(data, 11))
    yield broken("section-header", "codec", "A flipped codec is damage, not a new codec.",
                 flipped(data, offsets["ROWS"] + 6))
    yield broken("section-header", "reserved", "A bit of the reserved byte is flipped.",
                 flipped(data, offsets["SITE"] + 7))
    yield broken("section-header", "unprintable", "An optional section's type has a space.",
                 replace(BASE, sections=[replace(PRIVATE, type="a bc"), *BASE.sections]))
    yield broken("section-checksum", "allele", "A bit of REF is flipped.",
                 flipped(data, data.index(b"A\0", offsets["ALLE"] + 28)))
    yield broken("section-checksum", "text-section", "A core reader too checks HEAD's checksum.",
                 flipped(data, offsets["HEAD"] + 50))
    yield broken("section-checksum", "skipped-section", "An unknown section is damaged.",
                 flipped(bytes(replace(BASE, sections=[PRIVATE, *BASE.sections])), 16 + 28))
    for case, about, file in [
            ("outside", "The trailer points past the file.", replace(BASE, directory_offset=2**40)),
            ("elsewhere", "The trailer points at SMPL.", replace(BASE, directory_offset=16)),
            ("version", "The directory has version 2.",
             replace(BASE, directory=replace(directory_of(BASE.sections), version=2))),
            ("short", "The last section is not listed.",
             replace(BASE, sections=[*BASE.sections, PRIVATE],
                     directory=directory_of(BASE.sections))),
            ("lists-directory", "There is a second DIRC.",
             replace(BASE, sections=[*BASE.sections, directory_of(BASE.sections)])),
            ("other-section", "An entry has the header checksum of other rows.",
             replace(BASE, directory=directory_of(BASE.with_byte("ROWS", 1, 0).sections)))]:
        yield broken("directory", case, about, file)


def unsound_payloads() -> Iterator[Vector]:
    index, names = BASE.payload("INDX"), BASE.payload("SMPL")
    frame, size = zstd_frame(index), len(index)
    zeros = frame[:6] + (fixed(2**17 * 8 + 2, 3) + b"\0") * 20000 + fixed(1, 3)
    for case, about, file in [
            ("stored", "A stored section's two sizes differ.", with_index(index, 0, size + 1)),
            ("zstd-short", "The frame holds a byte too few.", with_index(frame, 1, size + 1)),
            ("zstd-two-frames", "An empty frame follows.",
             with_index(frame + zstd_frame(b""), 1, size)),
            ("zstd-skippable", "A skippable frame comes first.",
             with_index(b"\x50\x2a\x4d\x18\0\0\0\0" + frame, 1, size)),
            ("zstd-block-type", "A block is of the reserved type.",
             with_index(frame[:6] + bytes([frame[6] | 6]) + frame[7:], 1, size)),
            ("zstd-cut", "The frame lacks its last byte.", with_index(frame[:-1], 1, size)),
            ("zstd-runs-on", "The frame expands far past the stated size.",
             with_index(zeros, 1, size)),
            ("zstd-huge-claim", "A tiny frame claims 2 GiB.", with_index(frame, 1, 2**31)),
            ("text-model-huge-claim", "Four coded bytes claim 2 GiB.",
             with_index(b"abcd", 2, 2**31))]:
        yield broken("raw-size", case, about, file)
    yield broken("payload-size", "short", "INDX lacks a byte.",
                 BASE.with_payload("INDX", index[:-1]))
    yield broken("payload-size", "long", "INDX has a byte more.",
                 BASE.with_payload("INDX", index + b"\0"))
    yield broken("varint", "tenth-byte", "The number of samples has bit 64 set.",
                 BASE.with_payload("SMPL", b"\x82" + b"\x80" * 8 + b"\2" + names[1:]))
    yield broken("varint", "eleven-bytes", "The number of samples takes eleven bytes.",
                 BASE.with_payload("SMPL", b"\x82" + b"\x80" * 9 + b"\0" + names[1:]))


def too_new() -> Iterator[Vector]:
    yield broken("major-version", "two", "Version 2.0.", replace(BASE, major=2))
    yield broken("major-version", "other-frame", "What follows the header is not judged.",
                 bytes(replace(BASE, major=2))[:16] + b"another frame")
    yield broken("file-kind", "three", "Neither a matrix nor paths.", replace(BASE, kind=3))
    yield broken("required-section", "type", "An unknown section is required.",
                 replace(BASE, sections=[*BASE.sections, replace(PRIVATE, required=1)]))
    yield broken("required-section", "version", "ROWS has version 2.",
                 BASE.splice("ROWS", lambda section: [replace(section, version=2)]))
    yield broken("codec", "section", "ROWS has codec 3.",
                 BASE.splice("ROWS", lambda section: [replace(section, codec=3)]))
    yield broken("limit", "section-bytes", "A section claims 4 GiB.",
                 with_index(zstd_frame(b""), 1, 2**32 - 1))
    yield broken("limit", "samples", "2^40 samples.",
                 BASE.with_payload("SMPL", varints(2**40) + BASE.payload("SMPL")[1:]))


def vectors() -> Iterator[Vector]:
    for group in (sound, damaged_frames, unsound_payloads, too_new):
        yield from group()
