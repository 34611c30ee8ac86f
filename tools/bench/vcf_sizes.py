"""Every VCF in each profile, against the smallest peer."""
import json

from inputs import PANELS, Inputs
from measure import Findings, mean, once, race, seconds_or_more, shell, size


def genotype_bytes(file: str) -> int:
    sections = json.loads(shell(f"h1 info --json {file}"))["sections"]
    return sum(section["bytes"] for section in sections if section["type"] in ("CNTS", "ROWS"))


def sizes(inputs: Inputs) -> Findings:
    found = Findings()
    rows, times = [], []
    whole: dict[str, dict[str, float]] = {"compact": {}, "archive": {}}
    genotypes: dict[str, list[int]] = {name: [] for name in PANELS}
    over_bgzip, over_xz, over_bcftools = [], [], []
    for name in inputs.names(".vcf"):
        plain = inputs.plain(name)
        peer_bytes, peer = inputs.smallest_peer(name)
        bgzip = int(shell(f"bgzip -@2 -c {plain} | wc -c"))
        row: list[object] = [
            name.removesuffix(".vcf"),
            size(plain),
            bgzip,
            f"{peer_bytes:,} {peer}",
        ]
        for profile in ("direct", "compact", "archive"):
            stored = f"{profile}.h1m"
            write = once(f"h1 convert {inputs.path(name)} {stored} --profile {profile} --threads 1")
            shell(f"h1 view {stored} | cmp - {plain}")
            row.append(size(stored))
            if name in PANELS:
                genotypes[name].append(genotype_bytes(stored))
            if profile in whole:
                whole[profile][name] = size(stored) / peer_bytes
                row[-1] = f"{size(stored):,} ({whole[profile][name]:.2f})"
        rows.append(row)
        over_bgzip.append(size("compact.h1m") / bgzip)

        if name in PANELS:
            write, read, bcf = race(
                f"h1 convert {inputs.path(name)} out.h1m --profile archive --threads 1",
                "h1 convert archive.h1m out.vcf --threads 1",
                f"bcftools view -Ob -o out.bcf {inputs.path(name)}",
                runs=3,
            )
            over_bcftools.append(max(write.seconds, read.seconds) / bcf.seconds)
            times.append(
                [
                    row[0],
                    f"{write.seconds:.2f}",
                    f"{read.seconds:.2f}",
                    f"`bcftools view -Ob` {bcf.seconds:.2f}",
                ]
            )
        else:
            xz, was_stopped = seconds_or_more(f"xz -9 -T1 -c {plain}", 1.5 * write.seconds)
            over_xz.append(write.seconds / xz)
            times.append(
                [
                    row[0],
                    f"{write.seconds:.2f}",
                    "",
                    f"`xz -9` {'over ' if was_stopped else ''}{xz:.2f}",
                ]
            )

    found.say(
        "## VCF: size\n\nBytes, and in brackets the ratio to the smallest peer. Every file was "
        "converted back and compared with `cmp`."
    )
    found.table(["file", "text", "bgzip", "smallest peer †", "direct", "compact", "archive"], rows)
    shark = {name: inputs.peer(name, "gtshark", "genotype_bytes") for name in PANELS}
    found.say("The genotypes alone, which are the sections `CNTS` and `ROWS`:")
    found.table(
        ["panel", "direct", "compact", "archive", "GTShark †"],
        [[name.removesuffix(".vcf"), *genotypes[name], shark[name]] for name in PANELS],
    )
    found.say("Seconds for `archive`. `xz` is stopped once it has taken half as long again.")
    found.table(["file", "write", "read", "peer"], times)

    for column, (profile, targets) in enumerate(
        [("compact", (1.0, 1.10, 1.1)), ("archive", (0.80, 0.92, 0.85))], 1
    ):
        ratios = whole[profile]
        found.at_most(
            f"`{profile}`: phased panels over the smallest peer",
            mean(ratios[name] for name in PANELS),
            targets[0],
        )
        found.at_most(
            f"`{profile}`: their genotypes over GTShark's",
            mean(genotypes[name][column] / shark[name] for name in PANELS),
            targets[1],
        )
        found.at_most(
            f"`{profile}`: all VCFs over the smallest peer", mean(ratios.values()), targets[2]
        )
    found.at_most("`compact` over bgzip, worst file", max(over_bgzip), 1)
    found.at_most("`archive` over the smallest peer, worst file", max(whole["archive"].values()), 1)
    found.at_most(
        "`archive` time over `bcftools view -Ob`, worst panel and direction", max(over_bcftools), 1
    )
    found.at_most("`archive` time over `xz -9`, worst other file, at most", max(over_xz), 1)
    return found
