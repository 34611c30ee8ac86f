"""Runs a changed reader on vectors, in a forked process, under the runner's own judge."""
import io
import os
import pickle
import resource
import signal
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import lru_cache, partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import CodeType, ModuleType
from typing import TypeVar

from runner.judge import STATUSES, Failure, Judge
from runner.manifest import Case

from .mutants import Module, Mutant
from .probes import Probes, differs

T = TypeVar("T")
PACKAGE = "changed_reader"
MOST_MEMORY = 2 << 30
#: A mutant hangs if it needs this many CPU seconds more than so many times the probed reader's.
SPARE_SECONDS, SLOWDOWN = 2, 5


class Importer(MetaPathFinder, Loader):
    def __init__(self, codes: Mapping[str, CodeType], given: Mapping[str, object]) -> None:
        self.codes, self.given = codes, given

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        is_ours = name.partition(".")[0] == PACKAGE
        return ModuleSpec(name, self, is_package=name == PACKAGE) if is_ours else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(self.given)
        exec(self.codes[module.__name__.partition(".")[2] or "__init__"], vars(module))


@dataclass(frozen=True)
class InProcess(Judge):
    """Calls the reader's `main`, where the runner would start its command."""
    main: Callable[[], int]

    def run(self, command: list[str], files: list[Path], verdict: str = "valid") -> bytes:
        sys.argv = [*command, *map(str, files)]
        output = io.BytesIO()
        with (redirect_stdout(io.TextIOWrapper(output, write_through=True)),
              redirect_stderr(io.StringIO())):
            status = self.main()
            if status != STATUSES[verdict]:
                raise Failure(f"exit status {status}")
            return output.getvalue()


def judge_of(codes: Mapping[str, CodeType], **given: object) -> Judge:
    sys.meta_path.insert(0, Importer(codes, given))
    command = import_module(f"{PACKAGE}.command")
    # The dump and the text come from one decoding.
    vars(command)["read_content"] = lru_cache(1)(command.read_content)
    return InProcess(["reader"], ["reader", "--text"], None, 0, command.main)


def forked(work: Callable[[], Iterator[T]]) -> list[T]:
    """What `work` yields in a process of its own, until it ends, raises or is killed."""
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
            for result in work():
                os.write(writing, pickle.dumps(result))
        finally:
            os._exit(0)
    os.close(writing)
    results = []
    with open(reading, "rb") as pipe:
        while pipe.peek(1):
            results.append(pickle.load(pipe))
    os.waitpid(child, 0)
    return results


@dataclass(frozen=True)
class Survey:
    """What a vector costs, and the mutants that it might catch, as a bit for each."""
    seconds: float
    reach: int


class Reader:
    def __init__(self, folder: Path) -> None:
        self.modules = {path.stem: Module(path.stem, path.read_bytes())
                        for path in sorted(folder.glob("*.py"))}
        self.mutants = [each for module in self.modules.values() for each in module.mutants()]
        self.codes = {name: compile(module.source, name, "exec")
                      for name, module in self.modules.items()}
        # Each fork then finds these loaded.
        for name in ("argparse", "json", "xxhash", "zstandard"):
            import_module(name)

    def surveys(self, cases: Sequence[Case]) -> list[Survey]:
        def work() -> Iterator[Survey]:
            probes, noted = Probes(), bytearray(len(self.mutants))
            judge = judge_of({
                name: probes.instrumented(module, [m for m in self.mutants if m.module == name])
                for name, module in self.modules.items()}, NOTED=noted, DIFFERS=differs)
            bits = {mutant: 1 << number for number, mutant in enumerate(self.mutants)}
            masks = [sum(map(bits.__getitem__, watched)) for watched in probes.watched]
            checks = sum(bit for mutant, bit in bits.items() if mutant.kind == "check")
            on_import = bytes(noted)
            for case in cases:
                vars(sys.modules[f"{PACKAGE}.command"])["read_content"].cache_clear()
                noted[:], start = on_import, time.process_time()
                judge.read(case, case.file)
                reach = sum(mask for mask, is_noted in zip(masks, noted) if is_noted)
                # A valid file passes every check, so it cannot miss one.
                yield Survey(time.process_time() - start,
                             reach & ~checks if case.verdict == "valid" else reach)

        found = forked(work) if cases else []
        if len(found) < len(cases):
            raise ValueError(f"the unchanged reader fails {cases[len(found)].name}")
        return found

    def first_failure(self, mutant: Mutant, cases: Sequence[tuple[Case, float]]) -> Case | None:
        """Each case comes with its cost."""
        source = mutant.applied(self.modules[mutant.module].source)
        codes = self.codes | {mutant.module: compile(source, mutant.module, "exec")}
        passed = len(forked(partial(passes, codes, cases))) if cases else 0
        return cases[passed][0] if passed < len(cases) else None


def passes(codes: Mapping[str, CodeType], cases: Sequence[tuple[Case, float]]) -> Iterator[None]:
    signal.setitimer(signal.ITIMER_PROF, SPARE_SECONDS)  # Its signal ends the process.
    judge = judge_of(codes)
    for case, seconds in cases:
        signal.setitimer(signal.ITIMER_PROF, SPARE_SECONDS + SLOWDOWN * seconds)
        judge.read(case, case.file)
        yield None
