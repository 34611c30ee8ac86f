"""BCF in both directions, against bcftools and against bytes that follow the specification."""
import gzip
import os
import random
import struct
from pathlib import Path

import pytest

from bcf_support import COLUMNS, made_up_bcf, printed, random_lines, split_bcf, to_bcf, vcf
from support import ROOT, h1, rows, run, shared_files


def ours(text, *options, **status):
    return h1("view", "-Ou", "-", *options, stdin=text, **status)


def read(data, **status):
    return h1("view", "-H", "-", stdin=data, **status)


def start_of(path):
    """The header, and the records of the next 200 KB."""
    with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
        header = [file.readline()]
        while not header[-1].startswith(b"#CHROM"):
            header.append(file.readline())
        return b"".join(header + file.readlines(200_000))


@pytest.mark.parametrize("path", shared_files("data/*.vcf*", "hts-specs/4.3/passed/*.vcf"))
def test_real_files_have_the_values_of_bcftools(path):
    text = start_of(path)
    written = ours(text).stdout
    # bcftools needs the declarations that some of these files lack.
    header = h1("view", "-h", "-", stdin=written).stdout
    theirs = to_bcf(header + text[text.index(b"\n", text.index(b"\n#CHROM") + 1) + 1:])
    assert printed(written) == printed(theirs)
    assert printed(h1("view", "-", stdin=theirs).stdout) == printed(theirs)
    assert split_bcf(ours(theirs).stdout)[1] == split_bcf(written)[1]


@pytest.mark.parametrize("samples, records", [(1, 300), (33, 300), (700, 40)])
def test_random_records_match_bcftools(samples, records):
    lines = list(random_lines(samples, samples, records))
    text, expected = vcf(lines, samples), "".join(line.replace(" ", "\t") + "\n" for line in lines)
    theirs = to_bcf(text)
    assert read(theirs).stdout.decode() == expected
    for threads in (1, 3):
        h1("convert", "-", f"{threads}.h1m", "--threads", threads, stdin=theirs)
        h1("convert", f"{threads}.h1m", f"{threads}.bcf", "--threads", threads)
    written = Path("1.bcf").read_bytes()
    assert written == Path("3.bcf").read_bytes()
    assert printed(written) == expected
    assert list(map(len, split_bcf(written)[1])) == list(map(len, split_bcf(theirs)[1]))


def test_every_float_comes_back():
    rng = random.Random(1)
    # Its shortest spelling, 7.038531e-26, is another float's when it is read as a double first.
    bits = [0x15ae43fd, 1, 0x80000000, 0x7f7fffff, 0x7f800000, 0x49742400, 0x38d1b717]
    bits += [rng.choice([rng.randrange(0x7f800000), rng.randrange(0x38000000, 0x4a000000)])
             for _ in range(5000)]
    values = b"\xf5\x12" + struct.pack(f"<h{len(bits)}I", len(bits), *bits)
    text = h1("view", "-", stdin=made_up_bcf([[]], [("F", values)], samples=0)).stdout
    assert to_bcf(text).endswith(values) and ours(text).stdout.endswith(values)


@pytest.mark.parametrize("key, spelled, value, warning", [
    ("I", "60.0,1e3,+7,-2.,007", "60,1000,7,-2,7", b""),
    ("I", "1,,.", "1,.,.", b""), ("I", "", ".", b""), ("F", "", ".", b""),
    ("F", ".5,1.,+2E1,nan,-Inf,,0", "0.5,1,20,nan,-inf,.,0", b""),
    ("I", "NA,3,NaN,null", ".,3,.,.", b"'NA' of I"), ("F", "n/a,None", ".,.", b"'n/a' of F"),
    ("F", "1e-90,-1e999", "0,-inf", b"32-bit"),
])
def test_spellings_give_their_values(key, spelled, value, warning):
    done = ours(vcf([f"c 1 . A T . . {key}={spelled} {key}:S {spelled}:x 1"]))
    assert printed(done.stdout).split()[7:] == [f"{key}={value}", f"{key}:S", f"{value}:x", "1:."]
    assert warning in done.stderr and done.stderr.count(b"\n") == bool(warning)


@pytest.mark.parametrize("rest, cause", [
    ("high . . GT 0 0", b"of QUAL"),
    (". . . GT 0:1 0", b"more fields"), (". . . . 1 .", b"more fields"),
    (". . . I:I 1:2 3:4", b"twice"), (". . =1 GT 0 0", b"without a key"),
    (". . a,b=1 GT 0 0", b"cannot declare"), (". . . GT |0/1 0", b"VCFv4.4"),
])
def test_what_bcf_would_change_is_refused(rest, cause):
    done = h1("convert", "-", "x.bcf", stdin=vcf([f"c 7 . A T {rest}"]), status=1)
    assert cause in done.stderr and b"c:7" in done.stderr
    assert os.listdir() == []


def test_calls_that_only_the_text_spells():
    written = ours(vcf(["c 1 . A . . . . GT:I 0/1:5 70|.:6", "c 2 . A T . . . I:GT 1:01/1 2"]))
    expected = [["0/1:5", "70|.:6"], ["1:1/1", "2:."]]
    assert [line.split()[9:] for line in printed(written.stdout).splitlines()] == expected
    back = read(written.stdout)
    assert [row[9:] for row in rows(back)] == expected and b"ALT is '.'" in back.stderr


@pytest.mark.parametrize("info, keys, types", [
    ("DP=7;AF=0.5;DB;X=1", "DP:GL 7:-1.5", ["Integer", "Float", "Flag", "String", "Integer",
                                            "Float"]),
    ("SB=-0.5;AN=many", "GQ:PS 9.5:a_b", ["Float", "String", "Float", "String"]),
])
def test_reserved_keys_get_their_types_if_the_values_fit(info, keys, types):
    text = f"{COLUMNS}\tFORMAT\ts\n" + f"c 1 . A T . . {info} {keys}\n".replace(" ", "\t")
    written = ours(text.encode()).stdout
    header = split_bcf(written)[0][9:].decode()
    assert [part.split(",")[0] for part in header.split("Type=")[1:]] == types
    assert printed(written) == text.split("\n", 1)[1]


@pytest.mark.parametrize("late", ["d 1 . A T . . . GT 0 1", "c 9999 . A T . new . GT 0 1",
                                  "c 9999 . A T . q20 DP=3;X GT:Y2 0:a 1:b"])
def test_a_late_undeclared_name_is_declared(late):
    text = vcf([f"c {i} . A T . PASS I={i} GT 0|1 1|1" for i in range(1, 9000)] + [late] * 2)
    Path("in.vcf").write_bytes(text)
    h1("convert", "in.vcf", "in.h1m")
    for source, output, threads in [("in.vcf", "a.bcf", 1), ("in.vcf", "b.bcf", 3),
                                    ("in.h1m", "c.bcf", 1)]:
        assert b"declarations" in h1("convert", source, output, "--threads", threads).stderr
    h1("view", "in.vcf", "-Ou", "-o", "d")
    assert Path("a.bcf").read_bytes() == Path("b.bcf").read_bytes()
    for written in [*(Path(name).read_bytes() for name in ["a.bcf", "c.bcf", "d"]),
                    ours(text).stdout]:
        assert printed(written) == printed(text)


# From section 6.3.3 of VCF 4.5, and from its rule for the phase of a first allele.
PHASES = {"0|1": "0305", "/0|1": "0205", "|0/1": "0304", "0/1": "0204", "./.": "0000",
          ".|.": "0101", "1": "0581", "/1": "0481", ".": "0081", "|.": "0181"}


@pytest.mark.parametrize("call", PHASES)
@pytest.mark.parametrize("other", ["0/1", "0|1"])
def test_leading_marks_are_in_the_first_allele(call, other):
    written = ours(vcf([f"c 1 . A T . . . GT {call}" + f" {other}" * 40], 41, "4.4")).stdout
    assert written.endswith(bytes.fromhex(PHASES[call] + PHASES[other] * 40))
    assert rows(read(written))[0][9:] == [call] + [other] * 40


@pytest.mark.parametrize("version, arrays, calls", [
    ("4.4", ["0205 0481"], ["0|1 1"]),
    ("4.4", ["0205 0481", "0305 0204"], ["/0|1 /1", "0|1 0/1"]),
    ("4.3", ["0205 0304", "0305 0581"], ["0|1 0/1", "0|1 1"]),
    ("4.2", ["0481 8081", "8181 0281"], ["1 .", ". 0"]),
])
def test_other_writers_calls(version, arrays, calls):
    data = made_up_bcf([[("GT", bytes.fromhex("21" + array))] for array in arrays], (), version)
    assert [" ".join(row[9:]) for row in rows(read(data))] == calls


def test_flags_and_separators_in_other_writers_strings():
    done = read(made_up_bcf([[("S", b"\x37a:bc\0\0"), ("I", b"\x11\1\2")]],
                            [("B", b"\x11\1"), ("S", b"\x37;\tz")]))
    assert rows(done)[0][7:] == ["B;S=%3B%09z", "S:I", "a%3Ab:1", "c:2"]
    assert b"%3B" in done.stderr


GOOD = made_up_bcf([[("GT", b"\x11\2\4")]] * 2)
LAST = len(GOOD) - len(split_bcf(GOOD)[1][-1])


def patched(at, new):
    return GOOD[:at] + new + GOOD[at + len(new):]


@pytest.mark.parametrize("data, status, cause", [
    (patched(4, b"\1"), 3, b"BCF 2.1"), (patched(5, b"\xff" * 4), 3, b"header"),
    (GOOD[:40], 1, b"header is truncated"), (GOOD[:-1], 1, b"record 2: the file is truncated"),
    (GOOD.replace(b'q10,Description=""', b"q10,IDX=2000000000"), 3, b"dictionary"),
    (patched(LAST, b"\xff" * 4), 3, b"record 2"), (patched(LAST + 8, b"\5"), 1, b"contig number 5"),
    (patched(LAST + 28, b"\3"), 1, b"3 samples"), (GOOD[:-4] + b"\x63\x11\2\4", 1, b"key number"),
    (GOOD[:-3] + b"\x21\2\4", 1, b"past its end"), (GOOD[:-3] + b"\x14\2\4", 1, b"type"),
    (GOOD[:-1] + b"\6", 1, b"'s1' has allele 2"), (GOOD[:-1] + b"\xf0", 1, b"negative"),
], ids=lambda value: value.decode() if isinstance(value, bytes) and len(value) < 39 else "")
def test_bad_bcf_is_refused(data, status, cause):
    assert cause in h1("convert", "-", "x.h1m", stdin=data, status=status).stderr
    assert os.listdir() == []


def test_the_hash_of_the_text_is_checked_on_request():
    damaged = ROOT / "conformance/vectors/corrupt/text-hash--block.h1m"
    assert b"text-hash" in h1("convert", damaged, "x.bcf", "--verify", status=1).stderr
    h1("convert", damaged, "x.bcf")


@pytest.mark.parametrize("output, far", [("x.bcf", 2 ** 31 - 1), ("x.vcf.gz", 2 ** 40)])
def test_the_index_reaches_past_the_header(output, far):
    lines = ["c 0 . A T . . .", "c 5 . A <DEL> . . END=90000", f"c {far} . A T . . ."]
    h1("convert", "-", output, "-W", stdin=vcf(lines, 0, contigs=["b,length=9", "c,length=9"]))
    for region, found in [("c:80000", ["5"]), (f"c:{far}", [str(far)]), ("c:90001-90009", [])]:
        assert [row[1] for row in rows(run("bcftools", "view", "-r", region, output))] == found
    assert rows(run("bcftools", "index", "-s", output))[0][::2] == ["c", "3"]


@pytest.mark.parametrize("output, lines, cause", [
    ("x.bcf", ["c 5", "c 4"], b"c:4 follows c:5"),
    ("x.vcf.gz", ["c 5", "d 1", "c 6"], b"c:6 follows d:1"),
    ("x.vcf.gz", ["c 5", "", "c 6"], b"is blank"), ("x.vcf.gz", [f"c {2 ** 60}"], b"ends at"),
])
def test_a_refused_index_names_its_cause(output, lines, cause):
    text = vcf([line and line + " . A T . . ." for line in lines], 0)
    assert cause in h1("convert", "-", output, "-W", stdin=text, status=1).stderr
    assert os.listdir() == []


@pytest.mark.parametrize("odd", ["7:0.5:x", "NA:1e-05:", "60.0:-0.0", "-3,.,70000:.,2:."])
def test_tiles_give_the_values_of_their_text(odd):
    rng = random.Random(2)
    cells = [f"{rng.choice('01')}/1:{rng.randrange(200)},3:{rng.random():.3f}:{rng.choice('ab')}"
             for _ in range(3000)]
    text = vcf([f"c {i} . A T . . . GT:I:F:S 0/0:{odd} " + " ".join(cells[i:i + 2499])
                for i in range(1, 70)], 2500)
    h1("convert", "-", "x.h1m", stdin=text)
    assert b"TILE" in Path("x.h1m").read_bytes()
    for threads in (1, 2):
        assert h1("view", "-Ou", "x.h1m", "--threads", threads).stdout == ours(text).stdout
