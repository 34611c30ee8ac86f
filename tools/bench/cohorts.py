"""Simulated cohorts of biobank size, beside the formats that are made for them."""
import json
import shutil
from pathlib import Path

from inputs import simulated
from measure import Cost, Findings, once, quote, race, shell, size
from vcf_speed import PLINK

#: Samples and bases. The region shrinks as the cohort grows, so that the peers end in minutes.
COHORTS = [(10_000, 500_000), (100_000, 50_000), (500_000, 10_000)]
PEERS = ("bio2zarr", "pygrgl", "tskit", "tszip", "msprime")
FREQUENCIES = f"python {quote(Path(__file__).with_name('peer_frequencies.py'))}"

#: Imports and frequencies, and the files that hold the cohort.
Tool = tuple[str, str, list[str]]


def tools_for(name: str) -> dict[str, Tool]:
    source = f"{name}.vcf.gz"
    return {
        "h1": (f"h1 convert {source} cohort.h1m --threads 1", "h1 freq cohort.h1m", ["cohort.h1m"]),
        "plink2": (f"{PLINK} --vcf {source} --make-pgen --out cohort",
                   f"{PLINK} --pfile cohort --freq --out out",
                   ["cohort.pgen", "cohort.pvar", "cohort.psam"]),
        "BCF": (f"bcftools view -Ob -o cohort.bcf {source}",
                "bcftools view -Ou -G -c0 cohort.bcf", ["cohort.bcf"]),
        "VCF Zarr": (f"vcf2zarr convert -Q -f -p 0 {source} cohort.vcz",
                     f"{FREQUENCIES} cohort.vcz", ["cohort.vcz"]),
        "GRG": (f"grg construct -j 1 -p 1 {source} -o cohort.grg", "grg process freq cohort.grg",
                ["cohort.grg"]),
    }


def seconds(cost: Cost) -> str:
    return f"{cost.seconds:.{3 if cost.seconds < 1 else 1}f}"


def cohorts(_: object) -> Findings:
    found = Findings()
    rows: list[list[object]] = []
    for samples, bases in COHORTS:
        name = simulated(samples, bases)
        shutil.rmtree("cohort.vcz", ignore_errors=True)
        results = {tool: (once(into), race(ask, runs=1 if "Zarr" in tool else 2)[0], size(*files))
                   for tool, (into, ask, files) in tools_for(name).items()}
        shell(f"h1 view cohort.h1m | cmp - <(bgzip -dc {name}.vcf.gz)")
        records = json.loads(shell("h1 info --json cohort.h1m"))["records"]
        title = f"{samples:,} × {records:,}"
        rows += [[title, tool, stored, seconds(into), round(into.mebibytes), seconds(ask)]
                 for tool, (into, ask, stored) in results.items()]
        shell(f"tszip -fk {name}.trees")
        trees = once(f"{FREQUENCIES} {name}.trees")
        rows.append([title, "tskit, with tszip", size(f"{name}.trees.tsz"), "", "", seconds(trees)])

        into, ask, stored = results.pop("h1")
        what = f"{samples:,} samples:"
        found.at_least(f"{what} as small as the smallest other converter",
                       min(peer[2] for peer in results.values()) / stored, 1)
        found.at_least(f"{what} as small as the simulation's own trees",
                       size(f"{name}.trees.tsz") / stored, 0)
        found.at_least(f"{what} import, as fast as the fastest peer",
                       min(peer[0].seconds for peer in results.values()) / into.seconds, 1)
        found.at_least(f"{what} frequencies, as fast as the fastest peer",
                       min(peer[1].seconds for peer in results.values()) / ask.seconds, 1)
        found.at_most(f"{what} memory", into.mebibytes, 1024, " MiB")
    versions = shell("pip list --format=freeze").replace("==", " ").splitlines()
    found.say(
        "## Large cohorts\n\nPhased genotypes from msprime, in a population that has lately grown "
        "a hundredfold: see `tools/bench/simulate.py`. Each tool imports the same .vcf.gz with "
        "its defaults. The trees are the simulation's truth, which no tool can get back from a "
        "VCF, and have no samples' names. Frequencies from Zarr, GRG and trees include the start "
        "of Python. Real cohorts have errors and missing calls, and are larger in every format. "
        f"The peers are {', '.join(line for line in versions if line.split()[0] in PEERS)}.")
    found.table(["samples × records", "format", "bytes", "import, s", "MiB", "frequencies, s"],
                rows)
    return found
