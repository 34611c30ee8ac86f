"""Prints the trace of a case. Without one, writes the cases of single codecs and their traces."""
import argparse
import lzma
import sys
from pathlib import Path

from generator.suite import Files, differences
from reader.conventions import Refusal
from runner.manifest import content_of

from .cases import all_cases
from .decoding import trace

#: A larger trace is compressed, as a larger dump is.
PLAIN_BYTES = 8192


def fresh_files() -> Files:
    files = {}
    for name, case in all_cases().items():
        lines = trace(case.splitlines())
        calls = [line for line in lines if not line.startswith(" ")]
        if calls != case.splitlines()[1:]:
            sys.exit(f"{name}: the second reader does not give what was coded")
        files[f"{name}.txt"] = case.encode()
        if lines != calls:
            text = "".join(f"{line}\n" for line in lines).encode()
            files[f"{name}.trace" + ".xz" * (len(text) > PLAIN_BYTES)] = text
    return files


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", nargs="?", type=argparse.FileType(encoding="utf-8-sig"),
                        help="a file of calls, whose results may be left out")
    parser.add_argument("--folder", type=Path, default=Path(__file__).parents[1] / "codecs",
                        help="where the cases are (default: codecs, beside this program)")
    parser.add_argument("--check", action="store_true",
                        help="write nothing, and fail if a file is stale, absent or stray")
    options = parser.parse_args()
    if options.case:
        try:
            print(*trace(options.case), sep="\n")
        except Refusal as refusal:
            sys.exit(f"{options.case.name}: {refusal}")
        except (AttributeError, LookupError, StopIteration, TypeError, ValueError) as error:
            parser.error(f"{options.case.name} has a call that codecs/README.md does not: {error}")
        return 0

    stored = {path.name: content_of(path) for pattern in ("*.txt", "*.trace", "*.trace.xz")
              for path in options.folder.glob(pattern)}
    fresh = fresh_files()
    stale = differences(stored, fresh)
    for name in stale:
        path = options.folder / name
        if options.check:
            print(name, "is", "stray" if name not in fresh else "stale" if name in stored
                  else "absent")
        elif name in fresh:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(lzma.compress(fresh[name]) if path.suffix == ".xz" else fresh[name])
        else:
            print(f"{path} is stray: remove it", file=sys.stderr)
    return int(bool(stale if options.check else stored.keys() - fresh.keys()))
