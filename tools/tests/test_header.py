"""One reading of the header for every command, and BCF headers that hold for their values."""
import re
import struct
from pathlib import Path

import pytest

from bcf_support import printed, vcf
from support import h1, rows, run

# Each declares FORMAT/K as an Integer for each allele.
SPELLINGS = [
    '<Type=Integer,Description="",Number=R,ID=K>',
    '<ID=K, Number=R, Type=Integer, Description="x">',
    '<Description="as ID=X,Number=1,Type=Flag>",ID=K,Number=R,Type=Integer>',
    r'<ID=K,Description="a \",Type=Float,\" b",Number=R,Type=Integer>',
    '<ID=K,Description="the "best" Type=Float",Number=R,Type=Integer>',
    '<ID="K",Number="R",Type="Integer",Description="">',
    '<ID=K,Number=R,Type=Integer,Description="">\n##FORMAT=<ID=K,Number=1,Type=String>',
]


def declared(data, kind, key):
    """Number and Type, as bcftools has them."""
    header = run("bcftools", "view", "-h", stdin=data).stdout.decode()
    line = next(line for line in header.splitlines()
                if line.startswith(f"##{kind}") and re.search(f"[<,]ID={key}[,>]", line))
    line = re.sub(r'Description=".*"', "", line)
    return re.search(r"Number=([^,>]*)", line)[1], re.search(r"Type=(\w*)", line)[1]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_command_reads_a_declaration_alike(spelling):
    for name, alt, sample in [("a", "C", "s0"), ("b", "G", "s1")]:
        text = vcf([f"c 1 . A {alt} . . . GT:K 0/1:07,2"], samples=1).decode()
        Path(name).write_text(text.replace("#CHROM", f"##FORMAT={spelling}\n#CHROM")
                              .replace("\ts0", "\t" + sample))
    assert printed(h1("view", "a", "-Ou").stdout).split()[-1] == "0/1:7,2"
    assert rows(h1("merge", "a", "b", "-Ov", "-o", "-"))[0][9:] == ["0/1:07,2,.", "0/2:07,.,2"]
    assert spelling.encode() in h1("view", "a", "--fields", "K").stdout
    assert h1("view", "a", "--fields", "GT").stdout.count(b"##FORMAT") == 1


def test_a_contigs_attributes_come_in_any_order():
    text = vcf(["c 1 . A C . . . GT 0/1 0/0"], contigs=[])
    text = text.replace(b"#CHROM", b'##contig=<URL="x,ID=y,length=3",length=9,ID=c>\n'
                                   b"##contig=<length=5,ID=d>\n#CHROM")
    assert rows(h1("view", "-", "-r", "d", stdin=text)) == []
    assert b"\tc\t0\t9\t" in h1("view", "-Ogfa", stdin=text).stdout


ROUTES = ["convert in.vcf x.bcf", "convert in.h1m x.bcf --threads 2", "convert - x.bcf",
          "view in.vcf -Ou", "view - -Ob"]


def bcf_by(route, text):
    Path("in.vcf").write_bytes(text)
    h1("convert", "in.vcf", "in.h1m")
    done = h1(*route.split(), stdin=text)
    return done.stdout or Path("x.bcf").read_bytes(), done.stderr


@pytest.mark.parametrize("route", ROUTES + ["view in.h1m -Ou"])
@pytest.mark.parametrize("key, values, wider", [
    ("I", ["3", "2.444"], "Float"), ("I", ["007", "NA", "38C"], "String"),
    ("F", ["1.50", "1x"], "String"), ("I", ["16777217", "0.5"], "String"),
    ("I", ["0.5", "16777217"], "String"), ("I", ["1", "3000000000"], "String")])
def test_a_declaration_widens_until_the_values_fit(route, key, values, wider):
    text = vcf([f"c {i + 1} . A T . . {key}={value} {key} 1 {value}"
                for i, value in enumerate(values)])
    data, told = bcf_by(route, text)
    assert declared(data, "INFO", key) == declared(data, "FORMAT", key) == (".", wider)
    assert [line.split()[7::3] for line in printed(data).splitlines()] == [
        [f"{key}={value}", value] for value in values]
    assert told.count(b"note: widened") == told.count(b"\n") == 2


@pytest.fixture(scope="module")
def late_misfit():
    return vcf([f"c {i} . A T . . I={i};S={'x' * 200} GT 0/1 0/0" for i in range(1, 20000)]
               + ["c 20000 . A T . . I=2.5 GT 0/1 0/0"])


@pytest.mark.parametrize("route", ROUTES)
def test_the_value_that_does_not_fit_may_come_last(route, late_misfit):
    data, _ = bcf_by(route, late_misfit)
    values = run("bcftools", "query", "-f", "%I ", stdin=data).stdout.decode().split()
    assert values == [*map(str, range(1, 20000)), "2.5"]


def test_a_pipe_that_has_begun_says_what_to_do(late_misfit):
    h1("convert", "-", "in.h1m", stdin=late_misfit)
    told = h1("view", "in.h1m", "-Ou", status=1).stderr
    assert b"c:20000" in told and b"'2.5' of I" in told and b".bcf file" in told


def test_the_lowest_integers_become_missing_as_in_bcftools():
    text = vcf(["c 1 . A T . . I=-2147483648,-2147483641,-2147483640 I 1 -2147483648"])
    done = h1("view", "-Ou", stdin=text)
    assert printed(done.stdout) == printed(text) and b"becomes missing" in done.stderr


@pytest.mark.parametrize("flags, left", [
    ("--fields GT", {"GT", "U"}), ("--drop format,info", {"GT"}), ("-G", {"U"}),
    ("", {"GT", "U", "V"})])
def test_a_bcf_declares_only_the_keys_that_are_kept(flags, left):
    text = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT A\nc 1 . A T . . U=1 GT:V 0/1:2\n"
    h1("convert", "-", "in.h1m", stdin=text.replace(" ", "\t").encode())
    data = h1("view", "in.h1m", "-Ou", *flags.split()).stdout
    assert set(re.findall(r"##(?:INFO|FORMAT)=<ID=(\w+)", data.decode("latin1"))) == left


def test_concat_widens_as_merge_does():
    h1("convert", "-", "a.h1m", stdin=vcf(["c 1 . A T . . I=1 GT 0 0"]))
    h1("convert", "-", "b.h1m",
       stdin=vcf(["c 2 . A T . . I=.5 GT 0 0"]).replace(b"Type=Integer", b"Type=Float", 1))
    assert b"widened INFO/I" in h1("concat", "-o", "c.h1m", "a.h1m", "b.h1m").stderr
    assert declared(h1("view", "c.h1m").stdout, "INFO", "I") == (".", "Float")


@pytest.mark.parametrize("in_info", [False, True])
def test_names_are_measured_before_they_are_spelled_out(in_info):
    """With a tenth of the memory that the text would take."""
    name, count = "x" * 50000, 60000
    text = (f"##fileformat=VCFv4.2\n##contig=<ID=c>\n##FILTER=<ID={name}>\n"
            "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n\0").encode()
    site = struct.pack("<iiiIHHI", 0, 0, 1, 0x7f800001, count * in_info, 1, 0) + b"\x07\x17A"
    site += (b"\0" + b"\x11\1\0" * count if in_info
             else b"\xf1\x13" + struct.pack("<i", count) + b"\1" * count)
    data = b"BCF\2\2" + struct.pack("<I", len(text)) + text + struct.pack("<II", len(site), 0)
    done = h1("view", stdin=data + site, status=3, env={"H1_LIMITS": "memory=300000000"})
    assert b"record 1" in done.stderr and b"bytes in a line" in done.stderr


@pytest.mark.parametrize("samples, expected", [("s1,s0", ["y  ", "x "]), ("s0", ["x "])])
def test_a_trailing_blank_is_its_samples_own(samples, expected):
    text = vcf(["c 1 . A T . . . S x_ y__"]).replace(b"_", b" ")
    h1("convert", "-", "a.h1m", stdin=text)
    assert h1("view", "a.h1m").stdout == text
    assert rows(h1("view", "a.h1m", "-s", samples))[0][9:] == expected


@pytest.mark.parametrize("fields, status, words", [
    ("gt", 0, b"declares no FORMAT key 'gt'"), ("GT,LAD", 0, b"without LAA"), ("^DP", 2, b"no ^")])
def test_fields_that_cannot_be_meant_are_not_taken_in_silence(fields, status, words):
    text = b"#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT A\nc 1 . A C . . . GT 0/1\n"
    done = h1("view", "--fields", fields, stdin=text.replace(b" ", b"\t"), status=status)
    assert words in done.stderr
