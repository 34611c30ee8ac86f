"""A haplotype's alleles spell its path, or a call is missing, or a warning tells what is lost."""
import re
from collections import Counter
from pathlib import Path

import pytest

from random_graphs import ragged_haplotypes, whole_haplotypes
from support import ROOT, h1, rows, shared
from walking import Gfa, flip, read_vcf

INPUTS = ROOT / "tools/tests/answers/inputs"


def calls(gfa, *options):
    done = h1("view", gfa, "-O", "vcf", *options)
    return [" ".join(row[1:2] + row[3:5] + row[9:]) for row in rows(done)], done.stderr.decode()


def write(segments, *paths, more=""):
    """Segments are numbered from 1, and each path is its name and its steps."""
    lines = [f"S\t{number}\t{bases}" for number, bases in enumerate(segments.split(), 1)]
    for path in paths:
        name, *steps = path.split()
        steps = [step if step[-1] == "-" else step + "+" for step in steps]
        lines += [f"L\t{a[:-1]}\t{a[-1]}\t{b[:-1]}\t{b[-1]}\t0M" for a, b in zip(steps, steps[1:])]
        lines.append(f"P\t{name}\t{','.join(steps)}\t*")
    Path("in.gfa").write_text("\n".join(dict.fromkeys(lines)) + "\n" + more)
    return "in.gfa"


def outcomes(graph, circular=False):
    """For each haplotype on each contig, `spelled`, `missing` or `wrong`; and the messages."""
    said = h1("convert", graph.write(), "out.vcf").stderr.decode()
    sites, found = read_vcf("out.vcf"), []
    for (sample, contig), steps in graph.walks.items():
        if sample == "REF":
            continue
        reference = graph.spell(graph.walks["REF", contig])
        here = [(site, site.calls[f"{sample}#1"]) for site in sites if site.contig == contig]
        bases, at = "", 0
        for site, allele in here:
            assert reference.startswith(site.alleles[0], site.position - 1)
            if allele:
                assert site.position - 1 >= at
                bases += reference[at:site.position - 1] + site.alleles[allele]
                at = site.position - 1 + len(site.alleles[0])
        bases += reference[at:]
        ways = graph.spell(steps), graph.spell(flip(steps))
        is_spelled = any(len(way) == len(bases) and bases in way * (1 + circular) for way in ways)
        is_missing = any(allele is None for _, allele in here)
        found.append("missing" if is_missing else "spelled" if is_spelled else "wrong")
    return found, said


def warned_of(said):
    return sum(int(count) for count in re.findall(r"warning: .*: (\d+)(?:;|$)", said, re.M))


@pytest.mark.parametrize("seed", range(15))
def test_whole_haplotypes_are_spelled_without_a_warning(seed):
    found, said = outcomes(whole_haplotypes(seed))
    assert set(found) == {"spelled"} and "warning" not in said


def test_circles_are_spelled_wherever_they_start():
    everything = []
    for seed in range(15):
        found, said = outcomes(whole_haplotypes(seed, ["a"], circular=True), circular=True)
        assert found.count("wrong") <= warned_of(said), seed
        everything += found
    # A circle that starts inside its own rearrangement may be taken for two fragments.
    assert everything.count("spelled") > 0.85 * len(everything)


def test_ragged_haplotypes_are_spelled_or_missing_or_warned_of():
    everything = []
    for seed in range(40):
        found, said = outcomes(ragged_haplotypes(seed), circular=True)
        assert found.count("wrong") <= warned_of(said), seed
        everything += found
    assert everything.count("spelled") > 0.3 * len(everything)


@pytest.mark.parametrize("paths, expected, words", [
    (["r 1 2 3", "s 4 2 5"], ["1 A G 1", "6 T C 1"], ""),
    (["r 1 2 3", "s 5- 2- 4-"], ["1 A G 1", "6 T C 1"], ""),
    (["r 2 1 3", "s 2 4 5"], ["5 AT GC 1"], ""),
    (["r 1 2 3", "s 4 1 2 3 5"], ["1 A GA 1", "6 T TC 1"], ""),
    (["r 1 2 3", "s 4 1 3"], ["1 ACCGG GA 1"], ""),
    (["r 1 2 3", "s 4 1 2"], [], "paths with bases left out"),
    (["r 1 2 3", "s 2 3"], [], "haplotypes that stop short"),
    (["r 2 1 3", "s 2 4", "t 2 4 3"], ["5 A G . 1"], "paths with bases left out"),
    (["r 2 1 2 1 3", "s 2 1 3"], ["1 CCGGAC C 1"], ""),
    (["r 2 1 2 1", "s 2 1 2 4"], ["10 A G 1"], ""),
])
def test_the_ends_of_the_reference(paths, expected, words):
    found, said = calls(write("A CCGG T G C", *paths))
    assert found == expected
    assert words in said and ("warning" in said) == bool(words)


def test_a_fragment_that_starts_in_a_repeat_gains_no_copy():
    gfa = write("TTTT GGATCAAGT A T G CCAT AAAA", "r 1 2 3 6 2 4 6 7", "s 2 4 6 2 5 6 7")
    assert calls(gfa, "--max-ref", "1")[0] == ["14 A T 1", "28 T G 1"]


def test_an_arc_across_the_origin_is_missing_where_it_does_not_pass():
    gfa = write("AAAA C T GGGGGG A G TTTTTT C A CCCC", "r 1 2 4 5 7 8 10", "s 7 9 10 1 3 4",
                "t 1 2 4 6 7 8 10")
    assert calls(gfa)[0] == ["5 C T 1 0", "12 A G . 1", "19 C A 1 0"]


@pytest.mark.parametrize("alleles", ["1 GA G", "1 GAT T", "1 G CG", "38 CCT C", "40 T TAA"])
def test_indels_at_the_ends_come_back_from_a_graph(alleles):
    position, ref, alt = alleles.split()
    header = [line for line in (INPUTS / "ends.vcf").read_text().splitlines() if line[0] == "#"]
    record = f"c1\t{position}\t.\t{ref}\t{alt}\t.\t.\t.\tGT\t1|0\n"
    Path("in.vcf").write_text("\n".join(header) + "\n" + record)
    h1("convert", "in.vcf", "a.gfa", "-f", INPUTS / "ref.fa")
    found, said = calls("a.gfa")
    assert found == [alleles + " 1|0"] and "warning" not in said


@pytest.mark.parametrize("name, position", [
    ("c:11-16", 15), ("c:10-16", 15), ("c[11-16]", 16), ("c:1-6", 5), ("c:11-99", 16)])
def test_a_range_counts_from_one_if_the_length_says_so(name, position):
    gfa = write("CCGG A T G", f"{name} 1 2 4", "s 1 3 4")
    assert calls(gfa)[0] == calls(gfa, "-r", f"c:{position}")[0] == [f"{position} A T 1"]
    assert rows(h1("view", gfa, "-r", f"c:{position}"))[-2][2] == "1+,2+,4+"


def test_iupac_codes_are_reduced_after_they_are_turned_round():
    found, said = calls(write("CC RYSWKMBDHVNU T GG", "r 1 2 4", "s 1 2- 4", "t 1 3 4"))
    assert found == ["3 ACCAGACAAANT ANCAAAGAACAC,T 1 2"] and "IUPAC" in said


def test_a_reference_may_repeat_itself_but_not_differ():
    paths = ["r#0#c 1 2 4", "r#0#c:4-6 2 4", "s 1 3 4"]
    assert calls(write("CCGG A T G", *paths))[0] == ["5 A T 1"]
    done = h1("freq", write("CCGG A T G", *paths, "r#0#c:0-6 1 3 4"), status=1)
    assert b"cover the same bases" in done.stderr


def test_a_join_of_two_contigs_and_consensus_paths_are_told_of():
    gfa = write("CCGG A T G", "r#0#a 1 2", "r#0#b 3 4", "Consensus_0 1 2 3 4")
    said = calls(gfa)[1]
    assert "from one contig of the reference to another" in said
    assert re.search("Consensus_ paths.* samples: 1", said)


@pytest.mark.parametrize("labels", [("0", "1"), ("1", "2"), ("mat", "pat")])
def test_a_haplotype_has_one_name(labels):
    gfa = write("CC A T G", "r#0#c 1 2 4", f"S#{labels[0]}#c 1 3 4", f"S#{labels[1]}#c 1 2 4")
    h1("convert", gfa, "a.h2p")
    for file in gfa, "a.h2p":
        assert rows(h1("filter", file, "--all", "c:3:A:T")) == [["S#1"]]
        assert rows(h1("path", file, "S#1", "--fasta"))[1] == ["CCTG"]
        assert rows(h1("path", file, "S#2", "--fasta", "-r", "c:3"))[1] == ["A"]
        assert rows(h1("view", file, "-s", "S#1"))[-1][2] == "1+,3+,4+"
        assert calls(file, "--ref-path", "S#1")[0][0].startswith("3 T A")


def check_region(gfa, contig, first, last):
    """The records of a region's subgraph are those of the whole graph."""
    region = f"{contig}:{first}-{last}"
    h1("view", gfa, "-r", region, "-o", "part.gfa")
    h1("convert", "part.gfa", "part.vcf")
    whole, part = read_vcf("out.vcf"), read_vcf("part.vcf")
    visits, kept = (Counter(node for node, _ in Gfa(file).walks[0].steps)
                    for file in (gfa, "part.gfa"))
    # One copy of a repeat is unique in the part, where it may divide a record.
    cuts_repeat = any(visits[node] > count == 1 for node, count in kept.items())

    def spelled(site):
        return site.position, {name: site.alleles[allele] for name, allele in site.calls.items()
                               if allele is not None}

    known = [spelled(site) for site in whole if site.contig == contig]
    if not all(spelled(site) in known for site in part):
        assert cuts_repeat, region
        return 0
    assert {position for position, _ in known if first <= position < last} <= {
        site.position for site in part}, region
    return len(part)


def test_a_region_has_the_records_of_the_whole():
    records = 0
    for seed in range(12):
        graph = whole_haplotypes(seed, ["a"], sites=40, changes=2)
        h1("convert", graph.write(), "out.vcf")
        first = graph.chance.randint(1, 60)
        records += check_region("in.gfa", "a", first, first + graph.chance.randint(0, 150))
    assert records > 20


def test_a_real_region_has_the_records_of_the_whole():
    gfa = shared("data/pggb_chr6_C4.gfa")
    h1("convert", gfa, "out.vcf")
    sites = read_vcf("out.vcf")
    for first, last in (3, 20), (25, 26), (len(sites) - 40, len(sites) - 1):
        assert check_region(gfa, "chr6", sites[first].position, sites[last].position) > 1


def test_a_picture_names_haplotypes_as_the_matrix_does():
    h1("draw", write("CC A T G", "r#0#c 1 2 4", "S#0#c 1 3 4"), "--paths", "-o", "a.svg")
    assert "S#1" in Path("a.svg").read_text() and "S#0" not in Path("a.svg").read_text()
