"""Seeded cohorts and pangenomes, with enough shared structure for every model to learn from."""
from .formats.gfa import Gfa, gfa
from .formats.style import Style
from .formats.vcf import Vcf, vcf


def bases(draw: Style, length: int) -> str:
    return "".join(draw.pick("ACGT") for _ in range(length))


class Population:
    """Haplotypes that copy from a few founders, and now and then change which."""

    def __init__(self, draw: Style, size: int) -> None:
        self.draw = draw
        self.founders = [draw.below(6) for _ in range(size)]

    def next_site(self, alleles: int) -> list[int]:
        draw = self.draw
        self.founders = [old if draw.below(25) else draw.below(6) for old in self.founders]
        is_rare = draw.below(3) == 0
        carried = [0 if is_rare or draw.below(2) else draw.below(alleles + 1) for _ in range(6)]
        return [carried[founder] if draw.below(40) else draw.below(alleles + 1)
                for founder in self.founders]


def draw_alleles(draw: Style, position: int) -> tuple[str, list[str], str]:
    """REF, the ALT alleles, and the end of INFO."""
    ref, kind = bases(draw, 1), draw.below(16)
    if kind == 0:
        return ref, [draw.pick(["<DEL>", "<INV>",
                                "<DUP>"])], f";END={position + 9 + draw.below(60)}"
    if kind == 1:
        return ref, [ref + bases(draw, draw.pick([1, 4, 55]))], ""
    if kind == 2:
        return ref + bases(draw, 1 + draw.below(4)), [ref], ";DB"
    others = [base for base in "ACGT" if base != ref]
    return ref, others if kind == 3 else [draw.pick(others)], ""


def cohort(seed: int, samples: int, records: int, with_depths: bool = True) -> Vcf:
    """Diploid but for one haploid sample on the second contig, with a few irregular calls."""
    draw, lines, position = Style(seed), [], 0
    population = Population(draw, 2 * samples)
    for number in range(records):
        position += 6 + draw.below(40)
        ref, alts, more = draw_alleles(draw, position)
        is_x = 4 * number >= 3 * records
        slots = [str(allele) if draw.below(90) else "."
                 for allele in population.next_site(len(alts))]
        calls = [slots[2 * sample:2 * sample + 2 - (is_x and sample == 0)]
                 for sample in range(samples)]
        called = [slot for call in calls for slot in call if slot != "."]
        counts = [called.count(str(allele + 1)) for allele, _ in enumerate(alts)]
        shares = ",".join(f"{count / max(len(called), 1):.3g}" for count in counts)
        info = f"AC={','.join(map(str, counts))};AF={shares};AN={len(called)}{more}"
        columns = [("|" if draw.below(50) else "/").join(call) for call in calls]
        keys = "GT"
        if with_depths and number % 3 == 0:
            keys = "GT:AD:DP"
            depths = [(draw.below(20), draw.below(20) * ("1" in call)) for call in calls]
            columns = [f"{call}:{a},{b}:{a + b}" for call, (a, b) in zip(columns, depths)]
        name = f"rs{1000 + 7 * position}" if draw.below(3) else "."
        lines.append(" ".join(["chrX" if is_x else "chr1", str(position), name, ref, ",".join(alts),
                               f"{draw.below(900)}.{draw.below(10)}", "PASS", info,
                               *([keys, *columns] if samples else [])]))
    return vcf(" ".join(f"S{number + 1}" for number in range(samples)), *lines)


def pangenome(seed: int, paths: int, bubbles: int) -> Gfa:
    """A chain of bubbles with repeats, inversions, loops, and paths that run backwards."""
    draw, repeat = Style(seed), bases(Style(seed + 1), 90)
    population = Population(draw, paths)
    sequences = [bases(draw, 20)]
    walks: list[list[int]] = [[0] for _ in range(paths)]
    for _ in range(bubbles):
        first = 2 * len(sequences)
        rare: list[list[int]] = [[], [first + 1], [first, first]]
        ways = [[first], [first + 2], draw.pick(rare)]
        for steps, allele in zip(walks, population.next_site(2)):
            steps += ways[allele] + [first + 4]
        backwards = repeat[::-1].translate(str.maketrans("ACGT", "TGCA"))
        sequences += [bases(draw, 1 + draw.below(3)), bases(draw, 1),
                      draw.pick([repeat, backwards, "NNNNacgtn", bases(draw, 9), bases(draw, 40)])]
    # A hub: each path ends at one of up to 12 nodes.
    tips = [draw.below(min(paths, 12)) for _ in walks]
    for steps, tip in zip(walks, tips):
        steps.append(2 * (len(sequences) + tip))
    sequences += [bases(draw, 1) for _ in range(max(tips, default=-1) + 1)]
    edges = sorted({edge for steps in walks for edge in zip(steps, steps[1:])})
    lines = ["H VN:Z:1.1"]
    lines += [f"S {node + 1} {text} LN:i:{len(text)}" for node, text in enumerate(sequences)]
    lines += [f"L {a // 2 + 1} {'+-'[a % 2]} {b // 2 + 1} {'+-'[b % 2]} 0M" for a, b in edges]
    for number, steps in enumerate(walks):
        if number % 5 == 4:
            lines.append(f"P p{number} " + ",".join(f"{s // 2 + 1}{'-+'[s % 2]}"
                                                    for s in reversed(steps)) + " *")
        else:
            length = sum(len(sequences[step // 2]) for step in steps)
            lines.append(f"W S{number // 2} {number % 2 + 1} chr1 0 {length} "
                         + "".join(f"{'><'[s % 2]}{s // 2 + 1}" for s in steps))
    return gfa(*lines)
