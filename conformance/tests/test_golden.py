"""The golden files are never made again, and the manifest expects of them what was hashed then.
test_vectors.py has h1 read them, with all the other vectors."""
from hashlib import sha256
from pathlib import Path

import pytest

from suite_support import HOME, MANIFEST

from runner.manifest import content_of

SUMS = {name: digest
        for digest, name in map(str.split, (HOME / "golden/SHA256SUMS").read_text().splitlines())}
GOLDEN = [entry for entry in MANIFEST if entry["file"].startswith("golden/")]


def hashed_files(entry):
    """By their names in SHA256SUMS."""
    name = Path(entry["file"]).name
    kind, text = name.partition("-")[0], Path(entry["text"].removesuffix(".xz")).suffix
    return {name: entry["file"], f"{kind}.json": entry["dump"], kind + text: entry["text"]}


@pytest.mark.parametrize("entry", GOLDEN, ids=lambda entry: entry["name"])
def test_golden_file(entry):
    for name, path in hashed_files(entry).items():
        assert sha256(content_of(HOME / path)).hexdigest() == SUMS[name], name


def test_every_golden_file_is_in_the_manifest():
    assert {name for entry in GOLDEN for name in hashed_files(entry)} == set(SUMS)
    assert {path.name for path in HOME.glob("golden/*.h[12][mp]")} <= set(SUMS)


def test_the_sections_of_format_1_1_have_golden_files():
    assert {"TILE", "CHNK", "PART"} <= {name for entry in GOLDEN for name in entry["features"]}
