"""VCF and BCF to .h1m and back: nothing is lost, and bad input is refused."""
import gzip
import json
import os
import random
import re
import struct
from pathlib import Path

import pytest
from support import CASES, PROFILES, cases, h1, rows, run, shared, shared_files, text_of

HEADER = (
    "##fileformat=VCFv4.3\n##contig=<ID=c>\n"
    '##INFO=<ID=F,Number=.,Type=Float,Description="f">\n'
    '##FORMAT=<ID=GT,Number=1,Type=String,Description="g">\n'
    '##FORMAT=<ID=DS,Number=1,Type=Float,Description="d">\n'
    "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t"
)
PLAIN = (CASES / "vcf-mixed-ploidy.vcf").read_bytes()


def round_trip(path, profile="compact"):
    h1("convert", path, "x.h1m", "--profile", profile)
    assert h1("view", "x.h1m").stdout == text_of(path)


def random_vcf(seed, samples, records):
    """Mostly regular lines, which take the vector path, with every kind of oddity among them."""
    pick = random.Random(seed)
    odd = ["./.", ".|1", "1/0", "2|1", ".", "1", "|0|1", "0/1|2", "01|0", "", "0|0:", "0|1:1:2:3"]
    lines = [HEADER + "\t".join(f"S{i}" for i in range(samples))]
    for number in range(records):
        usual = pick.choice([["0|0"] * 9 + ["0|1", "1|1"], ["0/0", "0/1"], ["0", "1"]])
        kinds = odd[:pick.choice([0, 0, 4, len(odd)])]
        calls = [
            pick.choice(kinds if kinds and pick.random() < 0.1 else usual) for _ in range(samples)
        ]
        info = pick.choice([".", "F=0.50;F=1e-5;", "A;;B==", f"K{number}=007", "F=" + "9" * 30])
        lines.append(
            f"c\t{pick.choice(['', '0', '+'])}{number + 1}\t.\tA\tC,G\t.\t.\t{info}\tGT\t"
            + "\t".join(calls)
            + pick.choice([""] * 9 + ["\r", " ", "\t", "\n"])
        )
    return "\n".join(lines).encode()


@pytest.mark.parametrize("path", cases("vcf-*.vcf"))
def test_cases_come_back(path):
    for profile in PROFILES:
        round_trip(path, profile)


@pytest.mark.parametrize("path", shared_files("data/*.vcf", "data/*.vcf.gz"))
def test_real_files_come_back_smaller_than_bgzip(path):
    round_trip(path)
    packed = path.stat().st_size if path.suffix == ".gz" else len(gzip.compress(text_of(path)))
    assert os.path.getsize("x.h1m") < packed


@pytest.mark.parametrize("path", shared_files("data/*G6PD*", "data/hprc*", "data/annotated*"))
def test_the_profile_can_be_changed(path):
    h1("convert", path, "compact.h1m")
    h1("convert", path, "direct.h1m", "--profile", "direct", "--verify")
    h1("convert", "direct.h1m", "archive.h1m", "--profile", "archive")
    h1("convert", "archive.h1m", "again.h1m")
    assert Path("again.h1m").read_bytes() == Path("compact.h1m").read_bytes()
    assert h1("view", "archive.h1m").stdout == text_of(path)
    assert (
        os.path.getsize("archive.h1m")
        < os.path.getsize("compact.h1m")
        < os.path.getsize("direct.h1m")
    )


def test_the_specifications_passed_files_come_back():
    for path in shared("hts-specs").glob("*/passed/*.vcf"):
        round_trip(path)
    warning = h1("convert", shared("hts-specs/4.3/passed/passed_body_alt.vcf"), "x.h1m").stderr
    assert b"warning" in warning and b"line 22" in warning


def test_the_specifications_failed_files_are_kept_or_refused():
    for path in shared("hts-specs").glob("*/failed/*.vcf"):
        done = h1("convert", path, "-", "-O", "h1m", status=None)
        if done.returncode == 0:
            assert h1("view", "-", stdin=done.stdout).stdout == path.read_bytes(), path
        else:
            assert done.returncode == 1 and re.search(rb"line \d+: |empty", done.stderr), path


@pytest.mark.parametrize("samples", [1, 31, 32, 33, 200])
def test_odd_calls_come_back_and_enter_the_matrix(samples):
    text = random_vcf(samples, samples, 300)
    Path("in.vcf").write_bytes(text)
    round_trip("in.vcf", PROFILES[samples % 3])
    expected = []
    for fields in (line.split("\t") for line in text.decode().split("\n") if line[:2] == "c\t"):
        for allele, alt in ((1, "C"), (2, "G")):
            for sample, cell in enumerate(fields[9:9 + samples]):
                slots = re.findall(r"[\d.]+", cell.split(":")[0])
                expected += [
                    [str(int(fields[1])), "A", alt, f"S{sample}", str(slot + 1)]
                    for slot, call in enumerate(slots)
                    if call.lstrip("0") == str(allele)
                ]
    assert [row[1:] for row in rows(h1("carriers", "x.h1m", "-r", "c"))] == expected


def test_more_keys_than_a_table_has_columns_and_gt_in_second_place():
    keys = ";".join(f"K{i}={i}" for i in range(5000))
    Path("in.vcf").write_text(f"{HEADER}A\tB\nc\t1\t.\tA\tC\t.\t.\t{keys}\tDS:GT\t1:0|1\t0\n")
    round_trip("in.vcf")
    assert rows(h1("carriers", "x.h1m", "-r", "c")) == [["c", "1", "A", "C", "A", "2"]]


def test_threads_and_pipes_change_no_byte():
    text = random_vcf(1, 40, 20000)
    packed = run("bgzip", stdin=text).stdout
    files = {
        h1("convert", "-", "-", "-O", "h1m", "--threads", threads, stdin=source).stdout
        for threads, source in ((1, text), (1, packed), (3, packed))
    }
    assert len(files) == 1
    stored = files.pop()
    assert h1("view", "-", "--threads", 3, stdin=stored).stdout == text
    assert gzip.decompress(h1("view", "-", "-Oz", "--threads", 3, stdin=stored).stdout) == text


@pytest.mark.parametrize("packer", ["gzip", "bgzip", "zstd"])
@pytest.mark.parametrize("threads", [1, 2])
def test_compressed_input_is_read_whole_or_refused(packer, threads):
    text = random_vcf(2, 40, 1500)
    packed = run(packer, stdin=text).stdout
    joined = run(packer, stdin=text[:5000]).stdout + run(packer, stdin=text[5000:]).stdout
    assert h1("view", "-", "--threads", threads, stdin=joined).stdout == text
    # The last cut takes off exactly BGZF's end-of-file block.
    for size in (20, len(packed) // 2, len(packed) - 1, len(packed) - 28):
        done = h1("convert", "-", "x.h1m", "--threads", threads, stdin=packed[:size], status=1)
        assert b"truncated" in done.stderr and b"offset" in done.stderr
    assert os.listdir() == []


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be"])
def test_utf16_is_read_as_utf8(encoding):
    text = (CASES / "vcf-sample-names-spaces.vcf").read_bytes()
    done = h1("view", "-", stdin=text.decode().encode(encoding))
    assert done.stdout == text and b"UTF-16" in done.stderr


@pytest.mark.parametrize(
    "name, words",
    [
        ("gt-beyond-alt", ["line 6", "S2", "allele 2", "1 ALT"]),
        ("too-few-columns", ["line 6", "2 sample columns", "3 samples"]),
        ("duplicate-sample", ["line 4", "S1"]),
        ("non-numeric-pos", ["line 6", "1e+01"]),
        ("no-chrom-line", ["line 4", "#CHROM"]),
        ("spaces-for-tabs", ["line 4", "tabs"]),
    ],
)
def test_refusals_name_the_line_and_the_cause(name, words):
    message = h1("convert", CASES / f"bad-vcf-{name}.vcf", "x.h1m", status=1).stderr.decode()
    assert all(word in message for word in words + [name]), message
    assert os.listdir() == []


def test_a_late_error_has_its_line_number():
    text = random_vcf(3, 40, 9000) + b"\nc\tx\n"
    done = h1("convert", "-", "x.h1m", "--threads", 2, stdin=text, status=1)
    assert b"line %d:" % text.count(b"\n") in done.stderr


@pytest.mark.parametrize("path", shared_files("data/*G6PD*", "data/annotated*", "data/*potato*"))
def test_bcf_comes_back_value_for_value(path):
    run("bcftools", "view", "--no-version", "-Ob", "-o", "in.bcf", path)
    h1("convert", "-", "x.h1m", stdin=Path("in.bcf").read_bytes())
    h1("convert", "x.h1m", "out.bcf")
    assert records_of_bcf("out.bcf") == records_of_bcf("in.bcf")


def records_of_bcf(path):
    raw = text_of(path)
    return raw[9 + struct.unpack_from("<I", raw, 5)[0]:]


def test_bcf_floats_keep_all_their_digits():
    line = "c\t1\t.\tA\tC\t1234.5677\t.\tF=0.33333334,.,1.0000001e-30\tGT:DS\t0|1:0.12345679\n"
    packed = run("bcftools", "view", "-Ob", stdin=f"{HEADER}A\n{line}".encode()).stdout
    assert h1("view", "-H", "-", stdin=packed).stdout.decode() == line
    h1("view", "-", stdin=packed[:-28], status=1)
    h1("convert", "-", "x.h1m", stdin=gzip.decompress(packed)[:-3], status=1)


def test_a_position_that_bcf_cannot_hold_is_refused():
    assert b"2^31" in h1("convert", CASES / "vcf-pos-over-2-31.vcf", "x.bcf", status=1).stderr
    assert os.listdir() == []


@pytest.mark.parametrize("output", ["x.vcf.gz", "x.bcf"])
def test_indexed_output_is_accepted_though_the_header_lacks_declarations(output):
    bare = b"".join(line for line in PLAIN.splitlines(True) if not line.startswith(b"##contig"))
    h1("convert", "-", output, "--write-index", stdin=bare)
    assert [row[1] for row in rows(run("bcftools", "view", "-r", "chrX:10-20", output))] == [
        "12",
        "20",
    ]
    if output.endswith(".gz"):
        assert len(rows(run("tabix", output, "chrX:1-5"))) == 1
    h1("convert", CASES / "vcf-unsorted-revisited-contigs.vcf", "y" + output, "-W", status=1)
    assert sorted(os.listdir()) == [output, output + ".csi"]


def test_drop_keeps_the_matrix():
    source = CASES / "vcf-symbolic-alleles.vcf"
    h1("convert", source, "x.h1m", "--drop", "sequences,ids,info,format")
    assert {(row[2], row[3], row[7]) for row in rows(h1("view", "x.h1m"))} == {(".", "N", ".")}
    assert rows(h1("carriers", "x.h1m", "-r", "chr1:9", "--type", "sv"))[0][4:] == ["S1", "1"]
    h1("convert", CASES / "vcf-format-without-gt.vcf", "y.h1m", "--drop", "format")
    assert [row[8:10] for row in rows(h1("view", "y.h1m"))] == [
        [".", "."],
        ["GT", "0/1"],
        [".", "."],
    ]
    h1("convert", source, "z.h1m", "--drop", "samples", status=2)


def test_info_accounts_for_the_bytes():
    h1("convert", CASES / "vcf-number-spellings.vcf", "x.h1m")
    info = json.loads(h1("info", "--json", "x.h1m").stdout)
    assert (info["version"], info["bytes"]) == ("1.0", os.path.getsize("x.h1m"))
    assert 0 < info["bytes"] - sum(section["bytes"] for section in info["sections"]) < 250
    assert "QUAL" in [column["name"] for column in info["columns"]]


@pytest.mark.parametrize("name, haplotypes", [("haploid", 3), ("polyploid", 13), ("sites-only", 0)])
def test_stats_count_the_haplotypes_that_exist(name, haplotypes):
    h1("convert", CASES / f"vcf-{name}.vcf", "x.h1m")
    assert json.loads(h1("stats", "--json", "x.h1m").stdout)["haplotypes"] == haplotypes


def test_stats_give_the_prototypes_figures():
    h1("convert", shared("data/kg30x_chr7_TBXAS1.vcf.gz"), "x.h1m", "--profile", "direct")
    classes = json.loads(h1("stats", "--json", "x.h1m").stdout)["classes"].values()
    assert sum(of["bitmap_bits"] for of in classes) // 8 == 4004101
    hybrid = sum(of["hybrid_bits"] for of in classes) // 8
    stored = next(
        section["bytes"]
        for section in json.loads(h1("info", "--json", "x.h1m").stdout)["sections"]
        if section["type"] == "ROWS"
    )
    assert hybrid < stored < hybrid + 5002 // 8 + 100


def test_lines_longer_than_a_job_and_errors_in_threaded_bgzf():
    wide = b"c\t9\t.\tA\t" + b"C" * 700000 + b"\t.\t.\t.\tGT\t0|1\n\n\r\n"
    text = random_vcf(4, 1, 9000) + b"\n" + wide * 2 + b"c\t9\t.\tA\tC\t.\t.\t.\tGT\t1"
    assert h1("view", "-", "--threads", 2, stdin=run("bgzip", stdin=text).stdout).stdout == text
    broken = run("bgzip", stdin=text + b"\nc\tx\n" + wide).stdout
    done = h1("convert", "-", "x.h1m", "--threads", 2, stdin=broken, status=1)
    assert b"line %d:" % (text.count(b"\n") + 2) in done.stderr


def test_a_bgzf_block_whose_size_takes_in_the_next_is_refused():
    def block(text):
        return run("bgzip", stdin=text).stdout[:-28]

    header = block(b"##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n")
    first, second = (block(b"c\t%d\t.\tA\tC\t.\t.\t.\n" % position) for position in (1, 2))
    first = first[:16] + (len(first + second) - 1).to_bytes(2, "little") + first[18:]
    done = h1("view", "-", stdin=header + first + second + run("bgzip", stdin=b"").stdout, status=1)
    assert b"damaged" in done.stderr
