"""Tests a reader or a writer of .h1m and .h2p files. Exits with 1 if any vector fails."""
import argparse
import os
import shlex
import time
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from .judge import Failure, Judge
from .manifest import Case, load_cases
from .report import Result, as_junit, as_text, failures_in

HOME = Path(__file__).resolve().parents[1]


def make_parser() -> argparse.ArgumentParser:
    def names(text: str) -> set[str]:
        return set(text.split(","))

    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--reader", type=shlex.split, metavar="COMMAND",
        help="COMMAND FILE prints the dump, or exits with 1 for corrupt and 3 for unsupported")
    add("--text", type=shlex.split, metavar="COMMAND", help="COMMAND FILE prints the VCF or GFA")
    add("--writer", type=shlex.split, metavar="COMMAND",
        help="COMMAND IN OUT converts a text; --reader and --text then read what it wrote "
             "(default: the second reader)")
    add("--level", choices=["core", "text"], default="text",
        help="core leaves out the vectors of the text level (default: text, which is all)")
    add("--features", type=names, default=set(), metavar="A,B",
        help="only vectors with any of these features or classes")
    add("--without", type=names, default=set(), metavar="A,B", help="no vector with any of these")
    add("--name", default="*", metavar="PATTERN", help="only vectors whose names match, as 'row-*'")
    add("--junit", type=Path, metavar="FILE", help="also write the results as JUnit XML")
    add("--timeout", type=float, default=60, metavar="SECONDS", help="for each run (default: 60)")
    add("--jobs", type=int, default=os.cpu_count(), metavar="N", help="runs at a time")
    add("--suite", type=Path, default=HOME, metavar="FOLDER", help="where manifest.json is")
    return parser


def select(cases: list[Case], options: argparse.Namespace) -> list[Case]:
    def labels(case: Case) -> frozenset[str]:
        return case.features | {case.verdict}

    if unknown := (options.features | options.without).difference(*map(labels, cases)):
        raise ValueError(f"no vector has the feature {min(unknown)!r}")
    chosen = [case for case in cases if case.level in ("core", options.level)
              and (not options.features or labels(case) & options.features)
              and not labels(case) & options.without and fnmatchcase(case.name, options.name)]
    if options.writer:
        inputs: dict[Path | None, Case] = {}
        for case in chosen:
            if case.text_is_source:
                inputs.setdefault(case.text, case)
        chosen = list(inputs.values())
    if not chosen:
        raise ValueError("no vector is selected")
    return chosen


def result_of(judge: Judge, case: Case) -> Result:
    start, failure = time.monotonic(), None
    with TemporaryDirectory() as folder:
        try:
            judge.test(case, Path(folder))
        except Failure as error:
            failure = str(error)
    return Result(case, failure, time.monotonic() - start)


def main() -> int:
    parser = make_parser()
    options = parser.parse_args()
    if not options.reader and not options.writer:
        parser.error("give --reader or --writer")
    if not options.reader:
        options.reader = [str(HOME / "second-reader")]
        if options.level == "text" and not options.text:
            options.text = [*options.reader, "--text"]
    judge = Judge(options.reader, options.text, options.writer, options.timeout)
    try:
        cases = select(load_cases(options.suite), options)
        with ThreadPoolExecutor(options.jobs) as pool:
            results = list(pool.map(partial(result_of, judge), cases))
        if options.junit:
            options.junit.write_bytes(as_junit(results))
    except (OSError, ValueError) as error:
        parser.error(str(error))
    print(as_text(results))
    return int(failures_in(results) > 0)
