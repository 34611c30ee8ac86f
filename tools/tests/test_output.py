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


@pytest.mark.parametrize("command", [
    "view x.h1m -S LIST", "view x.h1m -S ^LIST", "view x.h1m -R LIST", "freq x.h1m --groups LIST",
    "freq x.h1m -S LIST", "carriers x.h1m -R LIST", "draw x.h1m -R LIST", "concat -f LIST",
    "path x.h1m S1#1 -f LIST", "view x.h1m -Ogfa -f LIST", "merge -Ov x.h1m LIST",
    "filter LIST --all a", "context LIST a"])
def test_a_list_is_never_the_output(command):
    h1("convert", SOURCE, "x.h1m")
    Path("LIST").write_text("S1\n")
    assert b"same file" in h1(*command.split(), "-o", "./LIST", status=2).stderr
    assert Path("LIST").read_text() == "S1\n"


def rights(name):
    """The owner, the group and every entry of the ACL."""
    return run("getfacl", name).stdout.splitlines()[1:]


@pytest.mark.parametrize("setup", [
    "umask 027", "setfacl -d -m u::rw,g::-,o::-,u:nobody:r .",
    "touch a b; chmod 604 a b", "touch a b; setfacl -m g::-,o::-,u:nobody:r a b",
    "touch a b; chmod 640 a b; setfacl -d -m u:nobody:r .", "touch a b; chown nobody:users a b"])
def test_rights_are_those_of_a_plain_write(setup):
    script = f'set -e; {{ {setup}; }} || exit 77; echo > a; "$0" view "$1" -o b'
    status = run("sh", "-c", script, H1, SOURCE, status=None).returncode
    if status == 77:
        pytest.skip("needs ACLs, or root")
    assert status == 0 and rights("b") == rights("a")


@pytest.mark.skipif(os.geteuid() != 0, reason="needs root, to make a file of another group")
def test_a_group_that_cannot_be_kept_passes_on_no_rights():
    Path("x.vcf").touch()
    os.chown("x.vcf", 0, 12345)
    os.chmod("x.vcf", 0o664)
    done = run("setpriv", "--bounding-set=-chown", H1, "convert", SOURCE, "x.vcf", status=None)
    if done.stderr.startswith(b"setpriv"):
        pytest.skip("needs the right to drop a capability")
    assert b"cannot keep the group" in done.stderr and os.stat("x.vcf").st_mode & 0o777 == 0o644


def test_links_stay():
    os.mkdir("folder")
    os.symlink("folder/second", "first")
    os.symlink("x.vcf", "folder/second")
    for _ in range(2):
        h1("view", SOURCE, "-o", "first")
        assert Path("first").is_symlink() and Path("folder/second").is_symlink()
        assert Path("folder/x.vcf").read_bytes() == SOURCE.read_bytes()
    os.symlink("loop", "loop")
    h1("view", SOURCE, "-o", "loop", status=4)


@pytest.mark.parametrize("name, number", [("/dev/fd/7", 7), ("/proc/self/fd/7", 7), ("link", 7),
                                          ("/dev/stderr", 2), ("/dev/stdout", 1)])
def test_a_descriptor_is_written_where_it_stands(name, number):
    Path("log").write_text("first\n")
    os.symlink("/dev/fd/7", "link")
    run("sh", "-c", f'"$0" view "$1" -o {name} {number}>>log', H1, SOURCE)
    assert Path("log").read_bytes() == b"first\n" + SOURCE.read_bytes()


def test_an_index_goes_with_its_file():
    h1("convert", SOURCE, "x.vcf.gz")
    run("tabix", "x.vcf.gz")
    h1("convert", CASES / "bad-vcf-gt-beyond-alt.vcf", "x.vcf.gz", status=1)
    assert sorted(os.listdir()) == ["x.vcf.gz", "x.vcf.gz.tbi"]
    h1("convert", SOURCE, "x.vcf.gz", "-W")
    assert sorted(os.listdir()) == ["x.vcf.gz", "x.vcf.gz.csi"]
    assert b"removed x.vcf.gz.csi" in h1("convert", SOURCE, "x.vcf.gz").stderr
    assert os.listdir() == ["x.vcf.gz"]
