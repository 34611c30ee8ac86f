"""A graph in chunks, read a window at a time, gives the answers of the whole."""
import random

import pytest

from random_graphs import ragged_haplotypes, whole_haplotypes
from support import ROOT, h1, rows, shared


def check_same(gfa, chunk_nodes, regions, haplotype, *options):
    h1("convert", gfa, "chunks.h2p", "--chunk-nodes", chunk_nodes)

    def same(command, *arguments, messages=False):
        whole, chunks = (h1(command, file, *arguments, *options, status=None)
                         for file in (gfa, "chunks.h2p"))
        assert (whole.returncode, whole.stdout) == (chunks.returncode, chunks.stdout), arguments
        if messages:
            assert whole.stderr.replace(str(gfa).encode(), b"chunks.h2p") == chunks.stderr
        return whole

    sites = rows(same("view", "-O", "v", messages=True))
    same("view", "-O", "v", "--nested")
    for region in regions:
        assert same("view", "-r", region).returncode == 0
        same("freq", "-r", region, "--nested")
        same("path", haplotype, "-r", region)
    site = sites[len(sites) // 2]
    allele = ":".join([*site[:2], site[3], site[4].split(",")[0]])
    assert same("context", allele, "--flank", "30").returncode == 0
    same("carriers", site[2])


@pytest.mark.parametrize("seed", range(5))
def test_random_graphs(seed):
    if seed % 2:
        graph = ragged_haplotypes(seed, "ab", sites=150, changes=8, far=seed == 1)
    else:
        graph = whole_haplotypes(seed, sites=150, changes=10, circular=seed == 0)
    chance = random.Random(seed)
    first, second = chance.randint(1, 300), chance.randint(300, 500)
    regions = [f"a:{first}-{first + 20}", f"b:{first},b:{second}-{second + 60},a:1-3"]
    check_same(graph.write(), chance.choice([3, 10, 25]), regions, "B#1")


def test_a_deletion_at_either_end_of_a_whole_path():
    inputs = ROOT / "tools/tests/answers/inputs"
    text = (inputs / "ends.vcf").read_text().replace("1\t.\tG\tT", "1\t.\tGATTACAGGCTT\tT")
    with open("in.vcf", "w") as file:
        file.write(text.replace("40\t.\tT\tA", "37\t.\tTCCT\tT").replace("1|1", "0|1"))
    h1("convert", "in.vcf", "in.gfa", "-f", inputs / "ref.fa")
    check_same("in.gfa", 1, ["c1:2", "c1:40"], "S#1")


@pytest.mark.parametrize("name, regions, haplotype", [
    ("pggb_chr6_C4.gfa", ["chr6:31826000-31826900", "grch38#chr6:32054000-32054500"], "HG00438#1"),
    ("pggb_DRB1-3123.gfa", ["gi|568815592:32589000-32589835"], "gi|345525392"),
    ("mc_micb_kir3dl1.gfa", ["chr6:31355000-31356000,chr19"], "HG01358#2")])
def test_real_graphs(name, regions, haplotype):
    check_same(shared("data/" + name), 40, regions, haplotype)
