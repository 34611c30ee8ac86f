"""The writer's suite fails a writer with any one of these mistakes in taking VCF apart."""
import shlex
import sys

import pytest

from suite_support import HOME, h1_command, script


def run_with(old, new, name, status):
    writer = shlex.join([sys.executable, str(HOME / "tests/faulty_writer.py"), old, new])
    return script("run", "--writer", writer, "--reader", h1_command("dump"), "--name", name,
                  status=status).stdout.decode()


@pytest.mark.parametrize("pattern", ["type-*", "span-*"])
def test_the_writer_passes_without_a_mistake(pattern):
    run_with("def span", "def span", pattern, status=0)


@pytest.mark.parametrize("name, old, new", [
    ("type-50-changed", "changed >= 50", "changed > 50"),
    ("type-50-changed", "changed >= 50", "changed >= 49"),
    ("type-50-left", "end >= 50", "end > 50"),
    ("type-50-left", "end >= 50", "end >= 49"),
    ("type-50-left", "max(len(ref), len(alt)) - start - end", "abs(len(ref) - len(alt))"),
    ("type-letter-case", "self.ref.upper()", "self.ref"),
    ("type-letter-case", "alt.upper()", "alt"),
    ("span-mates", 'self.keys.get("CHR2", "")', '""'),
    ("span-mates", 'not in ("", self.contig)', '!= ""'),
    ("span-mates", 'self.keys.get("CHR2", "") not in ("", self.contig)',
     'self.keys.get("CHR2", self.contig) != self.contig'),
    ("span-mates", '== "BND"', '== "none"'),
    ("span-svlen", "min(number, len(lengths) - 1)", "0"),
    ("span-svlen", "lengths[min(number, len(lengths) - 1)]", '[*lengths, "", ""][number]'),
    ("span-malformed", 'int(text) if re.fullmatch("[0-9]+", text) and int(text)',
     'int(m[0]) if (m := re.match("[0-9]+", text)) and int(m[0])'),
    ("span-malformed", "< 2**62 - 1", "< 2**62"),
    ("span-malformed", "in reversed(", "in ("),
    ("span-reference-block", '"LEN"', '"none"')])
def test_a_mistake_is_caught(name, old, new):
    member = name.partition("-")[0]
    failure = run_with(old, new, name, status=1).splitlines()[0]
    assert failure.startswith(f"FAIL {name}: wrong dump") and f".{member} is " in failure
