"""Prints each record's count of ALT calls, from VCF Zarr or from a tree sequence."""
import sys


def main(path: str) -> None:
    if path.endswith(".trees"):
        import tskit  # type: ignore

        # Each mutation flips the allele of all the haplotypes beneath it.
        counts = [sum(tree.num_samples(each.node) * (1 if each.derived_state == "1" else -1)
                      for each in site.mutations)
                  for tree in tskit.load(path).trees() for site in tree.sites()]
    else:
        import zarr

        calls = zarr.open(path)["call_genotype"]
        counts = [count for row in range(calls.cdata_shape[0])
                  for count in sum((calls.blocks[row, column] > 0).sum(axis=(1, 2))
                                   for column in range(calls.cdata_shape[1]))]
    print(*counts, sep="\n")


if __name__ == "__main__":
    main(sys.argv[1])
