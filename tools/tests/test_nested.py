"""Records inside records: checked by spelling paths, and against vg's own VCF."""
import random
import re
from collections import namedtuple

import pytest

from random_graphs import RandomGraph, ragged_haplotypes, whole_haplotypes
from support import h1, rows, shared
from walking import Gfa, flip, lines_of

Line = namedtuple("Line", "contig position id alleles info calls")


def parsed(fields, samples):
    calls = {(sample, slot): None if allele == "." else int(allele)
             for sample, cell in zip(samples, fields[9:])
             for slot, allele in enumerate(cell.split("|"), 1)}
    return Line(fields[0], int(fields[1]), fields[2], [fields[3], *fields[4].split(",")],
                dict(entry.split("=") for entry in fields[7].split(";")), calls)


def lines_in(text):
    table = [line.split("\t") for line in text if line and line[:2] != "##"]
    return [parsed(fields, table[0][9:]) for fields in table[1:]]


def records(gfa, *options):
    return lines_in(h1("view", gfa, "-O", "v", *options).stdout.decode().split("\n"))


def steps_of(text):
    return [(step[1:], step[0] == ">") for step in re.findall("[<>][^<>]+", text)]


class Haplotype:
    def __init__(self, gfa, walks):
        self.gfa, self.visits = gfa, {}
        for steps in walks + [flip(steps) for steps in walks]:
            for at, step in enumerate(steps):
                self.visits.setdefault(step, []).append((steps, at))

    def passes(self, start, stop):
        """What it spells between two steps, each time that it goes from the one to the other."""
        found = []
        for steps, at in self.visits.get(start, []):
            end = next((i for i in range(at + 1, len(steps)) if steps[i][0] in (start[0], stop[0])),
                       None)
            if end and steps[end] == stop:
                found.append(self.gfa.spell(steps[at + 1:end]))
        return found


def check_nested(path, reference):
    """Returns the records, and how many calls inside others were checked."""
    gfa, lines, checked = Gfa(path), records(path, "--nested"), 0
    walks = {}
    for walk in gfa.walks:
        walks.setdefault((walk.sample, max(int(walk.haplotype), 1)), []).append(walk.steps)
    haplotypes = {name: Haplotype(gfa, own) for name, own in walks.items()}
    contigs = [(walk, gfa.spell(walk.steps)) for walk in gfa.walks if walk.sample == reference]
    by_id = {}
    for line in lines:
        by_id.setdefault(line.id, []).append(line)
        assert any(walk.contig == line.contig and line.position > walk.start
                   and bases.startswith(line.alleles[0], line.position - 1 - walk.start)
                   for walk, bases in contigs)
    for line in lines:
        if line.info["LV"] == "0":
            assert "PS" not in line.info
            continue
        assert any(int(parent.info["LV"]) + 1 == int(line.info["LV"])
                   and parent.position - 1 <= line.position
                   and line.position + len(line.alleles[0])
                   <= parent.position + len(parent.alleles[0]) + 1
                   for parent in by_id[line.info["PS"]])
        flanks = steps_of(line.id)
        if len(flanks) < 2:
            continue
        inner = [gfa.spell(steps_of(walk)[1:-1]) for walk in line.info["AT"].split(",")]
        assert inner == [allele[not all(inner):] for allele in line.alleles]
        for name, allele in line.calls.items():
            if allele is not None and len(by_id[line.id]) < 4:
                ways = haplotypes[name].passes(*flanks)
                # A path that stops just short of a flank is called, as it is at the top level.
                assert inner[allele] in ways or not all(
                    step in haplotypes[name].visits for step in flanks), (line, name)
                checked += inner[allele] in ways
    return lines, checked


def check_flags(path, lines, longest):
    """Without the flag the top level is left, and --max-ref does what vcfbub does."""
    def bare(line):
        return line._replace(id="", info=line.info["AT"])

    plain = records(path)
    top = [bare(line) for line in lines if line.info["LV"] == "0"]
    assert [line for line in map(bare, plain) if line in top] == top
    assert all(bare(line) in top or "LV" in line.info for line in plain)
    short = [line for line in lines if len(line.alleles[0]) <= longest]
    assert records(path, "--nested", "--max-ref", longest) == short
    outermost = [line for line in short if not any(
        parent.id == line.info.get("PS") and parent.contig == line.contig
        and parent.position - 1 <= line.position <= parent.position + len(parent.alleles[0])
        for parent in short)]
    assert records(path, "--max-ref", longest) == outermost


def test_random_graphs():
    checked = 0
    for seed in range(12):
        make = ragged_haplotypes if seed % 3 == 0 else whole_haplotypes
        lines, count = check_nested(make(seed, changes=12).write(), "REF")
        check_flags("in.gfa", lines, 9)
        checked += count
    assert checked > 30


@pytest.mark.parametrize("name, reference, least", [
    ("pggb_LPA.gfa", "chm13__LPA__tig00000001", 2000), ("pggb_chr6_C4.gfa", "chm13", 700),
    ("pggb_DRB1-3123.gfa", "gi|568815592", 1150), ("mc_micb_kir3dl1.gfa", "CHM13", 915)])
def test_real_graphs(name, reference, least):
    lines, checked = check_nested(shared("data/" + name), reference)
    assert len(lines) > least and checked > 20


def test_any_depth():
    graph, depth = RandomGraph(1), 40
    opening, closing = ([graph.node(2) for _ in range(depth)] for _ in range(2))
    graph.bases.update(a="A", c="C")
    graph.add("REF", "c", opening + [("a", True)] + closing[::-1], False)
    graph.add("snp", "c", opening + [("c", True)] + closing[::-1])
    for level in range(1, depth):
        graph.add(f"del{level}", "c", opening[:level] + closing[level - 1::-1])
    lines = records(graph.write(), "--nested")
    assert [int(line.info["LV"]) for line in lines] == list(range(depth))
    assert [line.info["PS"] for line in lines[1:]] == [line.id for line in lines[:-1]]
    assert list(lines[-1].calls.values()) == [1] + [None] * (depth - 1)
    done = h1("freq", "in.gfa")
    assert b"hide smaller variants: 1; --nested" in done.stderr
    assert rows(h1("carriers", "in.gfa", "--max-ref", "1", "c:81:A:C"))[0][4] == "snp"


@pytest.mark.parametrize("copies", [3, 100])
def test_copies_keep_their_order_in_either_direction(copies):
    graph, chance = RandomGraph(1), random.Random(copies)
    start, left, right, end = (graph.node(6) for _ in range(4))
    graph.bases.update(a="A", c="C")
    theirs, own = (chance.choices("ac", k=copies) for _ in range(2))
    loop = [[step for allele in alleles for step in (left, (allele, True), right)]
            for alleles in (theirs, own)]
    for sample, steps in ("REF", loop[0]), ("same", loop[1]), ("inverted", flip(loop[1])):
        graph.add(sample, "c", [start, *steps, end], False)
    assert [(line.position, line.alleles[1], *line.calls.values())
            for line in records(graph.write(), "--max-ref", "1")] == [
        (13 + 13 * i, own[i].upper(), 1, 1) for i in range(copies) if own[i] != theirs[i]]


def test_the_sites_and_calls_are_those_of_vg():
    """The top-level records of vg's VCF give its graph and paths, though not its sequences."""
    theirs = lines_in(lines_of(shared("data/hprc_deconstruct_chr8.vcf")))
    graph, top = RandomGraph(1), [line for line in theirs if line.info["LV"] == "0"]
    for name in ("REF", 1), *top[0].calls:
        pieces = [[]]
        for line in top:
            allele = line.calls.get(name, 0)
            steps = [] if allele is None else steps_of(line.info["AT"].split(",")[allele])
            pieces[-1] += steps[pieces[-1][-1:] == steps[:1]:]
            pieces += [[]] * (allele is None)
        for number, steps in enumerate(filter(None, pieces)):
            graph.walks["{}_{}".format(*name), f"c{number}"] = steps
    graph.bases = {node: "".join(graph.chance.choices("ACGT", k=12))
                   for steps in graph.walks.values() for node, _ in steps}
    ours = {line.id: line for line in records(graph.write(), "--nested", "--ref-path", "REF_1")}
    # Links that no haplotype takes widen two of vg's sites; the VCF does not have them.
    assert {line.id for line in theirs} ^ set(ours) == {">959>1545", ">959>1541", ">1551>1556"}
    parents = {">959>1545": ">959>1541", ">1551>1556": None}
    same_calls = calls = 0
    for line in (line for line in theirs if line.id in ours):
        own, parent = ours[line.id], line.info.get("PS")
        assert own.info.get("PS") == parents.get(parent, parent)
        assert own.info["LV"] == line.info["LV"] or parent == ">1551>1556"
        for name, allele in line.calls.items():
            call = own.calls["{}_{}".format(*name), 1]
            walks = [None if i is None else one.info["AT"].split(",")[i]
                     for one, i in ((line, allele), (own, call))]
            same_calls += walks[0] == walks[1]
            calls += 1
    # One haplotype has one copy of a site that the reference has twice: either may stand for it.
    assert same_calls >= calls - 1 > 70000
