"""The command line of the second reader."""

import argparse
import gc
import signal
import sys
from pathlib import Path

from .content import read_content
from .conventions import Refusal
from .dump import dump

CANNOT_RUN = 2


def main() -> int:
    parser = argparse.ArgumentParser(
        description="Check an .h1m or .h2p file against every rule, and print it as JSON.",
        epilog="Exits with 0 if the file is sound, 1 if it is corrupt, 3 if it is unsupported, "
               "and 2 if it cannot be read.")
    parser.add_argument("--text", action="store_true", help="print its VCF or GFA instead")
    parser.add_argument("file", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    gc.disable()  # The models make millions of counters and no cycles.

    try:
        content = read_content(arguments.file.read_bytes())
        sys.stdout.buffer.write(content.text if arguments.text else dump(content))
        sys.stdout.buffer.flush()
    except Refusal as refusal:
        print(f"{parser.prog}: {arguments.file}: {refusal}", file=sys.stderr)
        return refusal.exit_status
    except OSError as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return CANNOT_RUN
    except MemoryError:
        print(f"{parser.prog}: {arguments.file}: there is not enough memory", file=sys.stderr)
        return CANNOT_RUN
    return 0
