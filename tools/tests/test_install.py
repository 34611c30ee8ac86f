"""What users get from `cmake --install` and from the .deb, tried away from the checkout.

The routes that need a build of their own are in tools/packaging/check-routes.
"""
import os
import re
from pathlib import Path

import pytest

from support import CASES, H1, ROOT, h1, run

BUILD = Path(H1).parent
CXX = os.environ.get("CXX", "c++")
USER_PROJECT = ROOT / "tools/packaging/user_project"
EXAMPLES = [code for page in sorted(ROOT.glob("docs/library.md"))
            for code in re.findall(r"^```cpp\n(.*?)^```", page.read_text(), re.M | re.S)]

pytestmark = pytest.mark.skipif(not (BUILD / "CPackConfig.cmake").exists(),
                                reason="needs a build with H1FMT_INSTALL")


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after it was installed, so nothing in it can rely on its first place."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def pkg_config(prefix, name, *options):
    settings = {**os.environ, "PKG_CONFIG_PATH": str(next(prefix.rglob("h1fmt.pc")).parent)}
    return run("pkg-config", *options, name, env=settings).stdout.decode().split()


def linking(prefix, name):
    return [*pkg_config(prefix, name, "--cflags", "--libs"),
            "-Wl,-rpath," + pkg_config(prefix, name, "--variable=libdir")[0]]


def build_user_project(prefix, *targets):
    run("cmake", "-S", USER_PROJECT, "-B", ".", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("ninja", *targets)


def test_find_package_gives_a_shared_and_a_static_library(prefix):
    build_user_project(prefix, "samples", "samples_static")
    h1("convert", CASES / "vcf-overlap-one-haplotype.vcf", "a.h1m")
    for program, is_shared in [("./samples", True), ("./samples_static", False)]:
        assert run(program, "a.h1m").stdout == b"S1\nS2\nS3\n"
        assert (b"libh1fmt.so" in run("readelf", "-d", program).stdout) == is_shared


def test_a_program_that_only_reads_links_the_decoders_alone(prefix):
    build_user_project(prefix, "reader")
    # With every object of the library, so that no other call in it can need the rest.
    run(CXX, "-std=c++20", "-o", "whole", USER_PROJECT / "reader.cpp",
        "-Wl,--whole-archive", next(prefix.rglob("libh1fmt-read.a")), "-Wl,--no-whole-archive",
        *pkg_config(prefix, "h1fmt-read", "--cflags", "--libs"))
    Path("a.gfa").write_text("S\t1\tACGT\nS\t2\tT\nL\t1\t+\t2\t+\t0M\nP\tp\t1+,2+\t*\n")
    vcf = CASES / "vcf-overlap-one-haplotype.vcf"
    positions = [line.split()[1] for line in vcf.read_bytes().splitlines() if line[:1] != b"#"]
    for profile in ["direct", "compact", "archive"]:
        h1("convert", vcf, f"{profile}.h1m", "--profile", profile)
        h1("convert", "a.gfa", f"{profile}.h2p", "--profile", profile)
        assert run("./reader", f"{profile}.h1m").stdout.split() == positions
        assert run("./reader", f"{profile}.h2p").stdout == b"2\n"
    for program in ["reader", "whole"]:
        symbols = run("nm", "-C", program).stdout.decode()
        assert "ZSTD_decompress" in symbols and "h1fmt::GraphReader::steps" in symbols
        assert not re.findall(r"ZSTD_compress\w*|h1fmt::\w*(?:Writer|Encoder|Planner|Merge)\w*"
                              r"|h1fmt::(?:write|encode|pack|plan|merge)_\w+", symbols)


def test_the_library_needs_zstd_and_xxhash_alone(prefix):
    listed = run("readelf", "-d", next(prefix.rglob("libh1fmt.so"))).stdout.decode()
    needed = set(re.findall(r"NEEDED.*\[lib([^.]+)", listed))
    assert needed - {"c", "m", "stdc++", "gcc_s"} == {"zstd", "xxhash"}


def test_the_examples_of_the_docs_build_with_pkg_config_and_run(prefix):
    """In the page's order and in one folder, so that one may read what another wrote."""
    assert EXAMPLES or not (ROOT / "docs/library.md").exists()
    h1("convert", CASES / "vcf-overlap-one-haplotype.vcf", "cohort.h1m")
    h1("convert", CASES / "gfa-pansn-names.gfa", "graph.h2p")
    for code in EXAMPLES:
        Path("example.cpp").write_text(code)
        run(CXX, "-std=c++20", "-Wall", "-Werror", "example.cpp",
            *linking(prefix, "h1fmt-io" if "h1fmt/io/" in code else "h1fmt"))
        run("./a.out")


def test_the_c_example_builds_with_pkg_config(prefix):
    code, = re.findall(r"^```c\n(.*?)^```", (ROOT / "docs/c.md").read_text(), re.M | re.S)
    Path("example.c").write_text(code)
    run("cc", "-std=c99", "-pedantic", "-Wall", "-Werror", "example.c", *linking(prefix, "h1fmt-c"))
    assert b"libh1fmt-c.so.1]" in run("readelf", "-d", "a.out").stdout
    assert run("./a.out").stdout.endswith(b"Ann#2\nBo#1\n")


@pytest.mark.parametrize("name, headers", [
    ("h1fmt", "h1fmt/*.hpp"), ("h1fmt-io", "h1fmt/io/*.hpp"), ("h1fmt-c", "h1fmt.h")])
def test_a_library_exports_only_what_its_headers_declare(prefix, name, headers):
    text = "".join(path.read_text() for path in (prefix / "include").glob(headers))
    # A class's type information must be one for all who throw it or derive from it.
    text += " Error Source Sink StringSink"
    text = re.sub(r"//.*|/\*(.|\n)*?\*/", "", text)
    defined = set(re.findall(r"(?:class|struct) (\w+)[^;{(]*\{|namespace (?:\w+::)*(\w+)", text))
    scopes = {"h1fmt", *(word for pair in defined for word in pair)}
    library = next(prefix.rglob(f"lib{name}.so"))
    listed = run("nm", "-DCj", "--defined-only", library).stdout.decode()
    assert listed
    for symbol in listed.splitlines():
        bare = re.sub(r"\[abi:\w+\]|<.*|\(.*", "", re.sub(r"operator\W+\(", "operator(", symbol))
        *outer, last = bare.split()[-1].split("::")
        assert set(outer) <= scopes and re.search(rf"(?<!\w){last}\b", text), symbol


def test_the_shared_libraries_have_all_that_h1_needs(prefix):
    run(CXX, *(BUILD / "tools/CMakeFiles/h1.dir").rglob("*.o"), *linking(prefix, "h1fmt-io"),
        *pkg_config(prefix, "htslib", "--libs"))
    path = CASES / "vcf-crlf.vcf"
    assert run("./a.out", "view", path).stdout == path.read_bytes()


def test_the_manual_and_the_completion_have_every_command_and_option(prefix):
    done = run("groff", "-man", "-Tascii", "-P-cbou", "-ww", prefix / "share/man/man1/h1.1")
    assert done.stderr == b""

    def complete(*words):
        script = ('. "$0"; COMP_WORDS=(h1 "$@"); COMP_CWORD=$#; _h1; echo "${COMPREPLY[@]}"')
        return run("bash", "-c", script, prefix / "share/bash-completion/completions/h1",
                   *words).stdout.decode().split()

    names = re.findall(r"^  ([a-z]+)  ", h1("--help").stdout.decode(), re.M)
    assert "convert" in names and complete("") == names + ["--help", "--version"]
    for name in names:
        flags = re.findall(r"^  (?:-\w,)?(--[\w-]+)", h1(name, "--help").stdout.decode(), re.M)
        assert set(complete(name, "--")) == set(flags)
        entry = done.stdout.decode().split(f"h1 {name} [OPTION]")[1].split("Example:")[0]
        assert [flag for flag in flags if flag not in entry] == ["--help"]
    assert complete("convert", "--profile", "a") == ["archive"]
    assert complete("convert", "coh") == []


def test_the_deb_names_its_dependencies_and_runs():
    if run("dpkg", "-S", "bin/sh", status=None).returncode:
        pytest.skip("needs Debian or Ubuntu")
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd())
    package, = Path().glob("h1fmt_*.deb")
    depends = run("dpkg-deb", "-f", package, "Depends").stdout.decode()
    for name in ["libhts3", "libzstd1", "libxxhash0", "libdeflate0", "libstdc++6"]:
        assert name in depends
    run("dpkg", "-x", package, "root")
    text = (CASES / "vcf-crlf.vcf").read_bytes()
    run("root/usr/bin/h1", "convert", "-", "a.h1m", stdin=text)
    assert run("root/usr/bin/h1", "view", "a.h1m").stdout == text
    assert Path("root/usr/share/h1fmt/workflow/Snakefile").exists()
