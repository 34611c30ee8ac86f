"""Graph to matrix: a haplotype's alleles, put into the reference, must spell its walk."""
import os
import random
from collections import Counter
from pathlib import Path

import pytest

from support import CASES, h1, rows, run, shared
from walking import Gfa, flip, read_fasta, read_vcf


def calls(gfa, *options):
    done = h1("view", gfa, "-O", "vcf", *options)
    return [" ".join(row[:2] + row[3:5] + row[9:]) for row in rows(done)]


def applied(reference, sites, name):
    """The reference with a haplotype's alleles put in."""
    pieces, at = [], 0
    for site in sites:
        if site.calls[name]:
            begin = site.position - 1 - reference.start
            assert begin >= at
            pieces += [reference.bases[at:begin], site.alleles[site.calls[name]]]
            at = begin + len(site.alleles[0])
    return "".join(pieces) + reference.bases[at:]


class Reference:
    def __init__(self, gfa, walk):
        self.gfa, self.walk, self.start = gfa, walk, walk.start
        self.bases = gfa.spell(walk.steps)
        self.nodes = {node for node, _ in walk.steps}

    def around(self, steps):
        """The walk between its first and last shared node, either way, and the reference beyond."""
        shared_at = [i for i, (node, _) in enumerate(steps) if node in self.nodes]
        inner, own = steps[shared_at[0]:shared_at[-1] + 1], self.walk.steps
        for way in (inner, flip(inner)):
            if way[0] in own and way[-1] in own:
                after = len(own) - own[::-1].index(way[-1])
                yield self.gfa.spell(own[:own.index(way[0])] + way + own[after:])


def check_haplotypes(path, sample, *options):
    """Returns how many walks were checked, and the warnings."""
    said = h1("convert", path, "out.vcf", *options).stderr.decode()
    gfa, sites, checked = Gfa(path), read_vcf("out.vcf"), 0
    for own in (walk for walk in gfa.walks if walk.sample == sample):
        reference = Reference(gfa, own)
        here = [site for site in sites if site.contig == own.contig]
        for site in here:
            assert reference.bases.startswith(site.alleles[0], site.position - 1 - own.start)
        walks = [walk for walk in gfa.walks
                 if walk.sample != sample and reference.nodes & {node for node, _ in walk.steps}]
        pieces = Counter(walk[:2] for walk in walks)
        for walk in walks:
            name = f"{walk.sample}#{max(int(walk.haplotype), 1)}"
            if pieces[walk[:2]] == 1:
                assert applied(reference, here, name) in reference.around(walk.steps), name
                checked += 1
    return checked, said


@pytest.mark.parametrize("name, expected", [
    ("non-numeric-names", ["g1 5 T C 1"]),
    ("p-and-w-lines", ["g1 5 T C 1|0 1"]),
    ("pansn-names", ["g1 5 T C 1|0 0|1 1 0"]),
    ("walk-star-range", ["g1 5 T C 1|0"]),
    ("walk-fragments", ["g1 3 G A 1|0", "g1 6 G T .|1", "g1 9 A C 1|0"]),
    ("reverse-steps", ["g1 4 TTGC GCAA 1|0"]),
    ("rgfa-tags", ["g1 5 T CCC"]),
    ("cycles-self-loops", ["g1 7 C CTTGCTTGC 1|0 0", "g1 10 G GACGTTGCAAG,GCTT 0|1 2"]),
])
def test_the_cases(name, expected):
    h1("convert", CASES / f"gfa-{name}.gfa", "a.h2p")
    h1("convert", "a.h2p", "a.bcf")
    assert calls(CASES / f"gfa-{name}.gfa") == calls("a.bcf") == expected
    run("bcftools", "norm", "--check-ref", "e", "-f", local_copy(CASES / "ref.fa"), "a.bcf")


def local_copy(path):
    """bcftools writes an index beside its FASTA."""
    Path(path.name).write_bytes(path.read_bytes())
    return path.name


@pytest.mark.parametrize("text, words", [
    ((CASES / "gfa-star-sequence-ln.gfa").read_text(), "'1' has no sequence"),
    ((CASES / "gfa-overlaps-cigars.gfa").read_text(), "overlaps"),
    ((CASES / "gfa-jump-containment.gfa").read_text(), "jumps"),
    ("S\t1\t*\nS\t2\t*\nL\t1\t+\t2\t+\t5M\n",
     "no paths; it has no sequences; its segments have over"),
    *((f"S\t1\tA\nS\t2\tG\nS\t3\t{text}\nS\t4\tA\nP\tr\t1+,2+,4+\t*\nP\ts\t1+,3+,4+\t*\n",
       "'3' has other characters than letters") for text in ("T,C", ".", "<DEL>", "A=")),
])
def test_a_graph_without_alleles_says_why(text, words):
    Path("in.gfa").write_text(text)
    assert words in h1("convert", "in.gfa", "out.vcf", status=1).stderr.decode()
    assert os.listdir() == ["in.gfa"]


def test_another_reference_path():
    gfa = CASES / "gfa-p-and-w-lines.gfa"
    assert calls(gfa, "--ref-path", "S2") == ["g1 5 C T 0|1 1"]
    assert b"no path 'S7'" in h1("convert", gfa, "a.vcf", "--ref-path", "S7", status=2).stderr


def test_paths_of_one_haplotype_that_disagree_are_missing():
    Path("in.gfa").write_text((CASES / "gfa-p-and-w-lines.gfa").read_text()
                              + "W\tS2\t0\tother\t0\t10\t>1>2>4\n")
    assert calls("in.gfa") == ["g1 5 T C 1|0 ."]
    assert b"disagree: 1" in h1("freq", "in.gfa").stderr


def test_a_path_that_ends_inside_a_bubble_gets_nested_records():
    Path("in.gfa").write_text((CASES / "gfa-walk-fragments.gfa").read_text()
                              + "W\tS2\t1\tctg\t0\t3\t>1>10\n")
    assert calls("in.gfa") == ["g1 2 CGTTGCAA CGTTTCAA,C .|1 2", "g1 3 G A 1|0 .", "g1 9 A C 1|0 ."]


@pytest.mark.parametrize("seed", range(12))
def test_rearranged_walks_on_two_contigs(seed):
    chance = random.Random(seed)
    lines = [f"S\t{node}\t{''.join(chance.choices('ACGT', k=chance.randint(1, 6)))}"
             for node in range(100)]
    for contig, first in (("a", 0), ("b", 50)):
        own = [(node, chance.random() < 0.9) for node in range(first, first + 40)]
        own[20:20] = own[17:20]
        walks = {"REF\t0": own}
        for number in range(8):
            steps = own[1:-1]
            for _ in range(3):
                begin = chance.randrange(len(steps))
                end = begin + chance.randint(0, 4)
                novel = [(chance.randrange(first + 40, first + 50), True)]
                steps[begin:end] = chance.choice([[], novel, flip(steps[begin:end]),
                                                  steps[begin:end] * 2, [chance.choice(own[1:-1])]])
            steps = own[:1] + steps + own[-1:]
            walks[f"S{number // 2}\t{number % 2 + 1}"] = flip(steps) if number % 3 else steps
        lines += [f"W\t{name}\t{contig}\t100\t*\t" + "".join("<>"[way] + str(n) for n, way in steps)
                  for name, steps in walks.items()]
    Path("in.gfa").write_text("\n".join(lines) + "\n")
    assert check_haplotypes("in.gfa", "REF")[0] == 16
    assert b"warning" not in h1("freq", "in.gfa").stderr


@pytest.mark.parametrize("name, sample, least", [
    ("MHC_4.gfa.gz", "CHM13", 4), ("mc_micb_kir3dl1.gfa", "CHM13", 140),
    ("pggb_chr6_C4.gfa", "chm13", 89), ("pggb_LPA.gfa", "chm13__LPA__tig00000001", 12),
    ("pggb_DRB1-3123.gfa", "gi|568815592", 11),
])
def test_real_haplotypes_are_spelled_by_their_alleles(name, sample, least):
    assert check_haplotypes(shared("data/" + name), sample)[0] >= least
    run("bcftools", "view", "-Ou", "out.vcf")


def test_the_mhc_vcf_agrees_with_the_published_one():
    h1("convert", shared("data/MHC_4.gfa.gz"), "ours.vcf")
    fasta = shared("data/MHC-CHM13.0.fa.gz")
    Path("ref.fa").write_bytes(run("gzip", "-dc", fasta).stdout)
    run("bcftools", "norm", "--check-ref", "e", "-f", "ref.fa", "-Ou", "ours.vcf")
    ours, theirs = read_vcf("ours.vcf"), read_vcf(shared("data/MHC_4.vcf.gz"))
    gfa = Gfa(shared("data/MHC_4.gfa.gz"))
    reference = Reference(gfa, gfa.walks[0])
    for name in ours[0].calls:
        assert applied(reference, ours, name) == applied(reference, theirs, name)


def test_a_region_is_a_subgraph_with_its_paths_cut():
    h1("convert", CASES / "gfa-walk-fragments.gfa", "a.h2p")
    part = rows(h1("view", "a.h2p", "-r", "g1:3-6"))
    assert [row[1] for row in part if row[0] == "S"] == list("23456")
    assert [row[1:] for row in part if row[0] == "W"] == [
        ["REF", "0", "g1", "2", "6", ">2>4>5"], ["S1", "1", "ctgA", "102", "105", ">3>4"],
        ["S1", "2", "ctgB", "2", "6", ">2>4>6"]]
    reversed_walk = rows(h1("view", CASES / "gfa-reverse-steps.gfa", "-r", "REF#0#g1:1-2"))[-1]
    assert reversed_walk == ["W", "S1", "2", "ctgB", "7", "10", "<1"]
    done = h1("path", "a.h2p", "S1#2", "-r", "g1:6-6", "--fasta")
    assert read_fasta(done.stdout.decode()) == {"S1#2#ctgB:5-6": "T"}
    assert rows(h1("carriers", "a.h2p", "g1:6:G:T")) == [["g1", "6", "G", "T", "S1", "2"]]


def test_real_pieces_lie_where_their_names_say():
    path = shared("data/pggb_chr6_C4.gfa")
    h1("view", path, "-r", "chr6:31826000-31829000", "-o", "part.gfa")
    whole, part = Gfa(path), Gfa("part.gfa")
    assert len(part.walks) == len(whole.walks)
    for walk, piece in zip(whole.walks, part.walks):
        bases = part.spell(piece.steps)
        assert 2900 < len(bases) < 5000
        assert whole.spell(walk.steps).startswith(bases, piece.start - walk.start)
