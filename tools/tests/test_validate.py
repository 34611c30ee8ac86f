"""What `validate` says of a sound file that misleads, and the limit on memory."""
import json
import os
import sys
from pathlib import Path

import pytest
from support import H1, ROOT, h1, run

sys.path.insert(0, str(ROOT / "conformance"))
from generator.formats.matrix import matrix_file  # noqa: E402
from generator.formats.vcf import vcf  # noqa: E402

SOURCE = vcf("a b", "c 5 . A G . . . GT 0|1 1|0", "c 9 . T <DEL> . . END=108 GT 0|0 1|0")
HEADER = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"
needs_meter = pytest.mark.skipif("san_" in run("nm", "-D", H1).stdout.decode(),
                                 reason="a sanitizer has its own allocator")


def warnings_of(falsify):
    Path("in.h1m").write_bytes(bytes(matrix_file(SOURCE, falsify=falsify)))
    report = json.loads(h1("validate", "--json", "in.h1m").stdout)
    assert report["class"] == "valid"
    said = h1("validate", "--strict", "in.h1m", status=int(bool(report["warnings"]))).stderr
    assert all(warning.encode() in said for warning in report["warnings"])
    return report["warnings"]


def test_a_faithful_file_gets_no_warning():
    assert warnings_of(lambda block: None) == []


@pytest.mark.parametrize("table, column, row, value, words", [
    ("SITE", "span", 1, 99,
     "shorter than their text gives: 1, the first at c:9, with 99 for 100"),
    ("SITE", "span", 0, 2, "longer than their text gives: 1, the first at c:5, with 2 for 1"),
    ("CNTS", "type", 1, 1, "type than their text gives: 1, the first at c:9, with 1 for 2")])
def test_spans_and_types_are_worked_out_again(table, column, row, value, words):
    def falsify(block):
        block.columns[table][column][row] = value
        sites = block.columns["SITE"]
        block.ranges[0] = ("c", 5, sites["position"][1] + sites["span"][1] - 1 - 5)

    (warning,) = warnings_of(falsify)
    assert words in warning


def test_a_missing_text_hash_is_told():
    (warning,) = warnings_of(lambda block: setattr(block, "text_hash", 0))
    assert "without a text hash: 1, the first at c:5" in warning


def test_dropped_sequences_get_no_warning():
    Path("in.vcf").write_text(HEADER + "\nc\t5\t.\tACGT\tA\t.\t.\t.\n")
    h1("convert", "in.vcf", "out.h1m", "--drop", "sequences")
    assert h1("validate", "--strict", "out.h1m").stderr == b""


def with_memory(limit, *arguments, status):
    return h1(*arguments, status=status, env=os.environ | {"H1_LIMITS": f"memory={limit}"})


def test_the_limit_bounds_the_window_of_zstd_input():
    text = (HEADER + "\nc\t5\t.\tA\tC\t.\t.\t.\n").encode()
    Path("in.vcf.zst").write_bytes(run("zstd", "-c", "--long=30", stdin=text).stdout)
    assert h1("view", "in.vcf.zst").stdout == text
    refused = with_memory(2**29, "view", "in.vcf.zst", status=3)
    assert b"in.vcf.zst: the zstd stream needs a window of over 2^29" in refused.stderr


@pytest.mark.parametrize("line", ["c\t1\t.\t{}\tA\t.\t.\t.", "c\t1\t.\tA\tC\t.\t.\tX={};Y"])
def test_a_long_cell_needs_little_more_than_two_copies(line):
    size = 8_000_000
    Path("in.vcf").write_text(f"{HEADER}\n{line.format('A' * size)}\n")
    h1("convert", "in.vcf", "in.h1m")
    assert with_memory(size * 9 // 4, "validate", "in.h1m", status=0).stdout.endswith(b"valid\n")
    assert b"[limit]" in with_memory(size, "validate", "in.h1m", status=3).stderr


@needs_meter
@pytest.mark.parametrize("name", ["cohort-archive.h1m", "pangenome-archive.h2p", "dual-direct.h2p"])
def test_any_limit_gives_the_answer_or_a_refusal_and_no_output(name):
    file = ROOT / "conformance/golden" / name
    whole, statuses = h1("view", file).stdout, set()
    for limit in (int(1.6**power) for power in range(15, 42)):
        checked = with_memory(limit, "validate", "--json", file, status=None)
        assert checked.returncode in (0, 3), checked.stderr
        done = with_memory(limit, "view", file, "--threads", 2, "-o", "out.txt", status=None)
        statuses.add(done.returncode)
        assert os.listdir() == (["out.txt"] if done.returncode == 0 else []), done.stderr
        if done.returncode == 0:
            assert Path("out.txt").read_bytes() == whole
            os.remove("out.txt")
    assert statuses == {0, 3}
