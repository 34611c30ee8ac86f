"""The cases of single codecs are up to date, and both readers give their results."""
import re
import shutil
from pathlib import Path

import pytest

from suite_support import H1, HOME, run, script

from runner.manifest import content_of
from tracer.decoding import trace

FOLDER = HOME / "codecs"
CASES = sorted(FOLDER.glob("*.txt"))
each_case = pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)


def lines_of(case):
    return [line for line in case.read_text().splitlines() if not line.startswith("#")]


def calls_of(case):
    return [line.partition(" =")[0] for line in lines_of(case)]


def trace_of(name):
    return content_of(next(FOLDER.glob(f"{name}.trace*"))).decode()


def test_the_stored_cases_are_what_the_tracer_makes():
    script("trace", "--check")


def test_the_check_finds_stale_absent_and_stray_files(tmp_path):
    folder = shutil.copytree(FOLDER, tmp_path / "codecs")
    (folder / "mixer.trace").write_text("bit\n")
    (folder / "counter.txt").rename(folder / "other.txt")
    done = script("trace", "--check", "--folder", folder, status=1)
    assert done.stdout.decode().splitlines() == [
        "counter.txt is absent", "mixer.trace is stale", "other.txt is stray"]


@each_case
def test_the_library(case):
    done = run(Path(H1).with_name("codec_calls"), input="\n".join(calls_of(case)).encode())
    assert done.stdout.decode().splitlines() == [
        line.partition(" =")[2].strip() for line in lines_of(case)]


@each_case
def test_the_second_reader(case):
    assert [line for line in trace(calls_of(case)) if line[0] != " "] == lines_of(case)


def test_a_case_of_ones_own(tmp_path):
    case = tmp_path / "case"
    case.write_bytes(b"\xef\xbb\xbfrange-decoder 7fffffff\r\n\r\nbit 32768\r\n")
    # The bound is 2^31 - 1, which the code just reaches.
    assert script("trace", case).stdout.decode().splitlines()[1:] == [
        f"  bit chance=32768 result=0 range={2**31} code=0", "bit 32768 = 0"]
    case.write_text("counted-stream 00\n")
    assert b"[counted-stream]" in script("trace", case, status=1).stderr
    case.write_text("bit 1\n")
    script("trace", case, status=2)


@pytest.mark.parametrize("name, step", [
    ("text-model", r"mix set=0 input=[^, ]*,[^, ]*,[^, ]* "), ("number-model", "uniform"),
    ("table-modelled", "mix set=1[5-9] "), ("dna-model", r"F \S* next=\d"),
    ("dna-model", r"R \S* next=\d"), ("paths-markov", "symbol=1\n"),
    ("plane", "slots c=1 "), ("plane", r"extra=\S*,2\d "), ("plane", r"symbols=(\S*,)?0[, ]"),
    ("paths-haplotypes", r"find_guide.*\n  bit ")])
def test_a_case_reaches_what_it_is_for(name, step):
    assert re.search(step, trace_of(name))


def test_the_manual_lists_every_case_call_and_step():
    manual = (FOLDER / "README.md").read_text()
    words = {case.stem for case in CASES} | {
        line.split()[0] for case in CASES for line in trace(calls_of(case))}
    assert {word for word in words if not re.search(f"`{word}[` ]", manual)} == set()
