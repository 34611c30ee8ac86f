"""An option is applied or refused, by Python and by C. R's tests walk the same table."""
import csv
import ctypes
import os
import pickle
import re
import shutil
from pathlib import Path

import h1fmt
import pytest

from support import ROOT, h1, rows, run

pytestmark = pytest.mark.filterwarnings("ignore")
INPUTS = ROOT / "libh1fmt/bindings/r/tests/testthat/flags"
# `opens` tells whether `open` applies the flag, and `beside` what it needs to make a difference.
ENTRIES = list(csv.DictReader((INPUTS / "flags.tsv").read_text().splitlines(), delimiter="\t"))
# No result may depend on the first, and h1 never writes its version.
WITHOUT_EFFECT = {"threads", "no-version"}
REFUSED = "refused"


@pytest.fixture(autouse=True)
def inputs(in_scratch_folder):
    shutil.copytree(INPUTS, ".", dirs_exist_ok=True)


def attempt(call, *arguments):
    try:
        return call(*arguments)
    except h1fmt.UsageError:
        return REFUSED
    except h1fmt.InputError as error:
        return str(error)


def shown(file):
    sites = file.sites()
    fields = [attempt(lambda: file.field(key, dtype=str).tolist())
              for key in ("AC", "AN", "DP", "FILTER")]
    return [file.samples, file.header, {key: sites[key].tolist() for key in sites}, fields,
            file.dosages().tolist(), file.phased().tolist(), file.rows().toarray().tolist()]


def python_open(entry, options):
    file = h1fmt.open(entry["input"], **options)
    return attempt(file.sequence, "S2#1") + "." if entry["opens"] == "sequence" else shown(file)


def c_open(entry, options):
    class Shape(ctypes.Structure):
        _fields_ = [(name, ctypes.c_size_t) for name in "abcdef"]

    library = ctypes.CDLL(str(next(ROOT.glob("build/bindings/prefix/lib*/**/libh1fmt-c.so"))))
    library.h1fmt_slice_shape.restype, library.h1fmt_string.restype = Shape, ctypes.c_char_p
    words = [f"{name}={value}".encode() for name, value in options.items()]
    file, part, texts = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_void_p()
    if status := library.h1fmt_open(entry["input"].encode(),
                                    (ctypes.c_char_p * (len(words) + 1))(*words),
                                    ctypes.byref(file)):
        return REFUSED if status == 2 else status

    def first_text(call, *arguments):
        return call(*arguments, ctypes.byref(texts)) or library.h1fmt_string(texts, 0)

    assert library.h1fmt_select(file, None, None, ctypes.byref(part)) == 0
    return [bytes(library.h1fmt_slice_shape(part)),
            first_text(library.h1fmt_carriers, file, b"rs1"),
            first_text(library.h1fmt_field_text, part, b"AC"),
            first_text(library.h1fmt_sequence, file, b"S2#1", None, None)]


def bytes_read():
    return int(Path("/proc/self/io").read_text().split()[1])


def written(entry, write):
    """The output's files; for --verify, which changes no byte, how much was read."""
    before = bytes_read()
    write()
    read = bytes_read() - before
    files = {path.name: path.read_bytes() for path in Path().glob("out*")}
    for name in files:
        os.remove(name)
    return read if entry["flag"] == "verify" else files


def python_convert(entry, options):
    return written(entry, lambda: h1fmt.convert(entry["input"], "out", **options))


def python_merge(entry, options):
    other = "twin.vcf" if entry["flag"] == "force-samples" else "other" + entry["input"][-4:]
    return written(entry, lambda: h1fmt.merge([entry["input"], other], "out", **options))


def python_write(entry, options):
    file = h1fmt.open("cohort.vcf")
    arrays = file.samples, file.sites(), file.genotypes(), file.phased()
    if "samples" in options:
        # That name is the arrays' own, so only a list can choose among them.
        options = dict(options, samples_file="chosen")
        Path("chosen").write_text(options.pop("samples").replace(",", "\n"))
    return written(entry, lambda: h1fmt.write("out", *arrays, **options))


def options_of(entry):
    beside = dict(word.split("=") for word in (entry["beside"] or "").split(";") if word)
    return beside, {entry["flag"]: entry["value"]}


def test_every_flag_has_an_entry():
    listed = {flag for command in ("view", "merge") for flag in re.findall(
        r"^  (?:-\w,)?--([\w-]+)", h1(command, "--help").stdout.decode(), re.M)}
    assert listed - WITHOUT_EFFECT == {entry["flag"] for entry in ENTRIES}


@pytest.mark.parametrize("call", [python_open, c_open, python_convert, python_merge, python_write])
@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry["flag"])
def test_a_flag_changes_the_result_or_is_refused(entry, call):
    beside, flag = options_of(entry)
    if attempt(call, entry, beside) == REFUSED:
        beside = {}
    before, after = attempt(call, entry, beside), attempt(call, entry, beside | flag)
    assert REFUSED != before != after
    if call in (python_open, c_open):
        assert (after == REFUSED) == (entry["opens"] == "no")
    elif entry["flag"] == "verify":
        assert after > before + 200


@pytest.mark.parametrize("entry", [entry for entry in ENTRIES if entry["opens"] == "yes"],
                         ids=lambda entry: entry["flag"])
def test_open_shows_what_view_prints(entry):
    beside, flag = options_of(entry)
    options = {name: value for name, value in (beside | flag).items() if name != "output-type"}
    h1("view", entry["input"], "-o", "view.vcf",
       *(f"--{name}" + ("" if value == "true" else f"={value}") for name, value in options.items()))
    stored = "a.h1m" if entry["input"].endswith(".vcf") else "a.h2p"
    h1("convert", entry["input"], stored)
    expected = h1fmt.open("view.vcf")
    for path in (entry["input"], stored):
        file = h1fmt.open(path, **options)
        assert shown(file) == shown(expected)
        assert file.to_xarray().compute().equals(expected.to_xarray().compute())


def test_a_call_narrows_what_is_open():
    file = h1fmt.open("cohort.vcf", samples=["S3", "S1"], min_ac=2)
    counts = rows(run("bcftools", "query", "-f", r"%POS\t%AC{0}\n", stdin=run(
        "bcftools", "view", "-s", "S3,S1", "-c2", "cohort.vcf").stdout))
    assert list(zip(file.sites()["position"], file.field("AC")[:, 0])) == [
        (int(position), int(count)) for position, count in counts]
    assert file.field("DP", "c:1-5", "S1").tolist() == [[3]]
    assert file.carriers("rs3") == ["S3#1", "S3#2", "S1#1"]
    for call in (lambda: file.dosages(samples="S2"), lambda: file.carriers("rs1")):
        with pytest.raises(h1fmt.InputError, match="there is no"):
            call()


def test_paths_follow_what_is_open():
    file = h1fmt.open("cohort.vcf", regions="c:1-8", samples="S1", apply_filters="PASS",
                      reference="ref.fa")
    assert file.sequence("S1#2") == "CCGTACGT"
    assert {name.split("#")[0] for name in file.paths} == {"REF", "S1"}
    with pytest.raises(h1fmt.UsageError, match="not both"):
        file.sequence("S1#2", "c:1-4")
    graph = h1fmt.open("graph.gfa", samples="B")
    assert graph.paths == ["B#1#c"] and graph.sequence("B#1#c") == "ACTTACC"
    with pytest.raises(h1fmt.UsageError, match="no records"):
        h1fmt.open("graph.gfa", min_ac=1).paths


def test_lists_are_found_from_another_folder():
    file = h1fmt.open("cohort.vcf", samples_file="^samples.txt", regions_file="regions.txt",
                      reference="ref.fa")
    os.mkdir("elsewhere")
    os.chdir("elsewhere")
    for again in (file, pickle.loads(pickle.dumps(file))):
        assert again.to_xarray().call_genotype.values.tolist() == [[[2, 0]], [[-1, -1]]]
        assert again.sequence("S2#1").startswith("TCGT")
