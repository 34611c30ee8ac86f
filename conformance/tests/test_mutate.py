"""`mutate` catches and reports, and the vectors reach the codecs' caps. The whole run is too long
for a test."""
import json
from dataclasses import replace

import pytest

from suite_support import HOME, script

from mutator.main import read_survivors
from mutator.trial import Reader
from runner.manifest import load_cases

#: A reader that says whether a file has at most three bytes, with a constant that has no effect.
TINY = '''import sys
def read_content(data):
    while len(data) == 2:
        pass
    return len(data) <= 3
def main():
    idle = True
    if not read_content(open(sys.argv[-1], "rb").read()):
        return 1
    print("{}")
    return 0
'''
IDLE = "command.main: idle = [[True => False]]"


@pytest.fixture
def mutate(tmp_path):
    (tmp_path / "__init__.py").write_text("")
    (tmp_path / "command.py").write_text(TINY)
    (tmp_path / "dump").write_text("{}")

    def run(sizes, survivors, *arguments, status):
        entries = []
        for size in sizes:
            (tmp_path / str(size)).write_bytes(bytes(size))
            entries.append({"name": str(size), "file": str(size), "level": "core", "rule": None,
                            "about": "", "features": [], "class": "corrupt"}
                           | ({"class": "valid", "dump": "dump"} if size <= 3 else {}))
        (tmp_path / "manifest.json").write_text(json.dumps(entries))
        (tmp_path / "list").write_text("A reason.\n" + "".join(f"    {s}\n" for s in survivors))
        return script("mutate", "--suite", tmp_path, "--source", tmp_path, "--survivors",
                      tmp_path / "list", "--cache", tmp_path / "cache", *arguments,
                      status=status).stdout.decode().splitlines()

    return run


def test_a_vector_at_the_bound_catches_its_survivor(mutate):
    bound = ["--name", "*return len*"]
    assert mutate([3, 9], [], *bound, status=1) == [
        "SURVIVED command.read_content: return len(data) <= [[3 => 4]]",
        "comparison: 1 of 1", "constant: 1 of 2", "2 of 3 caught: 66.7%"]
    assert mutate([3, 4], [], *bound, status=0)[-1] == "3 of 3 caught: 100.0%"


def test_a_hang_is_caught(mutate):
    assert mutate([3], [], "--name", "*2 => 3*", status=0)[-1] == "1 of 1 caught: 100.0%"


def test_the_list_must_be_right(mutate):
    assert mutate([3, 4], [IDLE], "--listed", status=0)[-1] == "0 of 1 caught: 0.0%"
    caught = "command.main: return [[1 => 2]]"
    assert mutate([3, 4], [IDLE, caught, "other"], "--listed", status=1)[:2] == [
        "LISTED BUT GONE other", f"LISTED BUT CAUGHT {caught}"]


def test_too_few_are_caught(mutate):
    lines = mutate([9], [], status=1)
    survivors = [line.removeprefix("SURVIVED ") for line in lines if line.startswith("SURVIVED")]
    assert mutate([9], survivors, status=1) == lines[len(survivors):]
    assert lines[-1] == "That is under 95%."


def test_a_reader_that_fails_unchanged_is_an_error(mutate, tmp_path):
    (tmp_path / "dump").write_text("[]")
    mutate([3], [], status=2)


@pytest.fixture(scope="module")
def reader():
    return Reader(HOME / "reader")


def test_the_listed_survivors_exist(reader):
    assert read_survivors(HOME / "survivors.txt") <= {mutant.name for mutant in reader.mutants}


@pytest.mark.parametrize("vector, module, old, new", [
    ("runs-of-thousands", "rows", "16 * after + size(ones)", "16 * after + min(size(ones), 8)"),
    ("haplotypes-window", "path_codecs", "[s][-128:]", "[s]"),
    ("mixer-clamps", "codecs", "min(x, 2815)", "min(x, 2559)"),
    ("mixer-clamps", "codecs", "min(-x, 2815)", "min(-x, 2559)"),
    ("haplotypes-streak", "codecs", "max(self.p >> 6, 1)", "self.p >> 6"),
    ("full-map", "codecs", "self.buckets.clear()", "pass"),
    ("mixer-clamps", "codecs", "root * root * spare //", "(root * root * spare & U32) //"),
    ("wide-ratios", "fields", "b // 2) & U64)", "b // 2) & 2**32 - 1)"),
    ("wide-ratios", "fields", "b // 2) & U64)", "b // 2))")])
def test_a_cap_or_a_wide_product_is_reached(reader, vector, module, old, new):
    start = reader.modules[module].source.index(old.encode())
    mutant = replace(reader.mutants[0], module=module, start=start, end=start + len(old),
                     replacement=new.encode())
    # The first is small, and shows that the mistake breaks no more than its cap.
    cases = {case.name: case for case in load_cases(HOME)}
    trials = [(cases["modelled-guesses"], 10), (cases[vector], 10)]
    assert reader.first_failure(mutant, trials) == cases[vector]
