"""The content of a sound GFA, as spec/gfa.md takes it apart, and its dump."""
import re
from dataclasses import dataclass, field

from .basics import json_number, json_text, raw

Edge = tuple[int, int]
OTHER, NODE, LINK, PATH, NODE_AND_LINKS, BLANK_NODE = range(6)


def canonical(edge: Edge) -> Edge:
    return min(edge, (edge[1] ^ 1, edge[0] ^ 1))


@dataclass
class Node:
    name: str
    sequence: str
    length: int | None
    tail: str = ""


@dataclass
class Path:
    name: str
    #: Empty but for a walk.
    walk: dict[str, str]
    steps: list[int]
    tail: str = ""
    jumps: list[int] = field(default_factory=list)

    def edges(self) -> set[Edge]:
        return set(map(canonical, zip(self.steps, self.steps[1:])))


def tail_of(fields: list[str]) -> str:
    return "".join("\t" + text for text in fields)


class Gfa:
    def __init__(self, text: str) -> None:
        self.text = text
        self.nodes: list[Node] = []
        self.links: list[tuple[Edge, str]] = []
        self.paths: list[Path] = []
        self.others: list[str] = []
        #: Each line's kind and line end.
        self.lines: list[tuple[int, str]] = []
        lines = [(body.split("\t"), end) for body, end in
                 re.findall(r"([^\r\n]*)(\r\n|\r|\n|\Z)", text.removeprefix("\ufeff"))
                 if body or end]
        self.numbers = {fields[1]: number for number, fields in
                        enumerate(fields for fields, _ in lines if fields[0] == "S")}
        self.lines = [(self.add_line(fields), end) for fields, end in lines]

    def step(self, name: str, sign: str) -> int:
        return 2 * self.numbers[name] + (sign in "-<")

    def add_line(self, fields: list[str]) -> int:
        if fields[0] == "S":
            sequence, tail = fields[2].strip("*"), tail_of(fields[3:])
            stated = re.search(r"\tLN:i:([0-9]+)", tail)
            length = len(raw(sequence)) or (int(stated[1]) if stated else None)
            self.nodes.append(Node(fields[1], sequence, length, tail))
            return NODE if fields[2] else BLANK_NODE
        if fields[0] == "L":
            self.links.append(((self.step(*fields[1:3]), self.step(*fields[3:5])),
                               tail_of(fields[5:])))
            return LINK
        if fields[0] not in ("P", "W"):
            self.others.append("\t".join(fields))
            return OTHER
        spelled, *rest = fields[2 if fields[0] == "P" else 6:]
        tail = "*" * (spelled == "*") + tail_of(rest)
        if fields[0] == "P":
            found = re.findall(r"([,;]?)([^,;]+)([+-])", spelled)
            self.paths.append(Path(fields[1], {}, [self.step(*step[1:]) for step in found], tail,
                                   [place for place, step in enumerate(found) if step[0] == ";"]))
        else:
            steps = [self.step(name, sign) for sign, name in re.findall("([<>])([^<>]+)", spelled)]
            walk = dict(zip(("sample", "haplotype", "start", "end"), fields[1:3] + fields[4:6]))
            self.paths.append(Path(fields[3], walk, steps, tail))
        return PATH

    def linked(self) -> set[Edge]:
        return {canonical(edge) for edge, _ in self.links}

    def edge_map(self) -> list[Edge]:
        return sorted(self.linked().union(*(path.edges() for path in self.paths)))

    def arcs(self) -> list[Edge]:
        return sorted({arc for a, b in self.edge_map() for arc in ((a, b), (b ^ 1, a ^ 1))})

    def graph_dump(self) -> dict[str, object]:
        return {"nodes": [{"name": json_text(node.name),
                           "length": None if node.length is None else json_number(node.length),
                           "sequence": json_text(node.sequence)} for node in self.nodes],
                "edges": sorted(self.linked()),
                "paths": [{"name": json_text(path.name),
                           "walk": {key: json_text(text) for key, text in path.walk.items()}
                           or None,
                           "steps": path.steps} for path in self.paths]}

    def dump(self) -> dict[str, object]:
        return {"matrix": None, "graph": self.graph_dump(), "map": None}


def gfa(*lines: str) -> Gfa:
    """From fields with spaces between them."""
    return Gfa("".join(line.replace(" ", "\t") + "\n" for line in lines))
