"""Wide cohorts: the samples' fields in tiles. H1_RELEASED names the h1 of release 1.0."""
import json
import os
from pathlib import Path
from random import Random

import pytest

from support import h1, rows, run, shared_files, text_of

SAMPLES = 2100
KEYS = {"GT": "1,Type=String", "AD": "R,Type=Integer", "DP": "1,Type=Integer", "DS": "1,Type=Float"}
HEADER = ("##fileformat=VCFv4.2\n##contig=<ID=c>\n"
          + "".join(f'##FORMAT=<ID={key},Number={kind},Description="">\n'
                    for key, kind in KEYS.items())
          + "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t"
          + "\t".join(f"S{i}" for i in range(SAMPLES)) + "\n")


def body(seed, positions):
    random = Random(seed)
    columns = ["./.:.:.:."]
    for _ in range(500):
        dose, ref, alt = random.choice([0, 0, 0, 1, 2]), random.randrange(40), random.randrange(9)
        columns.append(f"{dose // 2}/{min(dose, 1)}:{ref},{alt}:{ref + alt}:"
                       f"{random.randrange(2000) / 1000:g}")
    return "".join(f"c\t{at}\t.\tA\tC\t.\t.\t.\tGT:AD:DP:DS\t"
                   + "\t".join(random.choices(columns, k=SAMPLES)) + "\n" for at in positions)


@pytest.fixture(scope="module")
def wide(tmp_path_factory):
    """Two stripes of three tiles each."""
    folder = tmp_path_factory.mktemp("wide")
    (folder / "in.vcf").write_text(HEADER + body(1, range(1, 311)))
    h1("convert", folder / "in.vcf", folder / "in.h1m", "--verify")
    return folder


def info(path):
    report = json.loads(h1("info", "--json", path).stdout)
    return report["version"], {each["type"]: each for each in report["sections"]}


def damaged(path, kind):
    """With a flipped bit in the last section of a type."""
    data, offset, last = bytearray(Path(path).read_bytes()), 16, 0
    while offset < len(data) - 16:
        last = offset if data[offset:offset + 4] == kind else last
        offset += 28 + int.from_bytes(data[offset + 8:offset + 12], "little")
    data[last + 40] ^= 1
    Path("damaged.h1m").write_bytes(data)
    return "damaged.h1m"


@pytest.mark.parametrize("threads", [1, 2])
def test_every_byte_comes_back_through_pipes(wide, threads):
    text = (wide / "in.vcf").read_bytes()
    stored = h1("convert", "-", "-", "-O", "h1m", "--threads", threads, stdin=text).stdout
    assert stored == (wide / "in.h1m").read_bytes()
    assert h1("view", "-", "--threads", threads, stdin=stored).stdout == text


def test_rows_keep_a_long_block_and_only_tiles_make_a_file_new(wide):
    version, sections = info(wide / "in.h1m")
    assert version == "1.1" and (wide / "in.h1m").read_bytes()[9] == 1
    assert [sections[kind]["count"] for kind in ("BLCK", "STRP", "TILE")] == [1, 2, 6]
    h1("convert", wide / "in.vcf", "bare.h1m", "--drop", "format")
    version, bare = info("bare.h1m")
    assert version == "1.0" and bare["ROWS"]["bytes"] == sections["ROWS"]["bytes"]


@pytest.mark.parametrize("choice", [["-s", "S2099"], ["-s", "S1500,S7"], ["-r", "c:270-305"],
                                    ["-s", "S1024", "-r", "c:3,c:309"]])
def test_a_selection_is_that_of_bcftools(wide, choice):
    theirs = ["-t" if word == "-r" else word for word in choice]
    expected = rows(run("bcftools", "view", *theirs, wide / "in.vcf"))
    assert rows(h1("view", *choice, wide / "in.h1m")) == expected
    h1("view", *choice, wide / "in.h1m", "-o", "part.h1m")
    h1("validate", "part.h1m")
    assert rows(h1("view", "part.h1m")) == expected


@pytest.mark.parametrize("keys", ["GT,DP", "DS,AD", "GT"])
def test_fields_keeps_what_bcftools_keeps(wide, keys):
    kept = "^" + ",".join(f"FORMAT/{key}" for key in keys.split(","))
    expected = rows(run("bcftools", "annotate", "-x", kept, wide / "in.vcf"))
    for source in ("in.h1m", "in.vcf"):
        assert rows(h1("view", "--fields", keys, wide / source)) == expected


def test_only_a_question_that_needs_a_tile_meets_its_damage(wide):
    file = damaged(wide / "in.h1m", b"TILE")
    for words in (["freq"], ["view", "-G"], ["view", "--drop", "format"], ["view", "-s", "S5"],
                  ["view", "--fields", "GT"], ["view", "-r", "c:1-9"]):
        assert h1(*words, file).stdout == h1(*words, wide / "in.h1m").stdout
    for words in (["view", "-s", "S2099"], ["view"], ["validate"]):
        done = h1(*words, file, status=1)
        assert b"TILE" in done.stdout + done.stderr


def test_concat_copies_tiles_and_recover_keeps_the_whole_blocks(wide):
    more = body(2, range(400, 420))
    h1("convert", "-", "more.h1m", stdin=(HEADER + more).encode())
    h1("concat", wide / "in.h1m", "more.h1m", "-o", "both.h1m")
    assert h1("view", "both.h1m").stdout == (wide / "in.vcf").read_bytes() + more.encode()
    for kind in (b"TILE", b"STRP"):
        done = h1("recover", damaged("both.h1m", kind), "saved.h1m", status=None)
        assert b"c:400-419" in done.stdout + done.stderr
        assert Path("saved.h1m").read_bytes() == (wide / "in.h1m").read_bytes()


@pytest.mark.parametrize("path", shared_files("data/kg30x_sv_callset.*", "data/gatk_joint*",
                                              "data/tetraploid*"))
def test_real_callsets_go_into_tiles_and_come_back(path):
    h1("convert", path, "out.h1m")
    assert "TILE" in info("out.h1m")[1] and h1("view", "out.h1m").stdout == text_of(path)


@pytest.mark.skipif("H1_RELEASED" not in os.environ, reason="H1_RELEASED names no release 1.0")
def test_release_one_answers_rightly_or_says_unsupported(wide):
    old, file = os.environ["H1_RELEASED"], wide / "in.h1m"
    for words in (["view", file], ["view", "-G", file], ["freq", file], ["validate", file],
                  ["recover", file, "out.h1m"], ["concat", file, "-o", "out.h1m"]):
        assert run(old, *words, status=3) and not Path("out.h1m").exists()
    assert run(old, "view", "-", stdin=file.read_bytes(), status=3).stdout == b""
    h1("convert", file, "bare.h1m", "--drop", "format")
    assert run(old, "view", "bare.h1m").stdout == h1("view", "bare.h1m").stdout
    run(old, "convert", wide / "in.vcf", "old.h1m")
    assert h1("view", "old.h1m").stdout == (wide / "in.vcf").read_bytes()
    assert file.stat().st_size < Path("old.h1m").stat().st_size
