"""A file as an xarray dataset on Dask, laid out as the VCF Zarr specification has it.

Pickled datasets name `Source` and the functions that read a block, so their arguments must stay.
"""
import functools
import math
import os
from dataclasses import dataclass
from typing import Any, Callable, Sequence

import dask.array
import numpy as np
import xarray
from dask.base import tokenize
from numpy.typing import DTypeLike, NDArray

from . import _core
from ._border import name_of, tell
from ._file import File, changed, fingerprint_of
from ._selection import FIELD_TYPES, Selection, narrowest, strings

Reader = Callable[[Selection], NDArray[Any]]

# VCF Zarr's NaNs for a missing value, for the fill after a list, and for `nan` itself.
MISSING_BITS, FILL_BITS, NAN_BITS = 0x7F800001, 0x7F800002, 0x7FC00000
FILLS = {"f": np.uint32(FILL_BITS).view(np.float32), "O": "", "i": -2, "b": False}
SHARED_AXES = {"R": "alleles", "A": "alt_alleles", "G": "genotypes"}
CALL_NAMES = ("call_genotype", "call_genotype_mask", "call_genotype_phased")


@functools.lru_cache(maxsize=8)
def opened(path: str, words: tuple[str, ...], stamp: object) -> _core.Dataset:
    """Once in each process, for all the chunks that it reads."""
    dataset = _core.open(name_of(path), words)
    if isinstance(stamp, str) and stamp != fingerprint_of(dataset, words):
        raise changed(path)
    # The pickles of release 1.1 have a file's time and size, and for a URL nothing.
    if isinstance(stamp, tuple) and stamp != (os.stat(path).st_mtime_ns, os.path.getsize(path)):
        raise changed(path)
    return dataset


# Dask prints its tasks, and a URL may hold a secret.
@dataclass(frozen=True, repr=False)
class Source:
    """All that a worker, on any machine that sees the file, needs to read a block."""

    path: str
    words: tuple[str, ...]
    stamp: object
    regions: list[str]
    samples: list[str] | None
    ploidy: int

    def read(self, block: int, reader: Reader, shape: Sequence[int],
             dtype: DTypeLike) -> NDArray[Any]:
        dataset = opened(self.path, self.words, self.stamp)
        part = reader(Selection(dataset.select(self.regions, self.samples, block, self.ploidy)))
        part = part.astype(dtype, copy=False).reshape(part.shape + (1,) * (len(shape) - part.ndim))
        if part.shape == tuple(shape):
            return part
        # This block's lists are shorter than the longest.
        whole = np.full(shape, FILLS[part.dtype.kind], dtype)
        whole[tuple(map(slice, part.shape))] = part
        return whole


def site_column(name: str, block: Selection) -> NDArray[Any]:
    return block.sites()[name]


def contig_numbers(numbers: dict[str, int], block: Selection) -> NDArray[Any]:
    return np.array([numbers[name] for name in block.sites()["contig"]])


def alleles_of(block: Selection) -> NDArray[Any]:
    sites = block.sites()
    table = np.full((len(block), block._shape.alleles), "", object)
    for row, ref, alt in zip(table, sites["ref"], sites["alt"]):
        alleles = [ref] + ([] if alt in (".", "") else alt.split(","))
        row[:len(alleles)] = alleles
    return table


def field_of(name: str, block: Selection) -> NDArray[Any]:
    return block.field(name)


def filters_of(numbers: dict[str, int], block: Selection) -> NDArray[Any]:
    table = np.zeros((len(block), len(numbers)), np.bool_)
    for row, text in zip(table, block.field("FILTER")):
        row[[numbers[name] for name in text.split(";") if name not in (".", "")]] = True
    return table


def cells_of(field: _core.FieldInfo, width: int | None, block: Selection) -> NDArray[Any]:
    """`width` is that of the lists' axis, if there is one."""
    values = block._read(field, FIELD_TYPES[field.type])
    if values.dtype == np.float32:
        bits, is_nan = values.view(np.uint32), np.isnan(values)
        # The library's NaNs have the payload 0 for missing, 2 for the fill and 4 for `nan`.
        bits[is_nan] = np.array([MISSING_BITS, FILL_BITS, NAN_BITS])[bits[is_nan] >> 1 & 3]
    if width is None or values.dtype.kind not in "fO":
        return values
    cells = values.shape[:1 + field.is_per_sample]
    lists = np.full((*cells, width), FILLS[values.dtype.kind], values.dtype)
    if values.dtype == np.float32:
        values = values.reshape(*cells, values.shape[-1] if values.ndim > len(cells) else 1)
        lists[..., :values.shape[-1]] = values
        bits = values.view(np.uint32)
        is_blank = (bits[..., 0] == MISSING_BITS) & (bits[..., 1:] == FILL_BITS).all(-1)
    else:
        for row, text in zip(lists.reshape(-1, width), values.flat):
            row[:text.count(",") + 1] = text.split(",")
        is_blank = values == "."
    # As in bio2zarr, a record without any value is missing throughout.
    has_none = is_blank.reshape(len(block), -1).all(axis=1)
    lists[has_none] = lists[has_none][..., :1]
    return lists


def genotype_count(shape: _core.Shape, fields: Sequence[_core.FieldInfo]) -> int:
    """One record of very many alleles widens the axis only if it has the values."""
    possible = math.comb(max(shape.alleles, 2) + shape.ploidy - 1, shape.ploidy)
    if shape.ploidy > 0 and possible <= 1024:
        return possible
    return max((field.width for field in fields if field.number == "G"), default=0)


def list_axis(field: _core.FieldInfo, sizes: dict[str, int]) -> list[str]:
    """The axis of a field's lists, if it has one. One of its own is added to `sizes`."""
    if field.width <= sizes.get(SHARED_AXES.get(field.number, ""), 0):
        return [SHARED_AXES[field.number]]
    if field.width == 1 and (not field.is_list or FIELD_TYPES[field.type] is np.object_):
        return []
    axis = f"{kind_of(field)}_{field.key}_dim"
    sizes[axis] = field.width
    return [axis]


def kind_of(field: _core.FieldInfo) -> str:
    return "FORMAT" if field.is_per_sample else "INFO"


def to_xarray(file: File, regions: list[str], samples: list[str] | None,
              names: list[str]) -> xarray.Dataset:
    # A new dataset looks at the file anew, and so notices if that has been replaced.
    opened.cache_clear()
    whole = file._opened.select(regions, samples, None, 0)
    shape, pieces = whole.shape, [whole.piece(number) for number in range(whole.pieces())]
    # Only a pass over the values tells the type that they need, and the longest list.
    fitted = (whole.fit(whole.field(name), 0, np.empty(0)) for name in names)
    fields = list({(field.is_per_sample, field.is_info, field.key): field
                   for field in fitted}.values())
    contigs, lines = file.contigs, file._opened.header_lines()
    descriptions = {(kind, key): text for kind, _, key, text in reversed(lines)}
    descriptions.setdefault(("FILTER", "PASS"), "All filters passed")
    declared = [key for kind, _, key, _ in lines if kind == "FILTER"]
    filters = [key for key in dict.fromkeys(["PASS", *declared, *whole.filters()])
               if key not in (".", "")]
    sizes = {"samples": shape.samples, "ploidy": shape.ploidy, "filters": len(filters),
             "alleles": max(shape.alleles, 2), "alt_alleles": max(shape.alleles, 2) - 1,
             "genotypes": genotype_count(shape, fields)}
    source = Source(file.path, tuple(file._words), file._fingerprint, regions, samples,
                    shape.ploidy)
    token = tokenize(source)
    variables: dict[str, tuple[Any, ...]] = {}

    def add(name: str, reader: Reader, dtype: DTypeLike, *axes: str, **attributes: object) -> Any:
        rest = [sizes[axis] for axis in axes]
        key = f"{name}-{tokenize(token, rest, reader)}"
        tasks: dict[Any, Any] = {
            (key, number, *[0] * len(rest)): (functools.partial(
                source.read, whole.block_of(number), reader, (piece.shape.records, *rest), dtype),)
            for number, piece in enumerate(pieces)}
        chunks = (tuple(piece.shape.records for piece in pieces), *((size,) for size in rest))
        array = (dask.array.Array(tasks, key, chunks, dtype) if pieces
                 else dask.array.empty((0, *rest), dtype=dtype, chunks=-1))
        variables[name] = (("variants", *axes), array, attributes)
        return array

    def numbered(items: list[str]) -> dict[str, int]:
        return {item: number for number, item in enumerate(items)}

    add("variant_contig", functools.partial(contig_numbers, numbered(contigs)),
        narrowest(len(contigs)))
    add("variant_position", functools.partial(site_column, "position"), np.int64)
    ids = add("variant_id", functools.partial(site_column, "id"), object)
    variables["variant_id_mask"] = (("variants",), ids == ".")
    add("variant_allele", alleles_of, object, "alleles")
    add("variant_quality", functools.partial(cells_of, whole.field("QUAL"), None), np.float32)
    add("variant_filter", functools.partial(filters_of, numbered(filters)), np.bool_, "filters")
    if shape.ploidy > 0:
        calls = add("call_genotype", Selection.genotypes, narrowest(shape.alleles - 1),
                    "samples", "ploidy", mixed_ploidy=whole.has_mixed_ploidy())
        variables["call_genotype_mask"] = (("variants", "samples", "ploidy"), calls < 0)
        add("call_genotype_phased", Selection.phased, np.bool_, "samples")
    for field in fields:
        prefix = "call_" if field.is_per_sample else "variant_"
        name = prefix + field.key
        while name in variables or name in CALL_NAMES:
            name = name.replace("_", f"_{kind_of(field)}_", 1)
        if name != prefix + field.key:
            tell(False, f"{kind_of(field)}/{field.key} is {name}, as {prefix}{field.key} is taken")
        axis = list_axis(field, sizes)
        add(name, functools.partial(cells_of, field, sizes[axis[0]] if axis else None),
            FIELD_TYPES[field.type], *["samples"] * field.is_per_sample, *axis,
            description=descriptions.get((kind_of(field), field.key), ""))

    variables["sample_id"] = (("samples",), strings(whole.samples()))
    variables["contig_id"] = (("contigs",), strings(contigs))
    if (lengths := file._opened.contig_lengths(contigs).view(np.int64)).any():
        variables["contig_length"] = (("contigs",), np.where(lengths > 0, lengths, -1))
    variables["filter_id"] = (("filters",), strings(filters))
    variables["filter_description"] = (
        ("filters",), strings([descriptions.get(("FILTER", key), "") for key in filters]))
    return xarray.Dataset(variables, attrs={
        "vcf_zarr_version": "0.4", "source": f"h1fmt-{_core.version()}",
        "vcf_meta_information": [[kind, value.removesuffix("\r")] for kind, value, _, _ in lines
                                 if kind not in ("contig", "FILTER", "INFO", "FORMAT")]})
