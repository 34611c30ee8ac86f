"""Every release reads the files that release 1.0 wrote. They are never made again."""
from hashlib import sha256

import pytest

from suite_support import HOME, h1

GOLDEN = HOME / "golden"
SUMS = {name: digest
        for digest, name in map(str.split, (GOLDEN / "SHA256SUMS").read_text().splitlines())}
KINDS = [("cohort", "h1m", "vcf"), ("pangenome", "h2p", "gfa"), ("dual", "h2p", "vcf")]


@pytest.mark.parametrize("profile", ["direct", "compact", "archive"])
@pytest.mark.parametrize("name, kind, text", KINDS)
def test_golden_file(name, kind, text, profile):
    file = GOLDEN / f"{name}-{profile}.{kind}"
    assert sha256(file.read_bytes()).hexdigest() == SUMS[file.name]
    assert sha256(h1("dump", file).stdout).hexdigest() == SUMS[f"{name}.json"]
    assert sha256(h1("view", file).stdout).hexdigest() == SUMS[f"{name}.{text}"]
