"""Runs commands side by side, and holds what a part of the benchmark found."""
import os
import re
import shlex
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean
from typing import Iterable, Sequence

BEHIND = " (the peer is ahead)"


@dataclass
class Cost:
    seconds: float
    mebibytes: float
    cpu_seconds: float = 0


@dataclass
class Findings:
    """A section of the page, and its chief figures with the targets that a run prints."""

    text: str = ""
    targets: list[list[str]] = field(default_factory=list)
    points: list[tuple[str, float, int]] = field(default_factory=list)

    def say(self, paragraph: str) -> None:
        self.text += paragraph + "\n\n"

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        self.say(markdown_table(header, rows))

    def at_least(self, what: str, value: float, target: float, unit: str = "×") -> None:
        verdict = BEHIND if value < 1 and re.search("as (fast|small) as", what) else ""
        self.judge(what, f"≥ {target:g}{unit}", f"{value:.2f}{unit}{verdict}", value >= target)

    def at_most(self, what: str, value: float, target: float, unit: str = "") -> None:
        shown = f"{value:.0f}" if value > 20 else f"{value:.2f}"
        self.judge(what, f"≤ {target:g}{unit}", shown + unit, value <= target)

    def judge(self, what: str, target: str, measured: str, is_met: bool) -> None:
        self.targets.append([what, target, measured, "met" if is_met else "missed"])


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def cell(value: object) -> str:
        return f"{value:,}" if isinstance(value, int) else str(value)

    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(cell, line)) + " |" for line in lines)


def quote(path: Path) -> str:
    return shlex.quote(str(path))


def shell(command: str) -> str:
    return subprocess.run(
        ["bash", "-o", "pipefail", "-c", command], check=True, text=True, stdout=subprocess.PIPE
    ).stdout


def once(command: str) -> Cost:
    """With no shell, whose start would be a large part of a short command. Output is discarded."""
    words = shlex.split(command)
    for old in Path().glob("out.*"):
        old.unlink()
    quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(words[0], words, os.environ, file_actions=quiet), 0)
    seconds = time.perf_counter() - start
    if status != 0:
        raise RuntimeError(f"failed: {command}")
    return Cost(seconds, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime)


def race(*commands: str, runs: int = 3, by_cpu: bool = False) -> list[Cost]:
    """The best run of each. They take turns, so that a noisy spell hits them all."""
    rounds = [[once(command) for command in commands] for _ in range(runs)]
    by_command: list[tuple[Cost, ...]] = list(zip(*rounds))
    return [min(costs, key=lambda cost: cost.cpu_seconds if by_cpu else cost.seconds)
            for costs in by_command]


def seconds_or_more(command: str, most: float) -> tuple[float, bool]:
    """For a slow peer: its time, and whether it was stopped at `most` seconds."""
    start = time.perf_counter()
    try:
        subprocess.run(shlex.split(command), check=True, stdout=subprocess.DEVNULL, timeout=most)
    except subprocess.TimeoutExpired:
        return most, True
    return time.perf_counter() - start, False


def size(*names: str) -> int:
    """Of files, and of all the files in folders."""
    paths = [path for name in names for path in (Path(name), *Path(name).rglob("*"))]
    return sum(path.stat().st_size for path in paths if not path.is_dir())


def ms(cost: Cost) -> str:
    return f"{cost.seconds * 1000:,.{1 if cost.seconds < 0.1 else 0}f}"


def mean(ratios: Iterable[float]) -> float:
    return geometric_mean(list(ratios))
