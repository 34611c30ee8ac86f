"""The second reader on the vectors, and against h1 on slices of real files in every profile."""

import gzip
import json
import lzma
import os
import subprocess
import sys
from itertools import islice
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SUITE = ROOT / "conformance"
READER = SUITE / "second-reader"
H1 = os.environ.get("H1", str(ROOT / "build" / "release" / "h1"))
DATA = Path(os.environ.get("H1_SHARED", ROOT.parent / "shared")) / "data"

sys.path.insert(0, str(SUITE))
from reader.container import read_file  # noqa: E402
from reader.content import read_content  # noqa: E402
from reader.conventions import Refusal  # noqa: E402
from reader.dump import dump  # noqa: E402

every_profile = pytest.mark.parametrize("profile", ["direct", "compact", "archive"])


@pytest.fixture
def real_data():
    if not DATA.is_dir():
        pytest.skip(f"no real data in {DATA}: set H1_SHARED")


def expected(name):
    data = (SUITE / name).read_bytes()
    return lzma.decompress(data) if name.endswith(".xz") else data


@pytest.mark.parametrize("vector", json.loads((SUITE / "manifest.json").read_bytes()),
                         ids=lambda vector: vector["name"])
def test_vector(vector):
    """Stricter than `run`: the dump is spelled canonically, and a refusal names the right rule."""
    data = (SUITE / vector["file"]).read_bytes()
    if vector["class"] == "valid":
        content = read_content(data)
        assert dump(content) == expected(vector["dump"])
        assert content.text == expected(vector["text"])
    else:
        with pytest.raises(Refusal) as refusal:
            read_content(data)
        assert (refusal.value.verdict, refusal.value.rule) == (vector["class"], vector["rule"])


def output(*command):
    done = subprocess.run(command, capture_output=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def vcf_slice(name, records, samples):
    """The first records and samples. Most of the header goes: the text model is slow in Python."""
    with (gzip.open if name.endswith(".gz") else open)(DATA / name, "rb") as file:
        lines = [file.readline()]
        lines += islice((line for line in file if not line.startswith(b"##")), 1 + records)
    return b"".join(b"\t".join(line.rstrip(b"\n").split(b"\t")[:9 + samples]) + b"\n"
                    for line in lines)


def gfa_slice(name, segments):
    """The first segments, the links among them, and each path's first stretch on them."""
    lines = [line.split(b"\t") for line in (DATA / name).read_bytes().splitlines()]
    kept = set(islice((fields[1] for fields in lines if fields[0] == b"S"), segments))
    text = b""
    for fields in lines:
        if fields[0] == b"P":
            steps = fields[2].split(b",")
            fields[2] = b",".join(islice((step for step in steps if step[:-1] in kept), 2000))
            wanted = bool(fields[2])
        elif fields[0] == b"L":
            wanted = fields[1] in kept and fields[3] in kept
        else:
            wanted = fields[0] == b"H" or fields[1] in kept
        if wanted:
            text += b"\t".join(fields) + b"\n"
    return text


def check_both_readers(text, source, stored, *options):
    source.write_bytes(text)
    output(H1, "convert", source, stored, *options)
    assert output(READER, "--text", stored) == text
    assert output(READER, stored) == output(H1, "dump", stored)


@every_profile
@pytest.mark.parametrize("name, records, samples", [
    ("kgp3_chr22_16Mb.vcf.gz", 200, 300),
    ("gatk_joint_100samples.vcf", 25, 30),
    ("hprc_deconstruct_chr8.vcf", 20, 45),
    ("tetraploid_potato_DArTag.vcf.gz", 25, 30),
])
def test_matrix(real_data, tmp_path, profile, name, records, samples):
    check_both_readers(vcf_slice(name, records, samples), tmp_path / "in.vcf",
                       tmp_path / "out.h1m", "--profile", profile)


@every_profile
@pytest.mark.parametrize("name, segments", [("pggb_DRB1-3123.gfa", 1500), ("rgfa_MT.gfa", 4)])
def test_graph(real_data, tmp_path, profile, name, segments):
    check_both_readers(gfa_slice(name, segments), tmp_path / "in.gfa", tmp_path / "out.h2p",
                       "--profile", profile)


@pytest.mark.parametrize("profile, mode",
                         [("direct", "exact"), ("compact", "sv"), ("archive", "coarse")])
def test_graph_of_a_matrix(real_data, tmp_path, profile, mode):
    check_both_readers(vcf_slice("kg30x_2022_sv_20samples.vcf.gz", 40, 20), tmp_path / "in.vcf",
                       tmp_path / "out.h2p", "--profile", profile, "--graph", mode)


def check_sections(text, source, stored, section_type, least, *options):
    """Reads the file just once, since h1 uses the sections of format 1.1 only for larger inputs."""
    source.write_bytes(text)
    output(H1, "convert", source, stored, *options)
    data = stored.read_bytes()
    assert len(read_file(data).all(section_type)) >= least
    content = read_content(data)
    assert content.text == text
    assert dump(content) == output(H1, "dump", stored)


@pytest.mark.parametrize("name, records, samples, tiles", [
    ("gatk_joint_100samples.vcf", 170, 100, 1),
    ("kg30x_sv_callset.vcf.gz", 25, 1100, 2),
])
def test_tiles(real_data, tmp_path, name, records, samples, tiles):
    check_sections(vcf_slice(name, records, samples), tmp_path / "in.vcf", tmp_path / "out.h1m",
                   "TILE", tiles)


@every_profile
def test_chunks(real_data, tmp_path, profile):
    check_sections(gfa_slice("pggb_DRB1-3123.gfa", 300), tmp_path / "in.gfa", tmp_path / "out.h2p",
                   "CHNK", 6, "--profile", profile, "--chunk-nodes", "50")


def test_parts(tmp_path):
    """The writer starts a part for every 16 MiB, and counts 3 bytes for a reference base."""
    reference = tmp_path / "reference.fa"
    reference.write_bytes(b"".join(b">%s\n%s\n" % (name, b"N" * 3_000_000)
                                   for name in (b"a", b"b")))
    text = (b"##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tx\ty\n"
            b"a\t5\t.\tN\tC\t.\t.\t.\tGT\t0|1\t1|1\n"
            b"b\t7\t.\tN\tG,NT\t.\t.\t.\tGT\t2|1\t0\n"
            b"a\t9\t.\tNN\tN\t.\t.\t.\tGT\t1|0\t0|1\n")
    check_sections(text, tmp_path / "in.vcf", tmp_path / "out.h2p", "PART", 2,
                   "--reference", reference)


def test_a_damaged_file_gives_the_rule_and_no_output(real_data, tmp_path):
    stored = tmp_path / "out.h2p"
    output(H1, "convert", DATA / "rgfa_MT.gfa", stored)
    data = bytearray(stored.read_bytes())
    data[len(data) // 2] ^= 1
    stored.write_bytes(data)
    done = subprocess.run([READER, stored], capture_output=True)
    assert (done.returncode, done.stdout) == (1, b"")
    assert b"section-checksum" in done.stderr
