"""A file as an xarray dataset on Dask, with the names that sgkit and VCF Zarr use."""
import functools
import os
from dataclasses import dataclass
from typing import Any, Callable, Sequence

import dask.array
import numpy as np
import xarray
from dask.base import tokenize
from numpy.typing import DTypeLike, NDArray

from . import _core
from ._border import InputError, name_of
from ._file import File
from ._selection import FIELD_TYPES, Selection, narrowest, strings

Reader = Callable[[Selection], NDArray[Any]]


def stamp_of(path: str) -> tuple[int, int] | None:
    if not os.path.isfile(path):
        return None
    status = os.stat(path)
    return status.st_mtime_ns, status.st_size


@functools.lru_cache(maxsize=8)
def opened(path: str, words: tuple[str, ...], stamp: object) -> _core.Dataset:
    """Once in each process, for all the chunks that it reads."""
    if stamp != stamp_of(path):
        raise InputError(f"{path} has changed, or is not on this worker")
    return _core.open(name_of(path), words)


@dataclass(frozen=True)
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
        whole = np.full(shape, {"f": np.nan, "O": ""}.get(part.dtype.kind, -2), dtype)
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


def to_xarray(file: File, regions: list[str], samples: list[str] | None,
              fields: list[str]) -> xarray.Dataset:
    whole = file._opened.select(regions, samples, None, 0)
    pieces = [whole.piece(number) for number in range(whole.pieces())]
    sizes = {"samples": whole.shape.samples, "ploidy": whole.shape.ploidy,
             "alleles": whole.shape.alleles}
    source = Source(file.path, tuple(file._words), stamp_of(file.path), regions, samples,
                    whole.shape.ploidy)
    token = tokenize(source)
    variables: dict[str, tuple[tuple[str, ...], Any]] = {}

    def add(name: str, reader: Reader, dtype: DTypeLike, *axes: str) -> Any:
        rest = [sizes[axis] for axis in axes]
        key = f"{name}-{token}"
        tasks: dict[Any, Any] = {
            (key, number, *[0] * len(rest)): (functools.partial(
                source.read, whole.block_of(number), reader, (piece.shape.records, *rest), dtype),)
            for number, piece in enumerate(pieces)}
        chunks = (tuple(piece.shape.records for piece in pieces), *((size,) for size in rest))
        array = (dask.array.Array(tasks, key, chunks, dtype) if pieces
                 else dask.array.empty((0, *rest), dtype=dtype, chunks=-1))
        variables[name] = (("variants", *axes), array)
        return array

    contigs = file.contigs
    numbers = {name: number for number, name in enumerate(contigs)}
    add("variant_contig", functools.partial(contig_numbers, numbers), narrowest(len(contigs)))
    add("variant_position", functools.partial(site_column, "position"), np.int64)
    ids = add("variant_id", functools.partial(site_column, "id"), object)
    variables["variant_id_mask"] = (("variants",), ids == ".")
    add("variant_allele", alleles_of, object, "alleles")
    if whole.shape.ploidy > 0:
        calls = add("call_genotype", Selection.genotypes, narrowest(whole.shape.alleles - 1),
                    "samples", "ploidy")
        variables["call_genotype_mask"] = (("variants", "samples", "ploidy"), calls < 0)
        add("call_genotype_phased", Selection.phased, np.bool_, "samples")
    for name in fields:
        field = whole.field(name)
        axes = ["samples"] if field.is_per_sample else []
        dtype = FIELD_TYPES[field.type]
        if field.is_list and dtype is not np.object_:
            # Only a pass over the values tells how long the longest list is.
            axes.append(f"{'FORMAT' if field.is_per_sample else 'INFO'}_{field.key}_dim")
            sizes[axes[-1]] = max(field.width, whole.numbers(field, 0, np.empty(0, np.float32)))
        add(("call_" if field.is_per_sample else "variant_") + field.key,
            functools.partial(field_of, name), dtype, *axes)
    variables["sample_id"] = (("samples",), strings(whole.samples()))
    variables["contig_id"] = (("contigs",), strings(contigs))
    return xarray.Dataset(variables, attrs={"source": f"h1fmt-{_core.version()}"})
