"""Files by URL, from a server on loopback that can be told to behave badly."""
import gzip
import re
import select
import ssl
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from os import environ
from pathlib import Path

import pytest

from random_vcf import HEADER, records
from support import h1, run

SHARDS = [records(range(100 * i, 100 * i + 100), padding=1000, seed=i) for i in range(24)]
MIB = 1 << 20
# Copies of the first shard, which make the file much larger than any request.
FILLERS = 60
SMALL = (HEADER + SHARDS[0]).encode()
REGION = ["-H", "-r", "chr1:1200-1299"]
# More than htslib reads before it can hang up, which is up to 128 KiB.
IN_FLIGHT = 192 << 10


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def log_message(self, *_):
        pass

    def reply(self, status, body, headers=()):
        self.send_response(status)
        for name, value in [*headers, ("Content-Length", len(body))]:
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def do_GET(self):
        server, self.close_connection = self.server, True
        data = server.files.get(self.path.partition("?")[0])
        server.requests += 1
        server.log.append((time.monotonic(), self.headers.get("Range")))
        if server.requests in server.turns_away:
            return self.reply(server.status, b"<Error>Not now</Error>", server.advice())
        if server.requests == server.stalls_before:
            server.has_ended.wait()
        if self.path.startswith("/bucket/"):
            signature = self.headers.get("Authorization", "")
            if "Credential=dummy/" not in signature:
                return self.reply(403, b"")
            if f"/{server.region}/" not in signature:
                return self.reply(400, f"<Error><Region>{server.region}</Region></Error>".encode())
        if self.path == "/moved":
            return self.reply(302, b"", [("Location", "/a.h1m")])
        if data is None:
            return self.reply(404, b"")
        asked = server.takes_ranges and re.match(r"bytes=(\d+)-(\d*)",
                                                 self.headers.get("Range", ""))
        if asked and int(asked[1]) >= len(data):
            return self.reply(416, b"", [("Content-Range", f"bytes */{len(data)}")])
        self.send_response(206 if asked else 200)
        if asked:
            first, last = int(asked[1]), min(int(asked[2] or len(data)), len(data) - 1)
            self.send_header("Content-Range", f"bytes {first}-{last}/{len(data)}")
            data = data[first:last + 1]
        if server.states_length:
            self.send_header("Content-Length", len(data))
        self.end_headers()
        if server.requests == server.stalls_within:
            self.wfile.write(data[:len(data) // 2])
            server.has_ended.wait()
        self.send_body(server.spoil(data, bool(asked and asked[2])), bool(asked))

    def send_body(self, body, is_range):
        """Loopback would swallow a whole file at once, so give the client time to hang up."""
        try:
            self.wfile.write(body[:IN_FLIGHT])
            has_left = (not is_range and len(body) > IN_FLIGHT
                        and select.select([self.connection], [], [], self.server.patience)[0])
            self.server.sent += IN_FLIGHT if has_left else len(body)
            if not has_left:
                self.wfile.write(body[IN_FLIGHT:])
        except OSError:
            pass


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    names = [folder / f"{i}.h1m" for i in range(len(SHARDS))]
    for name, shard in zip(names, SHARDS):
        h1("convert", "-", name, "--profile", "direct", stdin=(HEADER + shard).encode())
    matrix = h1("concat", "-o", "-", *names, *names[:1] * FILLERS).stdout
    return {"/a.h1m": matrix, "/bucket/a.h1m": matrix, "/a.vcf": SMALL,
            "/tiny.h1m": h1("convert", "-", "-", "-Oh1m", stdin=HEADER.encode()).stdout,
            "/a.vcf.gz": gzip.compress(SMALL), "/a.vcf.bgz": run("bgzip", stdin=SMALL).stdout}


class Server(ThreadingHTTPServer):
    takes_ranges = states_length = True
    sent = patience = requests = stalls_before = stalls_within = 0
    region = "us-east-1"
    # The numbers of the requests that get `status`.
    turns_away, status = (), 503

    def advice(self):
        return []

    def ranges(self):
        """Takes what has been asked for so far, and starts counting again."""
        asked, self.log, self.requests = [wanted for _, wanted in self.log], [], 0
        return asked

    def waits(self):
        return [later[0] - earlier[0] for earlier, later in zip(self.log, self.log[1:])]

    def spoil(self, body, is_window):
        return body

    def view(self, path, *options, scheme="http", key="dummy", timeout=60, user="", **checks):
        """With no proxy, and none of the user's own credentials."""
        host = f"127.0.0.1:{self.server_port}"
        settings = {name: value for name, value in environ.items()
                    if name.endswith(("SAN_OPTIONS", "LD_LIBRARY_PATH", "HTS_PATH"))}
        settings.update(HOME=str(Path.cwd()), HTS_S3_HOST=host, HTS_S3_ADDRESS_STYLE="path",
                        AWS_ACCESS_KEY_ID=key, AWS_SECRET_ACCESS_KEY="dummy",
                        CURL_CA_BUNDLE="certificate.pem", H1_TIMEOUT=str(timeout))
        # With a key in an S3 URL, htslib would ignore HTS_S3_HOST and go to Amazon.
        url = "s3+http://bucket" if scheme == "s3" else f"{scheme}://{user}{host}"
        return h1("view", url + path, *options, env=settings, **checks)


@pytest.fixture
def server(files):
    with Server(("127.0.0.1", 0), Handler) as served:
        served.files, served.has_ended, served.log = dict(files), threading.Event(), []
        threading.Thread(target=served.serve_forever, args=(0.01,), daemon=True).start()
        yield served
        served.has_ended.set()
        served.shutdown()


@pytest.mark.parametrize("scheme, path, region", [
    ("http", "/a.h1m", None), ("http", "/moved", None), ("s3", "/a.h1m", "us-east-1"),
    ("s3", "/a.h1m", "eu-west-2")])
def test_a_region_fetches_a_small_part(server, scheme, path, region):
    server.patience, server.region = 20, region
    assert server.view(path, *REGION, scheme=scheme).stdout.decode() == SHARDS[12]
    # From 1.23 on, htslib reads S3 in parts of 1 MiB.
    assert server.sent < len(server.files["/a.h1m"]) / (3 if scheme == "s3" else 10)


def test_https(server):
    run("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", "key.pem", "-out",
        "certificate.pem", "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("certificate.pem", "key.pem")
    server.socket = context.wrap_socket(server.socket, server_side=True)
    assert server.view("/a.h1m", *REGION, scheme="https").stdout.decode() == SHARDS[12]


@pytest.mark.parametrize("threads", [1, 3])
def test_whole_files(server, threads):
    done = server.view("/a.h1m", "--threads", threads)
    assert (done.stdout.decode(), done.stderr) == (HEADER + "".join(SHARDS + SHARDS[:1] * FILLERS),
                                                   b"")
    # A thread that reads ahead of its turn starts a run of requests of its own.
    assert threads > 1 or server.requests < 10
    assert server.view("/tiny.h1m").stdout.decode() == HEADER


@pytest.mark.parametrize("takes_ranges, states_length", [(False, True), (True, False),
                                                         (False, False)])
def test_a_simpler_server_gives_the_same_answers(server, takes_ranges, states_length):
    server.takes_ranges, server.states_length = takes_ranges, states_length
    done = server.view("/a.h1m", *REGION)
    assert done.stdout.decode() == SHARDS[12] and b"all of it is downloaded" in done.stderr
    assert server.view("/a.vcf.gz").stdout == SMALL
    if takes_ranges or states_length:
        assert server.view("/a.vcf").stdout == SMALL
    else:
        assert b"does not confirm" in server.view("/a.vcf", status=4).stderr


@pytest.mark.parametrize("takes_ranges", [True, False])
@pytest.mark.parametrize("states_length", [True, False])
@pytest.mark.parametrize("path, kept", [
    ("/a.vcf", SMALL.index(b"chr1\t70\t")), ("/a.vcf.gz", 70000), ("/a.vcf.bgz", -28),
    ("/a.h1m", 50000)])
def test_a_dropped_connection_is_an_error(server, takes_ranges, states_length, path, kept):
    """Even where it ends between two lines, or between two BGZF blocks."""
    server.takes_ranges, server.states_length = takes_ranges, states_length
    server.spoil = lambda body, _: body[:kept]
    done = server.view(path, "-o", "out.vcf", status=None)
    assert done.returncode in ([4] if states_length or path == "/a.vcf" else [1])
    assert path.encode() in done.stderr and not Path("out.vcf").exists()


def test_a_dropped_range_is_asked_for_again(server):
    dropped = set()

    def drop_once(body, is_window):
        is_new = is_window and body not in dropped
        dropped.add(body)
        return body[:len(body) // 2] if is_new else body

    server.spoil = drop_once
    done = server.view("/a.h1m", *REGION)
    assert (done.stdout.decode(), done.stderr) == (SHARDS[12], b"")


def test_bytes_from_the_wrong_place_are_an_error(server):
    matrix = server.files["/a.h1m"]
    server.spoil = lambda body, _: body if matrix.endswith(body) else matrix[:len(body)]
    assert server.view("/a.h1m", *REGION, status=1).stdout == b""


def test_a_missing_or_forbidden_file(server):
    assert b"No such file" in server.view("/none.h1m", status=4).stderr
    assert b"Permission denied" in server.view("/a.h1m", scheme="s3", key="x", status=4).stderr


@pytest.mark.parametrize("size", [MIB - 1, MIB, MIB + 1])
def test_text_that_ends_with_one_of_s3s_parts(server, size):
    text = SMALL.replace(b"PAD=", b"PAD=" + b"0" * (size - len(SMALL)), 1)
    server.files["/bucket/a.vcf"] = text
    assert server.view("/a.vcf", scheme="s3").stdout == text


@pytest.mark.parametrize("when", ["stalls_before", "stalls_within"])
@pytest.mark.parametrize("path, request_number", [("/a.vcf", 1), ("/a.h1m", 2), ("/a.h1m", 3)])
def test_a_stalled_server_times_out(server, when, path, request_number):
    setattr(server, when, request_number)
    done = server.view(path, "-o", "out.vcf", timeout=0.2, status=4)
    assert b"timed out" in done.stderr and not Path("out.vcf").exists()


@pytest.mark.parametrize("scheme, status", [
    ("http", 408), ("http", 429), ("http", 500), ("http", 503), ("s3", 429), ("s3", 500),
    ("s3", 503)])
def test_each_busy_request_is_made_again(server, scheme, status):
    server.view("/a.h1m", *REGION, scheme=scheme)
    usual = server.ranges()
    assert len(usual) >= 3
    server.turns_away, server.status = range(1, 100, 2), status
    done = server.view("/a.h1m", *REGION, scheme=scheme)
    assert (done.stdout.decode(), done.stderr) == (SHARDS[12], b"")
    assert min(server.waits()[::2]) >= 0.25
    assert server.ranges() == [wanted for wanted in usual for _ in range(2)]


@pytest.mark.parametrize("path, options, text", [
    ("/a.h1m", REGION, SHARDS[12].encode()), ("/a.vcf", [], SMALL)], ids=["copy", "end"])
def test_a_busy_server_that_states_no_length(server, path, options, text):
    """The second request is for the whole file, or asks whether the text has ended."""
    server.states_length, server.turns_away = False, [2]
    assert server.view(path, *options).stdout == text
    assert server.requests == 3


def test_text_from_s3_survives_a_busy_part(server):
    text = SMALL.replace(b"PAD=", b"PAD=" + b"0" * 2 * MIB, 1)
    server.files["/bucket/a.vcf"], server.turns_away = text, [1, 3]
    assert server.view("/a.vcf", scheme="s3").stdout == text


@pytest.mark.parametrize("request_number, as_date", [(1, False), (2, True), (3, False)])
def test_retry_after_is_heeded(server, request_number, as_date):
    server.turns_away, server.status = [request_number], 429
    server.advice = lambda: [
        ("Retry-After", formatdate(time.time() + 3, usegmt=True) if as_date else 1)]
    assert server.view("/a.h1m", *REGION).stdout.decode() == SHARDS[12]
    assert server.waits()[request_number - 1] >= 1


def test_too_long_a_retry_after_fails_at_once(server):
    server.turns_away, server.advice = [2], lambda: [("Retry-After", 100)]
    error = server.view("/a.h1m", status=4).stderr
    assert b"HTTP 503" in error and b"wait of 100 s" in error and server.requests == 2


@pytest.mark.parametrize("scheme", ["http", "s3"])
def test_waits_grow_until_the_time_is_up(server, scheme):
    server.turns_away = range(2, 100)
    error = server.view("/a.h1m", scheme=scheme, timeout=2, status=4).stderr
    assert b"HTTP 503" in error and b"gave up" in error and b"downloaded" not in error
    waits = server.waits()[1:]
    assert waits[1] >= 0.5 and len(waits) <= 4 and sum(waits) > 1.5


@pytest.mark.parametrize("status", [400, 403, 404])
@pytest.mark.parametrize("request_number", [1, 3])
def test_a_refusal_is_final(server, status, request_number):
    server.turns_away, server.status = [request_number], status
    assert f"HTTP {status}".encode() in server.view("/a.h1m", *REGION, status=4).stderr
    assert server.requests == request_number


def test_s3_that_ignores_ranges_is_read_once(server):
    server.takes_ranges, server.turns_away, server.status = False, [4], 404
    assert server.view("/a.h1m", *REGION, scheme="s3").stdout.decode() == SHARDS[12]


def test_a_server_that_refuses_ranges_gives_the_whole_file(server):
    server.turns_away, server.status = [2], 400
    assert server.view("/a.h1m", *REGION).stdout.decode() == SHARDS[12]
    assert server.ranges()[2:] == [None]


@pytest.mark.parametrize("scheme", ["http", "s3"])
@pytest.mark.parametrize("path, trouble", [
    ("/none.h1m", {}), ("/a.h1m", {"turns_away": range(2, 100)}), ("/a.h1m", {"stalls_before": 2}),
    ("/a.h1m", {"takes_ranges": False, "turns_away": range(9, 100)}),
    ("/a.h1m", {"spoil": lambda body, _: body[:-1] + b"?"}),
    ("/a.vcf", {"files": {"/a.vcf": b"text", "/bucket/a.vcf": b"text"}})])
def test_messages_keep_a_urls_secrets(server, scheme, path, trouble):
    vars(server).update(trouble)
    error = server.view(path + "?signature=SECRET", *REGION, scheme=scheme, user="me:SECRET@",
                        timeout=0.3, status=None).stderr
    assert path.encode() in error and b"SECRET" not in error
