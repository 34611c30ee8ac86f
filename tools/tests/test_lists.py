"""Lists of samples, groups, regions and files, in the forms that people and programs save."""
from pathlib import Path

import pytest
from support import ROOT, h1, rows, run

INPUTS = ROOT / "tools/tests/answers/inputs"
FOUR, TRIOS, NUMBERED = (INPUTS / name for name in ("four.vcf", "trios.vcf", "numbered.vcf"))
TARGET = INPUTS / "sites_target.vcf"  # At 10, 20 and 500 on chr1.


def saved(text, name="list"):
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return name


def check_said(done, words):
    """One message with these words, or else none."""
    said = done.stderr.decode(errors="replace")
    assert (words in said and said.count("\n") == 1) if words else said == ""


def samples_of(done):
    return " ".join(done.stdout.decode().splitlines()[-1].split("\t")[9:])


@pytest.mark.parametrize("vcf, text, expected, words", [
    (FOUR, "IND3\r\r\n\tIND1 \n", "IND3 IND1", ""),
    (FOUR, "IND3,IND1,IND2\nIND4\n", "IND3 IND1 IND2 IND4", ""),
    (FOUR, "IND3 IND1\n", "IND3 IND1", ""),
    (FOUR, "IND1\t2\nIND3\t1\n", "IND1 IND3", ""),
    (FOUR, "# keep these samples\nIND1 IND2\n", "IND1 IND2", ""),
    (FOUR, "Our list of samples\n\nSample ID\nIND2\n", "IND2", ""),
    (FOUR, "Roster\n\tsex\tSample_ID\t\n\t\tIND2\n\tF\tIND4\n", "IND2 IND4", ""),
    (FOUR, 'note,sample\n"two\nlines",IND2\nnote,sample\n', "IND2", ""),
    (FOUR, '"x"\n"1" "IND2"\n"2" "IND3"\n', "IND2 IND3", "taken for a header"),
    (FOUR, "David\nIND2\n", "IND2", "'David' is taken for a header"),
    (FOUR, "IND2 IND2\nIND3 IND3\n", "IND2 IND3", ""),
    (FOUR, "0 IND2\n0 IND3\n", "IND2 IND3", "column 2"),
    (TRIOS, "father,mother,Individual ID\ndad1,mum1,kid1\n", "kid1", ""),
    (TRIOS, "Family ID  Individual ID\nkid1  dad1\n", "dad1", ""),
    (TRIOS, "kid1 kid1 dad1 mum1 1 2\nkid1 dad1 0 0 1 1\n", "kid1 dad1", ""),
    (TRIOS, "kid1\tdad1\nkid2\t0\n", "kid1 kid2", "column 1 is taken"),
    (TRIOS, "kid1\tdad1\nkid2\tdad2\n", "kid1 dad1 kid2 dad2", "all are taken"),
    (NUMBERED, "FID IID\n1 3\n2 4\n", "3 4", ""),
    (NUMBERED, "Batch 2\nsample\n3\n", "3", ""),
    (NUMBERED, "1 3 0 0 1 -9\n2 4 0 0 2 -9\n", "3 4", ""),
    (NUMBERED, '"","sample"\n"1","3"\n"2","4"\n', "3 4", ""),
    (NUMBERED, '"sample"\n"1" "3"\n"2" "4"\n', "3 4", ""),
    (NUMBERED, ",0\n0,3\n1,4\n", "3 4", "taken for a header"),
])
def test_samples(vcf, text, expected, words):
    done = h1("view", "-h", vcf, "-S", saved(text))
    assert samples_of(done) == expected
    check_said(done, words)


@pytest.mark.parametrize("vcf, text, words", [
    (NUMBERED, "1 3\n2 4\n", "ambiguous"),
    (FOUR, "IND1,INDx,IND3\n", "'INDx'"),
    (FOUR, "INDx IND2\nIND3 IND4\n", "line 1: there is no sample 'INDx'"),
    (FOUR, "sample\nDavid\nIND1\n", "line 2: there is no sample 'David'"),
    (TRIOS, "sample\tfather\nkid1\tdad1\n\tdad2\n", "line 3: there is no sample in column 1"),
    (FOUR, "IND1\n#N/A\n", "line 2"),
    (FOUR, "sample\n", "names no sample"),
    (FOUR, b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", "not text"),
])
def test_samples_that_are_refused(vcf, text, words):
    assert words in h1("view", vcf, "-S", saved(text), status=1).stderr.decode()


def test_samples_with_their_families_in_their_names():
    vcf = saved(FOUR.read_text().replace("IND", "fam_"), "joined.vcf")
    for text in ("fam 2\nfam 4\n", "#FID\tIID\nfam\t2\nfam\t4\n"):
        assert samples_of(h1("view", "-h", vcf, "-S", saved(text))) == "fam_2 fam_4"


@pytest.mark.parametrize("name", ["a.vcf", "a.bcf", "a.h1m"])
def test_a_file_of_variants_is_a_list(name):
    h1("convert", FOUR, name, "-s", "IND3,IND1")
    assert samples_of(h1("view", "-h", FOUR, "-S", name)) == "IND3 IND1"
    h1("convert", TARGET, name, "-r", "chr1:20")
    assert [row[1] for row in rows(h1("view", TARGET, "-R", name))] == ["20"]


# IND1 and IND2 have the reference allele, and IND3 and IND4 the other.
@pytest.mark.parametrize("text, expected, words", [
    ("IND1 a,b\nIND3 b\n", "a=0/2 b=2/4", ""),
    ('IND1,"a,b"\nIND3,b\nIND3,b\n', "a=0/2 b=2/4", ""),
    ("IND1 far north\nIND3 south\n", "far north=0/2 south=2/2", ""),
    ("IND1\tHan, Beijing\n", "Han, Beijing=0/2", "one group"),
    ("sample sex pop\nIND1 F a\nIND3 M b\n", "a=0/2 b=2/2", ""),
    ("sample  pop        sex\nIND1    far north  F\n", "far north=0/2", ""),
    ("#sample ids to keep\nIND1 far north\nIND3 b\n", "far north=0/2 b=2/2", ""),
    ("IND1 IND1 a\nIND3 IND3 b\n", "a=0/2 b=2/2", ""),
    ("#FID\tIID\tCLUSTER\nf\tIND1\ta\nf\tIND3\tb\n", "a=0/2 b=2/2", ""),
    ("f IND1 0 0 1 -9\ng IND3 0 0 2 -9\n", "f=0/2 g=2/2", ""),
    (",sample,site\n0,IND1,a\n1,IND3,b\n", "a=0/2 b=2/2", ""),
    ("IND1,,a\nIND3,,b\n", "a=0/2 b=2/2", ""),
    ("Study roster,\nIND1,a\nIND3,b\n", "a=0/2 b=2/2", "taken for a title"),
    ("IND1\ta\tF\nIND3\tb\tM\n", "a=0/2 b=2/2", "from column 2"),
])
def test_groups(text, expected, words):
    done = h1("freq", FOUR, "--groups", saved(text))
    assert " ".join(f"{row[8]}={row[5]}/{row[6]}" for row in rows(done)) == expected
    check_said(done, words)


@pytest.mark.parametrize("first, second, are_alike", [
    ("North", "north", True), ("São", "Sa\u0303o", True), ("ÉST", "ést", True),
    ("far north", "far\u00a0north", True), ("far north", "far_north", True),
    ("CEU", "\u0421EU", True), ("CEU", "C\u200bEU", True), ("1", "1.0", True),
    ("Rh-", "Rh", False), ("1.1", "11", False), ("-1", "1", False), ("北", "南", False)])
def test_groups_that_look_alike(first, second, are_alike):
    done = h1("freq", FOUR, "--groups", saved(f"IND1\t{first}\nIND3\t{second}\n"))
    assert [row[8] for row in rows(done)] == [first, second]
    check_said(done, "counted as two groups" if are_alike else "")


@pytest.mark.parametrize("name, text, expected, words", [
    ("r", "chr1\t10\t20\nchr1\t500\n", "10 20 500", ""),
    ("r", "chr1 10 20 A,B\n", "10 20", ""),
    ("r", "chr1:10 – 20\nchr1:500-1,000\n", "10 20 500", ""),
    ("r", "chr1:1-1,000 all\n", "10 20 500", ""),
    ("r", "chr1  15 250\n", "20", ""),
    ("r", "chr1 10 20 A . +\n", "10 20", "looks like a BED"),
    ("r", "chrom pos quality\nchr1 10 812\n", "10", "one position"),
    ("r", "chr1:10,chr1:500\n", "10 500", ""),
    ("r", "chr1:400-1,000,BRCA\n", "500", ""),
    ("r", "Panel 2024;;\n;;\nChr;Gene start (bp);Gene end (bp)\nchr1;15;1.000.000\n", "20 500", ""),
    ("r", "gene,locus\nX,chr1:15-25\n", "20", ""),
    ("r", "chrom,pos,depth\nchr1,10,812\n", "10", ""),
    ("r", "#CHROM\tPOS\tID\nchr1\t10\t812\n", "10", ""),
    ("r", "chr1\t10\t812\tT\tA\n", "10", "taken for IDs"),
    ("r", "chr1\t9\t10\tAT\t-\n", "10", ""),
    ("r", "chr1\t10\t812\nchr1\t20\trs1\n", "10 20", "taken for names"),
    ("r", "chr1\t20\t1:20:T:A\n", "20", ""),
    ("r", "chr1\trs1\t0\t20\tA\tT\n", "20", ""),
    ("r", "##gff-version 3\nchr1\t.\tgene\t10\t20\t.\t+\t.\tID=a\n", "10 20", ""),
    ("r", "@SQ\tSN:chr1\nchr1\t20\t20\n", "20", ""),
    ("r", "track name=x\nchr1\t10\t20\n", "20", "count from 0"),
    ("r", "chr1\t0\t10\n", "10", "looks like a BED"),
    ("r.BED.gz", "chr1\t10\t20\nchr1\t499\t499\n", "20", ""),
    ("r", "chrY\t1\t5\nchr1\t10\nchrUn:1-5\nchrY\n", "10", "2 contigs"),
    ("r", "chrY\t1\t50\n", "", "no region is left"),
    ("r", "chr1\t10\n2\t10\n", "10", "'chr2', which is not taken for '2'"),
])
def test_regions(name, text, expected, words):
    done = h1("view", TARGET, "-R", saved(text, name))
    assert " ".join(row[1] for row in rows(done)) == expected
    check_said(done, words)


@pytest.mark.parametrize("text, words", [
    ("Y\t1\t50\n1\t1\t50\n", "line 2: there is no contig '1'; the nearest is 'chr1'"),
    ("chr1\t1\t50\nchr1\t10\t2O\n", "line 2"),
    ("chr1\t1\t1.200\n", "whole numbers"),
    ("chr1:10\nchr1:15:25\n", "line 2"),
    ("chr1:10\nchr1-15-25\n", "line 2"),
    ("chrom,start,end\nchr1,1,200,2,400\n", "line 2"),
    ("chrY\t9\t1\n", "ends before it starts"),
])
def test_regions_that_are_refused(text, words):
    check_said(h1("view", TARGET, "-R", saved(text), status=1), words)


def test_a_vcf_gives_the_regions_that_it_gives_bcftools():
    sites = (INPUTS / "sites_numeric_id.vcf").read_text().replace("\tT\t", f"\t{'T' * 15}\t")
    h1("convert", TARGET, "t.vcf.gz", "-W")
    h1("convert", saved(sites, "s.vcf"), "s.vcf.gz", "-W")
    theirs = rows(run("bcftools", "view", "t.vcf.gz", "-R", "s.vcf.gz"))
    assert theirs and rows(h1("view", TARGET, "-R", "s.vcf.gz")) == theirs


@pytest.mark.parametrize("text", [
    "#1, a.h1m\n# a comment\nb.h1m\n", '"#1, a.h1m"\r\n"b.h1m"\r\n',
    'Shards of today,\n,\nshard,path\n1,"#1, a.h1m"\n2,b.h1m\n'])
def test_files(text):
    h1("convert", TARGET, "#1, a.h1m", "-r", "chr1:10")
    h1("convert", TARGET, "b.h1m", "-r", "chr1:20")
    h1("concat", "-f", saved(text), "-o", "all.h1m")
    assert [row[1] for row in rows(h1("view", "all.h1m"))] == ["10", "20"]
    done = h1("concat", "-f", saved("b.h1m\nb.h1m copy\n"), "-o", "all.h1m", status=4)
    assert b"b.h1m copy" in done.stderr
