"""`h1 draw --paths`, and missing calls and inversions in the other pictures."""
import random
import re
import shutil
from collections import Counter
from itertools import groupby
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support import CASES, h1, shared
from walking import COMPLEMENTS, Gfa

WIDTH, ROW, MISSING = 900, 9, "#e377c2"
PASSES = {"#cdd5dc": 1, "#6cc0d9": 2, "#2f7fc1": 3, "#20418f": 4, "#f59e4c": -1, "#e8590c": -2}


class Picture:
    """The words and the rectangles of a DOT file, with y running down."""

    def __init__(self, *arguments, **options):
        self.done = h1("draw", *arguments, "-o", "-", "-O", "dot", **options)
        self.dot = self.done.stdout.decode()
        self.words = re.findall(r'label="(.*?)(?:\\[lr])?"[ \]]', self.dot)
        self.names = re.findall(r'fontsize=7 .*label="(.*)\\r"', self.dot)
        self.rectangles, colour = [], None
        for new, corners in re.findall(r'"(?:C \d+ -(\S+) )?P 4 ([^"]*)"', self.dot):
            left, top, right, _, _, bottom, _, _ = map(float, corners.split())
            self.rectangles.append((colour := new or colour, left, right, -top, -bottom))

    def passes(self, name, share):
        """How often a haplotype passes the point at this share of the width; negative if back."""
        y = ROW * ([shown.removesuffix(" (-)") for shown in self.names].index(name) + 0.1)
        return sum(PASSES.get(colour, 0) for colour, left, right, top, bottom in self.rectangles
                   if left <= share * WIDTH < right and top <= y < bottom)


def write_gfa(paths, names="abcde"):
    """Five segments of 200 bases. In `paths`, a capital is a step in reverse."""
    chance, links = random.Random(1), set()
    lines = [f"S\t{name}\t{''.join(chance.choices('ACGT', k=200))}" for name in names]
    for name, walk in paths.items():
        steps = [f"{step.lower()}\t{'-' if step.isupper() else '+'}" for step in walk]
        links |= {f"L\t{first}\t{second}\t0M" for first, second in zip(steps, steps[1:])}
        lines.append(f"P\t{name}\t{','.join(steps).replace(chr(9), '')}\t*")
    Path("in.gfa").write_text("\n".join(lines + sorted(links)) + "\n")
    return "in.gfa"


PATHS = {"ref#0#c": "abde", "del#1#c": "ade", "ins#1#c": "abcde", "dup#1#c": "abbbde",
         "inv#1#c": "aDBe", "back#1#c": "EDA", "part#1#x": "ab", "part#1#y": "e"}
ROWS = {"ref#0": [1, 1, 0, 1, 1], "del#1": [1, 0, 0, 1, 1], "ins#1": [1, 1, 1, 1, 1],
        "dup#1": [1, 3, 0, 1, 1], "inv#1": [1, -1, 0, -1, 1], "back#1": [1, 0, 0, 1, 1],
        "part#1": [1, 1, 0, 0, 1]}


def rows_of(picture, names, columns=5):
    return {name: [picture.passes(name, (i + 0.5) / columns) for i in range(columns)]
            for name in names}


@pytest.mark.parametrize("order", ["abcde", "dceab"])
def test_rows_show_depth_and_direction_whatever_the_order_of_the_segments(order):
    picture = Picture(write_gfa(PATHS, order), "--paths")
    assert rows_of(picture, ROWS) == ROWS
    assert picture.names[0] == "ref#0" and len(picture.names) == len(ROWS)
    assert abs(picture.names.index("back#1 (-)") - picture.names.index("del#1")) == 1
    assert [name for name in picture.names if name.endswith("(-)")] == ["back#1 (-)"]


def test_samples_regions_and_standard_input():
    text = Path(write_gfa(PATHS)).read_bytes()
    picture = Picture("-", "--paths", "-s", "dup,inv", stdin=text)
    assert rows_of(picture, ["ref#0", "dup#1", "inv#1"], 4) == {
        "ref#0": [1, 1, 1, 1], "dup#1": [1, 3, 1, 1], "inv#1": [1, -1, -1, 1]}
    assert len(picture.names) == 3
    h1("convert", write_gfa({name: PATHS[name] for name in ("ref#0#c", "ins#1#c")}), "a.h2p")
    picture = Picture("a.h2p", "--paths", "-r", "c:201-600")
    assert rows_of(picture, ["ref#0", "ins#1"], 3) == {"ref#0": [1, 0, 1], "ins#1": [1, 1, 1]}


def test_a_matrix_has_rows_too():
    picture = Picture(CASES / "vcf-symbolic-alleles.vcf", "--paths", "-r", "chr1:1-30")
    rows = rows_of(picture, ["S1#1", "S2#2", "S3#1"], 30)
    assert rows == {"S1#1": [1] * 5 + [0] * 4 + [1] * 21, "S2#2": [1] * 15 + [-1] * 5 + [1] * 10,
                    "S3#1": [1] * 25 + [2] * 3 + [1] * 2}


def test_c4_shows_its_copy_numbers_and_its_deletion_by_default():
    path = shared("data/pggb_chr6_C4.gfa")
    picture, gfa = Picture(path), Gfa(path)
    assert b"--graph" in picture.done.stderr and {"32.7 kb", "6.4 kb"} <= set(picture.words)
    # A path has 18.1 kb of flanks, 26.4 kb for each copy, and 6.4 kb for each that is long.
    sizes = {f"{walk.sample}#{walk.haplotype}".removesuffix("#0"): len(gfa.spell(walk.steps))
             for walk in gfa.walks}
    drawn = [(picture.passes(name, 0.5), picture.passes(name, 0.3))
             for name in (shown.removesuffix(" (-)") for shown in picture.names)]
    for name, (copies, long) in zip(picture.names, drawn):
        assert abs(sizes[name.removesuffix(" (-)")] - 18100 - 26370 * copies - 6370 * long) < 500
    assert len(drawn) == 90 and len(list(groupby(drawn))) == len(Counter(drawn)) > 4


def test_arches_stay_where_they_are_readable_or_asked_for():
    assert not Picture(write_gfa(PATHS)).names
    crowd = {"ref#0#c": "abe", **{f"s{n}#1#c": "a" + "c" * n + "e" for n in range(1, 11)}}
    assert len(Picture(write_gfa(crowd)).names) == 11
    assert not Picture("in.gfa", "--graph", "exact").names


@pytest.mark.parametrize("options", [["--matrix"], ["--graph", "sv"], ["--max-af", "0.5"]])
def test_options_that_paths_cannot_heed_are_refused(options):
    assert b"--paths" in Picture(write_gfa(PATHS), "--paths", *options, status=2).done.stderr


def test_a_graph_without_paths_is_refused():
    assert b"no paths" in Picture(write_gfa({}), "--paths", status=1).done.stderr


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_names_stay_text():
    name = 'a"<b>&lt;\\N$(x)'
    h1("draw", write_gfa({"ref": "ab", name: "a"}), "--paths", "-o", "a.svg")
    assert name in [node.text for node in ElementTree.parse("a.svg").findall(".//{*}text")]


def write_vcf(ref, alt, calls):
    Path("in.vcf").write_text("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tA\tB\n"
                              f"c\t5\t.\t{ref}\t{alt}\t.\t.\t.\tGT\t{calls}\n")
    return "in.vcf"


def test_missing_calls_have_their_own_colour():
    vcf = write_vcf("A", "C", "1|.\t.|0")
    marks = [(left / 14, right / 14) for colour, left, right, top, _ in
             Picture(vcf, "--matrix").rectangles if colour == MISSING and top == 0]
    assert marks == [(1, 3)]
    picture = Picture(vcf, "-r", "c:1-9")
    assert "2 missing" in picture.words and MISSING in picture.dot
    # One haplotype has the allele and one the reference: on two lines each.
    assert re.findall(r"haplotypes=(\d+)", picture.dot) == ["1"] * 4
    assert MISSING not in Picture(write_vcf("A", "C", "1|0\t0|0")).dot


@pytest.mark.parametrize("size", [12, 300])
def test_a_spelled_inversion_is_drawn_as_one(size):
    chance = random.Random(size)
    ref, other = ("G" + "".join(chance.choices("ACGT", k=size - 2)) + "G" for _ in range(2))
    inverted = ref.translate(COMPLEMENTS)[::-1]
    with_snv = inverted[:5] + inverted[5].translate(COMPLEMENTS) + inverted[6:]
    for alt, is_inversion in ((inverted, True), (with_snv, True), (other, False)):
        picture = Picture(write_vcf("T" + ref, "T" + alt, "1|0\t0|0"))
        assert (f"inv {size} bp (1)" in picture.words) == is_inversion
        assert ("shape=triangle" in picture.dot) == is_inversion
    assert "inv 400 bp (1)" in Picture(write_gfa({"ref#0#c": "abde", "i#1#c": "aDBe"})).words
