"""`h1 draw`: what the pictures hold, and when they are refused."""
import os
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support import CASES, h1

SVS = CASES / "vcf-symbolic-alleles.vcf"
needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")


def dot(*arguments):
    return h1("draw", *arguments, "-o", "-", "-O", "dot").stdout.decode()


def words(svg):
    return [node.text for node in ElementTree.parse(svg).findall(".//{*}text")]


def write_panel(contig="c", samples=("A", "B")):
    """One deletion and 300 SNVs, of which every third is common."""
    lines = ["##fileformat=VCFv4.2",
             "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *samples]),
             f"{contig}\t1005\t.\tA\t<DEL>\t.\t.\tEND=2005\tGT\t0|0\t1|1"]
    lines += [f"{contig}\t{10 * i}\t.\tA\tC\t.\t.\t.\tGT\t1|{int(i % 3 == 0)}\t0|0"
              for i in range(1, 301)]
    Path("in.vcf").write_text("\n".join(lines) + "\n")
    return "in.vcf"


def test_the_sv_backbone_counts_the_small_variants_on_each_segment():
    picture = dot(write_panel())
    assert re.findall(r"\\n(\d+) small", picture) == ["100", "100", "100"]
    assert all(text in picture for text in ("del 1.0 kb (2)", "1,006", "2,006", "Legend"))


def test_edges_widen_with_their_carriers():
    picture = dot(CASES / "vcf-star-allele.vcf")
    edges = re.findall(r"penwidth=([\d.]+) \S+ haplotypes=(\d+)", picture)
    widths = sorted({(int(count), float(width)) for width, count in edges})
    assert [count for count, _ in widths] == [2, 4]
    assert widths[0][1] < widths[1][1]


def test_the_coarse_graph_is_thinned():
    def dots(*options):
        return re.findall(r"pos=\S+ .*shape=circle", dot("in.vcf", "--graph", "coarse", *options))

    write_panel()
    assert [len(dots(*options)) for options in (
        [], ["--max-af", "0.3"], ["--type", "sv"], ["--sample", "20"], ["--sample", "0.1"])] == [
            300, 200, 0, 20, 30]
    assert dots("--sample", "20") == dots("--sample", "20") != dots("--sample", "20", "--seed", "2")


@pytest.mark.parametrize("options, remedy", [
    (["--graph", "exact"], "--graph sv"), (["--graph", "coarse"], "--sample"),
    (["--matrix"], "-r")])
def test_too_large_a_drawing_is_refused(options, remedy):
    done = h1("draw", write_panel(), "-o", "a.svg", "--limit", "200", *options, status=2)
    assert remedy in done.stderr.decode().split("shrink it with")[1]
    assert os.listdir() == ["in.vcf"]


@needs_graphviz
def test_the_matrix_has_a_mark_for_each_carrier():
    h1("draw", SVS, "--matrix", "-o", "a.svg")
    marks = [polygon.get("points").split()[0].split(",")
             for polygon in ElementTree.parse("a.svg").findall(".//{*}polygon[@fill='#d55e00']")]
    x0, y0 = map(float, marks[0])
    cells = [((float(x) - x0) / 14, (float(y) - y0) / 14) for x, y in marks[:4]]
    assert cells == [(0, 0), (3, 1), (4, 2), (1, 3)]


@needs_graphviz
@pytest.mark.parametrize("options", [[], ["--matrix"]])
def test_names_stay_text(options):
    contig = 'a"<b>&lt;\\N$(x)é'
    h1("draw", write_panel(contig, ['"];x', "\\"]), "-o", "a b.svg", "--sample", "3", *options)
    assert any(contig in text for text in words("a b.svg"))


@needs_graphviz
def test_png_from_a_graph():
    assert h1("draw", CASES / "gfa-walk-fragments.gfa", "-o", "a.png").stderr == b""
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_without_graphviz_there_is_a_message_and_no_file():
    done = h1("draw", SVS, "-o", "a.svg", env={"PATH": "."}, status=4)
    assert b"Graphviz" in done.stderr and os.listdir() == []
