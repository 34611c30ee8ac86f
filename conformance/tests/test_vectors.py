"""The vectors cover the specification, are up to date, and are what h1 makes of them."""
import json
import re
import resource
import shutil
from pathlib import Path

from suite_support import H1, HOME, MANIFEST, ROOT, h1, h1_command, script

from generator.rules import RULES

READER = ["--reader", h1_command("dump"), "--text", h1_command("view")]


def test_every_rule_has_a_vector():
    tables = [page.read_text().partition("\n## Rules\n")[2] for page in ROOT.glob("spec/*.md")]
    assert sorted(re.findall(r"^\| `(.*?)`", "".join(tables), re.M)) == sorted(RULES)
    found = {(entry["rule"], entry["class"], entry["level"]) for entry in MANIFEST if entry["rule"]}
    stated = {(name, rule.verdict, rule.level) for name, rule in RULES.items()}
    # A core rule can also be broken inside a section that only a text reader decodes.
    assert stated <= found <= stated | {(name, verdict, "text") for name, verdict, _ in stated}


def test_the_code_names_just_the_rules_of_the_specification():
    sources = [path for folder in ("src", "variants", "pangenome", "io")
               for path in ROOT.glob(f"libh1fmt/{folder}/**/*.?pp")]
    named = {pair for path in sources for pair in
             re.findall(r'\b(corrupt|unsupported)\(\s*"([^"]*)"', path.read_text())}
    assert named == {(rule.verdict, name) for name, rule in RULES.items()}


def test_every_section_codec_and_profile_has_a_valid_vector():
    sections = re.findall(r"^\| `([A-Z]{4})` \| 1 ", (ROOT / "spec/container.md").read_text(), re.M)
    ways = {"profile": "direct compact archive", "codec": "zstd text-model", "base": "0 1 2 3 4 5",
            "field": "constant varints modelled counted signed guesses", "shape": "numbers copies",
            "rows": "direct runs mixed", "paths": "markov escape haplotype",
            "dna": "plain copies model"}
    wanted = {f"{kind}-{way}" for kind in ways for way in ways[kind].split()}
    found = {name for entry in MANIFEST if entry["class"] == "valid" for name in entry["features"]}
    assert found | {"DIRC"} == wanted | {"matrix", "graph", *sections}


def test_the_stored_suite_is_what_the_generator_makes():
    script("generate", "--check", "--h1", H1)


def test_the_check_finds_stale_absent_and_stray_files(tmp_path):
    command = ["generate", "--draw", 3, "--suite", tmp_path]
    script(*command)
    script(*command, "--check")
    stale, absent, _ = sorted(tmp_path.glob("vectors/valid/*"))
    stale.write_bytes(stale.read_bytes() + b"\0")
    shutil.move(absent, absent.with_name("stray"))
    lines = script(*command, "--check", status=1).stdout.decode().splitlines()
    assert [line.split()[-1] for line in lines] == ["stale", "absent", "stray"]


def test_h1_passes():
    assert f"\n{len(MANIFEST)} passed, 0 failed".encode() in script("run", *READER).stdout


def test_h1_passes_drawn_vectors(tmp_path):
    script("generate", "--draw", 40, "--suite", tmp_path)
    assert b"\n40 passed" in script("run", *READER, "--suite", tmp_path).stdout


def test_h1_passes_as_a_writer():
    script("run", *READER, "--writer", h1_command("convert"))


def test_h1_spells_the_dump_canonically():
    for entry in MANIFEST:
        if entry["name"] in ("odd-names", "large-positions", "named-nodes", "dual-moves"):
            assert h1("dump", HOME / entry["file"]).stdout == (HOME / entry["dump"]).read_bytes()


def test_validate_names_each_rule_in_little_memory_and_time():
    """Among the vectors are tiny files that claim huge sizes, or expand without end."""
    is_sanitized = re.search(rb"__[at]san_init", Path(H1).read_bytes())

    def cap():
        if not is_sanitized:  # A sanitizer reserves terabytes before it starts.
            resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))
        resource.setrlimit(resource.RLIMIT_CPU, (2, 2))

    for entry in MANIFEST:
        if entry["rule"]:
            done = h1("validate", "--json", "--threads", 1, HOME / entry["file"], preexec_fn=cap,
                      status={"corrupt": 1, "unsupported": 3}[entry["class"]])
            report = json.loads(done.stdout)
            assert report["class"] == entry["class"], entry["name"]
            assert [fault["rule"] for fault in report["faults"]] == [entry["rule"]], entry["name"]
            assert report["faults"][0]["offset"] is not None, entry["name"]
