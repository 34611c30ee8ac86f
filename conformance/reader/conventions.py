"""spec/README.md: the conventions, and the two ways to refuse a file."""

import xxhash

U32 = 2**32 - 1
U64 = 2**64 - 1


class Refusal(Exception):
    """The file breaks the named rule."""

    verdict: str
    exit_status: int

    def __init__(self, rule: str, cause: str) -> None:
        super().__init__(f"{self.verdict} [{rule}]: {cause}")
        self.rule = rule


class Corrupt(Refusal):
    verdict = "corrupt"
    exit_status = 1


class Unsupported(Refusal):
    verdict = "unsupported"
    exit_status = 3


def check(holds: bool, rule: str, cause: str) -> None:
    if not holds:
        raise Corrupt(rule, cause)


class Cursor:
    """Reads the fields of a payload, or of a part of one, in turn."""

    def __init__(self, data: bytes, what: str) -> None:
        self.data = data
        self.what = what
        self.at = 0

    def take(self, size: int) -> bytes:
        if size > len(self.data) - self.at:
            raise Corrupt("payload-size", f"{self.what} ends inside a field")
        self.at += size
        return self.data[self.at - size:self.at]

    def byte(self) -> int:
        return ord(self.take(1))

    def u32(self) -> int:
        return int.from_bytes(self.take(4), "little")

    def u64(self) -> int:
        return int.from_bytes(self.take(8), "little")

    def varint(self) -> int:
        value = 0
        for shift in range(0, 63, 7):
            byte = self.byte()
            value |= (byte & 127) << shift
            if byte < 128:
                return value
        tenth = self.byte()
        check(tenth <= 1, "varint", f"a varint of {self.what} has more than 64 bits")
        return value | tenth << 63

    def string(self) -> bytes:
        return self.take(self.varint())

    def rest(self) -> bytes:
        return self.take(len(self.data) - self.at)

    def more(self) -> bool:
        return self.at < len(self.data)

    def finish(self) -> None:
        check(not self.more(), "payload-size", f"{self.what} has bytes after its last field")


class Bits:
    """Reads a bit string. Past its end there are zeros, and `left` turns negative."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    def take(self, n: int) -> int:
        start = self.at
        self.at += n
        window = int.from_bytes(self.data[start >> 3:(self.at + 7) >> 3], "little")
        return (window >> (start & 7)) & ((1 << n) - 1)

    def left(self) -> int:
        return 8 * len(self.data) - self.at


def set_bits(bitmap: int) -> list[int]:
    """The places of the ones, ascending."""
    return [i for i, digit in enumerate(reversed(f"{bitmap:b}")) if digit == "1"]


def checksum(data: bytes) -> int:
    return xxhash.xxh3_64_intdigest(data)


def short_checksum(data: bytes) -> int:
    return checksum(data) & U32


def zigzag(d: int) -> int:
    d &= U64
    return 2 * d if d < 2**63 else 2 * (2**64 - d) - 1


def unzigzag(z: int) -> int:
    return -(z + 1) // 2 if z & 1 else z // 2


def coarse(x: int) -> int:
    if x < 8:
        return x
    dropped = x.bit_length() - 3
    return 4 * dropped + (x >> dropped)


def fold(c: int, x: int) -> int:
    p = (c + x + 1) * 0x9E3779B97F4A7C15 & U64
    return p ^ (p >> 32)
