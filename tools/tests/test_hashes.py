"""Nothing passes for sound that is not: when hashes are checked, and what a writer refuses."""
from pathlib import Path

import pytest
from support import ROOT, cases, h1, rows, shared_files

DAMAGED = ROOT / "conformance/vectors/corrupt/text-hash--block.h1m"
HEADER = "##fileformat=VCFv4.5\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t"


@pytest.mark.parametrize("change", [["-s", "FIRST"], ["-r", "chr1:5"], ["--drop", "format"],
                                    ["--drop", "ids"], ["-G"], ["--profile", "archive"]])
def test_no_new_hash_vouches_for_text_that_fails_its_own(change):
    change = [first_sample() if word == "FIRST" else word for word in change]
    done = h1("view", DAMAGED, *change, "-o", "out.h1m", status=1)
    assert b"text-hash" in done.stderr and not Path("out.h1m").exists()


def first_sample():
    return h1("view", "--header-only", DAMAGED).stdout.decode().splitlines()[-1].split("\t")[9]


def test_whoever_prints_all_the_text_checks_it():
    assert b"text-hash" in h1("view", DAMAGED, status=1).stderr
    assert rows(h1("view", DAMAGED, "-s", first_sample()))


def test_rows_that_no_reader_would_open_are_refused():
    lines = ["c\t1\t.\tA\tC\t.\t.\t.\tGT\t" + "/".join("1" * ploidy) + "\t0" * 9999 + "\n"
             for ploidy in (3400, 3401)]
    Path("in.vcf").write_text(HEADER + "\t".join(map(str, range(10000))) + "\n" + "".join(lines))
    assert b"ploidies" in h1("convert", "in.vcf", "out.h1m", status=3).stderr
    assert not Path("out.h1m").exists()


def test_the_longest_len_is_the_span_of_a_reference_block():
    Path("in.vcf").write_text(HEADER + "A\tB\n"
                              "c\t100\tblock\tT\t<*>\t.\t.\t.\tGT:LEN\t0/0:20\t0/0:50\n"
                              "c\t100\tsnv\tT\tA\t.\t.\t.\tGT:LEN\t0/1:90\t0/0\n")
    assert [row[2] for row in rows(h1("view", "in.vcf", "-r", "c:149"))] == ["block"]
    assert rows(h1("view", "in.vcf", "-r", "c:150")) == []


@pytest.mark.parametrize("output", ["x.vcf", "x.vcf.gz", "x.bcf", "x.h1m", "x.gfa", "x.h2p", "-"])
@pytest.mark.parametrize("change", [[], ["-r", "chr1:5"], ["-G"], ["--fields", "GT"]])
def test_verify_checks_the_input_whatever_is_taken_from_it(output, change):
    done = h1("view", DAMAGED, *change, "--verify", "-o", output, status=1)
    assert b"text-hash" in done.stderr and done.stdout == b"" and not list(Path().iterdir())


def test_verify_checks_and_hashes_a_selection_that_skips_tiles():
    cells = "".join(f"\t0/1:{depth}" for depth in range(2000))
    text = HEADER + "\t".join(map(str, range(2000))) + "\n" + "".join(
        f"c\t{position}\t.\tA\tC\t.\t.\t.\tGT:DP{cells}\n" for position in range(1, 40))
    h1("convert", "-", "wide.h1m", stdin=text.encode())
    assert b"TILE" in Path("wide.h1m").read_bytes()
    h1("view", "wide.h1m", "-s", "7", "-o", "plain.h1m")
    assert b"without a text hash" in h1("validate", "plain.h1m").stderr
    assert h1("view", "wide.h1m", "-s", "7", "-o", "sure.h1m", "--verify").stderr == b""
    assert b"in 1 block" in h1("convert", "plain.h1m", "later.h1m", "--verify").stderr
    for name in ("sure.h1m", "later.h1m"):
        assert h1("validate", name, "--strict").stderr == b""


@pytest.mark.parametrize("kind", ["v", "z", "b", "u"])
@pytest.mark.parametrize("path", cases("vcf-*") + shared_files("data/gatk*", "data/annot*"))
def test_verify_passes_all_that_can_be_written(path, kind):
    plain = h1("view", path, "-O", kind, status=None)
    assert h1("view", path, "-O", kind, "--verify", status=plain.returncode).stdout == plain.stdout


def test_verify_sees_a_value_that_bcf_changes():
    """BCF's strings end at a NUL."""
    text = (HEADER + "A\nc\t1\t.\tA\tC\t.\t.\tS=a\0b\tGT\t0/1\n").encode()
    assert b"c:1 does not come back" in h1("view", "-Ou", "--verify", stdin=text, status=1).stderr
