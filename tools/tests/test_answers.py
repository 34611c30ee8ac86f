"""Runs the transcripts in answers/, whose README gives their format."""
import os
import subprocess
import warnings
from pathlib import Path

import pytest

from support import H1, ROOT, run

ANSWERS = ROOT / "tools/tests/answers"
# arrays.t needs the Python package, whose tests run it.
TRANSCRIPTS = sorted({path.name for path in ANSWERS.glob("*.t")} - {"arrays.t"})
# A command with one of these words is left out where the probe beside it fails.
PROBES = {"setfacl": "mkdir probe && setfacl -d -m o::- probe",
          "chgrp": "touch probe && chgrp users probe"}
END = "<end of a command>"


def commands_of(transcript):
    """Each command, with the lines that it must print."""
    commands = []
    for line in transcript.splitlines():
        if line.startswith("  $ "):
            commands.append([line[4:], []])
        elif line.startswith("  > ") and not commands[-1][1]:
            commands[-1][0] += "\n" + line[4:]
        elif line.startswith("  "):
            commands[-1][1].append(line[2:])
    return commands


def can_run(command):
    for word, probe in PROBES.items():
        if word in command and run("bash", "-c", f"{probe}; s=$?; rm -rf probe; exit $s",
                                   status=None).returncode:
            warnings.warn(f"skipped, as {word} needs a right or a file system that is lacking")
            return False
    return True


def differences(transcript):
    """Each command that printed something else, with what it should and what it did print."""
    commands = [entry for entry in commands_of(transcript) if can_run(entry[0])]
    programs = Path("programs").resolve()
    programs.mkdir()
    (programs / "h1").symlink_to(H1)
    Path("work").mkdir()
    script = "".join(f"{command}\necho \"{END}$?\"\n" for command, _ in commands)
    environment = dict(os.environ, TESTDIR=str(ANSWERS), LC_ALL="C",
                       PATH=f"{programs}{os.pathsep}{os.environ['PATH']}")
    rest = subprocess.run(["bash", "-c", script], cwd="work", env=environment, timeout=300,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT).stdout.decode(errors="replace")
    found = []
    for command, expected in commands:
        printed, _, rest = rest.partition(END)
        status, _, rest = rest.partition("\n")
        lines = printed.splitlines() + ([] if status == "0" else [f"[{status}]"])
        if lines != expected:
            found.append((command, expected, lines))
    return found


def test_the_runner_sees_wrong_output_and_status():
    assert differences("Prose.\n\n  $ a=1\n  $ echo $a; false\n  1\n  [1]\n"
                       "  $ echo 2 >&2\n  3\n  $ false\n") == [
        ("echo 2 >&2", ["3"], ["2"]), ("false", [], ["[1]"])]


@pytest.mark.parametrize("name", TRANSCRIPTS)
def test_transcript(name):
    found = differences((ANSWERS / name).read_text())
    assert not found, "\n".join(f"$ {command}\n  wanted {expected}\n  got    {lines}"
                                for command, expected, lines in found)
