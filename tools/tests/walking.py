"""A naive reading of GFA and VCF text, against which the duality is tested."""
import re
from collections import namedtuple
from urllib.parse import unquote

from support import text_of

Walk = namedtuple("Walk", "sample haplotype contig start steps")
Site = namedtuple("Site", "contig position alleles calls")
COMPLEMENTS = str.maketrans("ACGTacgt", "TGCAtgca")


def lines_of(path):
    return text_of(path).decode(errors="replace").replace("\r\n", "\n").lstrip("\ufeff").split("\n")


def tags_of(fields):
    return {field[:2]: field[5:] for field in fields}


def flip(steps):
    return [(node, not forward) for node, forward in reversed(steps)]


def edge(first, second):
    return min((first, second), tuple(flip([first, second])))


def p_line(name, steps):
    stem, start = re.fullmatch(r"(.*?)(?::(\d+)-\d+)?", name).groups()
    parts = stem.split("#", 2)
    return Walk(parts[0], parts[1] if len(parts) == 3 else "0", parts[-1], int(start or 0),
                [(step[:-1], step[-1] == "+") for step in steps.split(",")])


class Gfa:
    def __init__(self, path):
        self.bases, self.tags, self.links, self.walks = {}, {}, {}, []
        ranges = []
        for kind, *fields in (line.split("\t") for line in lines_of(path)):
            if kind == "S":
                self.bases[fields[0]], self.tags[fields[0]] = fields[1], tags_of(fields[2:])
            elif kind == "L":
                ends = (fields[0], fields[1] == "+"), (fields[2], fields[3] == "+")
                self.links[edge(*ends)] = tags_of(fields[5:])
            elif kind == "P":
                if found := re.search(r":(\d+)-(\d+)$", fields[0]):
                    ranges.append((len(self.walks), *map(int, found.groups())))
                self.walks.append(p_line(*fields[:2]))
            elif kind == "W":
                steps = [(step[1:], step[0] == ">") for step in re.findall("[<>][^<>]+", fields[5])]
                self.walks.append(Walk(*fields[:3], int(fields[3].replace("*", "0")), steps))
        # A range that is as long as its path only with both ends counts from 1.
        for number, first, last in ranges:
            walk = self.walks[number]
            if first > 0 and last - first + 1 == sum(len(self.bases[n]) for n, _ in walk.steps):
                self.walks[number] = walk._replace(start=first - 1)

    def spell(self, steps):
        pieces = ((self.bases[node], forward) for node, forward in steps)
        return "".join(bases if forward else bases.translate(COMPLEMENTS)[::-1]
                       for bases, forward in pieces).upper()

    def haplotypes(self):
        """The steps of a matrix's graph, by haplotype and contig."""
        return {(f"{unquote(walk.sample)}#{walk.haplotype}", unquote(walk.contig)): walk.steps
                for walk in self.walks}

    def backbone(self):
        return [node for node, tags in self.tags.items() if tags["SR"] == "0"]


def read_vcf(path):
    """The sites, each with the allele number, or None, of every `SAMPLE#1` in its calls."""
    sites = []
    for fields in (line.split("\t") for line in lines_of(path) if line and line[:2] != "##"):
        if fields[0] == "#CHROM":
            samples = fields[9:]
            continue
        calls = {}
        for sample, cell in zip(samples, fields[9:] if samples and fields[8][:2] == "GT" else []):
            for slot, allele in enumerate(re.findall(r"[^|/]+", cell.split(":")[0]), 1):
                calls[f"{sample}#{slot}"] = None if allele == "." else int(allele)
        sites.append(Site(fields[0], int(fields[1]), [fields[3], *fields[4].split(",")], calls))
    return sites


def read_fasta(text):
    records = [record.split("\n", 1) for record in text.split(">")[1:]]
    return {title.split()[0]: "".join(bases.split()).upper() for title, bases in records}
