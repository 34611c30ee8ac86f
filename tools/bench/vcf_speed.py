"""Conversion and queries of the matrix."""
import math

from inputs import CFTR, Inputs, made
from measure import Findings, ms, race, shell, size

PLINK = "plink2 --threads 1"
AWKWARD = {
    "kgp3_chrMT.vcf": "haploid",
    "kg30x_chrX_G6PD.vcf": "mixed ploidy",
}


def redirected(command: str) -> str:
    """To a file that is not synced, as plink2's are not."""
    return f"sh -c 'exec {command} > out.txt'"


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
    *imports, inflate = race(*(tool[1] for tool in tools), f"bgzip -dc {panel}", runs=10)
    *exports, unsynced = race(*(tool[2] for tool in tools),
                              redirected("h1 view compact.h1m --threads 1"), runs=10)
    found.say(
        f"## VCF: speed\n\nThe CFTR panel: 2,504 samples, 24,417 records, 248 MB of text. "
        f"Merely inflating it, with `bgzip -dc`, takes {ms(inflate)} ms. plink2 leaves its site "
        f"table as text; with `vzs` it writes {inputs.peer(CFTR, 'plink2'):,} bytes †. "
        f"Through `>`, and so not synced, the export of `compact` takes {ms(unsynced)} ms."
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
    for how, cost in (("to a synced file", exports[0]), ("through `>`", unsynced)):
        found.at_least(f"export {how}, as fast as `plink2 --export vcf`",
                       exports[3].seconds / cost.seconds, 1.8)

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
    found.at_least("import on two threads, against one", one.seconds / two.seconds, 1.6)
    found.at_most(
        "peak memory at ten times the records", max(two.mebibytes, back_two.mebibytes), 256, " MiB"
    )
    found.at_most(
        "memory at ten times the records, over that of the panel itself",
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
        rows.append([name, kind, ms(ours), ms(theirs)])
    found.say("Genotypes that are not plain phased diploids:")
    found.table(["file", "kind", "h1, ms", "`bcftools view -Ob`, ms"], rows)
    found.at_least("import of such files, as fast as bcftools, worst", 1 / max(ratios), 1)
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
            race(redirected("h1 freq panel.h1m"), f"{PLINK} --pfile plink --freq --out out",
                 runs=10),
        ),
        (
            "carriers in 100 kb",
            "`bcftools query`",
            5,
            race(f"h1 carriers panel.h1m -r {region}", f"{carriers} {region}", runs=10),
        ),
        (
            "one sample's column",
            "`bcftools view -s`",
            2,
            race(
                "h1 view panel.h1m -s HG00100 --threads 1",
                "bcftools view -s HG00100 indexed.bcf",
                runs=10,
            ),
        ),
        (
            "one sample's column",
            "`plink2 --indv --export vcf`",
            1.5,
            race(
                redirected("h1 view panel.h1m -s HG00100 --threads 1"),
                f"{PLINK} --pfile plink --indv HG00100 --export vcf --out out",
                runs=10,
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
    found.say("## Queries\n\nThe CFTR panel in the default profile; bcftools reads indexed BCF. "
              "Beside plink2, which writes a file, h1 writes one through `>`.")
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
