"""spec/duality.md: the allele map, and the paths that a matrix's rows give."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from .container import within
from .conventions import U64, Cursor, check, unzigzag
from .edges import Path
from .matrix import Matrix
from .paths import Graph, NamedPath, Walk
from .rows import ABSENT

NONE, SKIP, NODE, INVERT, REPEAT, SIDE, NOTE = range(7)


@dataclass
class Backbone:
    contig: bytes
    start: int
    nodes: range
    segments: Path = field(default_factory=list)
    """S, as forward steps."""


@dataclass
class MappedAllele:
    move: int
    backbone: int = 0
    first: int = 0
    count: int = 0
    node: int | None = None
    copies: int | None = None

    def leaves(self) -> int:
        return self.first + self.count if self.move in (REPEAT, SIDE) else self.first

    def steps(self, segments: Path) -> Path:
        concerned = segments[self.first:self.first + self.count]
        if self.node is not None:
            return [2 * self.node]
        if self.copies is not None:
            return concerned * self.copies
        return [step ^ 1 for step in reversed(concerned)] if self.move == INVERT else []

    def rank(self) -> int:
        turn = 0 if self.move == SIDE else 1 if self.leaves() == self.first + self.count else 2
        return 3 * self.leaves() + turn


@dataclass
class AlleleMap:
    mode: int
    tile: int
    backbones: list[Backbone]
    alleles: list[MappedAllele]


def read_allele_map(payload: Cursor, matrix: Matrix, graph: Graph,
                    listed: set[bytes] | None = None) -> AlleleMap:
    """In a part, `listed` has its contigs."""
    mode, tile = payload.varint(), payload.varint()
    check(mode <= 2, "allele-map", f"the mode is {mode}")
    backbones = []
    end = 0
    for _ in range(payload.varint()):
        contig, start, nodes = payload.string(), payload.varint(), payload.varint()
        backbones.append(Backbone(contig, start, range(end, end + nodes)))
        end += nodes
    check(listed is None or all(each.contig in listed for each in backbones), "dual-parts",
          "a backbone's contig is not listed by its part")
    check(end == len(graph.nodes), "allele-map", "the backbones do not divide the nodes")

    contigs = [record.contig for record in matrix.records() for _ in record.alleles]
    check(within("nodes", payload.varint(), "the alleles of AMAP") == len(contigs), "allele-map",
          "the alleles are not the matrix's")
    alleles = []
    first = node = 0
    for contig in contigs:
        allele = MappedAllele(payload.varint())
        alleles.append(allele)
        check(allele.move <= NOTE, "allele-map", f"a move is {allele.move}")
        if allele.move == NONE:
            continue
        allele.backbone = payload.varint()
        check(allele.backbone < len(backbones) and backbones[allele.backbone].contig == contig,
              "allele-map", "an allele is on no backbone of its contig")
        allele.first = first = (first + unzigzag(payload.varint())) & U64
        allele.count = payload.varint()
        check(allele.count > 0 or allele.move == NODE, "allele-map", "an allele has no segment")
        if allele.move in (NODE, SIDE):
            allele.node = node = node + unzigzag(payload.varint())
            check(node in backbones[allele.backbone].nodes, "allele-map",
                  "an allele's node is not of its backbone")
        if allele.move == REPEAT:
            allele.copies = payload.varint()
            check(1 <= allele.copies <= 999, "allele-map", "a repeat's copies are out of range")
    payload.finish()

    find_segments(backbones, alleles, graph)
    check(all(allele.first + allele.count <= len(backbones[allele.backbone].segments)
              for allele in alleles if allele.move != NONE),
          "allele-map", "an allele's segments do not exist")
    return AlleleMap(mode, tile, backbones, alleles)


def find_segments(backbones: list[Backbone], alleles: list[MappedAllele], graph: Graph) -> None:
    of_alleles = {allele.node for allele in alleles}
    for backbone in backbones:
        backbone.segments = [2 * node for node in backbone.nodes if node not in of_alleles]
        lengths = [graph.nodes[step >> 1].length or 0 for step in backbone.segments]
        check(bool(lengths) and all(lengths) and backbone.start + sum(lengths) < 2**63,
              "allele-map", "a backbone's segments are missing, or of a length out of range")


def walk(segments: Path, carried: list[MappedAllele]) -> Path:
    steps: Path = []
    following = barrier = 0
    for allele in sorted(carried, key=MappedAllele.rank):
        if allele.rank() < barrier:
            continue
        steps += segments[following:allele.leaves()] + allele.steps(segments)
        within("path_steps", len(steps), "the steps of a walk")
        following = allele.first + allele.count
        barrier = 3 * following + (2 if allele.rank() % 3 == 1 else 0)
    return steps + segments[following:]


def surroundings(segments: Path, allele: MappedAllele) -> Path:
    """The part of walk(S, [allele]) whose edges are not all those of walk(S, [])."""
    leaves, following = allele.leaves(), allele.first + allele.count
    return (segments[max(leaves - 1, 0):leaves] + allele.steps(segments)
            + segments[following:following + 1])


def walks_per_sample(matrix: Matrix) -> dict[bytes, list[int]]:
    """For each contig, the slots in each sample's longest call."""
    longest: dict[bytes, list[int]] = {}
    for record in matrix.records():
        absent = Counter(slot // record.ploidy for slot in record.marks[ABSENT])
        so_far = longest.get(record.contig) or [0] * len(matrix.samples)
        longest[record.contig] = [max(slots, record.ploidy - absent.get(sample, 0))
                                  for sample, slots in enumerate(so_far)]
    return longest


def dual_paths(allele_map: AlleleMap, matrix: Matrix, graph: Graph) -> list[NamedPath]:
    """The file's paths, checked against the graph's edges and against any stored paths."""
    carried: defaultdict[tuple[int, int, int], list[MappedAllele]] = defaultdict(list)
    needed: set[tuple[int, int]] = set()
    rows = ((record.ploidy, each.row) for record in matrix.records() for each in record.alleles)
    for allele, (ploidy, row) in zip(allele_map.alleles, rows):
        if allele.move not in (NONE, NOTE):
            segments = allele_map.backbones[allele.backbone].segments
            needed.update(pairwise(surroundings(segments, allele)))
            for column in row:
                carried[allele.backbone, column // ploidy, column % ploidy].append(allele)

    def named(backbone: Backbone, sample: bytes, haplotype: int, start: int,
              alleles: list[MappedAllele]) -> NamedPath:
        steps = walk(backbone.segments, alleles)
        needed.update(pairwise(steps))
        lengths = [graph.nodes[step >> 1].length for step in steps]
        end = start + sum(filter(None, lengths))
        spelled_end = b"*" if None in lengths or end >= 2**62 else b"%d" % end
        return NamedPath(escape(backbone.contig),
                         Walk(sample, b"%d" % haplotype, b"%d" % start, spelled_end), steps)

    reference = b"REF"
    while reference in matrix.samples:
        reference += b"_"
    paths = [named(each, reference, 0, each.start, []) for each in allele_map.backbones]
    walks = walks_per_sample(matrix)
    for number, backbone in enumerate(allele_map.backbones):
        for sample, slots in enumerate(walks.get(backbone.contig, [])):
            name = escape(matrix.samples[sample]).replace(b"#", b"%23")
            paths += [named(backbone, name, slot + 1, 0, carried[number, sample, slot])
                      for slot in range(slots)]

    edge_of, linked = graph.edge_map.edge_of, graph.edge_map.linked
    check(all(pair in edge_of and linked[edge_of[pair]] for pair in needed), "dual-paths",
          "the graph lacks an edge that a walk needs")
    check(graph.paths in (None, paths), "dual-paths", "the stored paths are not those of the rows")
    return paths


def escape(name: bytes) -> bytes:
    return b"".join(
        b"%%%02X" % byte
        if not ord("!") <= byte <= ord("~") or byte in (b"%*=" if i == 0 else b"%")
        else bytes([byte]) for i, byte in enumerate(name))
