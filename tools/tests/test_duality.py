"""Matrix to graph: the exported GFA is walked here, and compared with the VCF and with bcftools."""
import gzip
import json
import os
import random
import re
import shutil
from collections import defaultdict
from pathlib import Path
from urllib.parse import unquote

import pytest

from support import CASES, H1, cases, h1, rows, run, shared, shared_files, text_of
from walking import Gfa, edge, read_fasta, read_vcf

REF = CASES / "ref.fa"
MODES = ["exact", "sv", "coarse"]
CHR1 = read_fasta(REF.read_text())["chr1"]


def write_vcf(records, samples="S1", contigs="##contig=<ID=chr1,length=60>\n"):
    """Each record is CHROM, POS, REF, ALT, INFO and the calls, between spaces."""
    text = "##fileformat=VCFv4.2\n" + contigs
    text += '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n'
    text += "\t".join(f"#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT {samples}".split()) + "\n"
    for contig, position, ref, alt, info, *calls in map(str.split, records):
        text += "\t".join([contig, position, ".", ref, alt, ".", ".", info, "GT", *calls]) + "\n"
    Path("in.vcf").write_text(text)
    return "in.vcf"


def export(source, *options):
    """The graph, and the exceptions that its export reports."""
    said = h1("convert", source, "out.gfa", *options).stderr.decode(errors="replace")
    counts = re.findall(r"(\d+) (\w+) \((?:first )?at ", said)
    return Gfa("out.gfa"), {kind: int(count) for count, kind in counts}


def sequences(source, *options):
    gfa, _ = export(source, "--reference", REF, *options)
    return {name: gfa.spell(steps) for (name, _), steps in gfa.haplotypes().items()}


def incidence(gfa, mode="exact"):
    """Who is on each allele's node, link or annotation."""
    on_node, on_link, found = defaultdict(set), defaultdict(set), defaultdict(set)
    for (name, _), steps in gfa.haplotypes().items():
        for node, _ in steps:
            on_node[node].add(name)
        assert all(edge(*pair) in gfa.links for pair in set(zip(steps, steps[1:])))
        if mode == "coarse":  # Side nodes stand between a segment and its way out.
            steps = [step for step in steps if gfa.tags[step[0]]["SR"] == "0"]
        for pair in zip(steps, steps[1:]):
            on_link[edge(*pair)].add(name)
    for node, tags in gfa.tags.items():
        for label in filter(None, tags.get("al", "").split(";")):
            found[unquote(label)] |= on_node[node]
        for label, names in re.findall("([^;]+)=([^;]*)", tags.get("va", "")):
            found[unquote(label)] |= {unquote(name) for name in names.split(",") if name}
    for link, tags in gfa.links.items():
        for label in filter(None, tags.get("al", "").split(";")):
            found[unquote(label)] |= on_link[link]
    return found


def carriers_in(vcf):
    carriers = defaultdict(set)
    for site in read_vcf(vcf):
        for number, alt in enumerate(site.alleles[1:], 1):
            label = f"{site.contig}:{site.position}:{site.alleles[0]}:{alt}"
            carriers[label] |= {name for name, allele in site.calls.items() if allele == number}
    return carriers


@pytest.mark.parametrize("vcf", cases("vcf-*") + shared_files("data/*.vcf", "data/*.vcf.gz"))
def test_the_bytes_come_back_through_the_graph(vcf):
    h1("convert", vcf, "a.h1m")
    h1("convert", "a.h1m", "a.h2p")
    h1("convert", "a.h2p", "b.h1m")
    run("bash", "-c", 'set -o pipefail; "$0" view b.h1m | cmp - <(gzip -dcf "$1")', H1, vcf)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("vcf", cases("vcf-*"))
def test_carriers_are_the_haplotypes_on_the_edges(vcf, mode):
    h1("convert", vcf, "a.h2p", "--graph", mode, "--profile", "direct", "--verify")
    gfa, exceptions = export("a.h2p")
    found = incidence(gfa, mode)
    carriers = carriers_in(vcf)
    assert all(names <= carriers[label] for label, names in found.items())
    lost = sum(len(names - found[label]) for label, names in carriers.items())
    assert lost == sum(exceptions.get(kind, 0) for kind in ("overlap", "star", "breakend"))


@pytest.mark.parametrize("mode", MODES)
def test_carriers_are_on_the_edges_of_a_real_panel(mode):
    vcf = shared("data/kg30x_2022_sv_20samples.vcf.gz")
    gfa, exceptions = export(vcf, "--graph", mode)
    found = incidence(gfa, mode)
    carriers, spans, carried = defaultdict(set), {}, defaultdict(list)
    fields = "[%CHROM:%POS:%REF:%ALT\t%CHROM\t%POS\t%END\t%SAMPLE\t%GT\n]"
    query = run("bcftools", "query", "-f", fields, vcf)
    for label, contig, first, last, sample, call in rows(query):
        spans[label] = range(int(first), int(last) + 1)
        for name in (f"{sample}#{slot + 1}" for slot in (0, 1) if call[2 * slot] == "1"):
            carriers[label].add(name)
            carried[name, contig].append(label)

    def meets_another(label, name):
        own = spans[label]
        return any(spans[other].start <= own.stop and own.start <= spans[other].stop
                   for other in carried[name, label.split(":")[0]] if other != label)

    assert sum(map(len, carriers.values())) > 10000
    differences = [(label, name) for label in spans for name in found[label] ^ carriers[label]]
    assert all(meets_another(label, name) for label, name in differences)
    # Beyond the exceptions, only an allele without a node can be passed on another link.
    links = ";".join(tags.get("al", "") for tags in gfa.links.values()).split(";")
    overlaps = exceptions.pop("overlap", 0)
    assert sum(label not in links for label, _ in differences) <= overlaps <= len(differences)
    assert exceptions == {}


@pytest.mark.parametrize("name, expected", [
    ("overlap-one-haplotype", {"overlap": 2}),
    ("star-allele", {"star": 2}),
    ("breakends", {"unphased": 3, "breakend": 3}),
    ("mixed-ploidy", {"missing": 3, "absent": 4}),
    ("duplicate-positions", {}),
])
def test_exceptions_are_counted_and_strict_refuses_them(name, expected):
    vcf = CASES / f"vcf-{name}.vcf"
    assert export(vcf)[1] == expected
    h1("convert", vcf, "a.h2p")
    counted = json.loads(h1("info", "a.h2p", "--json").stdout)["exceptions"]
    assert {kind: count for kind, count in counted.items() if count} == expected
    h1("convert", vcf, "strict.h2p", "--strict", status=1 if expected else 0)
    assert os.path.exists("strict.h2p") == (not expected)


def test_the_cases_spell_what_their_index_says():
    def over(spelled, first, last):
        return {name: bases[first - 1:len(bases) - 60 + last] for name, bases in spelled.items()}

    star = over(sequences(CASES / "vcf-star-allele.vcf"), 10, 14)
    assert [star[f"S{s}#{h}"] for s in "123" for h in "12"] == [
        "G", "GCTAG", "GCCAG", "GCTAG", "GCCAG", "G"]
    overlap = over(sequences(CASES / "vcf-overlap-one-haplotype.vcf"), 10, 16)
    assert [overlap[name] for name in ("S2#1", "S3#1", "S1#2")] == ["GCAAGGA", "GCTA", "GCTAGGA"]
    symbolic = sequences(CASES / "vcf-symbolic-alleles.vcf")
    assert symbolic["S1#1"] == CHR1[:5] + CHR1[9:]
    assert symbolic["S2#2"] == CHR1[:15] + "TGGAT" + CHR1[20:]
    assert symbolic["S3#1"] == CHR1[:28] + "TGA" + CHR1[28:]
    assert symbolic["S1#2"] == CHR1[:40] + "*" + CHR1[40:]
    assert len(export(CASES / "vcf-gvcf-blocks.vcf")[0].bases) == 4


def test_copy_numbers_and_own_lengths():
    vcf = write_vcf(["chr1 5 T <CN0>,<CN3> END=9 1|2 0|0",
                     "chr1 20 A <DEL>,<DEL> SVLEN=-2,-5 0|0 1|2"], "S1 S2")
    assert sequences(vcf) == {
        "REF#0": CHR1, "S1#1": CHR1[:5] + CHR1[9:], "S1#2": CHR1[:5] + CHR1[5:9] * 3 + CHR1[9:],
        "S2#1": CHR1[:20] + CHR1[22:], "S2#2": CHR1[:20] + CHR1[25:]}


@pytest.mark.parametrize("seed", range(8))
def test_crowded_alleles_spell_the_haplotypes(seed):
    """Alleles touch and overlap, though never on one haplotype; the records are in any order."""
    chance = random.Random(seed)
    records, expected = [], {"REF#0": CHR1}
    for column in range(8):
        at, spelled = 0, ""
        while (begin := at + chance.choice([0, 0, 1, 4])) < 56:
            ref = CHR1[begin:begin + chance.randint(1, 4)]
            other = chance.choice("ACGT".replace(ref[0], ""))
            alt = chance.choice([other, other + "CA", ref[0] if ref[1:] else ref + "GT"])
            calls = ["|".join(str(int(2 * s + h == column)) for h in (0, 1)) for s in range(4)]
            # Two insertions at one point would be an overlap.
            if not (begin == at and len(alt) > len(ref) and alt.endswith(ref)):
                records.append(f"chr1 {begin + 1} {ref} {alt} . {' '.join(calls)}")
                spelled, at = spelled + CHR1[at:begin] + alt, begin + len(ref)
        expected[f"S{column // 2}#{column % 2 + 1}"] = spelled + CHR1[at:]
    chance.shuffle(records)
    vcf = write_vcf(records, "S0 S1 S2 S3")
    assert sequences(vcf, "--strict") == expected
    incidence(Gfa("out.gfa"))
    assert read_fasta(h1("path", vcf, "S1#2", "--fasta", "-f", REF).stdout.decode()) == {
        "S1#2#chr1": expected["S1#2"]}


@pytest.mark.parametrize("vcf, fasta, contig, samples", [
    ("MHC_4.vcf.gz", "MHC-CHM13.0.fa.gz", "CHM13#0#0", ["HG002"]),
    ("pinf_sc50.vcf.gz", "pinf_sc50.fasta", "Supercontig_1.50", ["BL2009P4_us23", "t30-4"]),
])
def test_paths_spell_the_consensus_of_bcftools(vcf, fasta, contig, samples):
    [bases] = read_fasta(text_of(shared("data/" + fasta)).decode()).values()
    Path("ref.fa").write_text(f">{contig}\n{bases}\n")
    kept, end = [], 0
    for line in run("bcftools", "view", "-I", "-s", ",".join(samples),
                    shared("data/" + vcf)).stdout.decode().splitlines(True):
        fields = line.split("\t", 4)
        if line[0] == "#" or int(fields[1]) >= end:
            kept.append(line)
        if line[0] != "#":
            end = max(end, int(fields[1]) + len(fields[3]))
    run("bcftools", "view", "-Oz", "-o", "in.vcf.gz", stdin="".join(kept).encode())
    run("bcftools", "index", "in.vcf.gz")
    h1("convert", "in.vcf.gz", "a.h2p", "--reference", "ref.fa")
    gfa, _ = export("a.h2p")
    for sample in samples:
        for number in "12":
            done = run("bcftools", "consensus", "-f", "ref.fa", "-s", sample, "-H", number,
                       "in.vcf.gz")
            [expected] = read_fasta(done.stdout.decode()).values()
            assert gfa.spell(gfa.haplotypes()[f"{sample}#{number}", contig]) == expected != bases
    done = h1("path", "a.h2p", f"{sample}#2", "--fasta")
    assert list(read_fasta(done.stdout.decode()).values()) == [expected]


def test_the_papers_segment_counts():
    kinds = ["<DEL>", "<INS>", "<DUP>", "<INV>"]
    records = [f"c {p} N {kinds[i % 4]} END={p + 300 * (i % 4 != 1)};SVLEN=300 0|1"
               for i, p in enumerate(range(20250, 2000000, 44000))]
    assert len(records) == 45
    records += [f"c {position} A C . 1|0" for position in range(100, 2000000, 1000)]
    vcf = write_vcf(records, contigs="##contig=<ID=c,length=2000000>\n")
    assert len(export(vcf, "--graph", "sv")[0].backbone()) == 91
    assert len(export(vcf, "--graph", "coarse")[0].backbone()) == 2090


def test_what_the_backbone_spans():
    def lengths(vcf, *options):
        gfa, _ = export(vcf, *options)
        return [(int(gfa.tags[node]["SO"]), int(gfa.tags[node]["LN"])) for node in gfa.backbone()]

    records = ["chr1 12 T A . 0|1", "chr1 30 T A . 0|1"]
    assert lengths(write_vcf(records), "--graph", "sv") == [(0, 60)]
    assert lengths("in.vcf", "--graph", "sv", "-r", "chr1:11-20") == [(10, 10)]
    assert lengths("in.vcf", "--graph", "coarse", "--tile", "5") == [
        (0, 10), (10, 5), (15, 10), (25, 5), (30, 30)]
    assert lengths(write_vcf(records, contigs=""), "--graph", "sv") == [(11, 19)]


def test_a_region_cuts_deletions_and_leaves_inversions_out():
    vcf = CASES / "vcf-symbolic-alleles.vcf"
    assert sequences(vcf, "-r", "chr1:8-17")["S1#1"] == CHR1[9:17]
    assert export(vcf, "-r", "chr1:8-17")[1] == {"outside": 1}


def test_a_stored_graph_lends_its_bases_and_its_mode():
    vcf = CASES / "vcf-star-allele.vcf"
    h1("convert", vcf, "a.h2p", "-f", REF, "--graph", "sv")
    for options in (["-r", "chr1:5-30"], ["-s", "S2"], ["--p-lines"]):
        direct = h1("view", vcf, "-O", "gfa", "-f", REF, "--graph", "sv", *options)
        assert h1("view", "a.h2p", "-O", "gfa", *options).stdout == direct.stdout
    done = h1("path", "a.h2p", "S2#1", "--fasta", "-r", "chr1:10-14")
    assert done.stdout == b">S2#1#chr1:10-14\nGCCAG\n"


def test_dropped_sequences_keep_the_incidence():
    gfa, _ = export(CASES / "vcf-lower-case-bases.vcf", "--drop", "sequences")
    assert set(gfa.bases.values()) == {"*"}
    found = incidence(gfa)
    assert sorted(map(sorted, found.values())) == [["S1#2"], ["S2#1"], ["S3#1"], ["S3#2"]]


@pytest.mark.parametrize("saved", [
    gzip.compress, bytes.swapcase, lambda text: text.replace(b"\n", b"\r\n"),
    lambda text: text.replace(b"\n", b"\r"), lambda text: b"\xef\xbb\xbf" + text.rstrip(),
    lambda text: text.replace(b"GC", b"G C").replace(b"GG", b"G\n\nG"),
    lambda text: text.decode().encode("utf-16"),
])
def test_a_reference_however_it_was_saved(saved):
    os.mkdir("refs")
    Path("refs/r.fa").write_bytes(saved(f">other\nAC\n>1 the first\n{CHR1}\n".encode()))
    gfa, _ = export(write_vcf(["1 5 T C . 0|1"], contigs=""), "--reference", "refs/r.fa")
    assert gfa.spell(gfa.haplotypes()["S1#2", "1"]) == CHR1[:4] + "C" + CHR1[5:]
    assert os.listdir("refs") == ["r.fa"]


@pytest.mark.parametrize("record, words", [
    ("chr1 5 G C . 0|1", ["chr1:5", "is G", "has T"]),
    ("chr1 60 AC A . 0|1", ["chr1:60", "end"]),
    ("1 5 T C . 0|1", ["'1'", "'chr1'", "'g1'"]),
])
def test_a_reference_that_does_not_fit(record, words):
    done = h1("convert", write_vcf([record]), "out.h2p", "--reference", REF, status=1)
    assert all(word in done.stderr.decode() for word in words)
    assert os.listdir() == ["in.vcf"]


@pytest.mark.parametrize("name", ["sample-names-spaces", "contig-colons", "polyploid"])
@pytest.mark.parametrize("options", [[], ["--p-lines"]])
def test_names_and_carriers_come_back_from_the_gfa(name, options):
    vcf = CASES / f"vcf-{name}.vcf"
    export(vcf, "--reference", REF, *options)
    assert Path("out.gfa").read_bytes().isascii()
    h1("convert", "out.gfa", "back.vcf")
    assert carriers_in("back.vcf") == {k: v for k, v in carriers_in(vcf).items() if v}


@pytest.mark.parametrize("mode", MODES)
def test_gfapy_and_bandage_load_the_gfa(mode):
    gfapy = pytest.importorskip("gfapy")
    for name in ("sample-names-spaces", "symbolic-alleles"):
        gfa, _ = export(CASES / f"vcf-{name}.vcf", "--graph", mode, "--p-lines")
        assert len(gfapy.Gfa.from_file("out.gfa", vlevel=3).paths) == len(gfa.walks)
    if not shutil.which("Bandage"):
        pytest.skip("needs Bandage")
    export(CASES / "vcf-symbolic-alleles.vcf", "--graph", mode)
    done = run("Bandage", "info", "out.gfa", env={**os.environ, "QT_QPA_PLATFORM": "offscreen"})
    assert re.search(rf"Node count:\s+{len(gfa.bases)}\b", done.stdout.decode())


def test_queries_give_the_same_answers_from_both_files():
    for name in ("a.h1m", "a.h2p"):
        h1("convert", CASES / "vcf-overlap-one-haplotype.vcf", name)
    for command, *options in (["carriers", "chr1:12:T:A"], ["freq"], ["view", "-r", "chr1:15-16"],
                              ["filter", "--all", "chr1:12:T:A"], ["path", "S2"], ["path", "-l"],
                              ["context", "chr1:12:T:A"]):
        answer = h1(command, "a.h1m", *options)
        assert rows(answer) and answer.stdout == h1(command, "a.h2p", *options).stdout
    stats = json.loads(h1("stats", "a.h2p", "--json").stdout)
    assert (stats["haplotypes"], stats["paths"], stats["markov"]["symbols"]) == (6, 7, 46)


def test_path_lists_segments_in_order():
    vcf = CASES / "vcf-symbolic-alleles.vcf"
    assert [row[2:7] for row in rows(h1("path", vcf, "S1#1", "-r", "chr1:3-12"))] == [
        ["3", "5", "ref", ".", "."], ["6", "9", "alt", "del", "d1"], ["10", "12", "ref", ".", "."]]
    assert [row[:5] for row in rows(h1("path", vcf, "S1#2", "-r", "chr1:50-60"))] == [
        ["S1#2", "chr1", "50", "60", "ref"]]
    assert rows(h1("path", CASES / "vcf-sample-names-spaces.vcf", "S#3#1"))[0][0] == "S#3#1"
    assert b"--reference" in h1("path", vcf, "S1#1", "--fasta", status=2).stderr
    for name in ("S1#3", "S1#0", "S9#1", "S1#1#chr9"):
        assert h1("path", vcf, name, status=1).stdout == b""


def test_context_groups_the_haplotypes_by_their_local_path():
    done = h1("context", CASES / "vcf-star-allele.vcf", "chr1:12:TA:CA", "--flank", "4")
    assert rows(done) == [["yes", "2", "ref:8-11,chr1:12:TA:CA,ref:13-17", "S2#1,S3#1"],
                          ["no", "2", "ref:8-10,chr1:10:GCTAG:G,ref:15-17", "S1#1,S3#2"],
                          ["no", "2", "ref:8-17", "S1#2,S2#2"]]
    done = h1("context", CASES / "gfa-walk-fragments.gfa", "g1:6:G:T", "--flank", "0")
    assert [(row[0], row[3]) for row in rows(done)] == [("yes", "S1#2"), (".", "S1#1")]
