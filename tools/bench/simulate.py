"""Simulates a cohort with msprime: simulate.py SAMPLES BASES NAME writes NAME.vcf.gz and .trees."""
import subprocess
import sys

import msprime  # type: ignore
import numpy as np

HEADER = """\
##fileformat=VCFv4.2
##contig=<ID=1,length={bases}>
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{names}
"""


def main(samples: int, bases: int, name: str) -> None:
    # As in humans: from ten thousand people to a million, in the last 200 generations.
    people = msprime.Demography()
    people.add_population(initial_size=1e6, growth_rate=np.log(100) / 200)
    people.add_population_parameters_change(200, growth_rate=0)
    trees = msprime.sim_mutations(
        msprime.sim_ancestry(samples, demography=people, sequence_length=bases,
                             recombination_rate=1e-8, random_seed=1),
        rate=1.29e-8, model=msprime.BinaryMutationModel(), random_seed=1)
    trees.dump(f"{name}.trees")
    # tskit's own writer takes minutes at these sizes.
    calls = np.frombuffer(bytearray(b"\t0|0" * samples), np.uint8)
    with (open(f"{name}.vcf.gz", "wb") as out,
          subprocess.Popen(["bgzip", "-@2"], stdin=subprocess.PIPE, stdout=out) as bgzip):
        assert bgzip.stdin is not None
        names = "\t".join(f"S{i}" for i in range(samples))
        bgzip.stdin.write(HEADER.format(bases=bases, names=names).encode())
        for variant in trees.variants(copy=False):
            calls[1::2] = variant.genotypes + ord("0")
            bgzip.stdin.write(b"1\t%d\t.\tA\tC\t.\t.\t.\tGT%b\n"
                              % (int(variant.site.position) + 1, calls.tobytes()))
    sys.exit(bgzip.returncode)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3])
