"""An open file."""
import hashlib
import os
from typing import TYPE_CHECKING, Any, Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _core
from ._border import InputError, Option, Path, UsageError, name_of, words_of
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


def lasting(path: str) -> str:
    """A name that holds in any working folder."""
    return os.path.abspath(path) if os.path.isfile(path) else path


def is_list(option: str) -> bool:
    return option.endswith("file")


def lasting_words(words: list[str]) -> list[str]:
    words = words.copy()
    for at in range(0, len(words), 2):
        if is_list(words[at]) or words[at] == "reference":
            path = words[at + 1].removeprefix("^")
            words[at + 1] = words[at + 1].removesuffix(path) + lasting(path)
    return words


def fingerprint_of(dataset: _core.Dataset, words: Sequence[str]) -> str:
    """Of the file's content, and of the lists that choose from it."""
    digest = hashlib.sha256(str(dataset.fingerprint()).encode())
    for option, value in zip(words[::2], words[1::2]):
        if is_list(option) and os.path.isfile(path := value.removeprefix("^")):
            with open(path, "rb") as file:
                # What is larger is a cohort, which names its samples near its start.
                digest.update(file.read(1 << 26))
    return digest.hexdigest()


def changed(path: str) -> InputError:
    return InputError(f"{_core.display_name(path)}, or a list that chooses from it, has changed "
                      "since it was opened: open it again")


class File:
    """A path or URL of any format. `region` is as for `h1 view -r`, or a list of such; `samples`
    are names, in the order wanted. Both narrow what it was opened with. It may be shared among
    threads, and pickled.
    """

    def __init__(self, path: Path, **options: Option) -> None:
        self._open(lasting(os.fspath(path)), lasting_words(words_of(options)))

    def _open(self, path: str, words: list[str], expected: str | None = None) -> None:
        dataset = _core.open(name_of(path), words)
        self.path, self._words, self._fingerprint = path, words, fingerprint_of(dataset, words)
        if expected not in (None, self._fingerprint):
            raise changed(path)
        self._dataset: _core.Dataset | None = dataset

    def __getstate__(self) -> tuple[str, list[str], str]:
        return self.path, self._words, self._fingerprint

    def __setstate__(self, state: tuple[str, list[str]] | tuple[str, list[str], str]) -> None:
        self._open(*state)

    def __repr__(self) -> str:
        return f"h1fmt.open({_core.display_name(self.path)!r})"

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
            raise UsageError(f"{_core.display_name(self.path)} is closed")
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
        """A path's bases. A matrix needs its `reference`, a FASTA file, here or from `open`."""
        return self._opened.sequence(name, regions_of(region), name_of(reference))

    def to_xarray(self, region: Names = None, samples: Names = None,
                  fields: Names = None) -> "xarray.Dataset":
        """A lazy dataset as VCF Zarr and sgkit have it, with a Dask chunk for each block."""
        from ._lazy import to_xarray

        return to_xarray(self, regions_of(region), listed(samples), listed(fields) or [])
