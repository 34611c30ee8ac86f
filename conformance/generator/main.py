"""Writes the conformance vectors, checks that they are up to date, or draws more from seeds."""
import argparse
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from . import suite
from .formats.basics import raw
from .formats.gfa import Gfa
from .formats.vcf import Vcf
from .vectors.drawn import drawn

HOME = Path(__file__).resolve().parents[1]


def write_with_h1(h1: str, source: Vcf | Gfa, options: str) -> bytes:
    kind = "h2p" if isinstance(source, Gfa) else "h1m"
    return subprocess.run([h1, "convert", "-", "-", "-O", kind, "--profile", *options.split()],
                          input=raw(source.text), stdout=subprocess.PIPE, check=True).stdout


def holds(h1: str, data: bytes, source: Vcf | Gfa) -> bool:
    with TemporaryDirectory() as folder:
        path = Path(folder, "vector")
        path.write_bytes(data)
        found = [subprocess.run([h1, command, path], capture_output=True).stdout
                 for command in ("dump", "view")]
    return found == [suite.canonical_json(source.dump()), raw(source.text)]


def regenerate(h1: str, stored: suite.Files) -> suite.Files:
    def convert(name: str, source: Vcf | Gfa, options: str) -> bytes:
        # Another zstd, or a better writer, may change the bytes: only the content has to stay.
        fresh = write_with_h1(h1, source, options)
        if not holds(h1, fresh, source):
            sys.exit(f"{name}: what h1 writes does not hold its source")
        old = stored.get(suite.vector_path(name, "valid", isinstance(source, Gfa)))
        return old if old and holds(h1, old, source) else fresh

    return suite.files_of(suite.stored_vectors(convert))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suite", type=Path, metavar="FOLDER",
                        help="where the suite is (default: beside this program)")
    parser.add_argument("--h1", default="h1", metavar="PATH", help="the reference command")
    parser.add_argument("--check", action="store_true",
                        help="write nothing, and fail if a file is stale, absent or stray")
    parser.add_argument("--draw", type=int, metavar="N",
                        help="make N random valid vectors instead; needs --suite, and no h1")
    parser.add_argument("--seed", type=int, default=100, help="the first seed of --draw")
    options = parser.parse_args()
    if options.draw is not None and not options.suite:
        parser.error("--draw needs --suite")
    folder = options.suite or HOME
    stored = suite.load(folder)
    try:
        fresh = regenerate(options.h1, stored) if options.draw is None else suite.files_of(
            map(drawn, range(options.seed, options.seed + options.draw)))
    except (OSError, subprocess.CalledProcessError) as error:
        parser.error(f"cannot run h1: {error}")
    if not options.check:
        suite.save(folder, fresh)
        return 0
    stale = suite.differences(stored, fresh)
    for path in stale:
        print(path, "is", "stray" if path not in fresh else "stale" if path in stored else "absent")
    return int(bool(stale))
