"""The benchmark's inputs: real files, the peers' published sizes, and simulated cohorts."""
import csv
import gzip
import subprocess
from pathlib import Path

from measure import quote, shell

CFTR = "kgp3_chr7_CFTR_1Mb.vcf"
PANELS = ["shapeit4_reference.vcf", CFTR, "kg30x_chr7_TBXAS1.vcf"]
# Recent growth, as in humans, over 40 kb.
SCRM = "-t 2000 -r 1600 40000 -l 0 -SC abs -p 10 -eG 0 20000 -eN 0.0002 0.02 -seed 1"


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


def simulated(haplotypes: int) -> str:
    name = f"scrm{haplotypes}.vcf.gz"
    if Path(name).exists():
        return name
    samples = haplotypes // 2
    command = f"scrm {haplotypes} 1 {SCRM} --transpose-segsites".split()
    with (
        open(name + ".part", "wb") as out,
        subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=1 << 20) as scrm,
        subprocess.Popen(["bgzip"], stdin=subprocess.PIPE, stdout=out) as bgzip,
    ):
        assert scrm.stdout is not None and bgzip.stdin is not None
        bgzip.stdin.write(
            (
                "##fileformat=VCFv4.2\n##contig=<ID=1,length=40001>\n"
                '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n'
                "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT"
                + "".join(f"\tS{i}" for i in range(samples))
                + "\n"
            ).encode()
        )
        for line in scrm.stdout:
            if line.startswith(b"position time"):
                break
        calls = bytearray(b"\t0|0" * samples)
        for line in scrm.stdout:
            if not line.strip():
                continue
            position, _, alleles = line.split(b" ", 2)
            calls[1::2] = alleles[:2 * haplotypes:2]
            bgzip.stdin.write(
                b"1\t%d\t.\tA\tC\t.\t.\t.\tGT%b\n" % (int(float(position)) + 1, calls)
            )
    if scrm.returncode != 0 or bgzip.returncode != 0:
        raise RuntimeError("the simulation failed")
    Path(name + ".part").rename(name)
    return name


def fourfold(source: str) -> str:
    """The cohort with four copies of every sample."""
    name = f"four-{source}"
    if Path(name).exists():
        return name
    with (
        open(name + ".part", "wb") as out,
        gzip.open(source) as lines,
        subprocess.Popen(["bgzip", "-@2"], stdin=subprocess.PIPE, stdout=out) as bgzip,
    ):
        assert bgzip.stdin is not None
        for line in lines:
            if not line.startswith(b"##"):
                calls = b"\t" + line[:-1].split(b"\t", 9)[9]
                copies = (calls.replace(b"S", prefix) for prefix in (b"T", b"U", b"V"))
                line = b"".join([line[:-1], *copies, b"\n"])
            bgzip.stdin.write(line)
    if bgzip.returncode != 0:
        raise RuntimeError("bgzip failed")
    Path(name + ".part").rename(name)
    return name
