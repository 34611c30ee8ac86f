"""Includes point one way, and the libraries leave the process to their caller."""
import re

import pytest

from support import ROOT

# Each part, and the others that it may include.
CODING = ["base", "entropy", "container", "tables"]
MATRIX = [*CODING, "rows", "tiles", "blocks"]
BELOW = {
    "base": [],
    "entropy": ["base"],
    "container": ["base", "entropy"],
    "tables": ["base", "entropy"],
    "sequences": ["base", "entropy"],
    "rows": CODING,
    "tiles": [*CODING, "rows"],
    "blocks": MATRIX,
    "paths": [*CODING, "sequences"],
    "graphs": [*MATRIX, "sequences", "paths"],
    "variants": MATRIX,
    "pangenome": [*MATRIX, "paths", "graphs", "variants"],
}
# The part of the codec that each public header belongs to.
HEADERS = {
    "base": "error limits io profile row version record",
    "container": "container",
    "tiles": "fields",
    "blocks": "matrix_reader matrix_writer block_cutter",
    "paths": "graph graph_chunks graph_file",
    "graphs": "dual dual_parts",
    "variants": "alleles cursor dense edit merge query selection used_keys vcf_header",
    "pangenome": "bubbles graph_stats",
}
CORE = ["libh1fmt/src", "libh1fmt/variants", "libh1fmt/pangenome", "libh1fmt/include"]


def sources(*folders):
    found = [path for folder in folders for path in sorted((ROOT / folder).rglob("*"))
             if path.suffix in (".cpp", ".hpp", ".h") and "tests" not in path.parts]
    assert found
    return found


def includes(path):
    return re.findall(r'^#include ["<](.*)[">]', path.read_text(), re.M)


def part_of(name):
    """Of the codec, for a name as it is included."""
    folder, _, file = name.partition("/")
    if folder != "h1fmt":
        return folder
    parts = [part for part, stems in HEADERS.items()
             if re.fullmatch(f"({stems.replace(' ', '|')}).hpp", file)]
    assert parts, f"{name} is in no part of the codec"
    return parts[0]


@pytest.mark.parametrize("root", CORE)
def test_a_part_of_the_codec_includes_only_those_below_it(root):
    for path in sources(root):
        name = root.rpartition("/")[2]
        own = name if name in BELOW else part_of(str(path.relative_to(ROOT / root)))
        for name in includes(path):
            if "/" in name and not name.startswith("sys/"):
                assert part_of(name) in [own, *BELOW[own]], f"{path} includes {name}"


def test_a_decoder_includes_nothing_from_a_folder_of_encoders():
    for path in sources("libh1fmt/src"):
        if path.parent.name != "write":
            assert not [name for name in includes(path) if "/write/" in name], path


def test_the_codec_includes_no_library_but_zstd_and_xxhash():
    system = r"(zstd|xxh\w*|fcntl|unistd|sys/\w+|\w*intrin|arm_neon)\.h|\w+|[\w/]+\.hpp"
    for path in sources(*CORE):
        assert [name for name in includes(path) if not re.fullmatch(system, name)] == [], path


def test_public_headers_and_their_users_include_nothing_private():
    private = {str(path.relative_to(ROOT / root)) for root in ("libh1fmt/src", "libh1fmt/io/src")
               for path in sources(root)}
    for path in sources("libh1fmt/include", "libh1fmt/io/include", "libh1fmt/bindings", "tools/h1"):
        assert not private & set(includes(path)), path
    own = {str(path.relative_to(ROOT / "libh1fmt/io/src")) for path in sources("libh1fmt/io/src")}
    for path in sources("libh1fmt/io/src"):
        assert not (private - own) & set(includes(path)), path
    for path in sources("libh1fmt"):
        assert not [name for name in includes(path) if name.startswith("h1/")], path


def test_no_two_headers_include_each_other():
    roots = ["libh1fmt/include", "libh1fmt/src", "libh1fmt/io/include", "libh1fmt/io/src", "tools"]
    waiting = {str(path.relative_to(ROOT / root)): set(includes(path))
               for root in roots for path in sources(root) if path.suffix == ".hpp"}
    while ready := [name for name, needs in waiting.items() if not needs & waiting.keys()]:
        waiting = {name: needs for name, needs in waiting.items() if name not in ready}
    assert not waiting


def test_a_library_neither_prints_nor_exits_nor_reads_the_environment():
    forbidden = (r"\b(std::(cerr|cout|clog|exit|abort|signal)|getenv|_exit|sigaction|stderr|umask"
                 r"|f?printf|fmt::print)\b")
    for path in sources(*CORE, "libh1fmt/io", "libh1fmt/bindings/c"):
        assert not re.findall(forbidden, re.sub("//.*", "", path.read_text())), path
