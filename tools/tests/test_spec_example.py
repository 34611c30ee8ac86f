"""The worked examples of the specification are true."""
import re
import sys
from pathlib import Path

import pytest

from support import ROOT, h1, rows

sys.path.append(str(ROOT / "conformance"))
from reader.codecs import CountedStream  # noqa: E402
from reader.container import decode, read_file  # noqa: E402
from reader.content import read_content  # noqa: E402
from reader.conventions import Cursor  # noqa: E402
from reader.rows import SortedRows  # noqa: E402

DIRECT = (ROOT / "spec/example.md").read_text(encoding="utf-8")
COMPACT = (ROOT / "spec/example-compact.md").read_text(encoding="utf-8")
BYTES = r"((?:[0-9a-f]{2}(?: |$))+)"


def file_of(page):
    file = b""
    for offset, digits in re.findall(r"^ *(\d+)  " + BYTES, page, re.M):
        assert int(offset) == len(file)
        file += bytes.fromhex(digits)
    return file


def fenced(page, language):
    return re.search(rf"```{language}\n(.*?)```", page, re.S)[1]


def table(page, heading):
    """The cells, without backticks, of the table whose first line starts so."""
    lines = page[page.index("\n" + heading):].split("\n\n")[0].strip().splitlines()[2:]
    assert lines
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines]


def numbers(text):
    return [int(number) for number in re.findall(r"\d+", text)]


def payload(section_type):
    return read_file(file_of(COMPACT)).one(section_type).payload()


def stream_of_runs():
    stored = payload("ROWS")
    assert (stored.byte(), stored.varint()) == (1, 1)
    return stored.string()


def calls_of(monkeypatch, owner, method, note):
    """What `note(run, self, *arguments)` says of each call, as the second reader reads the file."""
    original, notes = getattr(owner, method), []

    def watched(self, *arguments):
        result, said = note(lambda: original(self, *arguments), self, *arguments)
        notes.append(said)
        return result

    with monkeypatch.context() as patch:
        patch.setattr(owner, method, watched)
        read_content(file_of(COMPACT))
    return notes


@pytest.mark.parametrize("page", [DIRECT, COMPACT], ids=["direct", "compact"])
def test_the_hex_dump_gives_the_vcf_and_the_carriers(page):
    Path("example.h1m").write_bytes(file_of(page))
    content = read_content(file_of(page))
    assert h1("view", "example.h1m").stdout.decode() == content.text.decode() == fenced(page, "vcf")
    records = list(content.matrix.records())
    for number, (allele, columns, carriers) in enumerate(table(page, "| allele |")):
        found = rows(h1("carriers", "example.h1m", allele))
        assert [f"{row[4]}#{row[5]}" for row in found] == carriers.split()
        assert records[number].alleles[0].row == numbers(columns)


def test_the_offsets_in_the_text():
    file, stream = file_of(COMPACT), Cursor(stream_of_runs(), "the runs")
    text = " ".join(COMPACT.split())
    for pattern, data in [(r"`ROWS` is at offset (\d+)", payload("ROWS").rest()),
                          (r"`bits` at (\d+)", bits := stream.string()),
                          (r"`words` at (\d+)", words := stream.rest()),
                          (r"zstd frame, at offset (\d+)", payload("INFO").rest()[4:])]:
        assert int(re.search(pattern, text)[1]) == file.index(data)
    for name, data in [("bits", bits), ("words", words)]:
        assert data.startswith(bytes.fromhex(re.search(f"`{name}` starts `(.*?)`", text)[1]))


def test_the_tables_of_the_counted_stream(monkeypatch):
    opening = table(COMPACT, "| bits |")
    bits = "".join(f"{byte:08b}"[::-1] for byte in Cursor(stream_of_runs(), "the runs").string())
    assert bits.startswith("".join(row[0] for row in opening).replace(" ", ""))
    stated = [number for row in opening for number in numbers(row[1])]
    read = calls_of(monkeypatch, CountedStream, "number", lambda run, _: (run(),) * 2)
    assert read[:len(stated)] == stated

    tokens = {context: [token for token, _, _ in slots]
              for context, slots in CountedStream(stream_of_runs()).tables.items()}
    assert tokens == {
        int(context): [token for token, count in enumerate(numbers(counts)) for _ in range(count)]
        for context, _, counts in table(COMPACT, "| context |")}


def test_the_states_give_the_gaps_and_runs(monkeypatch):
    def step(run, stream, context):
        state = stream.state
        token, _, start = stream.tables[context][state % 4096]
        value = run()
        return value, [context, state, state % 4096, token, start, value]

    steps = table(COMPACT, "| row | context |")
    read = calls_of(monkeypatch, CountedStream, "next", step)
    assert read[:len(steps)] == [[int(cell) for cell in row[1:7]] for row in steps]
    for number, _, bits, _, _ in table(COMPACT, "| row | order"):
        coded = [row[7].split() for row in steps if row[0] == number]
        start = "".join({"gap": "0", "run": "1"}[kind] * int(size) for kind, size in coded)
        assert start and bits.startswith(start)


def test_the_runs_sort_the_columns(monkeypatch):
    def row(run, decoder, _, stored):
        order = decoder.states[stored.kind, stored.width].order
        bits = run()
        return bits, (order, "".join(map(str, bits)))

    read = calls_of(monkeypatch, SortedRows, "runs", row)
    for number, before, bits, minority, after in table(COMPACT, "| row | order"):
        assert read[int(number)] == (numbers(before), bits)
        assert numbers(minority) == [at for at, bit in zip(numbers(before), bits) if bit == "1"]
        assert numbers(after) == read[int(number) + 1][0]


def test_the_predicted_field():
    info = payload("INFO")
    size = info.varint()
    plan = decode(info.byte(), info.string(), size)
    stated = bytes.fromhex("".join(re.findall("^" + BYTES, fenced(COMPACT, "plan"), re.M)))
    assert b"AD=" in stated and plan.endswith(stated)
    records = fenced(COMPACT, "vcf").splitlines()[2:]
    for number, symbol, a, b, entry in table(COMPACT, "| row | symbol |"):
        assert (int(symbol), entry) == (plan[-1], f"DP={int(symbol) + int(a) + int(b)}")
        assert records[int(number)].split("\t")[7] == f"AD={b},{a};{entry}"
