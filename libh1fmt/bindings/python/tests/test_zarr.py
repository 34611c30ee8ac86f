"""The lazy dataset is what bio2zarr makes of the same file, and agrees with `field`."""
import sys
from pathlib import Path

import cyvcf2
import h1fmt
import numpy as np
import pytest
import zarr
from bio2zarr import vcf as vcf2zarr
from numpy.testing import assert_array_equal

from support import CASES, ROOT, shared_files
from test_answers import ANSWERS, differences

COHORT = ROOT / "libh1fmt/bindings/r/inst/extdata/cohort.vcf"
SMALL = [COHORT, ANSWERS / "inputs/zarr_shapes.vcf", *(CASES / f"vcf-{name}.vcf" for name in (
    "haploid", "polyploid", "mixed-ploidy", "partial-missing", "sites-only", "gvcf-blocks"))]
MISSING, FILL = 0x7F800001, 0x7F800002


def opened(declarations, *records):
    """Each declaration is like "INFO DP 1 Integer", and each record starts at FILTER."""
    lines = ["##fileformat=VCFv4.3", *("##{}=<ID={},Number={},Type={}>".format(*line.split())
                                       for line in declarations)]
    lines += ["#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT A B".replace(" ", "\t"), *(
        f"c {at} . A C . {rest}".replace(" ", "\t") for at, rest in enumerate(records, 1))]
    Path("a.vcf").write_text("\n".join(lines) + "\n")
    return h1fmt.open("a.vcf")


def write_first_records(source, target):
    """bio2zarr takes minutes over a whole file, and needs an index, and so sorted records."""
    h1fmt.convert(source, "all.h1m")
    sites = h1fmt.open("all.h1m").sites()
    places = list(zip(sites["contig"][:40], sites["position"]))
    first = [f"{{{contig}}}:{at}" for i, (contig, at) in enumerate(places)
             if all(at >= before for name, before in places[:i] if name == contig)]
    h1fmt.convert("all.h1m", target, targets=first, write_index="csi")


def test_the_transcript(monkeypatch):
    monkeypatch.setenv("PYTHON", sys.executable)
    assert differences((ANSWERS / "arrays.t").read_text()) == []


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("path", SMALL + shared_files("data/*.vcf", "data/*.vcf.gz"),
                         ids=lambda path: path and path.name)
def test_variable_by_variable(path):
    write_first_records(path, "a.bcf")
    keys = [f"{line.type}/{line['ID']}" for line in cyvcf2.VCF("a.bcf").header_iter()
            if line.type in ("INFO", "FORMAT") and line["ID"] != "GT"]
    dataset = h1fmt.open("a.bcf").to_xarray(fields=keys).compute()
    vcf2zarr.convert(["a.bcf"], "a.vcz", worker_processes=0, variants_chunk_size=64)
    store = zarr.open("a.vcz")
    assert dataset.attrs["vcf_meta_information"] == store.attrs["vcf_meta_information"]
    assert set(dataset) == {name for name in store if store[name].size or name in dataset} - {
        "variant_length", "region_index"}
    for name, variable in dataset.items():
        ours, theirs = variable.values, store[name][:]
        axes = tuple(store[name].attrs.get("_ARRAY_DIMENSIONS")
                     or store[name].metadata.dimension_names)
        is_list = variable.dims[-1].endswith("_dim")
        if is_list and variable.dims[:-1] == axes:
            # bio2zarr leaves out an axis that no value needs.
            theirs, axes = theirs[..., None], variable.dims
        assert variable.dims == axes, name
        if ours.dtype == object:
            theirs = theirs.astype(object)
        if ours.dtype == np.float32:
            ours, theirs = ours.view(np.uint32), theirs.view(np.uint32)
        if is_list and ours.shape != theirs.shape:
            # Ours is as wide as the Number declared.
            assert set(ours[..., theirs.shape[-1]:].flat) <= {-2, MISSING, FILL, ".", ""}, name
            ours = ours[..., :theirs.shape[-1]]
        if "description" in variable.attrs and ours.ndim > 1 + ("samples" in axes):
            # In a record without any value, missing and fill may differ after the first place.
            marks = {"i": [-1, -2], "u": [MISSING, FILL], "O": [".", ""]}[ours.dtype.kind]
            lacks = np.isin(theirs, marks).reshape(len(theirs), -1).all(axis=1)
            if ours.dtype.kind != "i":
                lacks &= (theirs == marks[1]).reshape(len(theirs), -1).any(axis=1)
            assert np.isin(ours[lacks], marks).all(), name
            theirs[lacks, ..., 1:] = ours[lacks, ..., 1:]
        if variable.dtype == np.float32 and "samples" in axes:
            # bio2zarr makes the fill of a sample's short list missing.
            theirs = np.where((ours == FILL) & (theirs == MISSING), FILL, theirs)
        if name == "call_genotype_phased":
            # cyvcf2 reads the phase of a call of one allele from past its end.
            has_two = (dataset.call_genotype.values != -2).sum(axis=2) > 1
            ours, theirs = ours[has_two], theirs[has_two]
        assert_array_equal(ours, theirs, name)
    if "call_genotype" in dataset:
        assert dataset.call_genotype.mixed_ploidy == (store["call_genotype"][:] == -2).any()


def test_the_two_nans():
    file = opened(["FORMAT GL G Float"], ". . GT:GL 0/1:1,.,1 1:1,1", ". . GT:GL 0/1:. 1:1,1")
    one = 0x3F800000
    assert file.to_xarray(fields="GL").call_GL.values.view(np.uint32).tolist() == [
        [[one, MISSING, one], [one, one, FILL]], [[MISSING, FILL, FILL], [one, one, FILL]]]
    values = file.field("GL")
    assert (values.view(np.uint32)[np.isnan(values)] >> 22 == 0x1FF).all()


def test_ploidy_is_mixed_only_among_the_samples_chosen():
    file = opened([], ". . GT ./1 0/1", ". . GT 0/1 1", ". . DP 1 2")
    assert [file.to_xarray(*choice).call_genotype.mixed_ploidy
            for choice in ((), ("c:1",), (None, "A"))] == [True, False, False]


def test_keys_with_fixed_names_and_undeclared_filters():
    file = opened(["INFO position 1 Integer", "FORMAT genotype 1 String"],
                  "q;s position=7 GT:genotype 0/1:AC 0/0:AA", "PASS . GT 0/1 0/0")
    with pytest.warns(h1fmt.Note, match="is taken"):
        dataset = file.to_xarray(fields=["position", "genotype", "FILTER", "QUAL"]).compute()
    assert dataset.variant_position.values.tolist() == [1, 2]
    assert dataset.variant_INFO_position.values.tolist() == [7, -1]
    assert dataset.call_FORMAT_genotype.values.tolist() == [["AC", "AA"], [".", "."]]
    assert dataset.variant_FILTER.values.tolist() == ["q;s", "PASS"] and "variant_QUAL" in dataset
    assert [set(dataset.filter_id.values[row]) for row in dataset.variant_filter.values] == [
        {"q", "s"}, {"PASS"}]


@pytest.mark.parametrize("value, expected", [("52.75", [3, 52.75]), ("38C", ["3", "38C"]),
                                             ("3000000000", ["3", "3000000000"])])
@pytest.mark.parametrize("declared", [["INFO DP 1 Integer"], []])
def test_values_widen_their_type(declared, value, expected):
    file = opened(declared, ". DP=3 GT 0 0", f". DP={value} GT 0 0")
    for read in (file.field, lambda key: file.to_xarray(fields=key).variant_DP.values):
        with pytest.warns(h1fmt.Note, match="dtype"):
            assert read("DP").tolist() == expected
    with pytest.warns(h1fmt.InputWarning, match="dtype"):
        assert file.field("DP", dtype=np.int32).tolist() == [3, -1]


def test_blocks_agree_on_a_key_that_few_records_have():
    file = opened([], *[". . GT 0 0"] * 20000, ". AD=1,2.5,3 GT 0 0")
    with pytest.warns(h1fmt.Note):
        lazy = file.to_xarray(fields="AD").variant_AD
        assert_array_equal(lazy, file.field("AD"))
    assert len(lazy.chunks[0]) > 1 and lazy.dims == ("variants", "INFO_AD_dim")
    assert lazy.values[-1].tolist() == [1, 2.5, 3]
    assert (next(file.blocks()).field("AD")[:, 0] == -1).all()


def test_a_stated_nan_is_not_a_missing_value():
    file = opened(["INFO X 1 Float", "FORMAT GT 1 String"],
                  *(f". {info} GT 0/0 0/1" for info in ("X=nan", "X=.", ".")))
    assert file.to_xarray(fields=["X"]).variant_X.values.view("u4").tolist() == [
        0x7FC00000, MISSING, MISSING]
    assert np.isnan(file.field("X")).all()
