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


def pkg_config(prefix, *options):
    settings = {**os.environ, "PKG_CONFIG_PATH": str(next(prefix.rglob("h1fmt.pc")).parent)}
    return run("pkg-config", *options, "h1fmt", env=settings).stdout.decode().split()


def test_find_package_gives_a_shared_and_a_static_library(prefix):
    run("cmake", "-S", USER_PROJECT, "-B", ".", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("ninja")
    h1("convert", CASES / "vcf-overlap-one-haplotype.vcf", "a.h1m")
    for program, is_shared in [("./samples", True), ("./samples_static", False)]:
        assert run(program, "a.h1m").stdout == b"S1\nS2\nS3\n"
        assert (b"libh1fmt.so" in run("readelf", "-d", program).stdout) == is_shared


def test_the_library_needs_zstd_and_xxhash_alone(prefix):
    listed = run("readelf", "-d", next(prefix.rglob("libh1fmt.so"))).stdout.decode()
    needed = set(re.findall(r"NEEDED.*\[lib([^.]+)", listed))
    assert needed - {"c", "m", "stdc++", "gcc_s"} == {"zstd", "xxhash"}


def test_the_examples_of_the_docs_build_with_pkg_config_and_run(prefix):
    """In the page's order and in one folder, so that one may read what another wrote."""
    assert EXAMPLES or not (ROOT / "docs/library.md").exists()
    h1("convert", CASES / "vcf-overlap-one-haplotype.vcf", "cohort.h1m")
    h1("convert", CASES / "gfa-pansn-names.gfa", "graph.h2p")
    flags = pkg_config(prefix, "--cflags", "--libs")
    library = pkg_config(prefix, "--variable=libdir")[0]
    for code in EXAMPLES:
        Path("example.cpp").write_text(code)
        run(CXX, "-std=c++20", "-Wall", "-Werror", "example.cpp", *flags, f"-Wl,-rpath,{library}")
        run("./a.out")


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
