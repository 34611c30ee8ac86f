"""Wide cohorts with depths or dosages, and real callsets with many fields, beside bcftools."""
import json

from inputs import CFTR, Inputs, made
from measure import Findings, ms, once, race, shell, size

#: bcftools takes no others as they are: their headers leave keys or contigs undeclared.
REAL = ["kg30x_sv_callset.vcf", "pinf_sc50.vcf", "tetraploid_potato_DArTag.vcf",
        "annotated_snpeff_vep.vcf", "gvcf_NA12878_chr20.g.vcf"]


def grown(inputs: Inputs, kind: str, samples: int, records: int) -> str:
    return made(f"{kind}-{samples}-{records}.vcf",
                f"grow {kind} {samples} {records} < {inputs.plain(CFTR)}")


def row_bytes(path: str) -> int:
    sections = json.loads(shell(f"h1 info --json {path}"))["sections"]
    return int(next(section["bytes"] for section in sections if section["type"] == "ROWS"))


def cohort(inputs: Inputs, kind: str, found: Findings) -> list[list[object]]:
    text = grown(inputs, kind, 50000, 600)
    ours = "h1 view --threads 1 wide.h1m"
    rows: list[list[object]] = []
    for task, command, peer, target in [
            ("import from VCF", f"h1 convert {text} wide.h1m --threads 1",
             f"bcftools view -Ob -o wide.bcf {text}", 3),
            ("export to VCF", ours, "bcftools view wide.bcf", 2),
            ("export with `-Ou`", f"{ours} -Ou", "bcftools view -Ou wide.bcf", 0.7),
            ("one sample", f"{ours} -s S777", "bcftools view -s S777 wide.bcf", 10)]:
        mine, theirs = race(command, peer, runs=2)
        rows.append([f"`{kind}`", task, ms(mine), round(mine.mebibytes), ms(theirs)])
        found.at_least(f"`{kind}`: {task}, as fast as bcftools", theirs.seconds / mine.seconds,
                       target)
    one, two = race(ours, "h1 view --threads 2 wide.h1m")
    rows.append([f"`{kind}`", "export to VCF, two threads", ms(two), round(two.mebibytes), ""])
    found.at_least(f"`{kind}`: export on two threads, against one", one.seconds / two.seconds, 1.6)
    once(f"h1 convert {text} bare.h1m --drop format")
    found.at_most(f"`{kind}`: rows with fields, against those without",
                  row_bytes("wide.h1m") / row_bytes("bare.h1m"), 1.1, "×")
    rows.append([f"`{kind}`", "bytes", size("wide.h1m"), "", size("wide.bcf")])
    return rows


def wide(inputs: Inputs) -> Findings:
    found = Findings()
    found.say("## VCF: wide cohorts\n\n50,000 samples and 600 records, grown from the CFTR panel "
              "by `tools/bench/grow.cpp`: `called` has GT:AD:DP:GQ:PL, and `imputed` GT:DS:GP. "
              "bcftools writes and reads BCF. One thread, unless a row says two.")
    found.table(["cohort", "task", "h1, ms", "MiB", "bcftools, ms"],
                [row for kind in ("called", "imputed") for row in cohort(inputs, kind, found)])

    text = grown(inputs, "called", 500000, 60)
    into, out = (once(f"h1 {command} wide.h1m --threads 4")
                 for command in (f"convert {text}", "view"))
    found.say(f"At 500,000 samples and 60 records of `called`, on four threads, import "
              f"takes {into.mebibytes:.0f} MiB and export {out.mebibytes:.0f} MiB. "
              "Real callsets with many fields, on one thread:")
    found.at_most("memory at 500,000 samples with fields", max(into.mebibytes, out.mebibytes),
                  1024, " MiB")

    rows = []
    for name in REAL:
        text = inputs.plain(name)
        imports = race(f"h1 convert {text} real.h1m --threads 1",
                       f"bcftools view -Ob -o real.bcf {text}", runs=5)
        exports = race("h1 view --threads 1 real.h1m", "bcftools view real.bcf", runs=5)
        rows.append([name, *map(ms, imports), *map(ms, exports)])
        for task, (mine, theirs) in (("import", imports), ("export", exports)):
            found.at_least(f"{name}: {task}, as fast as bcftools", theirs.seconds / mine.seconds, 1)
    found.table(["file", "import, ms", "bcftools", "export to VCF, ms", "bcftools"], rows)
    return found
