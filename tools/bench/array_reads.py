"""Times reads into NumPy arrays, inside one process. arrays.py runs it, and reads its JSON."""
import json
import time
from importlib.metadata import version
from typing import Any, Callable

import cyvcf2
import h1fmt  # type: ignore
import numpy as np
import pgenlib
import zarr


def with_cyvcf2() -> Any:
    return np.array([record.genotype.array()[:, :2] for record in cyvcf2.VCF("indexed.bcf")],
                    np.int8)


def with_pgenlib(as_dosages: bool) -> Any:
    with pgenlib.PvarReader(b"plink.pvar") as sites:
        with pgenlib.PgenReader(b"plink.pgen", pvar=sites) as reader:
            records, samples = reader.get_variant_ct(), reader.get_raw_sample_ct()
            if as_dosages:
                out = np.empty((records, samples), np.int8)
                reader.read_range(0, records, out, allele_idx=0)
            else:
                out = np.empty((records, 2 * samples), np.int32)
                reader.read_alleles_range(0, records, out)
    return out


def timed(read: Callable[[], Any], expected: Any) -> float:
    best = float("inf")
    for _ in range(3):
        start = time.perf_counter()
        got = read()
        best = min(best, time.perf_counter() - start)
    if not np.array_equal(got.reshape(expected.shape), expected):
        raise RuntimeError("the readers disagree")
    return best


def main() -> None:
    def panel() -> Any:
        return h1fmt.open("panel.h1m", threads=1)

    calls, dosages = panel().genotypes(), panel().dosages()
    seconds = {
        "genotypes": timed(lambda: panel().genotypes(), calls),
        "cyvcf2": timed(with_cyvcf2, calls),
        "pgenlib alleles": timed(lambda: with_pgenlib(False), calls),
        "dosages": timed(lambda: panel().dosages(), dosages),
        # It counts one allele, so only REF tells of all the others.
        "pgenlib dosages": timed(lambda: with_pgenlib(True), 2 - dosages),
    }
    for name, places in (("adjacent", range(20000, 20100)), ("scattered", range(0, 50000, 500))):
        names = [str(sample) for sample in zarr.open("depths.vcz")["sample_id"][:][list(places)]]

        def ours() -> Any:
            return h1fmt.open("called.h1m", threads=1).field("DP", samples=names)

        seconds[name] = timed(ours, ours())
        seconds[f"zarr {name}"] = timed(
            lambda: zarr.open("depths.vcz")["call_DP"].oindex[:, list(places)], ours())
    print(json.dumps([seconds, [f"{name} {version(name)}"
                                for name in ("cyvcf2", "pgenlib", "bio2zarr", "zarr")]]))


if __name__ == "__main__":
    main()
