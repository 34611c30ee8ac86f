"""The Snakemake workflow gives the text of a single conversion, and redoes only what it must."""
import io
import os
import shlex
import sys
from collections import Counter
from pathlib import Path

import pytest

from random_vcf import HEADER, records
from support import H1, ROOT, h1, rows, run

sys.path.insert(0, str(ROOT / "tools/workflow"))
import shards  # noqa: E402

DELETION = "chr1\t5\t.\tA\t<DEL>\t.\t.\tEND=9000000\tGT\t0|1\t0|0\t0|0\t0|0\n"
# Three records at each position, so that cuts have ties to part.
TEXT = (HEADER + DELETION + records(sorted(3 * list(range(10, 9000000, 30000))), padding=500)
        + records(range(1, 200), "HLA-A*01:01", padding=500))


def indexed(name, index_option, text=TEXT):
    tool = ["bcftools", "view", "-Ob"] if name.endswith(".bcf") else ["bgzip"]
    Path(name).write_bytes(run(*tool, stdin=text.encode()).stdout)
    run("bcftools", "index", index_option, name)
    return Path(name)


def snakemake(*settings, **checks):
    return run("snakemake", "-s", ROOT / "tools/workflow/Snakefile", "--cores", 2, "--keep-going",
               "--scheduler", "greedy", "--config", *settings,
               env={**os.environ, "HOME": str(Path.cwd())}, **checks)


@pytest.mark.parametrize("name, index_option, text", [
    ("a.vcf.gz", "--tbi", TEXT), ("a.vcf.gz", "--csi", TEXT.replace("\n", "\r\n").rstrip()),
    ("a.bcf", "--csi", TEXT)], ids=["tabix", "crlf", "bcf"])
def test_every_record_is_in_one_shard(name, index_option, text):
    source = indexed(name, index_option, text)
    cuts = shards.plan(source, 1)
    assert len(cuts) >= 3
    for number, (start, end) in enumerate(cuts):
        shard = io.BytesIO()
        shards.write_shard(source, start, end, shard)
        h1("convert", "-", f"{number}.h1m", stdin=shard.getvalue())
    h1("concat", "-o", "all.h1m", *(f"{number}.h1m" for number in range(len(cuts))))
    whole = h1("view", source).stdout if name.endswith(".bcf") else text.encode()
    assert h1("view", "all.h1m").stdout == whole


def test_a_killed_shard_alone_is_redone():
    source = indexed("my cohort; $x.vcf.gz", "--csi")
    names = [f"{start}-{end}.h1m" for start, end in shards.plan(source, 150000)]
    assert len(names) >= 3
    Path("mortal").write_text(f"""#!/bin/bash
        if [[ $1 == convert ]]; then
          echo "${{3##*/}}" >>converted
          if [[ $3 == */{names[1]} ]] && mkdir killed; then echo partial >"$3"; kill -9 $$; fi
        fi
        exec {shlex.quote(H1)} "$@"
        """)
    Path("mortal").chmod(0o755)
    settings = [f"input={source}", "output=it's all.h1m", "shard_mb=0.15", "h1=./mortal"]
    snakemake(*settings, status=1)
    assert not Path("it's all.h1m").exists()
    snakemake(*settings)
    assert Counter(Path("converted").read_text().split()) == Counter(names + [names[1]])
    assert h1("view", "it's all.h1m").stdout.decode() == TEXT
    beyond_the_cuts = rows(h1("view", "it's all.h1m", "-r", "chr1:8999000"))
    assert beyond_the_cuts == [DELETION.rstrip().split("\t")]


def test_a_missing_or_stale_index_is_an_error():
    with pytest.raises(ValueError, match="no .csi or .tbi index"):
        shards.plan(Path("a.vcf.gz"), 1)
    source = indexed("a.vcf.gz", "--tbi")
    source.write_bytes(run("bgzip", stdin=TEXT.replace(DELETION, "").encode()).stdout)
    with pytest.raises(ValueError, match="out of date"):
        shards.write_shard(source, *shards.plan(source, 1)[1], io.BytesIO())
