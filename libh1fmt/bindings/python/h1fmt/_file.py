"""An open file."""
import os
from typing import TYPE_CHECKING, Any, Iterable, Iterator

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _core
from ._border import Option, Path, UsageError, name_of, words_of
from ._selection import Selection

if TYPE_CHECKING:
    import xarray
    from scipy.sparse import csr_matrix

Names = str | Iterable[str] | None


def listed(names: Names) -> list[str] | None:
    return None if names is None else [names] if isinstance(names, str) else list(names)


def regions_of(region: Names) -> list[str]:
    regions = listed(region)
    if regions == []:
        raise UsageError("region is an empty list")
    return regions or []


class File:
    """A path or URL of any format. `region` is as for `h1 view -r`, or a list of such; `samples`
    are names, in the order wanted. It may be shared among threads, and pickled.
    """

    def __init__(self, path: Path, **options: Option) -> None:
        name = os.fspath(path)
        self._open(os.path.abspath(name) if os.path.isfile(name) else name, words_of(options))

    def _open(self, path: str, words: list[str]) -> None:
        self.path, self._words = path, words
        self._dataset: _core.Dataset | None = _core.open(name_of(path), words)

    def __getstate__(self) -> tuple[str, list[str]]:
        return self.path, self._words

    def __setstate__(self, state: tuple[str, list[str]]) -> None:
        self._open(*state)

    def __repr__(self) -> str:
        return f"h1fmt.open({self.path!r})"

    def __enter__(self) -> "File":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Selections and lazy datasets that came from the file go on working."""
        self._dataset = None

    @property
    def _opened(self) -> _core.Dataset:
        if self._dataset is None:
            raise UsageError(f"{self.path} is closed")
        return self._dataset

    @property
    def samples(self) -> list[str]:
        return self._opened.samples()

    @property
    def contigs(self) -> list[str]:
        """Those that the header declares, then those that only records have."""
        return self._opened.contigs()

    @property
    def header(self) -> str:
        return self._opened.header()

    def select(self, region: Names = None, samples: Names = None) -> Selection:
        return Selection(self._opened.select(regions_of(region), listed(samples), None, 0))

    def blocks(self, region: Names = None, samples: Names = None) -> Iterator[Selection]:
        """The same selection piece by piece, with one ploidy and one type for all pieces."""
        whole = self.select(region, samples)._slice
        return (Selection(whole.piece(number)) for number in range(whole.pieces()))

    def sites(self, region: Names = None) -> dict[str, NDArray[Any]]:
        """contig, position, id, ref and alt, the last joined by commas."""
        return self.select(region).sites()

    def genotypes(self, region: Names = None,
                  samples: Names = None) -> NDArray[np.signedinteger[Any]]:
        """(records, samples, ploidy): 0 is REF, -1 missing, and -2 past the end of a call."""
        return self.select(region, samples).genotypes()

    def dosages(self, region: Names = None,
                samples: Names = None) -> NDArray[np.signedinteger[Any]]:
        """(records, samples): the alleles that are not REF, or -1 if any is missing."""
        return self.select(region, samples).dosages()

    def phased(self, region: Names = None, samples: Names = None) -> NDArray[np.bool_]:
        """(records, samples): whether the call has no / between two alleles."""
        return self.select(region, samples).phased()

    def field(self, name: str, region: Names = None, samples: Names = None,
              dtype: DTypeLike | None = None) -> NDArray[Any]:
        """A key of FORMAT or INFO, QUAL or FILTER: see Selection.field."""
        return self.select(region, samples).field(name, dtype)

    def rows(self, region: Names = None, samples: Names = None) -> "csr_matrix":
        """The paper's matrix: ALT alleles by haplotypes, numbered sample * ploidy + slot."""
        return self.select(region, samples).rows()

    def carriers(self, allele: str) -> list[str]:
        """The haplotypes, such as S1#2, that carry an ID or CHROM:POS:REF:ALT."""
        return self._opened.carriers(allele)

    @property
    def paths(self) -> list[str]:
        """A graph's paths, or those of the graph of a matrix."""
        return self._opened.paths()

    def steps(self, name: str, region: Names = None) -> list[str]:
        """A path's segments, each with + or - after its name."""
        return self._opened.steps(name, regions_of(region))

    def sequence(self, name: str, region: Names = None, reference: Path = "") -> str:
        """A path's bases. A matrix needs its `reference`, a FASTA file."""
        return self._opened.sequence(name, regions_of(region), name_of(reference))

    def to_xarray(self, region: Names = None, samples: Names = None,
                  fields: Names = None) -> "xarray.Dataset":
        """A lazy dataset with sgkit's names, and a Dask chunk for each block of the file."""
        from ._lazy import to_xarray

        return to_xarray(self, regions_of(region), listed(samples), listed(fields) or [])
