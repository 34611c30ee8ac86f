"""Programs that use htslib give the same answers on `h1m:FILE` as on a BCF made by bcftools."""
import importlib.util
import os
import random
import re
import shutil
import sys
from pathlib import Path

import pytest

from bcf_support import printed, vcf
from support import H1, ROOT, h1, rows, run, shared
from test_examples import prepared  # noqa: F401

PLUGIN = Path(H1).parent / "htslib/hfile_h1m.so"
# Declared in another order than they come, and one without records.
CONTIGS = {"far": (1500, 1_300_000), "one": (1, 9), "dense": (2500, 30), "few": (4, 50_000),
           "last": (700, 2000)}
SAMPLES = 100


@pytest.fixture(autouse=True)
def plugin(monkeypatch):
    if b"san_init" in PLUGIN.read_bytes():
        pytest.skip("other programs cannot load a plugin that has a sanitizer")
    monkeypatch.setenv("HTS_PATH", f"{PLUGIN.parent}:")


def needs_modules(*names):
    missing = [name for name in names if not importlib.util.find_spec(name)]
    return pytest.mark.skipif(bool(missing), reason=f"needs Debian's python3-{' '.join(missing)}")


def make_lines(rng):
    calls = [" ".join(rng.choices(["0|0", "0|1", "./.", "1"], [30, 5, 1, 1], k=SAMPLES))
             for _ in range(50)]
    for contig, (records, step) in CONTIGS.items():
        position = 1
        for i in range(records):
            position += rng.randrange(step)
            end = f"END={position + rng.randrange(400 * step)}"
            alt, info = rng.choices([("T", "."), ("<DEL>", end), ("A[far:5[", end)], [500, 1, 1])[0]
            yield f"{contig} {position} {contig}{i} A {alt} . . {info} GT {rng.choice(calls)}"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Two cohorts that share most sites, each as .bcf and as an .h1m of uneven blocks."""
    folder, rng = tmp_path_factory.mktemp("plugin"), random.Random(5)
    lines = list(make_lines(rng))
    contigs = ["unused", *sorted(CONTIGS)]
    for name, own in [("a", lines), ("b", rng.sample(lines, 4000))]:
        own = own if name == "a" else sorted(own, key={v: i for i, v in enumerate(lines)}.get)
        cuts = [0, 1, 1490, 1700, 3990, len(own)]
        texts = [vcf(own[begin:end], SAMPLES, contigs=contigs).replace(b"\ts", f"\t{name}".encode())
                 for begin, end in [*zip(cuts, cuts[1:]), (0, len(own))]]
        for i, text in enumerate(texts[:-1]):
            h1("convert", "-", folder / f"{i}.h1m", stdin=text)
        h1("concat", *(folder / f"{i}.h1m" for i in range(5)), "-o", folder / f"{name}.h1m")
        run("bcftools", "view", "--no-version", "-Ob", "-o", folder / f"{name}.bcf",
            stdin=texts[-1])
        run("bcftools", "index", folder / f"{name}.bcf")
    return folder


def random_regions(seed, count):
    rng = random.Random(seed)
    for contig in rng.choices(list(CONTIGS), [5, 1, 5, 1, 3], k=count):
        records, step = CONTIGS[contig]
        first = rng.randrange(1, records * step * 6 // 10 + 2)
        yield f"{contig}:{first}-{first + rng.choice([0, step, 20 * step])}"


def same(folder, *command, alias=""):
    """`@a` stands for a file. Returns the output."""
    ours, theirs = (run(*(re.sub("^@(.)", form, str(word)) for word in command)).stdout
                    for form in [rf"h1m:{folder}/\1.h1m{alias}", rf"{folder}/\1.bcf"])
    assert ours == theirs and os.listdir() == []
    return ours


@pytest.mark.parametrize("threads", [0, 2])
@pytest.mark.parametrize("command", [
    "view --no-version @a", "view -H @a -r last,one,unused,few,far",
    "view -H -s a7,a2 @a -r " + ",".join(random_regions(1, 150)),
    "merge --no-version @a @b -r few,last,far:1-99999999", "isec -n=2 @a @b",
], ids=["view", "contigs", "regions", "merge", "isec"])
def test_bcftools(files, command, threads):
    assert same(files, "bcftools", *command.split(), "--threads", threads).count(b"\n") > 500


def test_query_and_counts(files):
    regions = ",".join(random_regions(2, 30))
    assert same(files, "bcftools", "query", "-f", r"%ID %END[ %GT]\n", "@a", "-r", regions)
    assert b"dense\t.\t2500\n" in same(files, "bcftools", "index", "-s", "@a", alias=".bcf")
    assert same(files, "bcftools", "index", "-n", "@a", alias=".bcf") == b"4705\n"


@needs_modules("pysam", "cyvcf2")
def test_pysam_and_cyvcf2(files):
    script = """if True:
        import sys, cyvcf2, pysam
        first, second = pysam.VariantFile(sys.argv[1], threads=2), cyvcf2.VCF(sys.argv[1])
        print([record.id for record in first], [record.ID for record in second])
        for region in sys.argv[2:]:
            print([(record.id, record.samples[3]["GT"]) for record in first.fetch(region=region)])
            print([(record.ID, record.num_het) for record in second(region)])
    """
    found = same(files, sys.executable, "-c", script, "@a", *random_regions(3, 40), alias=".bcf")
    assert found.count(b"('dense") > 100


@pytest.mark.skipif(not shutil.which("shapeit4"), reason="needs Debian's shapeit4")
def test_shapeit4(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shapeit4")
    panel = shared("data/kgp3_chr22_16Mb.vcf.gz")
    names = run("bcftools", "query", "-l", panel).stdout.decode().split()
    for name, kept in [("a", names[4:60]), ("b", names[:4])]:
        h1("view", panel, "-s", ",".join(kept), "-r", "22:16050000-16120000", "-W",
           "-o", folder / f"{name}.bcf")
    h1("convert", folder / "a.bcf", folder / "a.h1m")
    phased = []
    for reference in [f"h1m:{folder}/a.h1m", folder / "a.bcf"]:
        run("shapeit4", "--input", folder / "b.bcf", "--reference", reference, "--region", "22",
            "--mcmc-iterations", "1b,1p,1m", "--output", "out.vcf")
        phased.append(printed(Path("out.vcf").read_bytes()))
    assert phased[0] == phased[1] and phased[0].count("1|0") > 10


@pytest.mark.parametrize("command", ["view", "view --threads 2 -r far,last", "query -f %POS",
                                     "index -s"])
def test_a_damaged_file_is_an_error(files, command):
    data = bytearray((files / "a.h1m").read_bytes())
    data[len(data) // 2] ^= 1
    Path("x.h1m").write_bytes(data)
    done = run("bcftools", *command.split(), "h1m:x.h1m.bcf", status=None)
    assert done.returncode > 0 and b"checksum" in done.stderr and not done.stdout


@pytest.mark.parametrize("command", ["view", "query -f %POS",
                                     "merge --threads 2 --force-samples @"])
def test_damage_that_shows_late_is_an_error(command):
    name = f"h1m:{ROOT}/conformance/vectors/corrupt/calls--two-alleles.h1m"
    done = run("bcftools", *command.replace("@", name).split(), name, status=None)
    assert done.returncode > 0 and b"calls" in done.stderr


@pytest.mark.parametrize("places", [["c 5", "c 9", "c 7"], ["c 5", "d 1", "c 6"]])
def test_an_unsorted_file_has_no_index(places):
    text = vcf([f"{place} . A T . . ." for place in places], 0)
    h1("convert", "-", "x.h1m", stdin=text)
    assert run("bcftools", "view", "-H", "h1m:x.h1m").stdout.decode() == printed(text)
    done = run("bcftools", "view", "-r", "c", "h1m:x.h1m", status=None)
    assert done.returncode > 0 and b"must be sorted" in done.stderr


@pytest.mark.parametrize("stray", ["a.h1m.csi", "a.csi"])
def test_a_stray_index_is_not_believed(files, stray):
    shutil.copy(files / "a.bcf.csi", stray)
    done = run("bcftools", "view", "-r", "few", f"h1m:{files}/a.h1m", status=None)
    assert done.returncode > 0 and stray.encode() in done.stderr
    shutil.copy(files / "a.h1m", ".")
    assert len(rows(run("bcftools", "view", "-r", "few", "h1m:a.h1m"))) == 4


def test_nothing_is_written(files):
    done = run("bcftools", "view", "-Ob", "-o", "h1m:x.h1m", files / "a.bcf", status=None)
    assert done.returncode > 0 and b"only be read" in done.stderr and os.listdir() == []


@pytest.mark.parametrize("language, program, ending", [
    ("sh", ["bash", "-e"], b"chr1\t60\t4\nchr2\t30\t1\n"),
    pytest.param("python", [sys.executable], b"['rs2', 'rs3']\n" * 2,
                 marks=needs_modules("pysam", "cyvcf2")),
])
def test_the_manual(prepared, language, program, ending):  # noqa: F811
    page = (ROOT / "docs/htslib.md").read_text()
    (code,) = re.findall(rf"^```{language}\n(.*?)^```", page, re.M | re.S)
    assert run(*program, "-c", code, cwd=prepared).stdout.endswith(ending)
