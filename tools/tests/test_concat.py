"""h1 concat gives the text that a single conversion would."""
import resource
from pathlib import Path

import pytest

from random_vcf import HEADER, records
from support import PROFILES, h1, rows

PARTS = [records(range(1, 50)), "", records(range(50, 99)), records([7], "HLA-A*01:01")]


def shard(name, text, *options):
    h1("convert", "-", name, *options, stdin=text.encode())
    return name


def test_shards_of_any_profile_give_the_whole_text_and_one_index():
    names = [shard(f"{i}.h1m", HEADER + part, "--profile", PROFILES[i % 3])
             for i, part in enumerate(PARTS)]
    assert h1("concat", "-o", "all.h1m", *names).stderr == b""
    assert h1("view", "all.h1m").stdout.decode() == HEADER + "".join(PARTS)
    assert [row[1] for row in rows(h1("view", "all.h1m", "-r", "chr1:49-50"))] == ["49", "50"]


def test_one_file_is_copied_from_pipe_to_pipe():
    data = Path(shard("a.h1m", HEADER + PARTS[0])).read_bytes()
    assert h1("concat", "-o", "-", "-", stdin=data).stdout == data


def test_header_lines_are_pooled_and_a_last_line_gets_its_end():
    line = '##FILTER=<ID=low,Description="Low">\n'
    wider = HEADER.replace("#CHROM", line + "#CHROM")
    h1("concat", "-o", "all.h1m", shard("a.h1m", HEADER + PARTS[0].rstrip()),
       shard("b.h1m", wider + PARTS[2]))
    assert h1("view", "all.h1m").stdout.decode() == wider + PARTS[0] + PARTS[2]


def test_a_list_may_name_more_files_than_can_be_open():
    shard("a, b.h1m", HEADER + records([5]))
    Path("list").write_bytes(b"\xef\xbb\xbf# shards\r\n" + b"a, b.h1m\r\n" * 50)
    h1("concat", "-o", "all.h1m", "-f", "list",
       preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (20, 20)))
    assert h1("view", "all.h1m").stdout.decode() == HEADER + records([5]) * 50


def test_shards_out_of_order_are_kept_so_with_a_warning():
    done = h1("concat", "-o", "all.h1m", shard("a.h1m", HEADER + PARTS[2]),
              shard("b.h1m", HEADER + PARTS[0]))
    assert b"b.h1m starts before" in done.stderr
    assert h1("view", "all.h1m").stdout.decode() == HEADER + PARTS[2] + PARTS[0]


@pytest.mark.parametrize("samples, message", [
    ("S3\tS2\tS4", "sample 2 is 'S2' in a.h1m and 'S3' in b.h1m"),
    ("S2\tS3", "sample 4 is 'S4' in a.h1m and absent in b.h1m")])
def test_other_samples_are_refused_with_the_first_difference(samples, message):
    shard("b.h1m", HEADER.replace("S2\tS3\tS4", samples))
    done = h1("concat", "-o", "all.h1m", shard("a.h1m", HEADER), "b.h1m", status=1)
    assert message in done.stderr.decode()
    assert not Path("all.h1m").exists()


def test_a_damaged_block_is_not_copied():
    data = bytearray(Path(shard("a.h1m", HEADER + records(range(9), padding=500))).read_bytes())
    data[len(data) // 2] ^= 1
    Path("b.h1m").write_bytes(data)
    assert b"b.h1m" in h1("concat", "-o", "all.h1m", "a.h1m", "b.h1m", status=1).stderr
    assert not Path("all.h1m").exists()


@pytest.mark.parametrize("arguments", [["-o", "a.h1m", "a.h1m"], ["-o", "all.vcf", "a.h1m"],
                                       ["-o", "all.h1m"]])
def test_wrong_usage(arguments):
    shard("a.h1m", HEADER)
    h1("concat", *arguments, status=2)
    assert [path.name for path in Path().iterdir()] == ["a.h1m"]
