"""The runner fails readers and writers that are wrong."""
import shlex
from xml.etree import ElementTree

import pytest

from suite_support import H1, MANIFEST, h1_command, script

DUMP = h1_command("dump")


def shell(text):
    """A command that has h1 as $0, and its files from $1."""
    return shlex.join(["sh", "-c", text, H1])


def names_of(*classes):
    return {entry["name"] for entry in MANIFEST if entry["class"] in classes}


@pytest.fixture
def failures(tmp_path):
    """Runs the suite, and gives the message of each failure from the JUnit report."""
    def run(*arguments):
        done = script("run", *arguments, "--junit", tmp_path / "junit.xml", status=None)
        suite = ElementTree.parse(tmp_path / "junit.xml").find("testsuite")
        found = {case.get("name"): case.find("failure").get("message")
                 for case in suite.findall("testcase[failure]")}
        assert done.returncode == bool(found)
        assert suite.get("failures") == str(len(found))
        assert suite.get("tests") == str(len(suite.findall("testcase")))
        return found

    return run


def test_a_reader_that_accepts_everything(failures):
    assert set(failures("--reader", "true")) == names_of("valid", "corrupt", "unsupported")


def test_a_reader_that_refuses_everything(failures):
    assert set(failures("--reader", "false")) == names_of("valid", "unsupported")


def test_a_reader_that_is_right_but_never_refuses(failures):
    found = failures("--reader", shell('"$0" dump "$1"; true'), "--name", "row-*")
    assert set(found) == {name for name in names_of("corrupt", "unsupported") if name[:4] == "row-"}


def test_a_reader_that_is_wrong_in_one_carrier(failures):
    wrong = shell('"$0" dump "$1" | sed \'s/"carriers":\\[64\\]/"carriers":[63]/\'')
    assert failures("--reader", wrong, "--name", "width-6[45]-list") == {
        "width-65-list": "wrong dump: .matrix.records[2].alleles[0].carriers[0] is 63, not 64"}


@pytest.mark.parametrize("command, message", [
    ("kill -SEGV $$", "crashed with signal 11"),
    ("echo 'Traceback (most recent call last):' >&2; exit 1", "crashed with an error"),
    ("exit 3", "exit status 3, not 1")])
def test_a_crash_is_no_refusal(failures, command, message):
    found = failures("--reader", shell(command), "--name", "magic--flipped")
    assert found["magic--flipped"].startswith(message)


def test_a_hang(failures):
    found = failures("--reader", shell("sleep 500; exit 1"), "--name", "magic--flipped",
                     "--timeout", 0.1)
    assert found["magic--flipped"].startswith("hung")


def test_wrong_text(failures):
    found = failures("--reader", DUMP, "--text", shell('"$0" view "$1" | tr -d "\\r"'),
                     "--name", "*gfa-*", "--features", "valid")
    assert set(found) == {"gfa-crlf-and-bom", "gfa-cr", "gfa-every-flag"}


@pytest.mark.parametrize("command, message", [
    ("true", "no file was written"), ('cp "$1" "$2"', "exit status 1"),
    ('sed "s/0|1/1|1/" "$1" | "$0" convert - "$2"', "wrong dump"),
    ('"$0" convert --drop info "$1" "$2"', "wrong text")])
def test_wrong_writers(failures, command, message):
    found = failures("--writer", shell(command), "--name", "every-matrix-section")
    assert found["every-matrix-section"].startswith(message)


def test_a_core_writer_need_not_keep_text(failures):
    assert not failures("--writer", h1_command("convert", "--drop", "info"), "--level", "core",
                        "--name", "every-matrix-section")


def test_selection(failures):
    found = failures("--reader", "true", "--level", "core", "--features", "GTXT,AMAP",
                     "--without", "PIDX,unsupported")
    assert set(found) == {entry["name"] for entry in MANIFEST if entry["level"] == "core"
                          and {"GTXT", "AMAP"} & set(entry["features"])
                          and "PIDX" not in entry["features"] and entry["class"] != "unsupported"}


@pytest.mark.parametrize("arguments", [["--reader", "true", "--features", "typo"], [],
                                       ["--reader", "true", "--name", "none"],
                                       ["--reader", "./no-such-reader"]])
def test_testing_nothing_is_an_error(arguments):
    script("run", *arguments, status=2)
