"""spec/container.md: the file's frame, its sections and the limits."""

from dataclasses import dataclass

import zstandard

from .codecs import decode_text
from .conventions import Corrupt, Cursor, Unsupported, check, checksum, short_checksum

MAGIC = b"\x89H1F\r\n\x1a\n"
FILE_HEADER_SIZE = 16
SECTION_HEADER_SIZE = 28
TRAILER_SIZE = 16
MATRIX_KIND, PATHS_KIND = 1, 2

KNOWN_TYPES = frozenset(
    "DIRC SMPL BLCK SITE CNTS ROWS ALLE IDEN INDX HEAD INFO FRMT STRP TILE GRID "
    "GRPH GSEQ PLST BOOK PATH PIDX GTXT AMAP PART CPTH CTXT CIDX CHNK CMAP".split())

WIDEST_WINDOW = 2**31
LIMITS = {
    "section_bytes": 2**31,
    "4 * section_bytes": 2**33,
    "16 * section_bytes": 2**35,
    "table_values": 2**28,
    "haplotypes": 2**26,
    "block_rows": 2**22,
    "nodes": 2**30,
    "path_steps": 2**29,
}


def within(limit: str, size: int, what: str) -> int:
    if size > LIMITS[limit]:
        raise Unsupported("limit", f"{what}: {size} is over the limit {limit}")
    return size


@dataclass
class Stored:
    """A payload under its codec."""

    type: str
    codec: int
    raw_size: int
    stored: bytes

    def payload(self) -> Cursor:
        within("section_bytes", self.raw_size, f"the payload of {self.type}")
        return Cursor(decode(self.codec, self.stored, self.raw_size), self.type)


@dataclass
class Section(Stored):
    version: int
    required: bool
    header_check: int

    def known(self) -> bool:
        return self.type in KNOWN_TYPES and self.version == 1


@dataclass
class File:
    major: int
    minor: int
    kind: int
    profile: int
    sections: list[Section]

    def all(self, *types: str) -> list[Section]:
        """The known sections of these types, in file order."""
        return [each for each in self.sections if each.known() and each.type in types]

    def at_most_one(self, section_type: str) -> Section | None:
        found = self.all(section_type)
        check(len(found) <= 1, "section-order", f"there is more than one {section_type}")
        return next(iter(found), None)

    def one(self, section_type: str) -> Section:
        found = self.at_most_one(section_type)
        if found is None:
            raise Corrupt("section-order", f"there is no {section_type}")
        return found


def read_file(data: bytes) -> File:
    """Verifies every checksum and the directory, and decodes no other payload."""
    check(MAGIC.startswith(data[:8]), "magic", "the file does not start with the magic number")
    check(len(data) >= FILE_HEADER_SIZE, "truncated", "the file ends inside its header")
    header = Cursor(data[len(MAGIC):FILE_HEADER_SIZE], "the file header")
    major, minor, kind, profile = header.take(4)
    check(header.u32() == short_checksum(data[:12]), "header-checksum", "the header is damaged")
    if major != 1:
        raise Unsupported("major-version", f"the major version is {major}")
    if kind not in (MATRIX_KIND, PATHS_KIND):
        raise Unsupported("file-kind", f"the file is of kind {kind}")

    sections = read_directory(data, read_trailer(data))
    for section in sections:
        if section.required and not section.known():
            raise Unsupported("required-section",
                              f"{section.type} of version {section.version} is not known")
    return File(major, minor, kind, profile, sections)


def read_section(data: bytes, offset: int, end: int) -> Section:
    """The section that the directory or the trailer places from `offset` to `end`."""
    where = f"the section at offset {offset}"
    start = offset + SECTION_HEADER_SIZE
    check(start <= end, "directory", f"{where} has no room for its header")
    header = Cursor(data[offset:start], where)
    section_type = header.take(4)
    version, required, codec, _ = header.take(4)
    stored_size, raw_size = header.u32(), header.u32()
    stored_checksum, header_check = header.u64(), header.u32()
    check(header_check == short_checksum(header.data[:24]), "section-header",
          f"{where} has a damaged header")
    check(all(ord("!") <= byte <= ord("~") for byte in section_type), "section-header",
          f"{where} has a type that is not printable")
    within("section_bytes", stored_size, where)
    check(start + stored_size == end, "directory", f"{where} does not end at offset {end}")
    stored = data[start:end]
    check(checksum(stored) == stored_checksum, "section-checksum", f"{where} is damaged")
    return Section(section_type.decode(), codec, raw_size, stored, version, required != 0,
                   header_check)


def decode(codec: int, stored: bytes, size: int) -> bytes:
    if codec == 0:
        payload = stored
    elif codec == 1:
        payload = decode_zstd(stored, size)
    elif codec == 2:
        check(size <= 1024 * (len(stored) + 64), "raw-size", "too few bytes claim too much text")
        payload = decode_text(stored, size)
    else:
        raise Unsupported("codec", f"codec {codec} is not known")
    check(len(payload) == size, "raw-size", f"stored bytes do not decode to {size} bytes")
    return payload


def decode_zstd(stored: bytes, size: int) -> bytes:
    check(stored.startswith(zstandard.FRAME_HEADER), "raw-size", "there is no zstd frame")
    frame = zstandard.ZstdDecompressor(max_window_size=WIDEST_WINDOW).decompressobj()
    payload = bytearray()
    # Four stored bytes can give 128 KiB, so small pieces stop a frame that outgrows its size.
    piece = 256
    try:
        # zstd itself ignores the window of a frame that it is given whole.
        check(zstandard.get_frame_parameters(stored).window_size <= WIDEST_WINDOW, "raw-size",
              "a zstd frame's window is too wide")
        for at in range(0, len(stored), piece):
            payload += frame.decompress(stored[at:at + piece])
            check(len(payload) <= size, "raw-size", f"a zstd frame has more than {size} bytes")
    except zstandard.ZstdError as error:
        raise Corrupt("raw-size", str(error)) from error
    check(frame.eof and not frame.unused_data, "raw-size", "there is not exactly one zstd frame")
    return bytes(payload)


def read_trailer(data: bytes) -> int:
    """Gives D, the offset of the directory."""
    check(len(data) >= FILE_HEADER_SIZE + TRAILER_SIZE, "truncated", "there is no trailer")
    trailer = Cursor(data[-TRAILER_SIZE:], "the trailer")
    offset = trailer.u64()
    check(trailer.u32() == short_checksum(trailer.data[:8]) and trailer.rest() == b"H1FE",
          "truncated", "the file does not end in a trailer")
    return offset


def read_directory(data: bytes, directory_offset: int) -> list[Section]:
    check(directory_offset >= FILE_HEADER_SIZE, "directory", "D points into the file header")
    directory = read_section(data, directory_offset, len(data) - TRAILER_SIZE)
    check(directory.type == "DIRC" and directory.known(), "directory", "D points at no DIRC")
    payload = directory.payload()
    entries = [(payload.take(4), payload.byte(), payload.byte() != 0, payload.varint(),
                payload.u32()) for _ in range(payload.varint())]
    payload.finish()

    sections = []
    offset = FILE_HEADER_SIZE
    for section_type, version, required, stored_size, header_check in entries:
        within("section_bytes", stored_size, f"the section at offset {offset}")
        end = offset + SECTION_HEADER_SIZE + stored_size
        check(end <= directory_offset, "directory", "the entries run past the directory")
        check(section_type != b"DIRC", "directory", "the directory lists a DIRC")
        section = read_section(data, offset, end)
        check((section.type.encode(), section.version, section.required, section.header_check)
              == (section_type, version, required, header_check),
              "directory", f"the section at offset {offset} differs from its entry")
        sections.append(section)
        offset = end
    check(offset == directory_offset, "directory", "the entries end before the directory")
    return sections
