"""h1min.hpp, through dump.cpp, against the conformance suite and h1. H1MIN names the program."""
import hashlib
import json
import os
import re
import sys
from pathlib import Path

import pytest

HOME = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(HOME.parents[1] / "tools/tests"))
from support import CASES, H1, ROOT, h1, rows, run, shared, text_of  # noqa: E402

H1MIN = os.environ.get("H1MIN", Path(H1).with_name("h1min"))
SUITE = ROOT / "conformance"


def h1min(*arguments, **options):
    return run(H1MIN, *arguments, **options)


def conform(*arguments):
    done = run(sys.executable, SUITE / "run", "--level", "core", *arguments, status=None)
    assert done.returncode == 0, (done.stdout + done.stderr).decode()


def test_the_header_stays_short_and_stands_alone():
    text = (HOME / "h1min.hpp").read_text()
    assert text.count("\n") <= 1500
    assert set(re.findall(r"#include .(\S*[./]\S*).", text)) == {"xxhash.h", "zstd.h"}


def test_the_manuals_example(tmp_path):
    manual = (ROOT / "docs/implementing.md").read_text()
    (tmp_path / "example.cpp").write_text(re.search(r"```cpp\n(.*?)```", manual, re.S)[1])
    run(os.environ.get("CXX", "c++"), "-std=c++17", "-I", HOME, "example.cpp", "-lzstd", "-lxxhash",
        cwd=tmp_path)
    assert run(tmp_path / "a.out", cwd=tmp_path).stdout == b"a#2\nb#1\n"
    assert rows(h1("view", tmp_path / "two.h1m"))[0][-2:] == ["0/1", "1/0"]


def test_the_core_vectors():
    conform("--reader", H1MIN, "--without", "graph,profile-archive")


def test_the_writers_suite():
    conform("--writer", H1MIN, "--reader", f"'{H1}' dump", "--without", "graph")


def test_it_names_the_rule_that_the_manifest_does():
    for entry in json.loads((SUITE / "manifest.json").read_bytes()):
        if entry["rule"] and entry["level"] == "core" and not (
                {"graph", "profile-archive"} & set(entry["features"])):
            said = h1min(SUITE / entry["file"], status=None)
            assert f": {entry['rule']}: ".encode() in said.stderr and not said.stdout, entry["name"]


@pytest.mark.parametrize("profile", ["direct", "compact"])
def test_the_golden_files(profile):
    dump = h1min(SUITE / f"golden/cohort-{profile}.h1m").stdout
    assert hashlib.sha256(dump).hexdigest() in (SUITE / "golden/SHA256SUMS").read_text()


@pytest.mark.parametrize("name", ["cohort-archive.h1m", "dual-direct.h2p"])
def test_what_it_cannot_read_is_unsupported(name):
    assert not h1min(SUITE / "golden" / name, status=3).stdout


def test_it_takes_vcf_apart_as_h1_does(tmp_path):
    theirs, ours = tmp_path / "theirs.h1m", tmp_path / "ours.h1m"
    blocks = ROOT / "tools/tests/answers/inputs/local_alleles_len.vcf"
    for vcf in [*sorted(CASES.glob("vcf-*.vcf")), blocks]:
        h1("convert", vcf, theirs)
        h1min(vcf, ours)
        # h1 checks the text hashes too before it prints a dump.
        assert h1("dump", ours).stdout == h1min(theirs).stdout, vcf.name


@pytest.mark.parametrize("name", ["gt-beyond-alt", "no-chrom-line", "non-numeric-pos",
                                  "spaces-for-tabs", "too-few-columns"])
def test_a_bad_vcf_leaves_the_output_as_it_was(name, tmp_path):
    out = tmp_path / "out.h1m"
    out.write_text("kept")
    assert re.search(rb"line \d+: ", h1min(CASES / f"bad-vcf-{name}.vcf", out, status=1).stderr)
    assert list(tmp_path.iterdir()) == [out] and out.read_text() == "kept"


@pytest.mark.parametrize("arguments", [[], ["--help"], ["absent.h1m"], ["a.vcf", "a.vcf"],
                                       [SUITE / "golden/cohort-direct.h1m", "chr1", "9", "1"],
                                       [CASES / "vcf-haploid.vcf", "absent/out.h1m"]])
def test_misuse(arguments, tmp_path):
    assert h1min(*arguments, status=2, cwd=tmp_path).stderr


@pytest.mark.parametrize("profile", ["direct", "compact"])
@pytest.mark.parametrize("name", ["kg30x_chrX_G6PD.vcf.gz", "gatk_joint_100samples.vcf"])
def test_real_files(name, profile, tmp_path):
    vcf, theirs, ours = tmp_path / "in.vcf", tmp_path / "theirs.h1m", tmp_path / "ours.h1m"
    vcf.write_bytes(text_of(shared(f"data/{name}")))
    h1("convert", "--profile", profile, vcf, theirs)
    dump = h1("dump", theirs).stdout
    assert h1min(theirs).stdout == dump
    if profile == "direct":
        h1min(vcf, ours)
        assert h1("dump", ours).stdout == dump

    places = re.findall(rb'"contig":"(.*?)","position":(\d+)', dump)
    contig, first = (part.decode() for part in places[len(places) * 2 // 3])
    last = int(first) + 2000
    wanted = h1("carriers", theirs, "-r", f"{contig}:{first}-{last}")
    assert rows(wanted) and h1min(theirs, contig, first, last).stdout == wanted.stdout
