"""The flags that `view` shares with bcftools give bcftools' records."""
import gzip
import random
import shlex
from pathlib import Path

import pytest

from support import CASES, H1, h1, rows, run, shared

HEADER = """##fileformat=VCFv4.2
##FILTER=<ID=q10,Description="Low">
##FILTER=<ID=s50,Description="Few">
##contig=<ID=chr1>
##contig=<ID=chr2>
##INFO=<ID=AC,Number=A,Type=Integer,Description="Count">
##INFO=<ID=AN,Number=1,Type=Integer,Description="Called">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
##FORMAT=<ID=DP,Number=1,Type=Integer,Description="Depth">
#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tA\tB\tC\tD\tE
"""
ALTS = ["C", "G", "T", "AT", "ACG", "AGG", "TG", "TTT", "ACGT", "GCG", "*", "<DEL>", "<NON_REF>",
        "{}[chr2:5[", "]chr2:5]{}", "ACG" + "T" * 60]
FLAGS = ["-v snps", "-v indels,mnps", "-v other", "-v bnd", "-V snps", "-V indels,other",
         "-m2 -M2", "-m3", "-M1", "-c 1", "-c 3:minor", "-C 2:alt1 -m2", "-c 6:major",
         "-C 1:nonmajor", "-c 2 -I", "-q 0.1", "-Q 0.1", "-q 0.2:minor -Q 0.8:major", "-Q 0.3:nref",
         "-s B,A -c 2", "-s ^A -q 0.25:minor -I", "-s C,D -C 0 -G", "-c 1 -G", "-t chr1:50-90",
         "-t ^chr1:50-90,chr2", "-t ^chrY", "-T targets.txt", "-T ^targets.txt",
         "-r chr1:1-200 -t ^chr1:100-150", "--apply-filters PASS", "--apply-filters .,s50",
         "-v snps -m2 -M2 -c1 --apply-filters PASS,. -s E,A", "--force-samples -s A,nobody"]


def random_record(rng, contig, position):
    ref = rng.choice(["A", "A", "AC", "ACG"])
    alts = rng.sample([alt.format(ref) for alt in ALTS if alt != ref],
                      rng.choice([0, 1, 1, 1, 2, 3]))
    choices = ["0"] * rng.choice([1, 8]) + ["."] + [str(i + 1) for i in range(len(alts))]
    calls = ["/".join(rng.choices(choices, k=rng.choice([1, 2, 2, 2]))) for _ in range(5)]
    # Counts of a larger cohort, which bcftools believes.
    stated = f"AC={','.join(str(rng.randrange(9)) for _ in alts)};AN=40"
    return "\t".join([contig, str(position), ".", ref, ",".join(alts) or ".", ".",
                      rng.choice(["PASS", ".", "q10", "q10;s50"]),
                      stated if alts and rng.random() < 0.3 else ".", "GT:DP",
                      *(f"{call}:{rng.randrange(30)}" for call in calls)]) + "\n"


@pytest.fixture(scope="module")
def cohort(tmp_path_factory):
    rng, folder = random.Random(1), tmp_path_factory.mktemp("habits")
    (folder / "a.vcf").write_text(HEADER + "".join(
        random_record(rng, contig, position)
        for contig in ("chr1", "chr2") for position in range(1, 600, 2)))
    (folder / "targets.txt").write_text("chr1\t20\t80\nchr2\t100\t101\n")
    h1("convert", "a.vcf", "a.h1m", cwd=folder)
    run("bcftools", "view", "-Ob", "-o", "a.bcf", "a.vcf", cwd=folder)
    run("bcftools", "index", "a.bcf", cwd=folder)
    return folder


@pytest.mark.parametrize("flags", FLAGS)
def test_records_are_those_of_bcftools(cohort, flags):
    expected = rows(run("bcftools", "view", "a.bcf", *flags.split(), cwd=cohort))
    assert expected
    for file in ("a.h1m", "a.vcf"):
        assert rows(h1("view", file, *flags.split(), cwd=cohort)) == expected


@pytest.mark.parametrize("name", ["kgp3_chrMT.vcf.gz", "kg30x_chrX_G6PD.vcf.gz",
                                  "kgp3_sites_only_1Mb.vcf.gz", "hprc_deconstruct_chr8.vcf"])
def test_real_files(name):
    source = shared(f"data/{name}")
    h1("convert", source, "a.h1m")
    for flags in (["-v", "snps", "-q", "0.01:minor"], ["-V", "snps", "-C", "50"]):
        expected = [row[:5] for row in rows(run("bcftools", "view", source, *flags))]
        assert expected and [row[:5] for row in rows(h1("view", "a.h1m", "-G", *flags))] == expected


def test_records_that_do_not_vary_are_of_the_type_ref(cohort):
    expected = [row for row in rows(h1("view", cohort / "a.vcf")) if row[4] in (".", "<NON_REF>")]
    assert rows(h1("view", cohort / "a.h1m", "-v", "ref")) == expected


def test_counts_that_are_added_are_declared():
    done = h1("view", CASES / "vcf-haploid.vcf", "-c1")
    assert b"##INFO=<ID=AC," in done.stdout and "AN=" in rows(done)[0][7]


def test_filters_hold_for_every_output(cohort):
    expected = rows(h1("view", cohort / "a.h1m", "-v", "snps", "-M2"))
    for name in ("b.h1m", "b.h2p", "b.bcf"):
        h1("convert", cohort / "a.h1m", name, "-v", "snps", "-M2")
        assert rows(h1("view", name)) == expected


def test_compression_levels_and_both_indexes(cohort):
    sizes = []
    for flags in (["-Oz0"], ["-Oz", "-l1", "-W=tbi"], ["-Oz9", "--write-index=csi"]):
        h1("view", cohort / "a.h1m", "-o", f"{len(sizes)}.gz", *flags)
        data = Path(f"{len(sizes)}.gz").read_bytes()
        assert gzip.decompress(data) == (cohort / "a.vcf").read_bytes()
        sizes.append(len(data))
    assert sizes[0] > sizes[1] > sizes[2]
    assert sorted(path.name for path in Path().glob("*i")) == ["1.gz.tbi", "2.gz.csi"]
    assert rows(run("tabix", "1.gz", "chr2:9-12")) == rows(h1("view", "1.gz", "chr2:9-12"))
    assert len(h1("view", cohort / "a.h1m", "-Ob0").stdout) > len(
        h1("view", cohort / "a.h1m", "-Ob9").stdout)


def test_the_command_shown_for_an_expression_runs(cohort):
    Path("it's a.h1m").symlink_to(cohort / "a.h1m")
    expression = "FILTER='q10' && POS<50"
    shown = h1("view", "it's a.h1m", "-i", expression, status=2).stderr.decode().split(": h1 ")[-1]
    assert rows(run("bash", "-c", f"{shlex.quote(H1)} {shown}")) == rows(
        run("bcftools", "view", "-i", expression, cohort / "a.bcf"))


@pytest.mark.parametrize("flags", ["-v snp", "-c x", "-c 1:most", "-q 2", "-m -1", "-Oz10", "-l 12",
                                   "-v snps -V indels", "--write-index=bai", "-Ob -W=tbi"])
def test_nonsense_is_refused(cohort, flags):
    assert h1("view", cohort / "a.h1m", "-o", "out", *flags.split(), status=2).stderr
    assert not list(Path().iterdir())
