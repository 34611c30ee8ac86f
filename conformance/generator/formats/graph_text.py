"""The GTXT section of spec/gfa.md."""
import re
from bisect import bisect_left
from collections import Counter
from itertools import groupby

from .basics import MASK, checksum, fixed, raw, string, varints, zigzag
from .gfa import LINK, NODE, NODE_AND_LINKS, Edge, Gfa, Path, canonical
from .style import Style
from .table import Row, rows_of, table


def tail_row(tail: str) -> Row:
    return [("", tail)] if tail else []


def shortened_tail(path: Path) -> str:
    overlaps = re.match(r"\t([^,\t*]+)(,\1)*(?=\t|$)", path.tail)
    if path.walk or not overlaps or overlaps[0].count(",") != len(path.steps) - 2:
        return path.tail
    return "\t\n" + overlaps[1] + path.tail[overlaps.end():]


class GraphText:
    """The section's values before they are coded, which a vector may then falsify."""

    def __init__(self, source: Gfa, style: Style) -> None:
        self.source, self.style = source, style
        self.hash: int | None = checksum(raw(source.text))
        ends = [end for _, end in source.lines]
        self.flags = source.text.startswith("\ufeff") + 2 * ("" in ends) + 16 * ("\r" in ends)
        self.runs = [(kind, len(list(run))) for kind, run in groupby(self.line_kinds())]
        self.jumps = [(number, step) for number, path in enumerate(source.paths)
                      for step in path.jumps]
        self.arcs = self.arc_values()
        self.node_tails = self.derived_tails() if style.shortens_text else [
            tail_row(node.tail) for node in source.nodes]
        first_tails: dict[Edge, str] = {}
        link_tails = [tail for _, tail in source.links]
        if link_tails == [first_tails.setdefault(canonical(edge), tail)
                          for edge, tail in source.links] and style.shortens_text:
            self.flags += 8
            link_tails = list(first_tails.values())
        self.link_tails = list(map(tail_row, link_tails))
        self.path_tails = [tail_row(shortened_tail(path) if style.shortens_text else path.tail)
                           for path in source.paths]

    def line_kinds(self) -> list[int]:
        kinds = [kind + 8 * (end == "\r\n") for kind, end in self.source.lines]
        starts = Counter(edge[0] // 2 for edge, _ in self.source.links)
        joined = [kind for node, _ in enumerate(self.source.nodes)
                  for kind in [NODE] + [LINK] * starts[node]]
        owners = [edge[0] // 2 for edge, _ in self.source.links]
        at = kinds.index(NODE) if NODE in kinds else 0
        if self.style.shortens_text and kinds[at:][:len(joined)] == joined:
            if owners == sorted(owners):
                kinds[at:at + len(joined)] = [NODE_AND_LINKS] * len(self.source.nodes)
        return kinds

    def arc_values(self) -> list[int]:
        arcs, values, base = self.source.arcs(), [], 0
        done: set[Edge] = set()
        for edge, _ in self.source.links:
            guess = base
            while guess < min(base + 16, len(arcs)) and canonical(arcs[guess]) in done:
                guess += 1
            values.append(zigzag(arcs.index(edge) - guess))
            done.add(canonical(edge))
            base = bisect_left(arcs, (edge[0], 0))
        return values

    def derived_tails(self) -> list[Row]:
        visits = Counter(step // 2 for path in self.source.paths for step in path.steps)
        rows, offset = [], 0
        for number, node in enumerate(self.source.nodes):
            length = MASK if node.length is None else node.length
            derived = [length, visits[number], visits[number] * length & MASK]
            row: Row = []
            for name, value in re.findall(r"(\t..:.:)([^\t]*)", node.tail):
                if not re.fullmatch("0|[1-9][0-9]*", value):
                    row.append((name, value))
                elif int(value) in derived and name != "\tSO:i:":
                    row.append((name, derived.index(int(value))))
                else:
                    row.append((name, 3 + zigzag(int(value) - offset)))
                    offset = int(value) + length
            rows.append(row)
        return rows

    def tails(self, rows: list[Row]) -> bytes:
        return string(table(rows, self.style)[0] if any(rows) else b"")

    def payload(self) -> bytes:
        others = self.source.others
        return b"".join([
            bytes([self.flags + 4 * (self.hash is not None)]),
            b"" if self.hash is None else fixed(self.hash, 8),
            varints(len(self.runs)), *(bytes([kind]) + varints(count) for kind, count in self.runs),
            varints(len(self.jumps)), *(varints(*jump) for jump in self.jumps),
            varints(len(self.arcs)), string(table(rows_of({"arc": self.arcs}), self.style)[0]),
            self.tails(self.node_tails), self.tails(self.link_tails), self.tails(self.path_tails),
            varints(len(others)), self.tails(list(map(tail_row, others)))])
