"""Graphs in chunks: every byte comes back, and every answer is that of the whole graph."""
import json
import random
import re
from pathlib import Path

import pytest
from support import PROFILES, cases, h1, shared, shared_files, text_of
from test_gfa import ODD_TEXTS, random_gfa

SECTION_HEADER = 28


def store(source, name, nodes, *options):
    h1("convert", source, name, "--chunk-nodes", nodes, *options)
    return name


def info(name):
    return json.loads(h1("info", "--json", name).stdout)


def check_round_trip(text, nodes, *options):
    Path("in.gfa").write_bytes(text)
    store("in.gfa", "cut.h2p", nodes, "--verify", *options)
    assert h1("view", "cut.h2p").stdout == text


def chain(bubbles, paths, seed=1, name=str):
    """The S, L and W lines of a row of SNPs."""
    rng = random.Random(seed)
    segments, links = [], []
    for first in range(1, 3 * bubbles, 3):
        shared_bases = "".join(rng.choices("ACGT", k=8))
        segments += [f"S\t{name(first + i)}\t{bases}\n"
                     for i, bases in enumerate([shared_bases, "A", "C"])]
        ends = [(first, first + 1), (first, first + 2)]
        ends += [(first - 2, first), (first - 1, first)] * (first > 1)
        links += [f"L\t{name(a)}\t+\t{name(b)}\t+\t0M\n" for a, b in ends]
    walks = [f"W\ts{path}\t1\tc\t0\t{9 * bubbles}\t" + "".join(
        f">{name(first)}>{name(first + rng.choice([1, 1, 2]))}"
        for first in range(1, 3 * bubbles, 3)) + "\n" for path in range(paths)]
    return segments, links, walks


def joined(*groups):
    return "".join(line for group in groups for line in group).encode()


@pytest.mark.parametrize("source", cases("gfa-*.gfa") + shared_files("data/*.gfa*"))
def test_real_graphs_come_back_and_hold_the_same(source):
    text = text_of(source)
    segments = len(re.findall(b"^S\t", text, re.M))
    check_round_trip(text, segments // 40 + 1, "--profile", PROFILES[segments % 2])
    cut, whole = info("cut.h2p"), info(store("in.gfa", "whole.h2p", 0))
    assert (cut["version"], whole["version"]) == ("1.1", "1.0") and cut["chunks"] > 1
    assert all(cut[key] == whole[key] for key in ("nodes", "edges", "bases", "paths", "steps"))
    if segments < 10000:
        assert h1("dump", "cut.h2p").stdout == h1("dump", "whole.h2p").stdout


@pytest.mark.parametrize("name", ODD_TEXTS)
def test_odd_text(name):
    check_round_trip(ODD_TEXTS[name], 1)
    assert h1("path", "cut.h2p", "p", "--fasta").stdout == b">p\nACGTT\n"


@pytest.mark.parametrize("seed", range(24))
def test_random_graphs(seed):
    check_round_trip(random_gfa(seed), 1 + seed % 7, "--profile", PROFILES[seed % 3])
    # This way the chunks are joined in memory, and not dealt into buckets.
    assert h1("view", store("cut.h2p", "whole.h2p", 0)).stdout == random_gfa(seed)


@pytest.mark.parametrize("command", [
    "view -h", "view -H", "view -G", "view -s HG00438", "view -s ^HG00438,chm13",
    "view --drop sequences", "path HG00438#2 --fasta", "path chm13", "path --list",
    "path --through 700", "stats --contexts"])
def test_commands_answer_as_for_the_whole_graph(command):
    source = shared("data/pggb_chr6_C4.gfa")
    verb, *options = command.split()
    whole, cut = (h1(verb, store(source, "graph.h2p", nodes), *options) for nodes in (0, 200))
    assert whole.stdout == cut.stdout != b""


@pytest.mark.parametrize("options", ["--profile direct", "-G", "--drop sequences", "-s x", "-s ^x"])
def test_a_copy_keeps_its_chunks(options):
    """Jumps and unlinked borders go with their paths."""
    segments, links, walks = chain(9, 2)
    lines = [line for name, segment in enumerate(segments, 1) for line in
             [segment, *(link for link in links if link.startswith(f"L\t{name}\t"))]]
    Path("in.gfa").write_bytes(joined(["P\tx\t1+;9+,20-\t*\n"], lines, walks, ["P\ty\t9+;2+\t*\n"]))
    h1("convert", store("in.gfa", "cut.h2p", 8), "copy.h2p", "--verify", *options.split())
    assert info("copy.h2p")["chunks"] == info("cut.h2p")["chunks"]
    assert h1("view", "copy.h2p").stdout == h1(
        "view", store("in.gfa", "whole.h2p", 0, *options.split())).stdout


def test_a_small_graph_stays_whole_and_a_large_one_is_cut():
    """The large one is long enough to wait in temporary files, and has its paths first."""
    for bubbles, version in ((100, "1.0"), (80000, "1.1")):
        segments, links, walks = chain(bubbles, 1)
        text = joined(walks, segments, links)
        h1("convert", "-", "graph.h2p", stdin=text)
        assert info("graph.h2p")["version"] == version
        assert h1("view", "graph.h2p").stdout == text
    lines = text.count(b"\n")
    for last, fault in ((b"S\t7\tA\n", "segment '7' is defined again, first on line 8"),
                        (b"L\t7\t+\tx\t+\t*\n", "a link names the undefined segment 'x'")):
        done = h1("convert", "-", "bad.h2p", stdin=text + last, status=1)
        assert f"line {lines + 1}: {fault}" in done.stderr.decode()


@pytest.mark.parametrize("has_paths", [True, False])
def test_shuffled_segments_are_put_beside_their_neighbours(has_paths):
    numbers = random.Random(2).sample(range(10**6), 9001)
    segments, links, walks = chain(3000, 8 * has_paths, name=lambda node: f"{numbers[node]:x}")
    random.Random(3).shuffle(segments)
    check_round_trip(joined(segments, links, walks), 2000)
    assert info("cut.h2p")["bytes"] < 1.1 * info(store("in.gfa", "whole.h2p", 0))["bytes"]


def test_a_step_without_a_link_is_reported_at_a_border_too():
    done = h1("convert", "-", "cut.h2p", "--chunk-nodes", 1,
              stdin=b"S\ta\tA\nS\tb\tC\nP\tp\ta+,b-\t*\n")
    assert b"a path steps from 'a+' to 'b-' without a link" in done.stderr


def test_merging_reads_and_writes_chunks():
    segments, links, walks = chain(20, 4)
    for name, some in (("a", walks[:1]), ("b", walks[1:])):
        Path(f"{name}.gfa").write_bytes(joined(segments, links, some))
        store(f"{name}.gfa", f"{name}.h2p", 7)
    h1("merge", "-o", "all.h2p", "a.h2p", "b.h2p", "--chunk-nodes", 9)
    assert info("all.h2p")["chunks"] == 7
    assert h1("view", "all.h2p").stdout == joined(segments, links, walks)


def sections_of(data, kind):
    """Where each section of a type begins."""
    offset, found = 16, []
    while offset < len(data) - 16:
        found += [offset] * (data[offset:offset + 4] == kind)
        offset += SECTION_HEADER + int.from_bytes(data[offset + 8:offset + 12], "little")
    return found


def recovered(kind, which, cut_there=False):
    """Ten bubbles to a chunk, and three chunks."""
    lines = chain(30, 2)
    Path("in.gfa").write_bytes(joined(["H\tVN:Z:1.1\n"], *lines))
    data = bytearray(Path(store("in.gfa", "cut.h2p", 30)).read_bytes())
    at = sections_of(data, kind)[which] + SECTION_HEADER
    data[at] ^= 1
    Path("bad.h2p").write_bytes(data[:at] if cut_there else data)
    done = h1("recover", "bad.h2p", "saved.h2p", status=None)
    h1("validate", "saved.h2p")
    return lines, h1("view", "saved.h2p").stdout.decode().splitlines(True), done


@pytest.mark.parametrize("kind", [b"CIDX", b"CMAP"])
def test_recover_needs_neither_index_nor_map(kind):
    _, saved, _ = recovered(kind, 0)
    assert "".join(saved).encode() == Path("in.gfa").read_bytes()


@pytest.mark.parametrize("lost, cut_there, kept", [(1, False, [0, 2]), (2, True, [0, 1])])
def test_recover_saves_whole_chunks(lost, cut_there, kept):
    (segments, links, walks), saved, done = recovered(b"CHNK", lost, cut_there)
    assert b"chunks: 2 of 3" in done.stderr + done.stdout
    assert b"part of path s1#1#c" in done.stderr + done.stdout

    def is_kept(line):
        return all((int(name) - 1) // 30 in kept for name in line.split("\t")[1:4:2])

    expected = ["H\tVN:Z:1.1\n", *filter(is_kept, segments), *filter(is_kept, links)]
    for number, walk in enumerate(walks):
        steps = re.findall(r">\d+", walk)
        for first, end in [(0, 20)] if cut_there else [(0, 10), (20, 30)]:
            expected.append(f"W\ts{number}\t1\tc\t{9 * first}\t{9 * end}\t"
                            + "".join(steps[2 * first:2 * end]) + "\n")
    assert saved == expected


def test_recover_keeps_paths_whose_names_are_lost():
    (_, _, walks), saved, done = recovered(b"CPTH", 0)
    assert b"the paths' names" in done.stderr + done.stdout
    assert [re.findall(r"(\d+)\+", line) for line in saved if line[0] == "P"] == [
        re.findall(r">(\d+)", walk) for walk in walks]
