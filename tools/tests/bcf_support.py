"""Takes BCF apart and makes it up, apart from h1 and from htslib."""
import gzip
import random
import struct

from support import run

COLUMNS = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"
DECLARATIONS = """##FORMAT=<ID=GT,Number=1,Type=String,Description="">
##INFO=<ID=I,Number=.,Type=Integer,Description="">
##INFO=<ID=F,Number=.,Type=Float,Description="">
##INFO=<ID=S,Number=.,Type=String,Description="">
##INFO=<ID=B,Number=0,Type=Flag,Description="">
##INFO=<ID=END,Number=1,Type=Integer,Description="">
##FORMAT=<ID=I,Number=.,Type=Integer,Description="">
##FORMAT=<ID=F,Number=.,Type=Float,Description="">
##FORMAT=<ID=S,Number=.,Type=String,Description="">
##FILTER=<ID=q10,Description="">
##FILTER=<ID=low,Description="">
"""


def vcf(lines, samples=2, version="4.2", contigs=("c",)):
    """A VCF with the keys above. Spaces in the lines part the columns."""
    header = f"##fileformat=VCFv{version}\n{DECLARATIONS}"
    header += "".join(f"##contig=<ID={name}>\n" for name in contigs) + COLUMNS
    header += "\tFORMAT" * (samples > 0) + "".join(f"\ts{i}" for i in range(samples))
    return "\n".join([header, *(line.replace(" ", "\t") for line in lines), ""]).encode()


def to_bcf(text):
    """Uncompressed, by bcftools, whose later releases put even that in BGZF blocks."""
    return run("gzip", "-dcf", stdin=run("bcftools", "view", "--no-version", "-Ou",
                                         stdin=text).stdout).stdout


def printed(data):
    """The records of a VCF or BCF, by bcftools."""
    return run("bcftools", "view", "-H", stdin=data).stdout.decode()


def split_bcf(data):
    """All before the first record, and the records."""
    data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    at = 9 + struct.unpack_from("<I", data, 5)[0]
    header, records = data[:at], []
    while at < len(data):
        size = 8 + sum(struct.unpack_from("<II", data, at))
        records.append(data[at:at + size])
        at += size
    return header, records


def made_up_bcf(fields, info=(), version="4.2", alts=(b"T",), samples=2):
    """One record for each list of `fields`. Those and `info` are (key, typed values as bytes)."""
    numbers = {"GT": 1, "I": 2, "F": 3, "S": 4, "B": 5}
    text = vcf([], samples, version) + b"\0"
    data = b"BCF\2\2" + struct.pack("<I", len(text)) + text
    for position, own in enumerate(fields):
        site = struct.pack("<iiiIHHI", 0, position, 1, 0x7f800001, len(info), 1 + len(alts),
                           len(own) << 24 | samples) + b"\x07"
        site += b"".join(bytes([len(allele) << 4 | 7]) + allele for allele in (b"A", *alts)) + b"\0"
        site += b"".join(bytes([0x11, numbers[key]]) + values for key, values in info)
        rest = b"".join(bytes([0x11, numbers[key]]) + values for key, values in own)
        data += struct.pack("<II", len(site), len(rest)) + site + rest
    return data


def random_lines(seed, samples, records):
    """Records in the spelling that bcftools prints, with values of every size."""
    rng = random.Random(seed)

    def values(kind, bound):
        if kind == "S":
            return rng.choice([".", "a", "b,c", "x" * 20])
        return ",".join(
            "." if rng.random() < 0.1 else str(rng.randint(-bound, bound)) if kind == "I"
            else "%g" % (rng.randint(-999, 999) * 10.0 ** rng.randint(-8, 6))
            for _ in range(rng.choice([1, 1, 2, 3, 16])))

    def call():
        if rng.random() >= oddity:
            return mark.join(rng.choice("0001") if alts else "0" for _ in range(ploidy))
        return "".join(rng.choice("|/") + str(rng.choice([".", rng.randint(0, alts)]))
                       for _ in range(rng.randint(1, ploidy)))[1:]

    for position in range(1, records + 1):
        alts, ploidy = rng.choice([0, 1, 1, 1, 2, 62, 63, 200]), rng.choice([1, 2, 2, 2, 3, 16])
        oddity, mark = rng.choice([0, 0.02, 0.6, 1]), rng.choice("|/")
        bound = rng.choice([9, 120, 128, 32761, 2 ** 31 - 8])
        keys = rng.choice([["GT"], ["GT"], ["GT", "I"], ["GT", "S", "F", "I"], ["F", "S"]])
        info = [key if key == "B" else f"{key}={values(key, bound)}"
                for key in rng.sample("IFSB", rng.randint(0, 4))]
        yield " ".join([
            "c", str(position), rng.choice([".", "rs1;x"]), rng.choice(["A", "ACGT" * 40]),
            ",".join("C" * (i + 1) for i in range(alts)) or ".", rng.choice([".", "0", "29.5"]),
            rng.choice([".", "PASS", "q10;low"]), ";".join(info) or ".", ":".join(keys),
            *(":".join(call() if key == "GT" else values(key, bound) for key in keys)
              for _ in range(samples))])
