"""The worked example of the specification is true."""
import re
from pathlib import Path

from support import ROOT, h1, rows

PAGE = (ROOT / "spec/example.md").read_text(encoding="utf-8")


def test_the_hex_dump_gives_the_vcf_and_the_carriers():
    file = b""
    for offset, digits in re.findall(r"^ *(\d+)  ((?:[0-9a-f]{2}(?: |$))+)", PAGE, re.M):
        assert int(offset) == len(file)
        file += bytes.fromhex(digits)
    Path("example.h1m").write_bytes(file)
    vcf = re.search(r"```vcf\n(.*?)```", PAGE, re.S)[1]
    assert h1("view", "example.h1m").stdout.decode() == vcf
    answers = re.findall(r"^\| `(1:.*)` \|.*\| (.*) \|$", PAGE, re.M)
    assert len(answers) == 2
    for allele, carriers in answers:
        found = rows(h1("carriers", "example.h1m", allele))
        assert [f"{row[4]}#{row[5]}" for row in found] == carriers.split()
