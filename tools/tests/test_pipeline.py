"""Each threaded path, on more than one block. CI also runs this under ThreadSanitizer."""
from pathlib import Path

from random_vcf import HEADER, records
from support import CASES, h1, run, text_of

TEXT = (HEADER + records(range(1, 18000), padding=8)).encode()
THREADS = ["--threads", 3]


def test_a_matrix_is_the_same_on_one_thread_and_on_three():
    Path("in.vcf.gz").write_bytes(run("bgzip", stdin=TEXT).stdout)
    h1("convert", "in.vcf.gz", "one.h1m", "--threads", 1)
    h1("convert", "in.vcf.gz", "three.h1m", "--verify", *THREADS)
    assert Path("three.h1m").read_bytes() == Path("one.h1m").read_bytes()
    h1("convert", "three.h1m", "out.vcf.gz", *THREADS)
    assert text_of("out.vcf.gz") == TEXT


def test_a_late_error_stops_every_worker():
    lines = TEXT.splitlines(keepends=True)
    lines[9999] = b"chr1\tten\n"
    done = h1("convert", "-", "out.h1m", *THREADS, stdin=b"".join(lines), status=1)
    assert b"line 10000" in done.stderr
    assert list(Path().iterdir()) == []


def test_a_graph_comes_back_on_three_threads():
    graph = CASES / "gfa-p-and-w-lines.gfa"
    h1("convert", graph, "graph.h2p", "--verify", *THREADS)
    h1("convert", "graph.h2p", "out.gfa.gz", *THREADS)
    assert text_of("out.gfa.gz") == graph.read_bytes()
