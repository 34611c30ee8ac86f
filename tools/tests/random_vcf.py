"""Seeded VCF text of a chosen size, for tests that need many blocks or shards."""
import random

HEADER = """##fileformat=VCFv4.2
##contig=<ID=chr1>
##contig=<ID=HLA-A*01:01>
##INFO=<ID=END,Number=1,Type=Integer,Description="End">
##INFO=<ID=X,Number=1,Type=Float,Description="Spelled as htslib would not">
##INFO=<ID=PAD,Number=1,Type=String,Description="Does not compress">
##ALT=<ID=DEL,Description="Deletion">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tS1\tS2\tS3\tS4
"""


def records(positions, contig="chr1", padding=1, seed=1):
    """An SNV at each position, with `padding` random bytes."""
    rng = random.Random(seed)
    return "".join(
        f"{contig}\t{position}\t.\tA\tC\t.\t.\tX=0.50;PAD={rng.randbytes(padding).hex()}\tGT\t"
        + "\t".join(rng.choices(["0|0", "0|1", "1|0", "1|1"], k=4)) + "\n"
        for position in positions)
