"""The frame of spec/container.md, with a handle on each thing that a vector may get wrong."""
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from .basics import checksum, fixed, varints

MAGIC = b"\x89H1F\r\n\x1a\n"
PROFILES = ["direct", "compact", "archive"]


def sealed(data: bytes) -> bytes:
    return data + fixed(checksum(data), 4)


def zstd_frame(data: bytes) -> bytes:
    """A frame of raw blocks that does not state its size: the same bytes with any zstd."""
    frame = b"\x28\xb5\x2f\xfd\x00\x38"
    for start in range(0, max(len(data), 1), 1000):
        block = data[start:start + 1000]
        frame += fixed(len(block) * 8 + (start + 1000 >= len(data)), 3) + block
    return frame


def zstd_runs(data: bytes) -> bytes:
    """The same, with a block of four bytes for each long run of one byte."""
    blocks = []
    for found in re.finditer(rb"(?s)(.)\1{99,131071}|(?:(?!(.)\2{99}).){1,131072}", data):
        blocks.append((len(found[0]) * 8 + 2 * bool(found[1]), found[1] or found[0]))
    return zstd_frame(b"")[:6] + b"".join(fixed(head + (number == len(blocks)), 3) + content
                                          for number, (head, content) in enumerate(blocks, 1))


@dataclass(frozen=True)
class Section:
    type: str
    stored: bytes
    version: int = 1
    required: int = 1
    codec: int = 0
    raw_size: int | None = None
    reserved: int = 0

    def in_zstd(self, frame: Callable[[bytes], bytes] = zstd_frame) -> "Section":
        return replace(self, stored=frame(self.stored), codec=1, raw_size=len(self.stored))

    def identity(self) -> bytes:
        return self.type.encode() + bytes([self.version, self.required])

    def header(self) -> bytes:
        raw_size = len(self.stored) if self.raw_size is None else self.raw_size
        return sealed(self.identity() + bytes([self.codec, self.reserved])
                      + fixed(len(self.stored), 4) + fixed(raw_size, 4)
                      + fixed(checksum(self.stored), 8))


def directory_of(sections: list[Section]) -> Section:
    return Section("DIRC", varints(len(sections)) + b"".join(
        section.identity() + varints(len(section.stored)) + section.header()[24:]
        for section in sections))


@dataclass(frozen=True)
class File:
    kind: int
    sections: list[Section]
    features: frozenset[str] = frozenset()
    major: int = 1
    minor: int = 0
    profile: int = 0
    directory: Section | None = None
    directory_offset: int | None = None

    def __bytes__(self) -> bytes:
        def framed(section: Section) -> bytes:
            return section.header() + section.stored

        body = sealed(MAGIC + bytes([self.major, self.minor, self.kind, self.profile]))
        body += b"".join(map(framed, self.sections))
        offset = len(body) if self.directory_offset is None else self.directory_offset
        return (body + framed(self.directory or directory_of(self.sections))
                + sealed(fixed(offset, 8)) + b"H1FE")

    def needing(self, *features: str) -> "File":
        return replace(self, features=self.features.union(features))

    def place(self, kind: str) -> int:
        return [section.type for section in self.sections].index(kind)

    def splice(self, kind: str, change: Callable[[Section], list[Section]]) -> "File":
        """Puts other sections in place of the first of a type."""
        at = self.place(kind)
        return replace(self, sections=[*self.sections[:at], *change(self.sections[at]),
                                       *self.sections[at + 1:]])

    def without(self, *kinds: str) -> "File":
        return replace(self, sections=[s for s in self.sections if s.type not in kinds])

    def twice(self, kind: str) -> "File":
        return self.splice(kind, lambda section: [section, section])

    def swapped(self, first: int, second: int) -> "File":
        sections = list(self.sections)
        sections[first], sections[second] = sections[second], sections[first]
        return replace(self, sections=sections)

    def payload(self, kind: str) -> bytes:
        return self.sections[self.place(kind)].stored

    def with_payload(self, kind: str, payload: bytes) -> "File":
        return self.splice(kind, lambda section: [replace(section, stored=payload)])

    def with_spare_byte(self, kind: str) -> "File":
        return self.with_payload(kind, self.payload(kind) + b"\0")

    def shrunk(self, kind: str) -> "File":
        return self.splice(kind, lambda section: [section.in_zstd(zstd_runs)]).needing("codec-zstd")

    def with_byte(self, kind: str, at: int, value: int) -> "File":
        payload = bytearray(self.payload(kind))
        payload[at] = value
        return self.with_payload(kind, bytes(payload))


def sections_in(data: bytes) -> Iterator[tuple[int, Section]]:
    """The sections of a sound file, each with its offset; the directory is the last."""
    offset = 16
    while offset < len(data) - 16:
        end = offset + 28 + int.from_bytes(data[offset + 8:offset + 12], "little")
        version, required, codec = data[offset + 4:offset + 7]
        yield offset, Section(data[offset:offset + 4].decode(), data[offset + 28:end], version,
                              required, codec,
                              int.from_bytes(data[offset + 12:offset + 16], "little"))
        offset = end
