"""Nothing passes for sound that is not: when hashes are checked, and what a writer refuses."""
from pathlib import Path

import pytest
from support import ROOT, h1, rows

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


def test_a_subset_that_decodes_all_the_text_checks_it():
    assert b"text-hash" in h1("view", DAMAGED, "-s", first_sample(), status=1).stderr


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
