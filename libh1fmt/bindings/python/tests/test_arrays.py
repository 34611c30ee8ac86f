"""Arrays are those that cyvcf2 and bio2zarr read from the same file."""
import itertools
import random
from pathlib import Path

import cyvcf2
import h1fmt
import numpy as np
import pytest
import zarr
from bio2zarr import vcf as vcf2zarr
from numpy.testing import assert_array_equal

from support import CASES, shared_files
from test_zarr import write_first_records

pytestmark = pytest.mark.filterwarnings("ignore")
REAL = shared_files("data/*.vcf", "data/*.vcf.gz")
SMALL = [CASES / f"vcf-{name}.vcf" for name in (
    "haploid", "polyploid", "mixed-ploidy", "partial-missing", "alts-over-127", "star-allele",
    "format-without-gt", "dropped-trailing-fields", "sites-only", "header-only")]
INT_MISSING, INT_END = -2**31, -2**31 + 1


def padded(array, width, fill):
    return np.pad(array, [(0, 0), (0, width - array.shape[1])], constant_values=fill)


def expect_field(got, theirs):
    theirs = theirs.reshape(len(got), -1)
    got = got.reshape(len(got), -1)
    if got.dtype.kind == "i":
        theirs = np.where(theirs == INT_MISSING, -1, np.where(theirs == INT_END, -2, theirs))
    assert_array_equal(got, padded(theirs, got.shape[1], -2 if got.dtype.kind == "i" else np.nan))


def compare_with_cyvcf2(path):
    h1fmt.convert(path, "a.h1m")
    reader, file = cyvcf2.VCF(str(path)), h1fmt.open("a.h1m")
    assert file.samples == reader.samples
    keys = [line["ID"] for line in reader.header_iter() if line.type == "FORMAT"
            and line["Type"] in ("Integer", "Float")]
    for block in file.blocks():
        sites, calls, phased = block.sites(), block.genotypes(), block.phased()
        fields = {key: block.field(f"FORMAT/{key}") for key in keys}
        for i, record in enumerate(itertools.islice(reader, len(block))):
            assert [sites[key][i] for key in ("contig", "position", "id", "ref", "alt")] == [
                record.CHROM, record.POS, record.ID or ".", record.REF, ",".join(record.ALT) or "."]
            if "GT" not in record.FORMAT:
                assert (calls[i] == -1).all()
                continue
            theirs = padded(record.genotype.array()[:, :-1], calls.shape[2], -2)
            assert np.array_equal(calls[i], theirs), record.POS
            if calls.shape[2] == 2:
                diploid = theirs[:, 1] != -2
                assert np.array_equal(phased[i, diploid], record.genotype.array()[diploid, -1])
            # Every record of a short file, and a share of a long one.
            for key in set(keys) & set(record.FORMAT) if i < 200 or i % 50 == 0 else ():
                expect_field(fields[key][i], record.format(key))
        assert i == len(block) - 1
    assert next(reader, None) is None


@pytest.mark.parametrize("path", SMALL + REAL, ids=lambda path: path and path.name)
def test_cyvcf2(path):
    compare_with_cyvcf2(path)


def many_alleles():
    rng = random.Random(3)
    lines = ["##fileformat=VCFv4.3", "##contig=<ID=c,length=99>",
             '##FORMAT=<ID=GT,Number=1,Type=String,Description="">',
             "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t" + "\t".join("ABCDEFG")]
    for position, alts in enumerate([1, 299, 2], 1):
        calls = ["|".join(rng.choices([".", *map(str, range(alts + 1))], k=rng.randint(1, 4)))
                 for _ in range(7)]
        lines.append("\t".join(["c", str(position), ".", "A", ",".join(
            "A" + "C" * (i + 1) for i in range(alts)), ".", ".", ".", "GT", *calls]))
    Path("many.vcf").write_text("\n".join(lines) + "\n")
    return "many.vcf"


def test_300_alleles_need_16_bits():
    compare_with_cyvcf2(many_alleles())
    file = h1fmt.open("a.h1m")
    assert file.genotypes().dtype == np.int16 and file.genotypes().max() > 127
    assert file.genotypes("c:1").dtype == np.int8


@pytest.mark.parametrize("path", ["many", *SMALL[:4], *REAL], ids=lambda path: Path(str(path)).name)
def test_bio2zarr(path):
    write_first_records(many_alleles() if path == "many" else path, "first.bcf")
    file = h1fmt.open("first.bcf")
    declared = [(line.type, line["ID"]) for line in cyvcf2.VCF("first.bcf").header_iter()
                if line.type in ("INFO", "FORMAT") and line["Type"] != "String"]
    vcf2zarr.convert(["first.bcf"], "a.vcz", worker_processes=0, variants_chunk_size=64)
    store = zarr.open("a.vcz")
    assert_array_equal(file.sites()["position"], store["variant_position"][:])
    assert_array_equal(file.field("QUAL"), store["variant_quality"][:])
    if "call_genotype" in store and file.samples:
        assert_array_equal(file.genotypes(), store["call_genotype"][:])
    for kind, key in declared:
        theirs = store[("variant_" if kind == "INFO" else "call_") + key][:]
        ours = file.field(f"{kind}/{key}")
        if theirs.size == 0 or ours.size == 0:
            continue
        cells = ours.shape[:1 if kind == "INFO" else 2]
        ours, theirs = ours.reshape(*cells, -1), theirs.reshape(*cells, -1)
        # A list that is missing is -1 throughout there, and has one -1 here.
        width = min(ours.shape[-1], theirs.shape[-1])
        merged = [np.where(array == -2, -1, array) if array.dtype.kind == "i" else array
                  for array in (ours, theirs)]
        assert_array_equal(merged[0][..., :width], merged[1][..., :width], key)
        for array in merged:
            assert ((array[..., width:] == -1) | np.isnan(array[..., width:])).all(), key


@pytest.mark.parametrize("path", ["many", *shared_files("data/kg30x_chrX*", "data/gatk*")],
                         ids=lambda path: Path(str(path)).name)
def test_a_selection_is_a_part_of_the_whole(path):
    file, rng = h1fmt.open(many_alleles() if path == "many" else path), random.Random(1)
    sites, calls, names = file.sites(), file.genotypes(), file.samples
    for count in (1, 5, len(names)):
        chosen = rng.sample(range(len(names)), count)
        first, last = sorted(rng.choices(sites["position"], k=2))
        part = file.select(f"{sites['contig'][0]}:{first}-{last}", [names[i] for i in chosen])
        records = np.isin(sites["position"], part.sites()["position"])
        assert records[(sites["position"] >= first) & (sites["position"] <= last)].all()
        expected = calls[records][:, chosen, :part.genotypes().shape[2]]
        assert_array_equal(part.genotypes(), expected)
        assert_array_equal(part.dosages(), np.where((expected == -1).any(2), -1,
                                                    (expected > 0).sum(2)))
        dense = [(record == allele + 1).ravel()
                 for record, alt in zip(expected, part.sites()["alt"])
                 for allele in range(len(alt.split(",")) if alt != "." else 0)]
        assert_array_equal(part.rows().toarray(), np.array(dense))
        if "##FORMAT=<ID=AD," in file.header:
            depths = part.field("AD")
            assert_array_equal(depths, file.field("AD")[records][:, chosen, :depths.shape[2]])
