"""Writes docs/benchmarks.md and its plot from the findings."""
import os
import re
import textwrap
from pathlib import Path

from inputs import CFTR, Inputs
from measure import BEHIND, Findings, markdown_table, shell

# Import times of the CFTR panel from an earlier run on a like machine, over bcftools' in that run.
EARLIER_PEERS = [
    ("GTShark †", "gtshark", 3.07 / 1.59),
    ("sav †", "sav", 2.28 / 1.59),
    ("xSqueezeIt †", "xsi-zstd", 1.90 / 1.59),
]

METHOD = """\
Times are wall-clock, on one thread unless stated, with inputs in the page cache. Each is the best
of up to ten runs, with the tools taking turns; the slowest steps run once. Only ratios carry over
to another machine. This one is virtual, and they can differ by half between runs.
Memory is the peak resident size, and reads no lower than that of the Python
that starts the command. h1 syncs a file to disk before it names it, and no peer does; the times
include that. Means of ratios are geometric. The real files are public 1000 Genomes, HPRC
and other data; `shapeit4_reference` is the chr20 panel of Debian's shapeit4-example.

† marks figures that were not measured in this run: the sizes that GTShark, VCFShark, GSC,
xSqueezeIt, sav, GFAz, GBZ, zstd and xz reach, read from `peers.tsv` beside the data, and the times
of the plot's hollow points, which are placed by their ratio to bcftools in an earlier run. VCFShark
and GFAz give back values rather than bytes, and GTShark, VCFShark and xz cannot read a region."""
ALSO_AHEAD = ["GTShark's genotypes are smaller than those of `compact`",
              "zstd decodes 32-bit symbols faster than the paper's coder"]


def hardware() -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    system = shell('. /etc/os-release && echo "$PRETTY_NAME"').strip()
    peers = [shell(f"{tool} --version").splitlines()[0] for tool in ("bcftools", "plink2")]
    machine = processor[1] if processor else os.uname().machine
    return (
        f"Measured with {shell('h1 --version').strip()} (the `release` preset) on {machine}, "
        f"{os.cpu_count()} cores, {system}; {', '.join(peers)}."
    )


def plot(points: list[tuple[str, float, int]], inputs: Inputs, path: Path) -> None:
    # Imported late, since its size would count towards the peak memory of every command.
    from matplotlib.figure import Figure  # type: ignore

    bcftools = next(seconds for name, seconds, _ in points if name == "bcftools")
    earlier = [
        (name, ratio * bcftools, inputs.peer(CFTR, peer)) for name, peer, ratio in EARLIER_PEERS
    ]
    figure = Figure(figsize=(6.4, 3.8), dpi=110, layout="tight")
    axes = figure.subplots()
    for name, seconds, stored in points + earlier:
        colour = "#0b6e4f" if name.startswith("h1") else "#555555"
        axes.plot(
            seconds,
            stored / 1e6,
            "o",
            color=colour,
            markerfacecolor="white" if "†" in name else colour,
        )
        axes.annotate(
            name, (seconds, stored / 1e6), (7, -3), textcoords="offset points", color=colour
        )
    axes.set(
        xscale="log",
        yscale="log",
        xlim=(0.1, 8),
        xlabel="seconds to import on one thread",
        ylabel="megabytes",
        title="1000 Genomes around CFTR: 248 MB of VCF",
    )
    axes.minorticks_off()
    for set_ticks, ticks in (
        (axes.set_xticks, [0.1, 0.2, 0.5, 1, 2, 5]),
        (axes.set_yticks, [0.3, 0.5, 1, 2, 5]),
    ):
        set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.grid(alpha=0.25)
    axes.text(
        0.01,
        0.97,
        "† from an earlier run",
        transform=axes.transAxes,
        va="top",
        fontsize=8,
        color="#555555",
    )
    figure.savefig(path, metadata={"Software": None})


def wrapped(*pieces: str) -> str:
    paragraphs = "\n\n".join(pieces).split("\n\n")
    return "\n\n".join(text if text[0] in "|#-"
                       else textwrap.fill(text, 100, break_on_hyphens=False)
                       for text in paragraphs) + "\n"


def write_part(name: str, found: Findings, order: list[str], inputs: Inputs, docs: Path) -> None:
    """Replaces this part of the page, and leaves the others as they are."""
    page = docs / "benchmarks.md"
    pieces = re.split(r"\n<!-- (\w+) -->\n", page.read_text(encoding="utf-8"))
    parts = dict(zip(pieces[1::2], pieces[2::2]))
    # Only ratios, since each other figure stands in its table.
    figures = [[what, ratio] for what, _, ratio, _ in found.targets if not ratio.endswith("MiB")]
    parts[name] = wrapped(found.text.strip(), markdown_table(["comparison", "ratio"], figures))
    if found.points:
        plot(found.points, inputs, docs / "images/size-speed.png")
    behind = [re.sub(r",? as (fast|small) as ", lambda how: ": slower than " if how[1] == "fast"
                     else " larger than ", what) for part in order for what in
              re.findall(rf"^\| (.*) \| .*{re.escape(BEHIND)}", parts.get(part, ""), re.M)]
    head = wrapped("# Benchmarks",
                   "`tools/bench/run` writes this page; its `--help` says what it needs.",
                   "![Size against import time](images/size-speed.png)", "## Method", hardware(),
                   METHOD, "## Where we lose",
                   "\n".join(f"- {loss}" for loss in behind + ALSO_AHEAD))
    page.write_text(head + "".join(f"\n<!-- {part} -->\n{parts[part]}"
                                   for part in order if part in parts), encoding="utf-8")
