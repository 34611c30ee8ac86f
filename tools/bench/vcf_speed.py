"""Conversion, queries and scaling of the matrix."""
import json
import math

from inputs import CFTR, SCRM, Inputs, fourfold, made, simulated
from measure import Findings, ms, once, race, shell, size

PLINK = "plink2 --threads 1"
AWKWARD = {
    "pinf_sc50.vcf": "FORMAT-heavy",
    "kg30x_sv_callset.vcf": "FORMAT-heavy",
    "annotated_snpeff_vep.vcf": "FORMAT-heavy",
    "tetraploid_potato_DArTag.vcf": "FORMAT-heavy",
    "gvcf_NA12878_chr20.g.vcf": "gVCF",
    "kgp3_chrMT.vcf": "haploid",
    "kg30x_chrX_G6PD.vcf": "mixed ploidy",
}


def conversion(inputs: Inputs) -> Findings:
    found = Findings()
    panel = inputs.path(CFTR)
    # The name, the commands to import and export, and the files written.
    tools = [
        (
            f"h1 {profile}",
            f"h1 convert {panel} {profile}.h1m --profile {profile} --threads 1",
            f"h1 convert {profile}.h1m out.vcf --threads 1",
            [f"{profile}.h1m"],
        )
        for profile in ("compact", "direct", "archive")
    ]
    tools += [
        (
            "plink2",
            f"{PLINK} --vcf {panel} --make-pgen --out plink",
            f"{PLINK} --pfile plink --export vcf --out out",
            ["plink.pgen", "plink.pvar", "plink.psam"],
        ),
        (
            "bcftools",
            f"bcftools view -Ob -o panel.bcf {panel}",
            "bcftools view -o out.vcf panel.bcf",
            ["panel.bcf"],
        ),
    ]
    *imports, inflate = race(*(tool[1] for tool in tools), f"bgzip -dc {panel}")
    exports = race(*(tool[2] for tool in tools))
    found.say(
        f"## VCF: speed\n\nThe CFTR panel: 2,504 samples, 24,417 records, 248 MB of text. "
        f"Merely inflating it, with `bgzip -dc`, takes {ms(inflate)} ms. plink2 leaves its site "
        f"table as text; with `vzs` it writes {inputs.peer(CFTR, 'plink2'):,} bytes †."
    )
    found.table(
        ["tool", "import from .vcf.gz, ms", "MiB", "export to VCF, ms", "MiB", "bytes"],
        [
            [
                tool[0],
                ms(into),
                round(into.mebibytes),
                ms(out),
                round(out.mebibytes),
                size(*tool[3]),
            ]
            for tool, into, out in zip(tools, imports, exports)
        ],
    )
    found.points = [(tool[0], cost.seconds, size(*tool[3])) for tool, cost in zip(tools, imports)]
    found.at_least(
        "import, as fast as `plink2 --make-pgen`", imports[3].seconds / imports[0].seconds, 4
    )
    found.at_least(
        "export, as fast as `plink2 --export vcf`", exports[3].seconds / exports[0].seconds, 1.8
    )

    longer = inputs.longer_panel()
    one, two = race(*(f"h1 convert {longer} long{n}.h1m --threads {n}" for n in (1, 2)))
    shell("cmp long1.h1m long2.h1m")
    back_one, back_two = race(*(f"h1 view long1.h1m --threads {n}" for n in (1, 2)))
    found.say(
        "The same panel ten times over. Both imports give the same bytes. The export's text is "
        "discarded."
    )
    found.table(
        ["threads", "import, ms", "MiB", "export, ms", "MiB"],
        [
            [n, ms(into), round(into.mebibytes), ms(out), round(out.mebibytes)]
            for n, into, out in ((1, one, back_one), (2, two, back_two))
        ],
    )
    found.at_least("import on two threads, as fast as on one", one.seconds / two.seconds, 1.6)
    found.at_most(
        "peak memory at ten times the records", max(two.mebibytes, back_two.mebibytes), 256, " MiB"
    )
    found.at_most(
        "the same on one thread, over that of the panel itself",
        one.mebibytes / imports[0].mebibytes,
        1.25,
    )

    files = [(name.removesuffix(".vcf"), kind, inputs.path(name)) for name, kind in AWKWARD.items()]
    files += [
        ("chr20, phase removed", "unphased", inputs.unphased()),
        ("chr20, second ALT calls removed", "half-missing", inputs.half_missing()),
    ]
    rows, ratios = [], []
    for name, kind, path in files:
        ours, theirs = race(
            f"h1 convert {path} out.h1m --threads 1", f"bcftools view -Ob -o out.bcf {path}", runs=5
        )
        ratios.append(ours.seconds / theirs.seconds)
        rows.append([name, kind, ms(ours), ms(theirs), f"{ratios[-1]:.2f}"])
    found.say("Files that are not plain phased panels:")
    found.table(["file", "kind", "h1, ms", "`bcftools view -Ob`, ms", "ratio"], rows)
    found.at_most("import time of such files over bcftools', worst", max(ratios), 1)
    return found


def queries(inputs: Inputs) -> Findings:
    found = Findings()
    panel = inputs.path(CFTR)
    shell(f"h1 convert {panel} panel.h1m && h1 convert {inputs.longer_panel()} long.h1m")
    shell(f"{PLINK} --vcf {panel} --make-pgen --out plink")
    shell(f"bcftools index -f {made('indexed.bcf', f'bcftools view -Ob {panel}')}")
    shown = r"[%CHROM\t%POS\t%REF\t%ALT\t%SAMPLE\t%GT\n]"
    carriers = f"""bcftools query indexed.bcf -i 'GT="alt"' -f '{shown}' -r"""
    region = "7:117000000-117100000"
    # Sites spread over the file, since the cost depends on the place within a block.
    positions = [
        line.split("\t")[1] for line in shell("h1 freq panel.h1m").splitlines()[1500::3000]
    ]
    sites = [
        race(
            f"h1 carriers panel.h1m -r 7:{at}",
            f"{carriers} 7:{at}",
            f"h1 carriers long.h1m -r copy5-7:{at}",
            runs=10,
        )
        for at in positions
    ]
    site, their_site, long_site = (
        sum(cost.seconds for cost in costs) / len(sites) for costs in zip(*sites)
    )
    contests = [
        (
            "frequencies",
            "`plink2 --freq`",
            3.5,
            race("h1 freq panel.h1m -o out.tsv", f"{PLINK} --pfile plink --freq --out out", runs=7),
        ),
        (
            "carriers in 100 kb",
            "`bcftools query`",
            5,
            race(f"h1 carriers panel.h1m -r {region}", f"{carriers} {region}", runs=7),
        ),
        (
            "one sample's column",
            "`bcftools view -s`",
            2,
            race(
                "h1 view panel.h1m -s HG00100 --threads 1",
                "bcftools view -s HG00100 indexed.bcf",
                runs=7,
            ),
        ),
        (
            "the same column",
            "`plink2 --indv --export vcf`",
            1.5,
            race(
                "h1 view panel.h1m -s HG00100 --threads 1 -o out.vcf",
                f"{PLINK} --pfile plink --indv HG00100 --export vcf --out out",
                runs=7,
            ),
        ),
    ]
    rows = [[what, ms(ours), peer, ms(theirs)] for what, peer, _, (ours, theirs) in contests]
    rows += [
        [
            f"carriers of one site, mean of {len(sites)}",
            f"{site * 1000:.1f}",
            "`bcftools query`",
            f"{their_site * 1000:.1f}",
        ],
        ["the same, in a file ten times as long", f"{long_site * 1000:.1f}", "", ""],
    ]
    starts = race("h1 --version", "bcftools --version", runs=10)
    rows.append(["starting, and no more", ms(starts[0]), "`bcftools --version`", ms(starts[1])])
    found.say("## Queries\n\nThe CFTR panel in the default profile; bcftools reads indexed BCF.")
    found.table(["question", "h1, ms", "peer", "peer, ms"], rows)
    for what, peer, target, (ours, theirs) in contests:
        found.at_least(f"{what}, as fast as {peer}", theirs.seconds / ours.seconds, target)
    found.at_least("carriers of one site, as fast as `bcftools query`", their_site / site, 1)
    found.at_most("its time in a file ten times as long, over that", long_site / site, 1.1)
    row_operations(found)
    return found


def row_operations(found: Findings) -> None:
    width = 5008
    lines = [line.split("\t") for line in shell(f"row_bench {width}").splitlines()[1:]]
    times = {(int(k), name): [int(value) for value in rest] for k, name, *rest in lines}
    counts = sorted({k for k, _ in times})
    names = ["enumerate", "intersect", "unite", "subtract"]
    found.say(
        f"### Row operations\n\nNanoseconds on random rows of H = {width:,}, as lists / as bitmaps."
    )
    found.table(
        ["k", *names, "intersect a list with a bitmap"],
        [
            [
                k,
                *(f"{times[k, name][0]:,} / {times[k, name][1]:,}" for name in names),
                times[k, "intersect"][2],
            ]
            for k in counts
        ],
    )
    crossings = []
    for name in names:
        last = max((k for k in counts if times[k, name][0] <= times[k, name][1]), default=0)
        crossings.append(f"to {name} up to k = {last:,}")
    found.say(
        f"Lists are the faster form {', '.join(crossings)}. In bits they cross at the paper's "
        f"k\\* = {width / math.log2(width):.0f}, which is what decides the form."
    )


def scaling(_: Inputs) -> Findings:
    found = Findings()
    rows, paces, sizes = [], [], []
    for haplotypes in (5000, 50000, 200000):
        source = simulated(haplotypes) if haplotypes < 100000 else fourfold(simulated(50000))
        (into,) = race(
            f"h1 convert {source} cohort.h1m --threads 1", runs=3 if haplotypes < 100000 else 1
        )
        out = once("h1 view cohort.h1m --threads 1")
        records = json.loads(shell("h1 info --json cohort.h1m"))["records"]
        calls = records * haplotypes
        sizes.append(size("cohort.h1m"))
        paces.append(into.seconds / calls)
        rows.append(
            [
                haplotypes,
                records,
                round(2 * calls / 1e6),
                ms(into),
                f"{paces[-1] * 1e9:.2f}",
                ms(out),
                round(max(into.mebibytes, out.mebibytes)),
                size("cohort.h1m"),
            ]
        )
    found.say(
        f"## Larger cohorts\n\nSimulated with `scrm H 1 {SCRM}`. scrm takes minutes for 50,000 "
        "haplotypes, and its time grows faster than they do, so the last row is the one "
        "before with every sample four times: its time and memory count, but its size is too low. "
        "The export's text is discarded."
    )
    found.table(
        [
            "haplotypes",
            "records",
            "text, MB",
            "import, ms",
            "ns a haplotype and record",
            "export, ms",
            "peak MiB",
            "bytes",
        ],
        rows,
    )
    memory = max(into.mebibytes, out.mebibytes)
    found.at_most(
        "import time for each byte in the larger cohorts, over that at 5,000 haplotypes",
        max(paces[1:]) / paces[0],
        1,
    )
    found.at_most("peak memory at 100,000 samples", memory, 1024, " MiB")
    million = 1e6 / records
    minutes, megabytes = into.seconds * 5 * million / 60, sizes[1] * 20 * million / 1e6
    found.say(
        "**A projection, not a measurement.** In proportion to the haplotypes, 500,000 samples "
        f"would take, for each million records, {minutes:.0f} minutes of one core to import and "
        f"{megabytes:,.0f} MB for genotypes and positions, in at most {memory * 5:.0f} MiB of "
        "memory. Time and memory are scaled from the last row, and size from the one before. Real "
        "cohorts have genotyping errors, missing calls and other fields, and will be larger."
    )
    return found
