"""Every `h1` line in an ```sh block of the docs, and in a command's --help, must succeed."""
import os
import re
import shutil
from pathlib import Path

import pytest

from support import CASES, H1, ROOT, h1, run

HEADER = """##fileformat=VCFv4.2
##contig=<ID=chr1,length=60>
##contig=<ID=chr2,length=30>
##INFO=<ID=SVTYPE,Number=1,Type=String,Description="Type">
##INFO=<ID=END,Number=1,Type=Integer,Description="End">
##ALT=<ID=DEL,Description="Deletion">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tS1\tS2\tS3
"""
# On cases/ref.fa.
RECORDS = [line.replace(" ", "\t") + "\n" for line in [
    "chr1 5 rs1 T A,C . PASS . GT 1|0 1|2 0|0",
    "chr1 15 rs2 G C . PASS . GT 0|0 0|1 0|0",
    "chr1 18 rs3 CC C . PASS . GT 0|1 0|0 1|1",
    "chr1 30 del1 T <DEL> . PASS SVTYPE=DEL;END=50 GT 1|0 0|0 0|1",
    "chr2 4 rs4 A G . PASS . GT 0|1 0|0 1|0"]]
MATRICES = {"snv": RECORDS[:3], "sv": RECORDS[3:4], "chr1": RECORDS[:4], "chr2": RECORDS[4:]}
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
COMMANDS = re.findall(r"^  ([a-z]+)  ", h1("--help").stdout.decode(), re.M)


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    (folder / "h1").symlink_to(H1)
    shutil.copy(CASES / "ref.fa", folder)
    shutil.copy(CASES / "gfa-pansn-names.gfa", folder / "graph.gfa")
    (folder / "cohort.vcf").write_text(HEADER + "".join(RECORDS))
    (folder / "groups.tsv").write_text("S1\tEUR\nS2\tAFR\nS3\tAFR\n")
    (folder / "samples.txt").write_text("S1\nS2\n")
    (folder / "regions.bed").write_text("chr1\t0\t20\n")
    for extension in ["vcf.gz", "bcf", "h1m", "h2p"]:
        h1("convert", "cohort.vcf", f"cohort.{extension}", cwd=folder)
    h1("convert", "graph.gfa", "graph.h2p", cwd=folder)
    for name, records in MATRICES.items():
        h1("convert", "-", folder / f"{name}.h1m", stdin=(HEADER + "".join(records)).encode())
    (folder / "damaged.h1m").write_bytes((folder / "cohort.h1m").read_bytes()[:-8])
    return folder


def run_lines(text, prepared):
    """In order and in one folder, so that a line may use what an earlier one wrote."""
    shutil.copytree(prepared, ".", symlinks=True, dirs_exist_ok=True)
    settings = {**os.environ, "PATH": f"{Path.cwd()}:{os.environ['PATH']}"}
    lines = re.findall(r"^ *(h1 .*)", text.replace("\\\n", " "), re.M)
    results = [(line, run("bash", "-o", "pipefail", "-c", line, env=settings, stdin=b"",
                          status=None)) for line in lines]
    assert [(line, done.stderr) for line, done in results if done.returncode] == []
    return lines


def shell_blocks(page):
    return "".join(re.findall(r"^ *```sh\n(.*?)^ *```", page.read_text(), re.M | re.S))


@pytest.mark.parametrize("page", [page for page in PAGES if "h1 " in shell_blocks(page)],
                         ids=lambda page: page.name)
def test_page(page, prepared):
    run_lines(shell_blocks(page), prepared)


@pytest.mark.parametrize("name", COMMANDS)
def test_help(name, prepared):
    lines = run_lines(h1(name, "--help").stdout.decode().split("Example:")[1], prepared)
    assert any(f"h1 {name} " in line for line in lines)
