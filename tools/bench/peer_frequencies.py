"""Prints each record's count of ALT calls, from VCF Zarr or from a tree sequence."""
import sys


def main(path: str) -> None:
    if path.endswith(".trees"):
        import tskit  # type: ignore

        trees = tskit.load(path)
        counts = trees.sample_count_stat([trees.samples()], lambda carriers: carriers, 1,
                                         windows="sites", polarised=True, span_normalise=False,
                                         strict=False)[:, 0]
    else:
        import zarr

        calls = zarr.open(path)["call_genotype"]
        counts = [count for row in range(calls.cdata_shape[0])
                  for count in sum((calls.blocks[row, column] > 0).sum(axis=(1, 2))
                                   for column in range(calls.cdata_shape[1]))]
    print(*counts, sep="\n")


if __name__ == "__main__":
    main(sys.argv[1])
