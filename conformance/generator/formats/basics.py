"""The conventions of spec/README.md. Text is `str`, with lone surrogates for other bytes."""
from collections.abc import Iterable

import xxhash

MASK = 2**64 - 1


def raw(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def fixed(value: int, size: int) -> bytes:
    return (value % (1 << 8 * size)).to_bytes(size, "little")


def varints(*values: int) -> bytes:
    out = bytearray()
    for value in values:
        while value >= 128:
            out.append(value % 128 + 128)
            value //= 128
        out.append(value)
    return bytes(out)


def string(data: bytes) -> bytes:
    return varints(len(data)) + data


def checksum(data: bytes) -> int:
    return int(xxhash.xxh3_64_intdigest(data))


def zigzag(difference: int) -> int:
    difference &= MASK
    return 2 * difference if difference < 2**63 else 2 * (2**64 - difference) - 1


def coarse(value: int) -> int:
    shift = value.bit_length() - 3
    return value if value < 8 else 4 * shift + (value >> shift)


def fold(context: int, value: int) -> int:
    product = (context + value + 1) * 0x9E3779B97F4A7C15 & MASK
    return product ^ product >> 32


def bit_string(fields: Iterable[tuple[int, int]]) -> bytes:
    """Packs pairs of a value and its width in bits."""
    bits = size = 0
    for value, width in fields:
        bits |= value << size
        size += width
    return bits.to_bytes((size + 7) // 8, "little")


def set_bits(members: list[int], width: int, as_bitmap: bool) -> list[tuple[int, int]]:
    """A row as a bitmap or as a list."""
    if as_bitmap:
        return [(sum(1 << member for member in members), width)]
    return [(member, (width - 1).bit_length()) for member in members]


def list_is_cheaper(members: list[int], width: int) -> bool:
    return len(members) * (width - 1).bit_length() < width


def json_number(value: int) -> int | str:
    return value if value < 2**53 else str(value)


def json_text(text: str) -> str | dict[str, str]:
    try:
        return raw(text).decode()
    except UnicodeDecodeError:
        return {"hex": raw(text).hex()}
