"""An option is applied or refused: each flag of each command, on each kind of input and output."""
import gzip
import os
import re
import shutil
from pathlib import Path

import pytest

from support import CASES, H1, ROOT, h1, rows, run

VCF = """##fileformat=VCFv4.2
##contig=<ID=chr1>
##contig=<ID=chr2>
##FILTER=<ID=low,Description="">
##INFO=<ID=END,Number=1,Type=Integer,Description="">
##FORMAT=<ID=GT,Number=1,Type=String,Description="">
##FORMAT=<ID=DP,Number=1,Type=Integer,Description="">
#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT A B D
chr1 5 rs1 T A,C . PASS . GT:DP 1|0:3 1|2:4 0|0:5
chr1 15 rs2 G C . low . GT:DP 0|0:3 0/1:4 .|0:5
chr1 18 rs3 CC C . PASS . GT:DP 0|1:3 1/0:4 1|1:5
chr1 30 del1 T <DEL> . PASS END=50 GT:DP 1|0:3 0|0:4 0|1:5
chr2 4 rs4 A G . PASS . GT:DP 0|1:3 0|0:4 1|0:5
""".replace(" ", "\t")
GFA = """H VN:Z:1.1
S 1 ACGTTGCA
S 2 GGATCAAA
S 3 C
S 4 T
S 5 AGGCTTAC
S 6 A
S 7 G
S 8 CCATAG
S 9 TTGACCTG
S 10 A
S 11 C
S 12 G
S 13 GGATAG
""" + "".join(f"L {a} + {b} + 0M\n" for a, b in [
    (1, 2), (2, 3), (2, 4), (3, 5), (4, 5), (5, 6), (5, 7), (6, 8), (7, 8), (8, 9), (1, 9),
    (9, 10), (9, 11), (9, 12), (10, 13), (11, 13), (12, 13)
]) + """P ref#1#chr1 1+,2+,3+,5+,6+,8+,9+,10+,13+ *
P A#1#chr1 1+,2+,4+,5+,6+,8+,9+,11+,13+ *
P B#1#chr1 1+,2+,3+,5+,7+,8+,9+,11+,13+ *
P D#1#chr1 1+,9+,10+,13+ *
"""
FILES = {
    "m.vcf": VCF, "g.gfa": GFA.replace(" ", "\t"),
    "n.vcf": VCF.replace("A\tB\tD", "E\tF\tG").replace("G\tC", "G\tT").replace("r2\t4", "r2\t9"),
    "h.gfa": re.sub(r"P (\w+)#", r"P new\1#", GFA).replace(" ", "\t"),
    "samples.txt": "A\n", "regions.txt": "chr1\t10\t16\n", "groups.tsv": "A\tx\nB\ty\nD\ty\n"}
MATRICES, GRAPHS = ["m.h1m", "m.vcf", "m.h2p"], ["g.gfa", "g.h2p"]
OUTPUTS = ["out.vcf", "out.vcf.gz", "out.bcf", "out.h1m", "out.gfa", "out.h2p"]

# The lines on which each command's flags are tried.
LINES = {
    "view": [f"{file} -o {out}" for file in ["m.h1m", "g.gfa"] for out in OUTPUTS],
    "convert": [f"{file} {out}" for file in ["m.vcf", "m.h2p", "g.h2p"] for out in OUTPUTS[2:]],
    "merge": [f"{files} -o {out}" for files in ["m.h1m n.vcf", "g.h2p h.gfa"]
              for out in OUTPUTS[2:]],
    "concat": ["m.h1m -o out.h1m"],
    "carriers": [f"{file} --max-af 1" for file in MATRICES + GRAPHS],
    "freq": MATRICES + GRAPHS,
    "filter": ["m.h1m --any rs3", "g.h2p --any chr1:46:A:C"],
    "context": ["m.h1m rs2", "g.h2p chr1:46:A:C"],
    "path": [f"{file} {what}" for file in ["m.h1m", "m.h2p", "g.h2p"]
             for what in ["A#1#chr1", "--list"]],
    "draw": [f"{file} -o out.svg {kind}" for file in ["m.h1m", "g.h2p"]
             for kind in ["", "--paths", "--matrix"]],
    "stats": ["m.h1m", "m.h2p", "g.h2p"],
    "info": ["m.h1m", "g.h2p"],
    "validate": ["unhashed.h1m"],
    "dump": ["m.h1m"],
    "recover": ["m.h1m out.h1m"],
}
# A value that makes a difference to these files. After `|` comes what the flag only modifies.
VALUES = {
    "threads": "1",
    "output": "other.txt", "output-type": "u", "draw output-type": "dot", "profile": "archive",
    "chunk-nodes": "3", "regions": "chr1:10-16", "regions-file": "regions.txt", "samples": "A",
    "samples-file": "samples.txt", "force-samples": "| -s A,nobody", "no-update": "| -s A",
    "merge force-samples": "| m.vcf", "fields": "GT", "drop": "sequences",
    "compression-level": "1", "types": "indels", "exclude-types": "snps", "min-alleles": "3",
    "max-alleles": "1", "min-ac": "3", "max-ac": "1", "min-af": "0.7", "max-af": "0.3",
    "targets": "chr1:1-16", "targets-file": "regions.txt", "apply-filters": "low",
    "reference": "ref.fa", "graph": "sv", "tile": "7 | --graph coarse", "ref-path": "D",
    "max-ref": "5", "alpha": "100 | --profile direct", "no-force-stop": "| --profile direct",
    "escape": "| --profile direct", "stats alpha": "100 | --min-events 1",
    "stats no-force-stop": "| --min-events 1", "stats escape": "| --min-events 1",
    "min-events": "1", "contexts": "| --min-events 1", "include": "POS>9", "exclude": "POS>9",
    "file-list": "files.txt", "merge": "none", "type": "snv", "groups": "groups.tsv",
    "private": "| --groups groups.tsv", "all": "rs2", "any": "rs4", "none": "rs1",
    "filter samples": "", "flank": "1", "through": "4", "sample": "1", "seed": "5 | --sample 1",
    "limit": "0", "path ref-path": "D | -r chr1:10-12",
}
# These must leave the result as it is. Other tests show that --verify finds damage.
NO_CHANGE = {"help", "threads", "no-version", "verify"}


def flags_of(command):
    return re.findall(r"^  (?:-\w,)?--([\w-]+)", h1(command, "--help").stdout.decode(), re.M)


COMMANDS = re.findall(r"^  ([a-z]+)  ", h1("--help").stdout.decode(), re.M)


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("options")
    for name, text in {**FILES, "files.txt": "m.h1m\n"}.items():
        (folder / name).write_text(text)
    shutil.copy(CASES / "ref.fa", folder)
    for source, target in [("m.vcf", "m.h1m"), ("m.vcf", "m.h2p"), ("g.gfa", "g.h2p")]:
        h1("convert", source, target, cwd=folder)
    shutil.copy(next(path for path in sorted(ROOT.glob("conformance/vectors/valid/*.h1m"))
                     if b"without a text hash" in h1("validate", path).stderr),
                folder / "unhashed.h1m")
    return folder


@pytest.fixture
def inputs(prepared):
    shutil.copytree(prepared, ".", dirs_exist_ok=True)


def result_of(*words):
    """The exit status, and all that was printed or written."""
    before = set(os.listdir())
    done = h1(*words, status=None)
    written = {name: Path(name).read_bytes() for name in set(os.listdir()) - before}
    for name in written:
        os.remove(name)
    assert 0 <= done.returncode <= 2, done.stderr
    return done.returncode, done.stdout, written


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_changes_the_result_or_is_refused(command, inputs):
    ignored, plain_results = [], {}
    for flag in flags_of(command):
        value, _, needs = VALUES.get(f"{command} {flag}", VALUES.get(flag, "")).partition("|")
        is_applied = flag in {"help", "include", "exclude"}
        for line in LINES[command] if flag != "help" else []:
            words = (command, *line.split(), *needs.split())
            if f"--{flag}" in words or (flag == "output" and "-o" in words):
                is_applied = True
                continue
            if words not in plain_results:
                plain_results[words] = result_of(*words)
            plain = plain_results[words]
            flagged = result_of(*words, f"--{flag}", *value.split())
            if flag in NO_CHANGE:
                assert flagged == plain, (words, flag)
            elif flagged == plain and plain[0] == 0 and not is_met(flag, words):
                ignored.append(f"{' '.join(words)} --{flag} {value}")
            is_applied |= flagged[0] != 2 or flag == "limit"
        assert is_applied, f"no line shows what {command} --{flag} does"
    assert not ignored, "\n".join(ignored)


def is_met(flag, words):
    """Whether the result is what the flag asks for even without it."""
    line = " ".join(words)
    is_graph, to_graph = " g." in line, bool(re.search(r"out\.(gfa|h2p)", line))
    return {
        # GFA has no counts or depths, and a graph's variants have only GT.
        "no-update": "out.gfa" in line or (is_graph and to_graph),
        "fields": "out.gfa" in line or is_graph,
        # A path takes the reference's way where its call is missing, however records are joined.
        "merge": "out.gfa" in line,
        "missing-to-ref": "out.gfa" in line,
    }.get(flag, False)


@pytest.mark.parametrize("name, start", [
    ("x.gz", b"##fileformat"), ("x.tsv.BGZ", b"##fileformat"), ("x.bcf.gz", b"BCF"),
    ("x.txt", None), ("x", None), ("x.vcf.part", None)])
def test_a_name_that_says_gzip_gets_it(name, start, inputs):
    h1("view", "m.h1m", "-o", name)
    data = Path(name).read_bytes()
    assert gzip.decompress(data).startswith(start) if start else data == VCF.encode()


def test_a_graph_and_a_table_are_compressed_too(inputs):
    for words in ["view g.h2p", "freq m.h1m", "carriers m.h1m rs1", "filter m.h1m --all rs1",
                  "context m.h1m rs2", "path g.h2p A --fasta"]:
        h1(*words.split(), "-o", "x.gz")
        assert gzip.decompress(Path("x.gz").read_bytes()) == h1(*words.split()).stdout != b""


@pytest.mark.parametrize("words", [
    "view m.h1m -o x.bgen", "view m.h1m -o x.vcf.zst", "view m.h1m -o x.h1m.gz",
    "view g.h2p -o x.gbz", "freq m.h1m -o x.xlsx", "carriers m.h1m rs1 -o x.bcf",
    "concat m.h1m -o x.gz", "recover m.h1m x.vcf",
    "view m.h1m -o x.txt -R regions.txt -R samples.txt",
    "view m.h1m -o x.txt -T regions.txt -T samples.txt"])
def test_what_cannot_be_done_as_asked_is_refused(words, inputs):
    h1(*words.split(), status=2)
    assert not list(Path().glob("x*"))


@pytest.mark.parametrize("file, limit", [
    ("m.vcf", "haplotypes=2"), ("m.vcf", "haplotypes=5"), ("m.vcf", "section_bytes=100"),
    ("m.vcf", "block_rows=1"), ("m.bcf", "haplotypes=5"), ("m.bcf", "block_rows=1"),
    ("g.gfa", "nodes=12"), ("g.gfa", "nodes=16"), ("g.gfa", "haplotypes=3"),
    ("g.gfa", "path_steps=8"), ("g.gfa", "section_bytes=30")])
def test_a_limit_holds_for_text_too(file, limit, inputs):
    h1("convert", "m.vcf", "m.bcf")
    done = h1("view", file, "-o", "x.txt", status=3, env={**os.environ, "H1_LIMITS": limit})
    assert file.encode() in done.stderr and not Path("x.txt").exists()


@pytest.mark.parametrize("flags", [
    "-s B", "-r chr1:10-20 -s D,A -c1", "-G", "--fields GT -v snps -H", "-S samples.txt chr1"])
def test_the_pipeline_offered_for_an_expression_selects_the_same(flags, inputs):
    told = h1("view", "m.h1m", *flags.split(), "-i", "FORMAT/DP>4 && POS!=15", status=2).stderr
    Path("h1").symlink_to(H1)
    offered = run("bash", "-c", "PATH=.:$PATH; " + told.decode().partition("output: ")[2])
    assert rows(offered) == rows(h1("view", "m.h1m", *flags.split(), "-t", "^chr1:15")) != []
