"""Damaged files through the commands. The library's tests try every bit and every cut."""
import json
import os
from dataclasses import replace
from pathlib import Path

import pytest

from suite_support import h1, vector

from generator.formats.container import sections_in
from generator.formats.matrix import matrix_file
from generator.formats.style import Style
from generator.formats.vcf import vcf
from generator.vectors.sources import TRIO

BLOCKS = matrix_file(TRIO, Style(block_records=[1]))


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def places(data, kind):
    return [offset for offset, section in sections_in(data) if section.type == kind]


def damaged(data, *offsets):
    changed = bytearray(data)
    for offset in offsets:
        changed[offset] ^= 4
    Path("damaged").write_bytes(changed)
    return "damaged"


def losses(done):
    return [line.partition("lost: ")[2] for line in done.stderr.decode().splitlines()
            if "lost: " in line]


def lines_of(path):
    return h1("view", "-H", path).stdout.decode().splitlines(keepends=True)


@pytest.mark.parametrize("name, commands", [
    ("cohort-compact", [["view"], ["freq"], ["carriers", "-r", "chrX"]]),
    ("pangenome-direct", [["view"], ["path", "--list"], ["stats"]]),
    ("dual-moves-stored", [["view", "-O", "gfa"]])])
def test_no_command_prints_wrong_data(name, commands):
    data = vector(name).read_bytes()
    right = [h1(*command, damaged(data)).stdout for command in commands]
    flips = [(data, offset) for offset in [0, 8, *(at + 29 for at, _ in sections_in(data)), -1]]
    for case in [*flips, (data[:5],), (data[:len(data) // 2],), (data[:-1],)]:
        assert h1("dump", damaged(*case), status=1).stdout == b""
        for command, whole in zip(commands, right):
            done = h1(*command, "damaged", status=None)
            assert (done.returncode == 0 and done.stdout == whole
                    or done.returncode == 1 and whole.startswith(done.stdout)), command


def test_validate_names_every_damaged_section():
    data = bytes(BLOCKS)
    rows, info = places(data, "ROWS")[1], places(data, "INFO")[2]
    assert json.loads(h1("validate", "--json", "-", input=data).stdout)["class"] == "valid"
    report = json.loads(h1("validate", "--json", damaged(data, rows + 28, info), status=1).stdout)
    assert [(fault["offset"], fault["section"], fault["rule"]) for fault in report["faults"]] == [
        (rows, "ROWS", "section-checksum"), (info, "INFO", "section-header")]
    message = h1("validate", "damaged", status=1).stderr.decode()
    assert f"damaged: offset {rows}, section ROWS" in message and "[section-checksum]" in message
    h1("validate", "absent", status=4)


def test_recover_names_the_lost_region_and_needs_no_file_header():
    data = bytes(BLOCKS)
    done = h1("recover", damaged(data, *range(16), places(data, "BLCK")[1]), "saved.h1m", status=1)
    assert losses(done) == ["chr1:9-10 (records: 1)"]
    assert h1("view", "saved.h1m").stdout.decode() == TRIO.text.replace(TRIO.records[1].line, "")


def test_recover_from_a_cut_pipe():
    data = bytes(BLOCKS)
    done = h1("recover", "-", "saved.h1m", input=data[:places(data, "BLCK")[2]], status=1)
    assert "after chr1:10" in losses(done)[0]
    assert lines_of("saved.h1m") == [record.line for record in TRIO.records[:2]]


def test_recover_leaves_out_a_block_whose_text_is_wrong():
    done = h1("recover", vector("text-hash--block"), "saved.h1m", status=1)
    assert losses(done) == ["chr1:5-10,chrX:70-170 (records: 3)"]
    assert lines_of("saved.h1m") == []


def test_recover_takes_no_block_from_a_second_file():
    data = bytes(BLOCKS)
    h1("recover", damaged(data[:places(data, "INDX")[0]] + data), "saved.h1m", status=1)
    assert len(lines_of("saved.h1m")) == 3


@pytest.mark.parametrize("name", ["optional-sections-in-a-matrix", "one-record", "empty-graph",
                                  "no-text-section", "pangenome-archive", "derived-tails"])
def test_recover_loses_nothing_with_the_frame(name):
    whole = vector(name)
    done = h1("recover", damaged(whole.read_bytes(), 9, -1), "saved")
    assert losses(done) == []
    for command in ("dump", "view"):
        assert h1(command, "saved").stdout == h1(command, whole).stdout


def test_recover_names_the_lost_paths():
    data = vector("small-batches").read_bytes()
    paths = json.loads(h1("dump", vector("small-batches")).stdout)["graph"]["paths"]
    done = h1("recover", damaged(data, 10, places(data, "PATH")[0] + 28), "saved.h2p", status=1)
    saved = json.loads(h1("dump", "saved.h2p").stdout)["graph"]["paths"]
    assert saved and saved == paths[-len(saved):]
    assert losses(done) == [f"path {path['name']}" for path in paths[:-len(saved)]] != []


def test_recover_rebuilds_the_graph_of_a_matrix():
    h1("convert", "-", "whole.h2p", "--graph", "sv", "--profile", "direct", input=bytes(BLOCKS))
    data = Path("whole.h2p").read_bytes()
    h1("recover", damaged(data, places(data, "PATH")[0]), "saved.h2p")
    assert h1("dump", "saved.h2p").stdout == h1("dump", "whole.h2p").stdout
    assert losses(h1("recover", damaged(data, places(data, "GRPH")[0]), "saved.h2p", status=1))
    h1("validate", "saved.h2p")
    h1("recover", "damaged", "saved.h1m")
    assert h1("view", "saved.h1m").stdout.decode() == TRIO.text


@pytest.mark.parametrize("data, status", [
    (b"", 1), (TRIO.text.encode(), 1), (bytes(BLOCKS.without("SMPL")), 1),
    (bytes(replace(BLOCKS, major=2)), 3)], ids=["empty", "text", "no-names", "too-new"])
def test_recover_writes_nothing_where_it_can_save_nothing(data, status):
    assert b"damaged: " in h1("recover", damaged(data), "saved.h1m", status=status).stderr
    h1("recover", "damaged", "./damaged", status=2)
    assert os.listdir() == ["damaged"]


@pytest.mark.parametrize("name, limit, needed", [
    ("every-matrix-section", "haplotypes", 6), ("every-matrix-section", "block_rows", 4),
    ("diamond", "nodes", 4), ("diamond", "path_steps", 9)])
def test_a_limit_can_be_lowered(name, limit, needed):
    for value, status in [(needed, 0), (needed - 1, 3)]:
        h1("validate", vector(name), status=status, env={"H1_LIMITS": f"{limit}={value}"})


@pytest.mark.parametrize("limit", ["section_bytes", "table_values"])
def test_a_limit_on_sizes_can_be_lowered(limit):
    h1("dump", vector("cohort-compact"), status=3, env={"H1_LIMITS": f"{limit}=100"})


def test_a_limit_can_be_raised():
    def widen(block):
        block.columns["SITE"]["ploidy"][0] = 2**25
        block.text_hash = 0

    wide = bytes(matrix_file(vcf("a b c", "1 1 . A C . . . GT 0 0 0"), falsify=widen))
    h1("validate", "-", input=wide, status=3)
    h1("validate", "-", input=wide, env={"H1_LIMITS": f"haplotypes={3 * 2**25}"})
    h1("validate", "-", input=wide, env={"H1_LIMITS": "typo=1"}, status=2)
