"""info, view, path, stats and merge on graphs made from GFA."""
import heapq
import json
import math
from collections import Counter, defaultdict
from pathlib import Path

import pytest
from support import CASES, PROFILES, h1, rows, shared, text_of


def convert(case, *options):
    h1("convert", CASES / f"gfa-{case}.gfa", "graph.h2p", *options)
    return "graph.h2p"


def spelled(graph, name):
    records = h1("path", graph, name, "--fasta").stdout.decode().split(">")[1:]
    return ["".join(record.splitlines()[1:]) for record in records]


def stats(graph, *options):
    return json.loads(h1("stats", graph, "--json", *options).stdout)


def test_info_counts_only_declared_edges():
    info = json.loads(h1("info", convert("path-step-without-link"), "--json").stdout)
    assert (info["nodes"], info["edges"]) == (5, 3)


@pytest.mark.parametrize("case, name, expected", [
    ("reverse-steps", "S1#1", ["ACGGCAAAAG"]),
    ("reverse-steps", "S1#2", ["CTTGCAACGT"]),
    ("overlaps-cigars", "p1", ["ACGTTGCAAG"]),
    ("overlaps-cigars", "p2", ["ACGTTGCAAG"]),
    ("pansn-names", "S1", ["ACGTCGCAAG", "ACGTTGCAAG"]),
    ("pansn-names", "S2#1#ctgD", ["ACGTTGCAAG"]),
    ("tags-comments", "p1", ["ACgtNRY"]),
])
def test_fasta(case, name, expected):
    assert spelled(convert(case), name) == expected


def test_what_cannot_be_spelled_is_refused():
    for case, name, cause in [("star-sequence-ln", "REF", b"no sequence"),
                              ("jump-containment", "jumped", b"jump")]:
        done = h1("path", convert(case), name, "--fasta", status=1)
        assert cause in done.stderr and done.stdout == b""
    assert b"no path 'S'" in h1("path", convert("pansn-names"), "S", status=1).stderr


def test_steps_have_their_place_on_the_path():
    assert [row[1:] for row in rows(h1("path", convert("star-sequence-ln"), "S1#1#g1"))] == [
        ["1", "+", "1", "4"], ["3", "+", ".", "."], ["4", "+", ".", "."]]
    assert [row[3:] for row in rows(h1("path", convert("jump-containment"), "jumped"))] == [
        ["1", "6"], ["32", "35"], [".", "."]]


@pytest.mark.parametrize("profile", PROFILES)
def test_paths_through_a_segment_are_listed_once(profile):
    graph = convert("cycles-self-loops", "--profile", profile)
    assert len(rows(h1("path", graph, "--through", "2"))) == 4


def test_a_real_walk_spells_its_reference():
    h1("convert", shared("data/MHC_4.gfa.gz"), "graph.h2p")
    reference = text_of(shared("data/MHC-CHM13.0.fa.gz")).decode().splitlines()[1:]
    assert spelled("graph.h2p", "CHM13") == ["".join(reference).upper()]


def test_view_selects_samples_and_the_header():
    lines = (CASES / "gfa-pansn-names.gfa").read_bytes().splitlines(True)
    graph = convert("pansn-names")

    def view(*options):
        return h1("view", graph, *options).stdout.splitlines(True)

    assert view("-s", "S1,plain") == lines[:9] + lines[10:12] + lines[15:]
    assert view("-s", "^S1,S2#2") == lines[:10] + lines[13:]
    assert view("-G") == lines[:9]
    assert view("-h") == lines[:1]
    assert view("-H") == lines[1:]
    h1("view", graph, "-s", "nobody", status=1)


def naive_markov(text, alpha, force_stop, min_events):
    """The paper's first and fourth algorithms: events, H and L by context."""
    counts = defaultdict(Counter)
    for line in text.splitlines():
        if line.startswith("P"):
            steps = line.split("\t")[2].split(",")
            for context, symbol in zip(["START"] + steps, steps + ["STOP"]):
                counts[context][symbol] += 1
    table = {}
    for context, seen in counts.items():
        weights = [seen[s] + alpha for s in set(seen) | ({"STOP"} if force_stop else set())]
        total, length = sum(weights), 0
        entropy = -sum(weight / total * math.log2(weight / total) for weight in weights)
        heapq.heapify(weights)
        while len(weights) > 1:
            merged = heapq.heappop(weights) + heapq.heappop(weights)
            length += merged / total
            heapq.heappush(weights, merged)
        if seen.total() >= min_events:
            table[context] = (seen.total(), entropy, length)
    return table


@pytest.mark.parametrize("options, alpha, force_stop", [
    ([], 1, True), (["--alpha", "0.25"], 0.25, True),
    (["--alpha", "0", "--no-force-stop"], 0, False)])
@pytest.mark.parametrize("real", [False, True])
def test_stats_follow_the_paper(real, options, alpha, force_stop):
    source = shared("data/pggb_chr6_C4.gfa") if real else CASES / "gfa-pansn-names.gfa"
    expected = naive_markov(source.read_text(), alpha, force_stop, 4)
    h1("convert", source, "graph.h2p", "--profile", "direct", *options)
    markov = stats("graph.h2p", "--min-events", "4", "--contexts")["markov"]
    assert markov["contexts"] == len(markov["by_context"]) == len(expected)
    for one in markov["by_context"]:
        found = (one["events"], one["entropy"], one["expected_length"])
        assert found == pytest.approx(expected[one["context"]])
        assert one["entropy"] - 1e-12 <= one["expected_length"] < one["entropy"] + 1
    events = sum(row[0] for row in expected.values())
    assert markov["entropy"] == pytest.approx(sum(n * h for n, h, _ in expected.values()) / events)
    assert len(rows(h1("stats", "graph.h2p", "--min-events", "4", "--contexts"))) == len(expected)
    h1("convert", source, "compact.h2p")
    refitted = stats("compact.h2p", *options)["markov"]
    assert refitted["realized_bits_per_symbol"] == markov["realized_bits_per_symbol"]


@pytest.mark.parametrize("options", [["--escape"], ["--profile", "direct", "--alpha", "-1"]])
def test_coder_options_are_checked(options):
    h1("convert", CASES / "gfa-pansn-names.gfa", "graph.h2p", *options, status=2)


FIRST = "S\ta\tA\nS\tb\tC\nS\tc\tG\nL\ta\t+\tb\t+\t0M\nP\tone\ta+,b+\t*\n"
NEW_LINES = "L\tc\t-\ta\t+\t0M\nP\ttwo\tc-,a+,b+\t*\n"
SECOND = "S\tc\tG\nS\tb\tC\nS\ta\tA\nL\tb\t-\ta\t-\t0M\n" + NEW_LINES


@pytest.mark.parametrize("options, escapes", [
    (["--profile", "direct", "--escape"], 2), (["--profile", "direct"], 0), ([], 0)])
def test_merge_adds_paths_with_unseen_transitions(options, escapes):
    h1("convert", "-", "a.h2p", *options, stdin=FIRST.encode())
    h1("convert", "-", "b.h2p", stdin=SECOND.encode())
    done = h1("merge", "-o", "both.h2p", "a.h2p", "b.h2p")
    assert (b"fitted" in done.stderr) == (options == ["--profile", "direct"])
    assert h1("view", "both.h2p").stdout.decode() == FIRST + NEW_LINES
    assert stats("both.h2p")["markov"]["escapes"] == escapes


@pytest.mark.parametrize("second, cause", [
    (SECOND + "S\td\tT\n", b"'d' is not in"), (SECOND.replace("\tG", "\tT"), b"another sequence"),
    (FIRST, b"path 'one'")])
def test_merge_refuses_other_nodes_and_repeated_paths(second, cause):
    h1("convert", "-", "a.h2p", stdin=FIRST.encode())
    h1("convert", "-", "b.h2p", stdin=second.encode())
    assert cause in h1("merge", "-o", "both.h2p", "a.h2p", "b.h2p", status=1).stderr
    assert not Path("both.h2p").exists()
