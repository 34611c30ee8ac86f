"""GFA and .h2p, and the way between matrix and graph."""
from inputs import CFTR, Inputs, made, simulated
from measure import Findings, mean, ms, race, shell, size

PANGENOMES = [
    "MHC_4.gfa",
    "mc_micb_kir3dl1.gfa",
    "pggb_DRB1-3123.gfa",
    "pggb_LPA.gfa",
    "pggb_chr6_C4.gfa",
]


def graphs(inputs: Inputs) -> Findings:
    found = Findings()
    rows, times, over_xz, writes, reads = [], [], [], [], []
    ratios: dict[str, list[float]] = {"compact": [], "archive": []}
    for name in inputs.names(".gfa"):
        plain, stem = inputs.plain(name), name.removesuffix(".gfa")
        peer_bytes, peer = inputs.smallest_peer(name)
        row: list[object] = [stem, size(plain), f"{peer_bytes:,} {peer}"]
        for profile in ("direct", "compact", "archive"):
            stored = f"{stem}.{profile}.h2p"
            shell(
                f"h1 convert {plain} {stored} --profile {profile} && h1 view {stored} | cmp - "
                f"{plain}"
            )
            ratio = size(stored) / peer_bytes
            row.append(f"{size(stored):,} ({ratio:.2f})")
            if name in PANGENOMES and profile in ratios:
                ratios[profile].append(ratio)
        rows.append(row)
        over_xz.append(size(stored) / inputs.peer(name, "xz"))
        if name in PANGENOMES:
            costs = race(
                f"h1 convert {plain} out.h2p --threads 1",
                f"gzip -6 -c {plain}",
                f"h1 view {stem}.compact.h2p --threads 1",
                f"gzip -dc {made(name + '.gz', f'gzip -6 -c {plain}')}",
                runs=2 if size(plain) > 5e6 else 7,
            )
            times.append([stem, *map(ms, costs)])
            writes.append(costs[1].seconds / costs[0].seconds)
            reads.append(costs[3].seconds / costs[2].seconds)
    found.say(
        "## Graphs\n\nBytes, and in brackets the ratio to the smallest peer. Every file was "
        "converted back and compared with `cmp`."
    )
    found.table(["graph", "text", "smallest peer †", "direct", "compact", "archive"], rows)
    found.say(
        "Milliseconds for `compact`. On the small graphs much of the time is the start of the "
        "process."
    )
    found.table(["graph", "h1 writes", "`gzip -6`", "h1 reads", "`gzip -d`"], times)
    found.at_most(
        "`compact`: pangenome graphs over the smallest peer", mean(ratios["compact"]), 0.90
    )
    found.at_most("`archive`: the same", mean(ratios["archive"]), 0.75)
    found.at_most("`archive` over xz, worst GFA", max(over_xz), 1)
    found.at_least("writing a graph, as fast as `gzip -6`, worst", min(writes), 1)
    found.at_least("reading a graph, as fast as `gzip -d`, worst", min(reads), 0.5)

    coded = shell(
        "path_coder_bench " + " ".join(name.replace(".gfa", ".direct.h2p") for name in PANGENOMES)
    )
    found.say("The paper's coder beside zstd on the same 32-bit symbols, in memory:")
    found.table(
        [
            "graph",
            "coder",
            "symbols",
            "bytes",
            "million encoded a second",
            "million decoded a second",
        ],
        [
            [
                file.removesuffix(".direct.h2p"),
                coder,
                int(symbols),
                int(stored),
                int(into) // 10**6,
                int(out) // 10**6,
            ]
            for file, coder, symbols, stored, into, out in (
                line.split("\t") for line in coded.splitlines()[1:]
            )
        ],
    )
    many_paths(found)
    return found


def many_paths(found: Findings) -> None:
    cohort = simulated(2500, 100_000)
    rows, costs = [], []
    for paths in (500, 5000):
        samples = ",".join(f"S{i}" for i in range(paths // 2))
        text = made(f"paths{paths}.gfa", f"h1 convert {cohort}.vcf.gz - -O gfa -s {samples}")
        costs.append(
            race(
                f"h1 convert {text} paths.h2p --threads 1",
                "h1 view paths.h2p --threads 1",
                f"h1 path paths.h2p S{paths // 2 - 10}#1",
            )
        )
        write, read, one = costs[-1]
        rows.append(
            [
                paths,
                size(text),
                size("paths.h2p"),
                ms(write),
                round(write.mebibytes),
                ms(read),
                round(read.mebibytes),
                ms(one),
            ]
        )
    found.say(
        "The graph of 100 kb of a simulated cohort, as GFA, with a tenth of its paths and with "
        "them all:"
    )
    found.table(
        ["paths", "text", "compact", "write, ms", "MiB", "read, ms", "MiB", "one path, ms"], rows
    )
    found.at_most(
        "time at ten times the paths, worse direction",
        max(costs[1][i].seconds / costs[0][i].seconds for i in (0, 1)),
        10,
        "×",
    )
    found.at_most("time of one path in 5,000, over that of all", one.seconds / read.seconds, 0.25)


def duality(inputs: Inputs) -> Findings:
    found = Findings()
    panel = inputs.path(CFTR)
    shell(f"h1 convert {panel} panel.h1m && bcftools view -Ob -o panel.bcf {panel}")
    allele = next(
        line.split("\t")[2]
        for line in shell("h1 freq panel.h1m --min-af 0.2 --type snv -r 7:117100000-").splitlines()[
            1:
        ]
    )
    commands = {
        "VCF to .h2p": f"h1 convert {panel} panel.h2p --threads 1",
        ".h1m to .h2p": "h1 convert panel.h1m out.h2p --threads 1",
        ".h2p to .h1m": "h1 convert panel.h2p out.h1m --threads 1",
        ".h2p to VCF": "h1 convert panel.h2p out.vcf --threads 1",
        "`bcftools view -Ob`": f"bcftools view -Ob -o out.bcf {panel}",
        "`h1 path`, one haplotype": "h1 path panel.h2p HG00100#1",
        "`h1 context`, one allele": f"h1 context panel.h2p {allele}",
        "`bcftools view -s` on BCF": "bcftools view -s HG00100 panel.bcf",
    }
    costs = race(*commands.values(), runs=2)
    found.say(
        f"## Between matrix and graph\n\nThe CFTR panel in `exact` mode, with 5,008 paths. Its "
        f".h2p has {size('panel.h2p'):,} bytes."
    )
    found.table(
        ["work", "ms", "MiB"],
        [[what, ms(cost), round(cost.mebibytes)] for what, cost in zip(commands, costs)],
    )
    found.at_most("the panel's .h2p over its .h1m", size("panel.h2p") / size("panel.h1m"), 2)
    found.at_most(
        "converting it, over `bcftools view -Ob`, worst direction",
        max(cost.seconds for cost in costs[:4]) / costs[4].seconds,
        1,
    )
    found.at_most("peak memory of that", max(cost.mebibytes for cost in costs[:4]), 1024, " MiB")
    found.at_most(
        "`path` and `context` over `bcftools view -s`, the slower",
        max(cost.seconds for cost in costs[5:7]) / costs[7].seconds,
        1,
    )
    return found
