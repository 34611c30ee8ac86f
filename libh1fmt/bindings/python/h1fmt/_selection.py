"""Some records and samples, as arrays."""
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _core
from ._border import UsageError

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

# By FieldInfo.type: integers, floats, flags and text.
FIELD_TYPES = (np.int32, np.float32, np.bool_, np.object_)


def narrowest(largest: int) -> type[np.signedinteger[Any]]:
    return np.int8 if largest < 1 << 7 else np.int16 if largest < 1 << 15 else np.int32


def strings(items: list[str]) -> NDArray[np.object_]:
    return np.array(items, dtype=object)


class Selection:
    """Records, in file order, and samples. Nothing is decoded until an array is asked for."""

    def __init__(self, chosen: _core.Slice) -> None:
        self._slice = chosen
        self._shape = chosen.shape

    def __len__(self) -> int:
        return self._shape.records

    @property
    def samples(self) -> list[str]:
        return self._slice.samples()

    def sites(self) -> dict[str, NDArray[Any]]:
        """contig, position, id, ref and alt, the last joined by commas."""
        contigs, positions, ids, refs, alts = self._slice.sites()
        return {"contig": strings(contigs), "position": positions.view(np.int64),
                "id": strings(ids), "ref": strings(refs), "alt": strings(alts)}

    def genotypes(self) -> NDArray[np.signedinteger[Any]]:
        """(records, samples, ploidy): 0 is REF, -1 missing, and -2 past the end of a call."""
        shape = self._shape
        out = np.empty((shape.records, shape.samples, shape.ploidy), narrowest(shape.alleles - 1))
        self._slice.genotypes(out)
        return out

    def dosages(self) -> NDArray[np.signedinteger[Any]]:
        """(records, samples): the alleles that are not REF, or -1 if any is missing."""
        out = np.empty((len(self), self._shape.samples), narrowest(self._shape.ploidy))
        self._slice.dosages(out)
        return out

    def phased(self) -> NDArray[np.bool_]:
        """(records, samples): whether the call has no / between two alleles."""
        out = np.empty((len(self), self._shape.samples), np.bool_)
        self._slice.phases(out.view(np.uint8))
        return out

    def rows(self) -> "csr_matrix":
        """The paper's matrix: ALT alleles by haplotypes, numbered sample * ploidy + slot."""
        # Importing SciPy takes longer than reading a panel.
        from scipy.sparse import csr_matrix

        starts, columns = self._slice.rows()
        # Not eight bits, in which a product of the matrix with itself would overflow.
        ones = np.ones(len(columns), np.int32)
        return csr_matrix((ones, columns.view(np.int32), starts.view(np.int64)),
                          (self._shape.rows, self._shape.samples * self._shape.ploidy))

    def field(self, name: str, dtype: DTypeLike | None = None) -> NDArray[Any]:
        """(records, samples) of a FORMAT key, or (records,) of an INFO key, QUAL or FILTER.

        Lists get one more axis. Integers are -1 where missing and -2 past a list's end; floats
        are NaN. `dtype` is int32, float32, float64, or str for the text as it is written. Without
        it, the type is the declared one, or a wider one if the values need it.
        """
        return self._read(self._slice.field(name), dtype)

    def _read(self, field: _core.FieldInfo, dtype: DTypeLike | None) -> NDArray[Any]:
        kind = np.dtype(FIELD_TYPES[field.type] if dtype is None else dtype)
        cells = (len(self), self._shape.samples) if field.is_per_sample else (len(self),)
        if kind.kind in "OU":
            return strings(self._slice.texts(field)).reshape(cells)
        if kind not in (np.bool_, np.int32, np.float32, np.float64):
            raise UsageError(f"a field is read as int32, float32, float64 or str, not {kind}")
        width, longest = 0, field.width
        while longest > width:
            width = longest
            out = np.empty((*cells, width), np.int32 if kind == np.bool_ else kind)
            if dtype is not None:
                longest = self._slice.numbers(field, width, out)
            elif (fitted := self._slice.fit(field, width, out)).type != field.type:
                return self._read(fitted, None)
            else:
                longest = fitted.width
        return (out if field.is_list or width > 1 else out[..., 0]).astype(kind, copy=False)
