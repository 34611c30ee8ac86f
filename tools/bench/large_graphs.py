"""Chromosome-sized graphs in chunks, which grow.cpp grows from the CFTR panel."""
from pathlib import Path

from inputs import CFTR, Inputs
from measure import Cost, Findings, ms, race, shell, size

HAPLOTYPES = 90
#: A chromosome has a million bubbles, of three nodes each.
TENTH, ONE, THREE = 100_000, 1_000_000, 3_000_000
REGION = "chr1:3000001-3001000"
QUERIES = {
    "view -r": f"view {{}} -r {REGION}",
    "carriers": f"carriers {{}} -r {REGION}",
    "freq": f"freq {{}} -r {REGION}",
    "path -r": f"path {{}} S1#1 --fasta -r {REGION}",
    "draw": f"draw {{}} -o out.svg -r {REGION}",
}


def cpu_cost(command: str, source: str = "true") -> Cost:
    """CPU seconds, since the source of its input runs beside it."""
    shell(f"{source} | /usr/bin/time -o cost -f '%U %S %M' {command} > /dev/null")
    user, system, kibibytes = map(float, Path("cost").read_text().split())
    return Cost(user + system, kibibytes / 1024)


def conversions(grow: str, bubbles: int, name: str, flags: str = "") -> list[Cost]:
    """The GFA, of up to 5 GB, is never on disk."""
    source = f"{grow} graph {HAPLOTYPES} {bubbles}"
    return [
        cpu_cost(f"h1 convert - {name} --threads 1 {flags}", source),
        cpu_cost(f"h1 view {name} --threads 1"),
        cpu_cost(f"h1 view {name} -O v --threads 1"),
    ]


def large_graphs(inputs: Inputs) -> Findings:
    grow = f"gzip -dc {inputs.path(CFTR)} | grow"
    graphs = {
        "a tenth": (TENTH, "tenth.h2p", ""),
        "one chromosome": (ONE, "one.h2p", ""),
        "three chromosomes": (THREE, "three.h2p", ""),
        "one chromosome, `--chunk-nodes 0`": (ONE, "whole.h2p", "--chunk-nodes 0"),
    }
    costs = {title: conversions(grow, *graph) for title, graph in graphs.items()}
    _, one, three, whole = costs.values()
    found = Findings()
    found.say(
        f"## Large graphs\n\nSimulated graphs of {HAPLOTYPES} haplotypes, with 3 million nodes to "
        "a chromosome. CPU seconds and peak MiB, on one thread."
    )
    found.table(
        ["graph", "bytes", "from GFA", "to GFA", "to VCF"],
        [
            [title, size(graphs[title][1])]
            + [f"{cost.seconds:.1f} s, {cost.mebibytes:,.0f} MiB" for cost in row]
            for title, row in costs.items()
        ],
    )
    asked = {
        title: race(*("h1 " + query.format(name) for name in ("tenth.h2p", "one.h2p")))
        for title, query in QUERIES.items()
    }
    found.say("Milliseconds for a region of 1 kb, and peak MiB on the chromosome.")
    found.table(
        ["query", "a tenth", "one chromosome", "MiB"],
        [[title, ms(a), ms(b), f"{b.mebibytes:.0f}"] for title, (a, b) in asked.items()],
    )
    found.at_most("a graph in chunks over the whole one", size("one.h2p") / size("whole.h2p"), 1.1)
    found.at_most(
        "converting in chunks over converting whole, time, worst",
        max(a.seconds / b.seconds for a, b in zip(one, whole)),
        1,
    )
    found.at_most(
        "converting three chromosomes over one, memory, worst",
        max(a.mebibytes / b.mebibytes for a, b in zip(three, one)),
        1.5,
    )
    slowest = max(b.seconds for _, b in asked.values())
    found.at_least("a whole export over a query of a graph, worst", one[1].seconds / slowest, 50)
    found.at_most(
        "a query of a graph over that of a tenth, worst",
        max(b.seconds / a.seconds for a, b in asked.values()),
        2,
    )
    found.at_most(
        "a query of a graph, memory", max(b.mebibytes for _, b in asked.values()), 200, " MiB"
    )
    return found
