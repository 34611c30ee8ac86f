"""Runs h1 and its peers. H1 names the executable, and H1_SHARED the folder of real data."""
import gzip
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
H1 = str(Path(os.environ.get("H1", ROOT / "build/release/h1")).resolve())
SHARED = Path(os.environ.get("H1_SHARED", ROOT.parent / "shared"))
CASES = ROOT / "tools/tests/cases"
PROFILES = ["direct", "compact", "archive"]


def run(*command, status=0, stdin=None, **options):
    """Runs a command and checks its exit status, unless that is None."""
    done = subprocess.run([str(word) for word in command], input=stdin, capture_output=True,
                          timeout=300, **options)
    assert status is None or done.returncode == status, done.stderr.decode(errors="replace")
    return done


def h1(*arguments, **options):
    return run(H1, *arguments, **options)


def rows(done):
    """The fields of each line of output but the header lines."""
    lines = done.stdout.decode(errors="replace").splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")]


def shared(name):
    """A file of the real data; the test is skipped without it."""
    if not (SHARED / name).exists():
        pytest.skip("needs the real data in ../shared")
    return SHARED / name


def shared_files(*patterns):
    """Parameters for a test over real files, or one that is skipped."""
    found = sorted(path for pattern in patterns for path in SHARED.glob(pattern))
    skipped = pytest.param(None, marks=pytest.mark.skip("needs the real data in ../shared"))
    return [pytest.param(path, id=path.name) for path in found] or [skipped]


def cases(pattern):
    return [pytest.param(path, id=path.name) for path in sorted(CASES.glob(pattern))]


def text_of(path):
    data = Path(path).read_bytes()
    return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
