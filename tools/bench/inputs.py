"""The benchmark's inputs: real files, the peers' published sizes, and simulated cohorts."""
import csv
from pathlib import Path

from measure import quote, shell

CFTR = "kgp3_chr7_CFTR_1Mb.vcf"
PANELS = ["shapeit4_reference.vcf", CFTR, "kg30x_chr7_TBXAS1.vcf"]


class Inputs:
    """What is derived from them is kept in the current folder, and made only once."""

    def __init__(self, shared: Path, chr20: Path) -> None:
        self.files = {path.name.removesuffix(".gz"): path for path in sorted(shared.glob("data/*"))}
        self.files[PANELS[0]] = chr20
        with open(shared / "peers.tsv", encoding="utf-8") as table:
            self.peers = list(csv.DictReader(table, delimiter="\t"))

    def names(self, extension: str) -> list[str]:
        return [name for name in self.files if name.endswith(extension)]

    def path(self, name: str) -> str:
        return quote(self.files[name])

    def plain(self, name: str) -> str:
        return made(name, f"gzip -dcf {self.path(name)}")

    def smallest_peer(self, name: str) -> tuple[int, str]:
        return min((int(row["bytes"]), row["peer"]) for row in self.peers if row["file"] == name)

    def peer(self, name: str, peer: str, column: str = "bytes") -> int:
        """`xz` stands for whichever of its levels was run."""
        return next(
            int(row[column])
            for row in self.peers
            if row["file"] == name
            and peer == ("xz" if row["peer"].startswith("xz") else row["peer"])
        )

    def longer_panel(self) -> str:
        """CFTR ten times over, each further copy as a contig of its own."""
        plain = self.plain(CFTR)
        copies = f'for i in $(seq 9); do sed -n "/^7/s/^/copy$i-/p" {plain}; done'
        return made("long.vcf.gz", f"(cat {plain}; {copies}) | bgzip -@2")

    def half_missing(self) -> str:
        """The chr20 panel with the second allele of every 0|1 and 1|1 missing."""
        return made("half-missing.vcf.gz", f"sed '/^#/!s/|1/|./g' {self.plain(PANELS[0])} | bgzip")

    def unphased(self) -> str:
        return made(
            "unphased.vcf.gz", f"sed '/^#/!s/1|0/0|1/g' {self.plain(PANELS[0])} | tr '|' / | bgzip"
        )


def made(name: str, command: str) -> str:
    if not Path(name).exists():
        shell(f"{command} > partial && mv partial {name}")
    return name


def simulated(samples: int, bases: int) -> str:
    """The name, without an extension, of an indexed .vcf.gz and of its .trees."""
    name = f"msprime-{samples}-{bases}"
    if not Path(f"{name}.vcf.gz.tbi").exists():
        script = quote(Path(__file__).with_name("simulate.py"))
        shell(f"python {script} {samples} {bases} {name} && tabix {name}.vcf.gz")
    return name
