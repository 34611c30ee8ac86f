"""spec/dump.md: a file's core content as canonical JSON."""

import json

from .content import Content
from .duality import NONE, AlleleMap, MappedAllele
from .matrix import Matrix, Record
from .paths import Graph, Walk


def dump(content: Content) -> bytes:
    value = {"matrix": content.matrix and dump_matrix(content.matrix),
             "graph": content.graph and dump_graph(content.graph),
             "map": content.allele_map and dump_map(content.allele_map)}
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"


def number(value: int) -> object:
    return value if value < 2**53 else str(value)


def text(value: bytes) -> object:
    try:
        return value.decode()
    except UnicodeDecodeError:
        return {"hex": value.hex()}


def dump_matrix(matrix: Matrix) -> object:
    return {"samples": [text(name) for name in matrix.samples],
            "records": [dump_record(record) for record in matrix.records()]}


def dump_record(record: Record) -> object:
    missing, absent, _, leading_mark = record.marks
    return {"contig": text(record.contig),
            "position": number(record.position),
            "span": number(record.span),
            "id": text(record.id),
            "ref": text(record.ref),
            "alt": text(record.alt),
            "ploidy": record.ploidy,
            "alleles": [{"type": each.type, "carriers": each.row} for each in record.alleles],
            "missing": missing,
            "absent": absent,
            "leading_mark": leading_mark,
            "unphased": unphased(record)}


def unphased(record: Record) -> list[int]:
    missing, absent, other_phase, leading_mark = (set(row) for row in record.marks)
    usually = set() if record.phase & 1 else set(range(record.width)) - missing
    if not record.phase & 2:
        usually |= missing
    return sorted(slot for slot in (usually ^ other_phase) - absent
                  if slot % record.ploidy or slot in leading_mark)


def dump_graph(graph: Graph) -> object:
    return {"nodes": [{"name": text(node.name),
                       "length": None if node.length is None else number(node.length),
                       "sequence": text(node.sequence)} for node in graph.nodes],
            "edges": graph.edge_map.linked_edges(),
            "paths": [{"name": text(path.name),
                       "walk": path.walk and dump_walk(path.walk),
                       "steps": path.steps} for path in graph.paths or []]}


def dump_walk(walk: Walk) -> object:
    return {"sample": text(walk.sample), "haplotype": text(walk.haplotype),
            "start": text(walk.start), "end": text(walk.end)}


def dump_map(allele_map: AlleleMap) -> object:
    return {"mode": allele_map.mode,
            "tile": number(allele_map.tile),
            "backbones": [{"contig": text(each.contig), "start": number(each.start),
                           "nodes": len(each.nodes)} for each in allele_map.backbones],
            "alleles": [dump_mapped_allele(allele) for allele in allele_map.alleles]}


def dump_mapped_allele(allele: MappedAllele) -> list[int]:
    if allele.move == NONE:
        return [NONE]
    last = [each for each in (allele.node, allele.copies) if each is not None]
    return [allele.move, allele.backbone, allele.first, allele.count, *last]
