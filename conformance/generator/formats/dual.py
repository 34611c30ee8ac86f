"""A matrix with a given graph: the walks and the AMAP section of spec/duality.md."""
import re
from dataclasses import dataclass

from .basics import json_number, json_text, raw, string, varints, zigzag
from .container import File, Section
from .gfa import Gfa, Node, Path, canonical
from .graph import graph_file
from .matrix import matrix_file
from .style import Style
from .vcf import Vcf

NONE, SKIP, NODE, INVERT, REPEAT, SIDE, NOTE = range(7)


@dataclass(frozen=True)
class Allele:
    move: int
    backbone: int = 0
    first: int = 0
    count: int = 0
    #: The node, or the copies.
    operand: int = 0

    def leaves(self) -> int:
        return self.first + self.count * (self.move in (REPEAT, SIDE))

    def rank(self) -> int:
        turn = 0 if self.move == SIDE else 1 if self.leaves() == self.first + self.count else 2
        return 3 * self.leaves() + turn

    def steps(self, segments: list[int]) -> list[int]:
        own = segments[self.first:self.first + self.count]
        if self.move == INVERT:
            return [step ^ 1 for step in reversed(own)]
        return own * self.operand if self.move in (SKIP, REPEAT) else [2 * self.operand]

    def values(self) -> list[int]:
        size = 1 if self.move == NONE else 5 if self.move in (NODE, REPEAT, SIDE) else 4
        return [self.move, self.backbone, self.first, self.count, self.operand][:size]


def walk(segments: list[int], carried: list[Allele]) -> list[int]:
    steps, done, barrier = [], 0, 0
    for allele in sorted(carried, key=Allele.rank):
        if allele.rank() >= barrier:
            steps += segments[done:allele.leaves()] + allele.steps(segments)
            done = allele.first + allele.count
            barrier = 3 * done + 2 * (allele.rank() % 3 == 1)
    return steps + segments[done:]


def escaped(name: str, also: bytes = b"") -> str:
    return re.sub(b"^[*=]|[^!-~]|[%" + also + b"]", lambda m: b"%%%02X" % m[0][0],
                  raw(name)).decode()


@dataclass(frozen=True)
class Dual:
    matrix: Vcf
    nodes: list[Node]
    #: Each one's contig, start and number of nodes.
    backbones: list[tuple[str, int, int]]
    alleles: list[Allele]
    mode: int = 0
    tile: int = 0

    @property
    def text(self) -> str:
        return self.matrix.text

    def path(self, contig: str, sample: str, haplotype: int, start: int, steps: list[int]) -> Path:
        lengths = [self.nodes[step // 2].length for step in steps]
        total = start + sum(length or 0 for length in lengths)
        end = "*" if None in lengths or total >= 2**62 else str(total)
        return Path(escaped(contig), {"sample": escaped(sample, b"#"), "haplotype": str(haplotype),
                                      "start": str(start), "end": end}, steps)

    def graph(self) -> Gfa:
        rows = [(record, set(row)) for record in self.matrix.records
                for row in record.allele_rows()]
        taken = {allele.operand for allele in self.alleles if allele.move in (NODE, SIDE)}
        reference = "REF"
        while reference in self.matrix.samples:
            reference += "_"
        backbones, walks, routes, first = [], [], [], 0
        for number, (contig, start, count) in enumerate(self.backbones):
            segments = [2 * node for node in range(first, first + count) if node not in taken]
            first += count
            own = [(allele, record, row) for allele, (record, row) in zip(self.alleles, rows)
                   if allele.backbone == number and allele.move not in (NONE, NOTE)]
            backbones.append(self.path(contig, reference, 0, start, segments))
            routes += [Path("", {}, walk(segments, [allele])) for allele, _, _ in own]
            for sample, name in enumerate(self.matrix.samples):
                for slot in range(max((len(record.calls[sample]) for record in self.matrix.records
                                       if record.contig == contig), default=0)):
                    carried = [allele for allele, record, row in own
                               if slot < record.ploidy and sample * record.ploidy + slot in row]
                    walks.append(self.path(contig, name, slot + 1, 0, walk(segments, carried)))
        graph = Gfa("")
        graph.nodes, graph.paths = self.nodes, backbones + walks
        graph.numbers = {node.name: number for number, node in enumerate(self.nodes)}
        graph.links = [(canonical(edge), "") for path in graph.paths + routes
                       for edge in sorted(path.edges())]
        return graph

    def map_payload(self) -> bytes:
        payload = varints(self.mode, self.tile, len(self.backbones)) + b"".join(
            string(raw(contig)) + varints(start, count) for contig, start, count in self.backbones)
        payload += varints(len(self.alleles))
        first = node = 0
        for allele in self.alleles:
            values = allele.values()
            if allele.move != NONE:
                values[2], first = zigzag(allele.first - first), allele.first
            if allele.move in (NODE, SIDE):
                values[4], node = zigzag(allele.operand - node), allele.operand
            payload += varints(*values)
        return payload

    def file(self, stores_paths: bool = False, graph: Gfa | None = None) -> File:
        """`graph` stands in for the right one."""
        matrix = matrix_file(self.matrix)
        paths = graph_file(graph or self.graph(), Style(has_index=True)).without("GTXT")
        if not stores_paths:
            paths = paths.without("PLST", "BOOK", "PATH", "PIDX")
        features = (matrix.features | paths.features) - (set()
                                                         if stores_paths else {"paths-markov"})
        return File(2, [*matrix.sections, Section("AMAP", self.map_payload()), *paths.sections],
                    features)

    def dump(self) -> dict[str, object]:
        backbones = [{"contig": json_text(contig), "start": json_number(start), "nodes": count}
                     for contig, start, count in self.backbones]
        return {"matrix": self.matrix.matrix_dump(), "graph": self.graph().graph_dump(),
                "map": {"mode": self.mode, "tile": self.tile, "backbones": backbones,
                        "alleles": [allele.values() for allele in self.alleles]}}
