"""Random graphs with loops, inversions, circles and variants at both ends."""
import random
from pathlib import Path

from walking import edge, flip


class RandomGraph:
    """`walks` has the steps of each path by its sample, haplotype and contig."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.bases, self.walks, self.alleles = {}, {}, {}

    def node(self, length=None):
        name = str(len(self.bases) + 1)
        length = length or self.chance.choice([1, 1, 2, 5, 9])
        self.bases[name] = "".join(self.chance.choices("ACGT", k=length))
        return name, True

    def other_allele(self, step):
        """Haplotypes share it, so that the graph has bubbles and not a knot."""
        return self.alleles[step[0]], step[1]

    def reference(self, sites):
        """Each segment has another allele, numbered next to it. Some stretches are in tandem."""
        steps = []
        for _ in range(sites):
            unit = []
            for _ in range(3 if self.chance.random() < 0.1 else 1):
                unit.append((self.node()[0], self.chance.random() < 0.95))
                self.alleles[unit[-1][0]] = self.node(len(self.bases[unit[-1][0]]))[0]
                self.alleles[self.alleles[unit[-1][0]]] = unit[-1][0]
            for _ in range(self.chance.randint(1, 3) if len(unit) > 1 else 0):
                steps += [unit[0], self.chance.choice([unit[1], self.other_allele(unit[1])]),
                          unit[2]]
            steps += unit
        return steps

    def changed(self, steps, changes, far=False):
        """With `far`, a copy may come from anywhere."""
        steps = list(steps)
        for _ in range(changes):
            begin = self.chance.randrange(len(steps))
            part = steps[begin:begin + self.chance.randint(1, 5)]
            swapped = [self.other_allele(part[0]), *part[1:]]
            ways = [swapped] * 5 + [part[:1], flip(part), part * 2, part + swapped,
                                    part + flip(part), [*part[1:], part[0]],
                                    [*part, self.other_allele(part[-1])]]
            if far:
                ways.append([*part, self.chance.choice(steps)])
            steps[begin:begin + len(part)] = self.chance.choice(ways)
        return steps

    def add(self, sample, contig, steps, may_turn=True):
        turns = may_turn and self.chance.random() < 0.3
        self.walks[sample, contig] = flip(steps) if turns else steps

    def spell(self, steps):
        turn = str.maketrans("ACGT", "TGCA")
        return "".join(self.bases[node] if forward else self.bases[node].translate(turn)[::-1]
                       for node, forward in steps)

    def write(self, path="in.gfa"):
        links = {edge(*pair) for steps in self.walks.values() for pair in zip(steps, steps[1:])}
        lines = ["H\tVN:Z:1.1\tRS:Z:REF"]
        lines += [f"S\t{node}\t{bases}" for node, bases in self.bases.items()]
        lines += [f"L\t{a}\t{'-+'[a_way]}\t{b}\t{'-+'[b_way]}\t0M"
                  for (a, a_way), (b, b_way) in sorted(links)]
        lines += [f"W\t{sample}\t1\t{contig}\t0\t{len(self.spell(steps))}\t"
                  + "".join("<>"[way] + node for node, way in steps)
                  for (sample, contig), steps in self.walks.items()]
        Path(path).write_text("\n".join(lines) + "\n")
        return path


def whole_haplotypes(seed, contigs=("a", "b"), sites=30, changes=4, circular=False):
    """Each haplotype runs from end to end, where it may have the other allele."""
    graph = RandomGraph(seed)
    for contig in contigs:
        ends = [graph.node(1), graph.node(1)], [graph.node(4)]
        inner = graph.reference(sites)
        tail = [graph.node(4)], [graph.node(1), graph.node(1)]
        graph.add("REF", contig, ends[0][:1] + ends[1] + inner + tail[0] + tail[1][:1], False)
        for sample in "ABCDE":
            steps = [graph.chance.choice(ends[0]), *ends[1], *graph.changed(inner, changes),
                     *tail[0], graph.chance.choice(tail[1])]
            start = graph.chance.randrange(len(steps)) if circular else 0
            graph.add(sample, contig, steps[start:] + steps[:start])
    return graph


def ragged_haplotypes(seed, contigs=("a",), sites=30, changes=4, far=True):
    """Anything may happen at the ends, and a haplotype may be a fragment."""
    graph = RandomGraph(seed)
    for contig in contigs:
        reference = graph.reference(sites)
        graph.add("REF", contig, reference, False)
        for sample in "ABCDE":
            steps = graph.changed(reference, changes, far)
            steps = graph.changed(steps[:2], 1) + steps[2:-2] + graph.changed(steps[-2:], 1)
            if graph.chance.random() < 0.3:
                begin = graph.chance.randrange(len(steps) // 2)
                steps = steps[begin:graph.chance.randint(begin + 1, len(steps))]
            graph.add(sample, contig, steps)
    return graph
