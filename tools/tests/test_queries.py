"""carriers, freq, filter, subsets and merges, against cases/INDEX.tsv and bcftools."""
import re
from pathlib import Path

import pytest
from support import CASES, h1, rows, run, shared, shared_files

REAL = shared_files("data/*G6PD*", "data/hprc*", "data/annotated*", "data/*potato*", "data/*chrMT*")


def case(name):
    h1("convert", CASES / f"vcf-{name}.vcf", f"{name}.h1m")
    return f"{name}.h1m"


def lines(done):
    return done.stdout.decode().splitlines()


@pytest.mark.parametrize(
    "name, query, expected",
    [
        ("mixed-ploidy", ["chrX:12:C:A"], "S1#1 S1#2 S2#1"),
        ("haploid", ["-r", "chrM:4"], "S2#1 S3#1"),
        ("partial-missing", ["-r", "chr1:5"], "S1#2 S3#1"),
        ("44-leading-phase", ["-r", "chr1:5"], "S1#2 S2#2 S3#2"),
        ("alts-over-127", ["--min-af", "0"], "S1#1 S1#2 S2#1 S2#2 S3#1 S3#2 S4#2"),
        ("breakends", ["-r", "chr2:25"], "S1#2"),
        ("breakends", ["chr1:10:G:G[chr2:25[", "b3"], "S1#2 S2#2"),
        ("symbolic-alleles", ["chr1:25:C:<DUP:TANDEM>"], "S3#1"),
        ("end-vs-svlen", ["-r", "chr1:46-50"], ""),
        ("end-vs-svlen", ["-r", "chr1:9,chr1:20,chr1:31"], "S1#2 S2#1 S3#2"),
        ("gvcf-blocks", ["-r", "chr1"], "S1#2"),
        ("format-without-gt", ["-r", "chr1"], "S1#2"),
        ("duplicate-positions", ["chr1:5:T:C"], "S1#2 S3#2"),
        ("duplicate-positions", ["-r", "chr1:5", "--type", "indel"], "S3#1"),
        ("lower-case-bases", ["-r", "chr2", "--type", "indel"], "S3#1 S3#2"),
        ("unsorted-revisited-contigs", ["-r", "chr1:1-20"], "S1#1 S2#1"),
        ("pos-over-2-31", ["-r", "big:4,294,967,301"], "S1#1 S1#2"),
        ("pos-over-2-31", ["-r", "big:5"], ""),
        ("contig-colons", ["-r", "HLA-Z*01:02:4-4"], "S1#2"),
        ("contig-colons", ["-r", "ctg:1-5:8-8"], "S3#1 S3#2"),
        ("contig-colons", ["-r", "{ctg}:1-5"], "S2#1"),
        ("crlf", ["-r", "chr1:15", "-s", "S3"], "S3#2"),
        ("sites-only", ["-r", "chr1"], ""),
        ("header-only", ["-r", "chr1:1-9"], ""),
    ],
)
def test_carriers(name, query, expected):
    found = sorted(f"{row[4]}#{row[5]}" for row in rows(h1("carriers", case(name), *query)))
    assert found == expected.split()


def test_the_128th_alt_has_its_own_row():
    found = rows(h1("carriers", case("alts-over-127"), "--min-af", 0))
    assert [row[4:] for row in found if row[3] == "TACTTT"] == [["S3", "2"]]


@pytest.mark.parametrize(
    "name, expected",
    [
        ("ac-an-disagree", "1/6 3/4 2/6 0/0"),
        ("polyploid", "5/13 1/10 2/10"),
        ("partial-missing", "2/3 0/0"),
        ("44-leading-phase", "3/6 2/5 2/5"),
        ("mixed-ploidy", "2/6 3/4 2/3 1/4"),
    ],
)
def test_frequencies_count_called_haplotypes(name, expected):
    assert [f"{row[5]}/{row[6]}" for row in rows(h1("freq", case(name)))] == expected.split()


@pytest.mark.parametrize("path", REAL)
def test_carriers_and_frequencies_agree_with_bcftools(path):
    h1("convert", path, "x.h1m")
    records = rows(run("bcftools", "query", "-f", r"%CHROM\t%POS\t%REF\t%ALT[\t%GT]\n", path))[:300]
    samples = [name.strip() for name in lines(run("bcftools", "query", "-l", path))]
    carriers, counts = [], []
    for chrom, pos, ref, alts, *calls in records:
        slots = [
            (sample, str(i + 1), allele)
            for sample, call in zip(samples, calls)
            for i, allele in enumerate(re.split("[|/]", call.strip()))
        ]
        for number, alt in enumerate(alts.split(",") if alts != "." else [], 1):
            found = [
                [chrom, pos, ref, alt, name, slot]
                for name, slot, allele in slots
                if allele == str(number)
            ]
            carriers += found
            counts.append([str(len(found)), str(sum(allele != "." for _, _, allele in slots))])
    assert rows(h1("carriers", "x.h1m", "--min-af", 0))[: len(carriers)] == carriers
    assert [row[5:7] for row in rows(h1("freq", "x.h1m"))][: len(counts)] == counts


@pytest.mark.parametrize("path", REAL[:4])
def test_subsets_agree_with_bcftools(path):
    h1("convert", path, "x.h1m")
    h1("convert", "x.h1m", "x.vcf.gz", "-W")
    samples = lines(run("bcftools", "query", "-l", path))
    middle = rows(h1("view", "-G", "x.h1m"))[100]
    region = f"{middle[0]}:{int(middle[1]) + 1}-{int(middle[1]) + 5000}"
    for options in (
        ["-s", f"{samples[7]},{samples[2]}"],
        ["-G"],
        ["-r", region],
        ["-r", region, "-s", "^" + samples[0]],
    ):
        ours = run("bcftools", "view", "-H", stdin=h1("view", "x.h1m", *options).stdout)
        assert ours.stdout == run("bcftools", "view", "-H", "x.vcf.gz", *options).stdout, options


@pytest.mark.parametrize(
    "query, expected",
    [
        ("--all chrX:3:T:C,chrX:12:C:A", "S1#2 S2#1"),
        ("--any chrX:20:G:T,chrX:28:T:G", "S1#2 S2#2 S3#1"),
        ("--all chrX:12:C:A --none chrX:20:G:T", "S1#1"),
        ("--none chrX:28:T:G --samples", "S3"),
        ("--all chrX:3:T:C --all chrX:28:T:G", ""),
        ("--all chrX:3:T:C,chrX:28:T:G --samples", "S2"),
    ],
)
def test_filter(query, expected):
    done = h1("filter", case("mixed-ploidy"), *query.split())
    assert (lines(done), done.stderr) == (expected.split(), b"")


def test_unphased_calls_get_a_warning():
    assert b"doubtful" in h1("filter", case("breakends"), "--all", "b1,b2").stderr
    assert h1("filter", case("breakends"), "--all", "b1,b2", "--samples").stderr == b""


GROUPS = "sample\tgroup\nS1\tnorth west\nS2\tsouth\n\nS3\tsouth\n"


@pytest.mark.parametrize(
    "saved",
    [
        GROUPS.encode(),
        b"Group,sex,Sample\nnorth west,F,S1\nsouth,M,S2\nsouth,F,S3\n",
        GROUPS.replace("\n", "\r\n").encode("utf-8-sig"),
        GROUPS.encode("utf-16"),
        GROUPS.replace("\t", ",").encode(),
        GROUPS.replace("\t", ";").replace("S2", '"S2"').encode(),
        GROUPS.replace("\t", "  ").replace("sample  group", "# my groups").encode(),
    ],
)
def test_groups_and_samples_as_people_save_them(saved):
    Path("list").write_bytes(saved)
    found = rows(h1("freq", case("mixed-ploidy"), "--groups", "list", "-r", "chrX:12"))
    assert [row[5:] for row in found] == [["2", "2", "1", "north west"], ["1", "2", "0.5", "south"]]
    private = rows(h1("freq", case("mixed-ploidy"), "--groups", "list", "--private"))
    assert [(row[1], row[8]) for row in private] == [("28", "south")]
    assert lines(h1("view", case("mixed-ploidy"), "-h", "-S", "list"))[-1].endswith("S1\tS2\tS3")


@pytest.mark.parametrize(
    "name, text, positions",
    [
        ("r.bed", "track name=x\r\nchrX\t3\t12\r\n", ["12"]),
        ("r.csv", "chrom,start,end\nchrX,3,12\n", ["3", "12"]),
        ("s.csv", "end,chrom,start\n12,chrX,3\n", ["3", "12"]),
        ("r.txt", "chrX:20-\n\nchrX:3\n", ["3", "20", "28"]),
        ("r.tsv", "\ufeffchrX\t2e1\n", ["20"]),
    ],
)
def test_region_files(name, text, positions):
    Path(name).write_text(text, encoding="utf-8")
    assert [row[1] for row in rows(h1("view", case("mixed-ploidy"), "-R", name))] == positions


@pytest.mark.parametrize(
    "options, words",
    [
        (["-r", "X:1-5"], "'chrX'"),
        (["-r", "chrX", "-s", "s2"], "'S2'"),
        (["chrX:12:C:T"], "'chrX:12:C:A'"),
        (["-r", "chrX", "-S", "list"], "list: line 1"),
    ],
)
def test_an_unknown_name_offers_the_nearest(options, words):
    Path("list").write_text("S11\nS2\n")
    done = h1("carriers", case("mixed-ploidy"), *options, status=1)
    assert words in done.stderr.decode() and done.stdout == b""


def test_an_ambiguous_or_malformed_region_is_refused():
    assert b"ambiguous" in h1("view", case("contig-colons"), "-r", "ctg:1-5", status=2).stderr
    h1("view", case("contig-colons"), "-r", "ctg:9-2", status=2)
    h1("view", case("contig-colons"), "-r", "ctg:1.200", status=2)


def test_small_variants_and_structural_ones_add_up():
    source = shared("data/kg30x_2022_sv_20samples.vcf.gz")
    whole = h1("view", source).stdout.decode().splitlines(True)
    for name, wanted in (("snv", False), ("sv", True)):
        kept = [line for line in whole if line[0] == "#" or ("SVTYPE" in line) == wanted]
        h1("convert", "-", f"{name}.h1m", stdin="".join(kept).encode())
    h1("merge", "-o", "all.h1m", "sv.h1m", "snv.h1m")
    merged, original = rows(h1("view", "all.h1m")), rows(h1("view", source))
    assert [row[:2] for row in merged] == [row[:2] for row in original]
    assert sorted(merged) == sorted(original)


@pytest.mark.parametrize("path", REAL[:3])
def test_a_cohort_grows_as_with_bcftools_merge(path):
    first = ",".join(lines(run("bcftools", "query", "-l", path))[:5])
    for name, samples in (("a", first), ("b", "^" + first)):
        h1("convert", path, f"{name}.h1m", "-s", samples)
        h1("convert", f"{name}.h1m", f"{name}.vcf.gz", "-W")
    h1("merge", "-o", "ours.vcf", "a.h1m", "b.h1m")
    run("bcftools", "merge", "-m", "none", "-o", "theirs.vcf", "a.vcf.gz", "b.vcf.gz")
    shown = r"%POS %ID %QUAL %AC %AN [%GT ]\n"
    # bcftools trims alleles, and drops the phase before a missing one; we keep both.
    ours, theirs = (
        run("bcftools", "query", "-f", shown, name).stdout.replace(b"|.", b"/.")
        for name in ("ours.vcf", "theirs.vcf")
    )
    assert sorted(ours.splitlines()) == sorted(theirs.splitlines())


def test_cohorts_with_other_fields_and_ploidies_are_joined():
    head = "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t"
    for name, rest in (
        ("A", "x\tA\tC\t5\tPASS\tDP=2;AC=1\tGT:DP\t0|1:2"),
        ("B", "y\tA\tC\t7\tq\tDP=3;K\tGT\t1"),
        ("C", ".\tA\tC\t.\t.\t.\tDS\t0.5"),
        ("D", ".\tA\tC\t.\t.\t.\tGT\t0/0"),
    ):
        Path(name).write_text(f"{head}{name}\nc\t1\t{rest}\n")
    assert rows(h1("merge", "-o", "-", "-Ov", *"ABCD")) == [
        "c 1 x;y A C 7 q DP=5;AC=2;K GT:DP:DS 0|1:2:. 1:.:. .:.:0.5 0/0:.:.".split()
    ]


@pytest.mark.parametrize(
    "other, words",
    [
        (["-s", "S2,S3"], "sample 1 is 'S1'"),
        (["-s", "S1,S2", "-r", "chrX:20"], "chrX:20:G:T"),
    ],
)
def test_other_merges_are_refused_with_the_first_difference(other, words):
    h1("convert", case("mixed-ploidy"), "a.h1m", "-s", "S1,S2")
    h1("convert", case("mixed-ploidy"), "b.h1m", *other)
    assert words in h1("merge", "-o", "x.h1m", "a.h1m", "b.h1m", status=1).stderr.decode()
    assert not Path("x.h1m").exists()
