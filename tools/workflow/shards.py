#!/usr/bin/env python3
"""Cuts an indexed VCF or BCF into consecutive regions, each a whole file of its own.

The cuts are record starts that the index names, so every record lands in exactly one shard
however far it reaches, and no tool reformats it on the way. Places are BGZF virtual offsets:
a block's place in the file times 65536, plus a place in its data.

usage: shards.py FILE START END     writes that shard to standard output; an END of 0 is the end
"""
import gzip
import io
import shutil
import struct
import sys
import zlib
from pathlib import Path
from typing import BinaryIO

BLOCK_START = bytes.fromhex("1f8b08040000000000ff060042430200")
BLOCK_HEADER_SIZE = 18
BLOCK_DATA_SIZE = 0xFF00


def find_index(source: Path) -> Path:
    indexes = [path for path in (Path(f"{source}.csi"), Path(f"{source}.tbi")) if path.exists()]
    if not indexes:
        raise ValueError(f"{source} has no .csi or .tbi index; 'bcftools index' makes one")
    return max(indexes, key=lambda path: path.stat().st_mtime)


def record_starts(index: Path) -> list[int]:
    """Where the chunks of a CSI or tabix index start, in ascending order."""
    data = io.BytesIO(gzip.decompress(index.read_bytes()))

    def take(layout: str) -> tuple[int, ...]:
        return struct.unpack("<" + layout, data.read(struct.calcsize("<" + layout)))

    magic = data.read(4)
    is_csi = magic == b"CSI\1"
    if is_csi:
        _, depth, skipped = take("3i")
        data.read(skipped)
        contigs, = take("i")
    elif magic == b"TBI\1":
        depth = 5
        contigs, *_, skipped = take("8i")
        data.read(skipped)
    else:
        raise ValueError(f"{index} is not a CSI or tabix index")
    real_bins = (8 ** (depth + 1) - 1) // 7  # A bin beyond these holds counts, not places.
    starts: set[int] = set()
    for _ in range(contigs):
        for _ in range(take("i")[0]):
            number, *_, chunks = take("IQi" if is_csi else "Ii")
            places = take(f"{2 * chunks}Q")
            if number < real_bins:
                starts.update(places[::2])
        if not is_csi:
            starts.update(take(f"{take('i')[0]}Q"))
    return sorted(starts - {0})


def plan(source: Path, shard_bytes: float) -> list[tuple[int, int]]:
    """The START and END of shards that each take about `shard_bytes` of the compressed file."""
    cuts = [0]
    for start in record_starts(find_index(source))[1:]:
        if (start >> 16) - (cuts[-1] >> 16) >= shard_bytes:
            cuts.append(start)
    return list(zip(cuts, cuts[1:] + [0]))


def read_header(source: Path) -> bytes:
    with gzip.open(source) as file:
        start = file.read(9)
        if start.startswith(b"BCF\2"):
            return start + file.read(int.from_bytes(start[5:], "little"))
        file.seek(0)
        lines = []
        for line in file:
            lines.append(line)
            if line.removeprefix(b"\xef\xbb\xbf").startswith(b"#CHROM"):
                return b"".join(lines)
    raise ValueError(f"{source} has no #CHROM line")


def read_block(file: BinaryIO, offset: int) -> bytes:
    """The data of the block at `offset`. Leaves the file at the next block."""
    file.seek(offset)
    header = file.read(BLOCK_HEADER_SIZE)
    if header[:4] != BLOCK_START[:4] or header[10:16] != BLOCK_START[10:]:
        raise ValueError(f"{file.name} has no BGZF block at byte {offset}: "
                         "it is cut short, or its index is out of date")
    size = int.from_bytes(header[-2:], "little") + 1
    return gzip.decompress(header + file.read(size - BLOCK_HEADER_SIZE))


def pack_block(data: bytes) -> bytes:
    deflater = zlib.compressobj(1, wbits=-15)
    body = deflater.compress(data) + deflater.flush()
    body += struct.pack("<II", zlib.crc32(data), len(data))
    return BLOCK_START + struct.pack("<H", BLOCK_HEADER_SIZE + len(body) - 1) + body


def write_shard(source: Path, start: int, end: int, output: BinaryIO) -> None:
    """Only the two blocks at the cuts are unpacked; those between them are copied."""
    def write(data: bytes) -> None:
        for at in range(0, len(data), BLOCK_DATA_SIZE):
            output.write(pack_block(data[at:at + BLOCK_DATA_SIZE]))

    if end and end >> 16 <= start >> 16:
        raise ValueError("a shard must end in a later block than it starts in")
    if start:
        write(read_header(source))
    with source.open("rb") as file:
        last = read_block(file, end >> 16)[:end & 0xFFFF]
        write(read_block(file, start >> 16)[start & 0xFFFF:])
        if not end:
            shutil.copyfileobj(file, output)
            return
        for at in range(file.tell(), end >> 16, 1 << 20):
            output.write(file.read(min(1 << 20, (end >> 16) - at)))
    write(last)
    output.write(pack_block(b""))


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    try:
        write_shard(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), sys.stdout.buffer)
    except (ValueError, OSError, EOFError, zlib.error) as error:
        sys.exit(f"shards.py: {error}")
