"""A large matrix's graph is made and stored a few contigs at a time, and is the same graph."""
import gzip
import json
import random
import shutil
from pathlib import Path

import pytest

from support import h1, rows
from walking import Gfa, edge, read_fasta

# A part ends before it would pass 5.6 million bases, so `a` is one and `b` and `c` are the other.
LENGTHS = {"a": 5_700_000, "b": 300, "c": 200}
CALLS = {("a", 5): "1|0 0|1", ("b", 9): "0|1 1|.", ("a", 20): "1|1 0|0", ("c", 7): "1 0",
         ("b", 40): "1/0 0|0", ("a", 90): "0|. 1|1"}
HAPLOTYPES = ["S#1", "S#2", "T#1", "T#2"]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """The records alternate between contigs, and the FASTA has them in another order."""
    folder, chance = tmp_path_factory.mktemp("parts"), random.Random(1)
    bases = {name: "".join(chance.choices("ACGT", k=100)) * (size // 100)
             for name, size in LENGTHS.items()}
    (folder / "ref.fa").write_text("".join(f">{name}\n{bases[name]}\n" for name in "cab"))
    lines = ["#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT S T"]
    for (contig, position), calls in CALLS.items():
        ref = bases[contig][position - 1]
        lines.append(f"{contig} {position} . {ref} {ref}NN . . . GT {calls}")
    (folder / "in.vcf").write_text("\n".join(lines).replace(" ", "\t") + "\n")
    h1("convert", "in.vcf", "a.h2p", "-f", "ref.fa", "--profile", "direct", "--verify", cwd=folder)
    return folder, bases


@pytest.fixture
def bases(made):
    shutil.copytree(made[0], ".", dirs_exist_ok=True)
    return made[1]


def spelled(bases):
    """Each haplotype's sequence, by its name and contig."""
    found = {("REF#0", contig): bases[contig] for contig in LENGTHS}
    for (contig, position), calls in sorted(CALLS.items(), reverse=True):
        for sample, call in zip("ST", calls.split()):
            for slot, allele in enumerate(call[::2], 1):
                text = found.get((f"{sample}#{slot}", contig), bases[contig])
                found[f"{sample}#{slot}", contig] = (
                    text[:position] + "NN" * (allele == "1") + text[position:])
    return found


def info(path):
    return json.loads(h1("info", path, "--json").stdout)


@pytest.mark.parametrize("options", [[], ["--p-lines"]])
def test_the_gfa_has_its_lines_by_kind_and_spells_the_haplotypes(bases, options):
    h1("convert", "in.vcf", "a.gfa", "-f", "ref.fa", *options)
    gfa = Gfa("a.gfa")
    kinds = [line[0] for line in Path("a.gfa").read_text().splitlines()]
    assert kinds == sorted(kinds, key="HSLPW".index) and kinds.count("H") == 1
    assert list(gfa.bases) == [str(number + 1) for number in range(len(gfa.bases))]
    assert list(gfa.haplotypes()) == [("REF#0", contig) for contig in "abc"] + [
        (name, contig) for contig in "ab" for name in HAPLOTYPES] + [("S#1", "c"), ("T#1", "c")]
    assert all(edge(*pair) in gfa.links for walk in gfa.walks
               for pair in zip(walk.steps, walk.steps[1:]))
    assert {key: gfa.spell(steps) for key, steps in gfa.haplotypes().items()} == spelled(bases)
    stored = h1("view", "a.h2p", "-O", "gfa.gz", *options).stdout
    assert gzip.decompress(stored) == Path("a.gfa").read_bytes()


def test_the_file_is_in_parts_only_if_it_is_large(bases):
    report = info("a.h2p")
    assert (report["version"], report["parts"], report["paths"]) == ("1.1", 2, 13)
    assert report["bases"] == sum(LENGTHS.values()) + 2 * len(CALLS)
    assert {kind: count for kind, count in report["exceptions"].items() if count} == {
        "missing": 2, "unphased": 1}
    assert h1("view", "a.h2p").stdout == Path("in.vcf").read_bytes()
    h1("convert", "in.vcf", "small.h2p")
    assert info("small.h2p")["version"] == "1.0" and "parts" not in info("small.h2p")


def test_queries_reach_into_every_part(bases):
    done = h1("path", "a.h2p", "S#2", "--fasta", "-r", "b,c")
    assert read_fasta(done.stdout.decode()) == {"S#2#b": spelled(bases)["S#2", "b"]}
    names = [name for name, _ in rows(h1("path", "a.h2p", "--list"))]
    assert names[:4] == ["REF#0#a", "REF#0#b", "REF#0#c", "S#1#a"] and len(names) == 13
    assert [name for name, _ in rows(h1("path", "a.h2p", "--through", "14"))] == ["S#1#c"]
    options = ["-O", "gfa", "-r", "c:1-50,b", "-s", "T"]
    assert h1("view", "a.h2p", *options).stdout == h1("view", "in.vcf", "-f", "ref.fa",
                                                      *options).stdout
    stats = json.loads(h1("stats", "a.h2p", "--json").stdout)
    assert (stats["nodes"], stats["paths"]) == (info("a.h2p")["nodes"], 13)


def test_a_fault_in_the_last_part_leaves_no_output(bases):
    done = h1("view", "in.vcf", "-O", "gfa", "-f", "ref.fa", "--strict", status=1)
    assert done.stdout == b"" and b"2 missing" in done.stderr
    Path("ref.fa").write_text(Path("ref.fa").read_text().replace(bases["c"], "N" * 6 + "\n", 1))
    assert h1("view", "in.vcf", "-O", "gfa", "-f", "ref.fa", status=1).stdout == b""
    assert b"c:7" in h1("convert", "in.vcf", "b.h2p", "-f", "ref.fa", status=1).stderr
    assert not Path("b.h2p").exists()


@pytest.mark.parametrize("section, keeps_directory", [(b"GSEQ", True), (b"GRPH", False)])
def test_recover_keeps_the_bases_of_the_whole_parts(bases, section, keeps_directory):
    data = bytearray(Path("a.h2p").read_bytes())
    data[data.index(section) + 30] ^= 1
    Path("bad.h2p").write_bytes(data if keeps_directory else data[:-20])
    done = h1("recover", "bad.h2p", "saved.h2p", status=None)
    assert done.returncode != 0 and b", on a\n" in done.stderr + done.stdout
    assert h1("view", "saved.h2p").stdout == Path("in.vcf").read_bytes()
    done = h1("path", "saved.h2p", "T#1#b", "--fasta")
    assert read_fasta(done.stdout.decode()) == {"T#1#b": spelled(bases)["T#1", "b"]}
