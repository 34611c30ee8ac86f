"""The Python package beside cyvcf2, pgenlib and VCF Zarr."""
import json
from pathlib import Path

from inputs import CFTR, Inputs, made
from measure import Findings, quote, shell
from wide import grown


def arrays(inputs: Inputs) -> Findings:
    found = Findings()
    panel = inputs.path(CFTR)
    shell(f"h1 convert {panel} panel.h1m && plink2 --vcf {panel} --make-pgen --out plink")
    made("indexed.bcf", f"bcftools view -Ob {panel}")
    shell(f"h1 convert {grown(inputs, 'called', 50000, 600)} called.h1m")
    if not Path("depths.vcz").exists():
        shell("h1 convert called.h1m depths.bcf --fields DP -W && "
              "vcf2zarr convert -Q depths.bcf depths.vcz")
    seconds, versions = json.loads(
        shell(f"python {quote(Path(__file__).with_name('array_reads.py'))}"))
    contests = [
        ("a panel's genotypes", "genotypes", "cyvcf2 on BCF", "cyvcf2", 5),
        ("a panel's genotypes", "genotypes", "pgenlib's `read_alleles_range`", "pgenlib alleles",
         1),
        ("a panel's dosages", "dosages", "pgenlib's `read_range`", "pgenlib dosages", 1),
        ("DP of 100 adjacent samples in 50,000", "adjacent", "VCF Zarr", "zarr adjacent", 1),
        ("DP of 100 scattered samples in 50,000", "scattered", "VCF Zarr", "zarr scattered", 1)]
    found.say("## Python: arrays\n\nFrom opening the file to a NumPy array, on one thread; the "
              f"arrays are checked to be equal. The peers are {', '.join(versions)}. "
              "The panel is CFTR, and DP is that of `called`. "
              "Zarr stores DP as a plain array. h1fmt predicts it from the calls and other fields, "
              "which it has to decode too, and for whole tiles.")
    found.table(["read", "h1fmt, ms", "peer", "peer, ms"],
                [[what, round(1000 * seconds[ours]), peer, round(1000 * seconds[theirs])]
                 for what, ours, peer, theirs, _ in contests])
    for what, ours, peer, theirs, target in contests:
        found.at_least(f"{what}, as fast as {peer}", seconds[theirs] / seconds[ours], target)
    return found
