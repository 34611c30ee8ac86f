"""GFA to .h2p and back."""
import gzip
import random
from pathlib import Path

import pytest
from support import CASES, PROFILES, cases, h1, run, shared_files, text_of

BASE = (b"H\tVN:Z:1.1\nS\t1\tACGT\nS\t2\tT\nL\t1\t+\t2\t+\t0M\n"
        b"P\tp\t1+,2+\t*\nW\ts\t1\tc\t0\t5\t>1>2\n")
ODD_TEXTS = {
    "crlf": BASE.replace(b"\n", b"\r\n"),
    "mixed line ends": BASE.replace(b"\n", b"\r\n", 3),
    "cr": BASE.replace(b"\n", b"\r"),
    "bom": b"\xef\xbb\xbf" + BASE,
    "no final newline": BASE[:-1],
    "blank lines": b"\n" + BASE.replace(b"\n", b"\n \n"),
    "trailing spaces": BASE.replace(b"\n", b" \n"),
    "trailing tabs": BASE.replace(b"\n", b"\t\n"),
    "segments last": b"".join(reversed(BASE.splitlines(True))),
    "trailing comma": BASE.replace(b"2+\t", b"2+,\t"),
    "no overlaps": BASE.replace(b"\t0M", b"").replace(b"\t*", b""),
    "empty paths": BASE + b"P\te\t\t*\nP\tf\t*\t*\nW\te\t0\tc\t*\t*\t*\n",
    "blank sequence": BASE + b"S\t3\t\tLN:i:0\nS\t4\t*\tLN:i:0\nS\t05\tnN.=\n",
    "other records": BASE + b"A\t1\t0\t+\tread\xff\t0\t4\n",
    "many tags": BASE + b"S\t3\tA" + b"\txx:i:1" * 5000 + b"\n",
    "repeated overlaps": BASE + b"L\t2\t+\t1\t+\t0M\nP\tq\t1+,2+,1+,2+\t0M,0M,0M\tx:Z:y\n",
}


def round_trip(source, *options):
    h1("convert", source, "graph.h2p", *options)
    return h1("view", "graph.h2p").stdout


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("source", cases("gfa-*.gfa") + shared_files("data/*.gfa*"))
def test_every_byte_comes_back(source, profile):
    assert round_trip(source, "--profile", profile) == text_of(source)


@pytest.mark.parametrize("name", ODD_TEXTS)
def test_odd_text_is_kept_and_understood(name):
    Path("in.gfa").write_bytes(ODD_TEXTS[name])
    assert round_trip("in.gfa", "--verify") == ODD_TEXTS[name]
    assert h1("path", "graph.h2p", "p", "--fasta").stdout == b">p\nACGTT\n"
    assert h1("path", "graph.h2p", "s#1", "--fasta").stdout == b">s#1#c\nACGTT\n"


def random_gfa(seed):
    rng = random.Random(seed)
    spellings = rng.choice([["{}"], ["s{}", "{}+x", "a,{}", "0{}", "a_long_segment_name_{}"]])
    names = [rng.choice(spellings).format(i + 1) for i in range(rng.randint(1, 30))]

    def step():
        return rng.choice(names), rng.choice("++-")

    def tags():
        choices = ["\tDP:i:1", "\tLN:i:2", f"\tSO:i:{rng.randrange(9)}", "\tRC:i:02"]
        return "".join(rng.sample(choices, rng.randrange(3)))

    lines = []
    for name in names:
        lines.append(f"S\t{name}\t{rng.choice(['*', 'AC', 'acgtN', 'G'])}{tags()}")
        for _ in range(rng.randrange(3)):
            start = step() if rng.random() < 0.2 else (name, "+")
            lines.append("\t".join(["L", *start, *step(), rng.choice(["0M", "0M", "*"])]))
    for i in range(rng.randrange(6)):
        steps = [step() for _ in range(rng.randint(1, 40))]
        if rng.random() < 0.5:
            walk = "".join("<>"[sign == "+"] + name for name, sign in steps)
            line = f"W\ts\t{i}\tc\t{rng.choice(['*', '7', '007'])}\t{rng.randrange(20)}\t{walk}"
        else:
            listed = "".join(name + sign + rng.choice(",,,;") for name, sign in steps)
            line = f"P\tp{i}\t{listed[:-1]}\t*{tags()}"
        lines.insert(rng.randint(0, len(lines)), line)
    if seed % 4 == 0:
        rng.shuffle(lines)
    return "".join(line + "\n" for line in lines).encode()


@pytest.mark.parametrize("seed", range(30))
def test_random_graphs(seed):
    Path("in.gfa").write_bytes(random_gfa(seed))
    assert round_trip("in.gfa", "--profile", PROFILES[seed % 3]) == random_gfa(seed)


def test_paths_beyond_one_batch_and_the_memory_spool():
    steps = b">1>2" * 2000
    text = BASE + b"L\t2\t+\t1\t+\t0M\n" + b"".join(
        b"W\tn%d\t1\tc\t*\t*\t%s\n" % (i, steps[:len(steps) - 2 * i]) for i in range(600))
    Path("in.gfa").write_bytes(text)
    assert round_trip("in.gfa") == text


def test_compressed_input_pipes_and_compressed_output():
    for packed in (BASE, gzip.compress(BASE), run("zstd", "-c", stdin=BASE).stdout):
        h1("convert", "-", "graph.h2p", stdin=packed)
        assert h1("view", "-", stdin=Path("graph.h2p").read_bytes()).stdout == BASE
    h1("convert", "graph.h2p", "out.gfa.gz")
    assert gzip.decompress(Path("out.gfa.gz").read_bytes()) == BASE


def test_changing_the_profile_gives_the_file_that_the_text_gives():
    source = CASES / "gfa-tags-comments.gfa"
    h1("convert", source, "a.h2p", "--profile", "direct")
    h1("convert", "a.h2p", "b.h2p", "--profile", "archive")
    h1("convert", source, "c.h2p", "--profile", "archive")
    assert Path("b.h2p").read_bytes() == Path("c.h2p").read_bytes()


def test_dropped_sequences_leave_their_lengths():
    Path("in.gfa").write_bytes(BASE)
    expected = BASE.replace(b"\tACGT", b"\t*\tLN:i:4").replace(b"\tT\n", b"\t*\tLN:i:1\n")
    assert round_trip("in.gfa", "--drop", "sequences") == expected


@pytest.mark.parametrize("text, status, words", [
    ((CASES / "bad-gfa-undefined-segment.gfa").read_bytes(), 1, ["line 11", "S1#1#g1", "'9'"]),
    ((CASES / "bad-gfa-duplicate-segment.gfa").read_bytes(), 1, ["line 6", "'2'", "line 3"]),
    ((CASES / "bad-gfa-version-2.gfa").read_bytes(), 3, ["line 1", "GFA 2"]),
    (b"S\ta\t4\tACGT\n", 3, ["line 1", "GFA 2"]),
    (BASE + b"L\t1\t+\t7\t+\t0M\n", 1, ["line 7", "'7'"]),
    (BASE + b"L\t1\tx\t2\t+\t0M\n", 1, ["line 7", "orientation"]),
    (BASE + b"L\t1\t+\t2", 1, ["line 7", "ends before"]),
    (BASE + b"P\tq\t1+,2\t*\n", 1, ["line 7", "step 2"]),
    (BASE + b"W\tq\t1\tc\t0\t5\t1+,2+\n", 1, ["line 7", "step 1"]),
    (BASE + b"S\t3\tLN:i:4\n", 1, ["line 7", "tag"]),
    (BASE.replace(b"\t", b" "), 1, ["line 1", "tabs"]),
])
def test_refusals_give_the_line_and_the_cause(text, status, words):
    Path("in.gfa").write_bytes(text)
    message = h1("convert", "in.gfa", "out.h2p", status=status).stderr.decode()
    assert all(word in message for word in ["in.gfa", *words]), message
    assert [path.name for path in Path().iterdir()] == ["in.gfa"]


def test_a_step_without_a_link_is_warned_of_but_a_jump_is_not():
    message = h1("convert", CASES / "gfa-path-step-without-link.gfa", "a.h2p").stderr
    assert b"'3+' to '4+'" in message
    assert h1("convert", CASES / "gfa-jump-containment.gfa", "b.h2p").stderr == b""
