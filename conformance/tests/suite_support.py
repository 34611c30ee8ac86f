"""What the suite's tests share. H1 names the executable."""
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

HOME = Path(__file__).resolve().parents[1]
ROOT = HOME.parent
H1 = str(Path(os.environ.get("H1", ROOT / "build/release/h1")).resolve())
MANIFEST = json.loads((HOME / "manifest.json").read_bytes())
sys.path.insert(0, str(HOME))


def run(*command, status=0, **options):
    """Runs a command and checks its exit status, unless that is None."""
    done = subprocess.run(list(map(str, command)), capture_output=True, timeout=600, **options)
    assert status is None or done.returncode == status, (done.stdout[-3000:], done.stderr)
    return done


def h1(*arguments, **options):
    return run(H1, *arguments, **options)


def h1_command(*arguments):
    return shlex.join([H1, *arguments])


def script(name, *arguments, **options):
    return run(sys.executable, HOME / name, *arguments, **options)


def vector(name):
    return next(HOME / entry["file"] for entry in MANIFEST if entry["name"] == name)
