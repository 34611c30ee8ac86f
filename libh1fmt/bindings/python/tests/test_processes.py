"""A reader in another process, or at a later time: replaced files, pickles and forks."""
import http.server
import multiprocessing
import os
import pickle
import threading
import time
from pathlib import Path

import h1fmt
import pytest


def write(path, allele):
    sites = {"contig": ["c"], "position": [1], "ref": ["A"], "alt": ["C"]}
    h1fmt.write(path, ["A", "B"], sites, [[[allele], [0]]])


def write_graph(path, allele):
    Path(path).write_text("S\t1\tA\nS\t2\tC\nS\t3\tG\nS\t4\tT\n" + "".join(
        f"L\t{a}\t+\t{b}\t+\t0M\n" for a, b in ("12", "13", "24", "34"))
        + f"P\tR#1#c\t1+,2+,4+\t*\nP\tA#1#c\t1+,{2 + allele}+,4+\t*\nP\tB#1#c\t1+,3+,4+\t*\n")


class Handler(http.server.BaseHTTPRequestHandler):
    """Serves ranges of the working folder's files, and holds one request when it is told to."""

    def log_message(self, *_):
        pass

    def do_GET(self):
        if self.server.holds_next:
            self.server.holds_next = False
            self.server.is_holding.set()
            self.server.may_go_on.wait()
        data = Path(self.path[1:].partition("?")[0]).read_bytes()
        first, _, last = self.headers.get("Range", "bytes=0-")[6:].partition("-")
        part = data[int(first):int(last or len(data)) + 1]
        self.send_response(206 if "Range" in self.headers else 200)
        self.send_header("Content-Range", f"bytes {first}-{int(first) + len(part) - 1}/{len(data)}")
        self.send_header("Content-Length", len(part))
        self.end_headers()
        self.wfile.write(part)


@pytest.fixture
def server():
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as made:
        made.holds_next = False
        made.is_holding, made.may_go_on = threading.Event(), threading.Event()
        made.url = f"http://127.0.0.1:{made.server_port}/"
        threading.Thread(target=made.serve_forever, args=[0.01], daemon=True).start()
        yield made
        made.may_go_on.set()
        made.shutdown()


@pytest.mark.parametrize("is_remote", [False, True])
@pytest.mark.parametrize("name", ["a.h1m", "a.vcf", "a.gfa"])
def test_a_replaced_file_is_noticed(server, name, is_remote):
    make, path = write_graph if name == "a.gfa" else write, server.url * is_remote + name
    make(name, 0)
    old, status = h1fmt.open(path), os.stat(name)
    saved, before = pickle.dumps(old), old.to_xarray(samples="A").call_genotype
    assert before.values.tolist() == [[[0]]]
    unread = h1fmt.open(path, samples="A").to_xarray().call_genotype
    make(name, 0)
    assert pickle.loads(saved).samples == old.samples
    make(name, 1)
    os.utime(name, ns=(status.st_atime_ns, status.st_mtime_ns))
    after = h1fmt.open(path).to_xarray(samples="A").call_genotype
    assert after.data.name != before.data.name and after.values.tolist() == [[[1]]]
    for read in (lambda: pickle.loads(saved), lambda: pickle.loads(pickle.dumps(old)),
                 unread.compute, lambda: old.to_xarray().call_genotype.values):
        with pytest.raises(h1fmt.InputError, match="has changed"):
            read()


def test_a_replaced_list_is_noticed():
    write("a.h1m", 1)
    saved = []
    for sample, allele in (("A", 1), ("B", 0)):
        Path("list").write_text(sample + "\n")
        file = h1fmt.open("a.h1m", samples_file="list")
        assert file.to_xarray().call_genotype.values.tolist() == [[[allele]]]
        saved.append(pickle.dumps(file))
    with pytest.raises(h1fmt.InputError, match="has changed"):
        pickle.loads(saved[0])


def test_a_pickle_without_a_checksum_loads():
    write("a.h1m", 1)
    saved = b"ch1fmt._file\nFile\n)\x81(Va.h1m\n(Vthreads\nV1\nltb."
    assert pickle.loads(saved).dosages().tolist() == [[1, 0]]


def test_a_urls_secrets_are_not_shown(server):
    write("a.h1m", 1)
    file = h1fmt.open(server.url.replace("//", "//me:secret@") + "a.h1m?signature=secret")
    texts = [repr(file), repr(dict(file.to_xarray().call_genotype.data.dask))]
    file.close()
    write("a.h1m", 0)
    for call in (file.sites, lambda: pickle.loads(pickle.dumps(file))):
        with pytest.raises(h1fmt.Error) as error:
            call()
        texts.append(str(error.value))
    assert "a.h1m" in texts[0] and "secret" not in "".join(texts)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["a.gfa", "a.h1m"])
def test_a_child_that_is_forked_beside_a_reading_thread(server, name):
    if name == "a.gfa":
        write_graph(name, 1)
    else:
        # The IDs make it larger than what is fetched to open it.
        Path("a.vcf").write_text("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n" + "".join(
            f"c\t{at}\t{os.urandom(40).hex()}\tA\tC\t.\t.\t.\n" for at in range(1, 20001)))
        h1fmt.convert("a.vcf", name, profile="direct")
    file, expected = h1fmt.open(server.url + name), list(h1fmt.open(name).sites()["id"])

    def check():
        assert list(file.sites()["id"]) == expected

    server.holds_next = True
    thread = threading.Thread(target=check)
    thread.start()
    assert server.is_holding.wait(30)
    time.sleep(0.05)
    child = multiprocessing.get_context("fork").Process(target=check)
    child.start()
    child.join(30)
    child.kill()
    server.may_go_on.set()
    thread.join()
    assert child.exitcode == 0
