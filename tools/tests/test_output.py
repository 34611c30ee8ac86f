"""Output appears whole or not at all."""
import os
import pty
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest
from support import CASES, H1, h1, run

SOURCE = CASES / "vcf-mixed-ploidy.vcf"
HEADER, RECORD = (
    SOURCE.read_bytes().split(b"chrX\t3\t")[0],
    b"chrX\t3\t.\tT\tC\t.\t.\t.\tGT\t0|1\t1|0\t0|0\n",
)


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("name", ["x.h1m", "x.vcf", "x.vcf.gz"])
def test_a_failed_write_harms_no_existing_file(name):
    Path(name).write_text("precious")
    done = h1(
        "convert",
        SOURCE,
        name,
        status=4,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert name.encode() in done.stderr
    assert os.listdir() == [name] and Path(name).read_text() == "precious"


@pytest.mark.parametrize("form", ["v", "z", "b", "h1m"])
def test_a_full_disk_is_an_error(form):
    assert b"No space" in h1("convert", SOURCE, "/dev/full", "-O", form, status=4).stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_nothing(number):
    with subprocess.Popen(
        [H1, "convert", "-", "x.h1m"],
        stdin=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as process:
        process.stdin.write(HEADER + RECORD * 50000)
        process.stdin.flush()
        wait_for(os.listdir)
        process.send_signal(number)
        assert process.wait() == -number
    assert os.listdir() == []


def test_the_input_is_never_the_output():
    h1("convert", SOURCE, "x.h1m")
    before = Path("x.h1m").read_bytes()
    os.link("x.h1m", "hard.h1m")
    os.symlink("x.h1m", "soft.h1m")
    for name in ("./x.h1m", "hard.h1m", "soft.h1m"):
        assert b"same file" in h1("convert", "x.h1m", name, status=2).stderr
    assert Path("x.h1m").read_bytes() == before


def test_a_missing_file_or_folder_is_named():
    assert b"nothing.vcf" in h1("convert", "nothing.vcf", "x.h1m", status=4).stderr
    assert b"no/x.h1m" in h1("convert", SOURCE, "no/x.h1m", status=4).stderr


@pytest.mark.parametrize("command", ["view", "freq", "carriers -r chrX"])
def test_output_into_head_ends_quietly(command):
    h1("convert", "-", "x.h1m", stdin=HEADER + RECORD * 50000)
    done = run("sh", "-c", f'"$0" {command} x.h1m | head -n 1', H1)
    assert done.stdout.startswith(b"#") and done.stderr == b""


def test_long_work_shows_progress_on_a_terminal():
    screen, terminal = pty.openpty()
    os.set_blocking(screen, False)
    with subprocess.Popen(
        [H1, "convert", "-", "x.h1m"], stdin=subprocess.PIPE, stderr=terminal
    ) as process:
        process.stdin.write(HEADER)

        def shows_progress():
            process.stdin.write(RECORD * 2000)
            try:
                return b"reading standard input" in os.read(screen, 1000)
            except BlockingIOError:
                return False

        wait_for(shows_progress)
    assert process.returncode == 0
