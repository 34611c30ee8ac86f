"""Writing, paths, errors, signals, the lazy dataset, and the examples of the docs."""
import functools
import http.server
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import h1fmt
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from support import CASES, ROOT, h1, rows, run, shared

COHORT = ROOT / "libh1fmt/bindings/r/inst/extdata/cohort.vcf"


def random_cohort(records, samples):
    rng = np.random.default_rng(1)
    calls = (rng.random((records, samples, 2)) < rng.random((records, 1, 1)) ** 3).astype(np.int8)
    calls[::7, 0] = -1
    calls[1::9, 1, 1] = 2
    sites = {"contig": np.repeat(["c1", "c2"], records // 2), "position": np.arange(records) + 1,
             "ref": ["A"] * records, "alt": ["C,G" if i % 9 == 1 else "C" for i in range(records)]}
    return {"samples": [f"S{i}" for i in range(samples)], "sites": sites, "genotypes": calls}


def test_bcftools_reads_what_is_written():
    sites = {"contig": ["c", "c"], "position": [3, 9], "id": ["rs1", None], "ref": ["A", "G"],
             "alt": [["C", "T"], ["A", ""]]}
    calls = [[[0, 2], [1, -2]], [[-1, -1], [1, 0]]]
    for name in ("a.h1m", "a.bcf"):
        h1fmt.write(name, ["x", "é"], sites, calls, phased=[[True, True], [False, False]])
        assert rows(run("bcftools", "query", "-f", r"%ID %ALT[ %SAMPLE=%GT]\n",
                        stdin=h1("view", name).stdout)) == [["rs1 C,T x=0|2 é=1"],
                                                            [". A x=./. é=1/0"]]
    h1fmt.validate("a.h1m")


@pytest.mark.parametrize("change", [
    {"samples": ["x", "x"]}, {"samples": ["x", "a\tb"]}, {"samples": ["x"]},
    {"genotypes": np.full((2, 2, 2), 3)}, {"genotypes": np.full((2, 2, 2), 0.5)},
    {"genotypes": np.full((2, 2, 2), 2**32)}, {"sites": {"contig": ["c", "c"]}},
    {"phased": "False"}, {"phased": np.full((2, 2), np.nan)}, {"phased": np.full((2, 2), -1)}])
def test_what_cannot_be_written_leaves_no_file(change):
    with pytest.raises(h1fmt.UsageError):
        h1fmt.write("a.h1m", **{**random_cohort(2, 2), **change})
    assert not list(Path().iterdir())


def test_fields_have_their_declared_types():
    file = h1fmt.open(COHORT)
    assert file.field("DP").tolist() == [[7, 9, 5], [-1, 12, -1], [-1, -1, -1]]
    assert file.field("AD", "chrX", "S1").tolist() == [[[0, 3]]]
    assert file.field("INFO/DP").tolist() == [21, -1, 8]
    assert file.field("DB").tolist() == [True, False, False]
    assert file.field("GENE").tolist() == [".", "ABC", "."]
    assert file.field("AD", "chr1:5", dtype=str).tolist() == [["4,3,0", "0,5,4", "5,0,0"]]
    assert_array_equal(file.field("INFO/DP", dtype=float), [21, np.nan, 8])
    assert file.genotypes("chr1:50-55").shape[:2] == (0, 3)
    with pytest.warns(h1fmt.InputWarning, match="chr1:15"):
        assert np.isnan(file.field("GENE", dtype=float)).all()


def test_paths_are_those_of_the_text():
    path = Path("a.gfa")
    path.write_text("S\ta\tAC\nS\tb\tGGT\nS\tc\tT\nL\ta\t+\tb\t-\t0M\nL\ta\t+\tc\t+\t0M\n"
                    "P\tp\ta+,b-\t*\nP\tq\tc-,a-\t*\n")
    lines = [line.split("\t") for line in path.read_text().splitlines()]
    bases = {line[1] + "+": line[2] for line in lines if line[0] == "S"}
    bases |= {step[:-1] + "-": text.translate(str.maketrans("ACGT", "TGCA"))[::-1]
              for step, text in bases.items()}
    steps = {line[1]: line[2].split(",") for line in lines if line[0] == "P"}
    h1fmt.convert(path, "a.h2p")
    for file in map(h1fmt.open, (path, "a.h2p")):
        assert file.paths == ["p", "q"]
        for name, expected in steps.items():
            assert file.steps(name) == expected
            assert file.sequence(name) == "".join(bases[step] for step in expected)


def test_errors_and_warnings_are_pythons_own():
    with pytest.raises(FileNotFoundError, match="none.h1m"):
        h1fmt.open("none.h1m")
    with pytest.raises(ValueError, match="line 6"):
        h1fmt.convert(CASES / "bad-vcf-gt-beyond-alt.vcf", "a.h1m")
    with pytest.raises(h1fmt.UsageError, match="colour"):
        h1fmt.convert(COHORT, "a.h1m", colour="red")
    with pytest.warns(h1fmt.InputWarning, match="S9") as seen:
        h1fmt.convert(COHORT, "a.h1m", samples=["S2", "S9"], force_samples=True)
    assert seen[0].filename == __file__
    with h1fmt.open("a.h1m") as file:
        assert pickle.loads(pickle.dumps(file)).samples == ["S2"]
        for call in (lambda: file.genotypes(samples="S1"), lambda: file.field("XY"),
                     lambda: file.carriers("rs9"), lambda: file.sites("chr9")):
            with pytest.raises(h1fmt.InputError, match="there is no"):
                call()
    with pytest.raises(ValueError, match="closed"):
        file.sites()
    with pytest.raises(h1fmt.UnsupportedError), pytest.MonkeyPatch.context() as patch:
        patch.setenv("H1_LIMITS", "haplotypes=1")
        h1fmt.open("a.h1m").genotypes()


def test_a_url_opens():
    h1fmt.convert(COHORT, "a.h1m")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=os.getcwd())
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        file = h1fmt.open(f"http://127.0.0.1:{server.server_port}/a.h1m")
        assert file.carriers("chr1:5:T:A") == ["S1#1", "S2#1"]
        server.shutdown()


def test_another_thread_runs_meanwhile_and_ctrl_c_interrupts():
    """The conversion reads a pipe that a Python thread fills, without end."""
    script = r"""
import h1fmt, os, threading
os.mkfifo("pipe")
def fill():
    with open("pipe", "w") as pipe:
        pipe.write("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n")
        for rounds in range(10**9):
            pipe.write("c\t1\t.\tA\tC\t.\t.\t.\n" * 50000)
            if rounds == 3:
                print(flush=True)
threading.Thread(target=fill, daemon=True).start()
try:
    h1fmt.convert("pipe", "a.h1m", threads=1)
except KeyboardInterrupt:
    os._exit(42)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
        try:
            assert child.stdout.readline() == b"\n"
            time.sleep(0.1)
            child.send_signal(signal.SIGINT)
            assert child.wait(60) == 42
        finally:
            child.kill()
    assert [path.name for path in Path().iterdir()] == ["pipe"]


@pytest.mark.parametrize("source", ["random", "kgp3_chr22_16Mb.vcf.gz"])
def test_sgkit_on_a_cluster_counts_as_h1_freq_does(source):
    sgkit = pytest.importorskip("sgkit")
    from dask.distributed import Client, LocalCluster

    if source == "random":
        h1fmt.write("a.h1m", **random_cohort(20000, 30), phased=True)
    else:
        h1fmt.convert(shared(f"data/{source}"), "a.h1m")
    dataset = h1fmt.open("a.h1m").to_xarray()
    blocks = re.search(rb"blocks +(\d+)", h1("info", "a.h1m").stdout)
    assert len(dataset.call_genotype.chunks[0]) == int(blocks[1])
    assert source != "random" or int(blocks[1]) >= 3
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1",
                      dashboard_address=None) as cluster, Client(cluster) as client:
        assert len(set(client.run(os.getpid).values()) - {os.getpid()}) == 2
        stats = sgkit.variant_stats(dataset)[[
            "variant_position", "variant_allele", "variant_allele_count", "variant_allele_total"
        ]].compute()
    counted = rows(h1("freq", "a.h1m"))
    assert [[int(row[1]), row[4], int(row[5]), int(row[6])] for row in counted] == [
        [position, alt, count, total] for position, alleles, counts, total in zip(
            *(stats[name].values for name in stats))
        for alt, count in zip(alleles[1:], counts[1:]) if alt]


def test_the_lazy_dataset_has_the_files_arrays():
    pytest.importorskip("xarray")
    file = h1fmt.open(COHORT)
    dataset = file.to_xarray(samples=["S3", "S1"], fields=["AD", "INFO/DP", "GENE"]).compute()
    assert dataset.contig_id.values[dataset.variant_contig].tolist() == ["chr1", "chr1", "chrX"]
    assert dataset.variant_allele.values.tolist() == [
        ["T", "A", "C"], ["G", "C", ""], ["A", "G", ""]]
    assert_array_equal(dataset.call_genotype, file.genotypes()[:, [2, 0]])
    assert_array_equal(dataset.call_AD, file.field("AD")[:, [2, 0]])
    assert dataset.variant_DP.values.tolist() == [21, -1, 8]
    assert file.to_xarray("chr1:50-55").compute().sizes["variants"] == 0


def test_the_examples_of_the_docs_run(monkeypatch):
    pytest.importorskip("sgkit")
    monkeypatch.setenv("MPLBACKEND", "agg")
    h1("convert", COHORT, "cohort.vcf.gz")
    h1("convert", CASES / "gfa-pansn-names.gfa", "graph.h2p")
    page = (ROOT / "docs/python.md").read_text()
    examples = re.findall(r"^```python\n(.*?)^```", page, re.M | re.S)
    assert b"['S1#1', 'S2#1']" in run(sys.executable, "-c", "\n".join(examples)).stdout
    assert Path("pca.png").read_bytes().startswith(b"\x89PNG")


def test_the_principal_components_see_neither_missing_calls_nor_sex(monkeypatch):
    """One population. Half lack a fifth of their calls, and every other is haploid on c2."""
    monkeypatch.setenv("MPLBACKEND", "agg")
    rng, cohort = np.random.default_rng(2), random_cohort(12000, 100)
    calls = (rng.random((12000, 100, 2)) < rng.uniform(0.2, 0.8, (12000, 1, 1))).astype(np.int8)
    calls[:, :50][rng.random((12000, 50)) < 0.2] = -1
    calls[11000:, ::2, 1] = -2
    calls[:9000] = 0
    h1fmt.write("cohort.h1m", **cohort | {"genotypes": calls}, phased=False)
    assert next(h1fmt.open("cohort.h1m").blocks()).rows().nnz == 0
    page, names = (ROOT / "docs/python.md").read_text(), {}
    exec(re.findall(r"^```python\n(.*?)^```", page, re.M | re.S)[-1], names)
    for group in (np.arange(100) < 50, np.arange(100) % 2):
        assert abs(np.corrcoef(names["vectors"][:, -1], group)[0, 1]) < 0.4


@pytest.mark.filterwarnings("error")
def test_a_phase_is_not_invented_in_silence():
    sites = {"contig": ["c"], "position": [1], "ref": ["A"], "alt": ["C"]}
    h1fmt.write("a.vcf", ["x", "y", "z"], sites, [[[1, 1], [1, -2], [-1, -1]]])
    h1fmt.write("a.vcf", ["x"], sites, [[[1, 0]]], phased=True)
    with pytest.warns(h1fmt.InputWarning, match="phased="):
        h1fmt.write("a.vcf", ["x"], sites, [[[1, 0]]])
    assert Path("a.vcf").read_text().endswith("\t1|0\n")
