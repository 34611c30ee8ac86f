"""What a matrix's graph takes from PS, from INFO's inserted sequences, and from a FASTA's names."""
import json
import random
import re
from pathlib import Path

import pytest

from support import CASES, h1, rows, run, shared, text_of
from walking import Gfa, read_fasta

REF = CASES / "ref.fa"
CHR1 = read_fasta(REF.read_text())["chr1"]
PS_LINE = '##FORMAT=<ID=PS,Number=1,Type=Integer,Description="Phase set">\n'


def write_vcf(records, samples="S1", header=""):
    """Each record is CHROM, POS, REF, ALT, INFO, FORMAT and the calls, between spaces."""
    text = "##fileformat=VCFv4.2\n" + header
    text += "\t".join(f"#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT {samples}".split()) + "\n"
    for contig, position, ref, alt, *rest in map(str.split, records):
        text += "\t".join([contig, position, ".", ref, alt, ".", ".", *rest]) + "\n"
    Path("in.vcf").write_text(text)
    return "in.vcf"


def told(done):
    """The exceptions in a command's messages."""
    counts = re.findall(r"(\d+) (\w+) \((?:first )?at ", done.stderr.decode())
    return {kind: int(count) for count, kind in counts}


def snvs(*calls):
    return [f"c {10 * (i + 1)} A C . {call}" for i, call in enumerate(calls)]


@pytest.mark.parametrize("header", [PS_LINE, ""])
@pytest.mark.parametrize("records, expected", [
    (snvs("GT:PS 0|1:10", "GT:PS 1|0:10"), {}),
    (snvs("GT:PS 0|1:10", "GT:PS 1|0:20", "GT:DP:PS 1|0:7:20"), {"phase_set": 2}),
    (snvs("GT:PS 0|1:10", "GT:PS 1|1:20", "GT:PS 0|0:30", "GT:PS 0|1:10"), {}),
    (snvs("GT:PS 0|1:10", "GT:PS 0/1:20"), {"unphased": 1}),
    (snvs("GT 0|1", "GT:PS 0|1:.", "GT:PS 0|1"), {}),
    (snvs("GT 0|1", "GT:PS 0|1:20"), {"phase_set": 1}),
    (["c 10 A C . GT:PS 0|1:10", "d 20 A C . GT:PS 0|1:20"], {}),
], ids=["one", "two", "homozygous", "unphased", "unnamed", "named", "contigs"])
def test_calls_outside_the_first_phase_set_are_exceptions(records, expected, header):
    assert told(h1("convert", write_vcf(records, header=header), "a.gfa")) == expected
    h1("convert", "in.vcf", "a.h2p", "--strict", status=1 if expected else 0)


def test_info_path_and_context_tell_of_phase_sets():
    vcf = write_vcf(snvs("GT:PS 0|1:10 0|1:10", "GT:PS 0|1:20 0|1:10"), "S1 S2", PS_LINE)
    h1("convert", vcf, "a.h2p")
    assert json.loads(h1("info", "a.h2p", "--json").stdout)["exceptions"]["phase_set"] == 1
    assert told(h1("path", "a.h2p", "S1#2")) == {"phase_set": 1}
    assert told(h1("path", "a.h2p", "S2#2")) == told(h1("path", "a.h2p", "S1", "-r", "c:15-")) == {}
    assert told(h1("context", "a.h2p", "c:10:A:C")) == {"phase_set": 1}
    assert told(h1("context", "a.h2p", "c:10:A:C", "--flank", "5")) == {}


def test_phase_sets_of_a_random_cohort():
    chance = random.Random(1)
    cells = [[(chance.choice(["0|0", "0|1", "1|0", "1|1", "0/1", ".|1"]), chance.choice("12."))
              for _ in range(5)] for _ in range(200)]
    vcf = write_vcf(snvs(*("GT:PS " + " ".join(map(":".join, row)) for row in cells)), "A B C D E")
    sets = [[name for call, name in column if call in ("0|1", "1|0")] for column in zip(*cells)]
    assert told(h1("convert", vcf, "a.gfa"))["phase_set"] == sum(
        name != names[0] for names in sets for name in names)


@pytest.mark.parametrize("alt, info, inserted", [
    ("<INS>", "SVLEN=4;SEQ=GGCA", ["GGCA"]),
    ("<INS:ME:ALU>", "SVINSSEQ=ggca", ["GGCA"]),
    ("<INS>", "SVLEN=5;INSSEQ=GGCA", ["GGCA"]),
    ("<INS>", f"SVLEN=4;INSSEQ={CHR1[9]}CCAA", ["CCAA"]),
    ("<INS>,<INS>", "SVLEN=2,3;SEQ=AA,CCC", ["AA", "CCC"]),
    (f"{CHR1[9]}T,<INS>", "SVLEN=3;SEQ=CCC", ["T", "CCC"]),
    ("<INS>,<INS>", "SVLEN=2,2;SEQ=AA", ["NN", "NN"]),
    ("<INS>", "SVLEN=9;SVINSSEQ=GG", ["N" * 9]),
    ("<INS>", "SVLEN=2;SEQ=NA", ["NN"]),
    ("<INS>", "SVLEN=3;LEFT_SVINSSEQ=GG;CONSENSUS=AGGGT;SEQ=.", ["NNN"]),
])
def test_an_insertion_is_spelled_from_info(alt, info, inserted):
    vcf = write_vcf([f"chr1 10 {CHR1[9]} {alt} {info} GT 1|{len(inserted)}"])
    expected = [CHR1[:10] + bases + CHR1[10:] for bases in (inserted[0], inserted[-1])]
    done = h1("path", vcf, "S1", "--fasta", "-f", REF)
    assert list(read_fasta(done.stdout.decode()).values()) == expected
    is_spelled = "N" not in inserted[0]
    assert (b"without a sequence" in done.stderr) != is_spelled
    done = h1("convert", vcf, "a.h2p", "-f", REF, "--verify")
    assert (b"no sequence" in done.stderr) != is_spelled
    h1("convert", "a.h2p", "a.gfa")
    gfa = Gfa("a.gfa")
    assert ([gfa.spell(walk.steps) for walk in gfa.walks[1:]] == expected) == is_spelled


def test_dropped_sequences_include_those_of_info():
    h1("convert", write_vcf(["c 10 A <INS> SEQ=GGCA GT 0|1"]), "a.gfa", "--drop", "sequences")
    assert set(Gfa("a.gfa").bases.values()) == {"*"}


def test_real_insertions_have_the_bases_of_info_less_their_padding():
    vcf = shared("data/kg30x_sv_callset.vcf.gz")
    given = rows(run("bcftools", "query", "-i", 'INSSEQ!="."', "-f", "%INSSEQ\t%SVLEN\n", vcf))
    h1("convert", vcf, "a.gfa", "-G")
    assert set(Gfa("a.gfa").bases.values()) - {"*"} == {bases[-int(size):] for bases, size in given}
    assert len(given) == 4


def write_fasta(*names):
    """The last name has the bases of chr1."""
    Path("r.fa").write_text("".join(f">{name}\nGG\n" for name in names[:-1]) +
                            f">{names[-1]}\n{CHR1}\n")
    return "r.fa"


@pytest.mark.parametrize("contig, names", [
    ("c1", ["ref#0#c2", "ref#0#c1"]), ("c1", ["ref#c1"]), ("ref#0#c1", ["c1"]),
    ("ref#0#c1", ["other#0#c1", "ref#1#c1", "ref#c1"]), ("c1", ["a#0#c1", "b#0#c1", "c1"]),
])
def test_names_may_differ_by_a_pansn_prefix(contig, names):
    vcf = write_vcf([f"{contig} 5 T C . GT 0|1"])
    done = h1("path", vcf, "S1#2", "--fasta", "-f", write_fasta(*names))
    assert list(read_fasta(done.stdout.decode()).values()) == [CHR1[:4] + "C" + CHR1[5:]]
    assert (b"is taken for" in done.stderr) == (contig != names[-1])


@pytest.mark.parametrize("contigs, names, words", [
    (["c1"], ["a#0#c1", "b#0#c1"], ["several", "'a#0#c1'", "'b#0#c1'"]),
    (["a#0#c1"], ["b#0#c1"], ["no sequence 'a#0#c1'"]),
    (["a#0#c1", "b#0#c1"], ["c1"], ["'a#0#c1'", "'b#0#c1'"]),
])
def test_names_that_could_be_another_sequence_are_refused(contigs, names, words):
    vcf = write_vcf([f"{contig} 5 T C . GT 0|1" for contig in contigs])
    done = h1("convert", vcf, "a.gfa", "-f", write_fasta(*names), status=1)
    assert all(word in done.stderr.decode() for word in words)


def test_the_real_mhc_files_fit_as_they_are():
    fasta = shared("data/MHC-CHM13.0.fa.gz")
    done = h1("path", shared("data/MHC_4.vcf.gz"), "REF", "--fasta", "-f", fasta)
    assert [*read_fasta(done.stdout.decode()).values()] == [
        *read_fasta(text_of(fasta).decode()).values()]


def test_contigs_of_the_fasta_that_are_left_out_are_named():
    vcf, fasta = write_vcf(["c1 5 T C . GT 0|1"]), write_fasta("chrM", "c1")
    assert re.search(b"left out.*'chrM'", h1("convert", vcf, "a.gfa", "-f", fasta).stderr)
    assert h1("convert", vcf, "a.gfa", "-f", fasta, "-r", "c1:1-9").stderr == b""
    assert h1("convert", vcf, "a.gfa", "-f", write_fasta("c1")).stderr == b""
