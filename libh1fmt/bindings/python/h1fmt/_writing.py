"""Whole files: written from arrays, converted, joined and checked."""
from typing import Any, Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._border import Option, Path, UsageError, name_of, tell, words_of

# Calls are widened to 32 bits this many at a time, not all at once.
BATCH_ENTRIES = 1 << 22


def convert(source: Path, target: Path, **options: Option) -> None:
    """As `h1 convert`. Options are its long flags: profile="archive", samples=["S1"], ..."""
    _core.convert(name_of(source), name_of(target), words_of(options))


def merge(sources: Iterable[Path], target: Path, **options: Option) -> None:
    """As `h1 merge`."""
    _core.merge([name_of(path) for path in sources], name_of(target), words_of(options))


def concat(sources: Iterable[Path], target: Path) -> None:
    """As `h1 concat`."""
    _core.concat([name_of(path) for path in sources], name_of(target))


def validate(path: Path) -> None:
    """Raises at the first fault of an .h1m or .h2p file."""
    _core.validate(name_of(path))


def recover(source: Path, target: Path) -> list[str]:
    """As `h1 recover`. Returns a phrase for each thing that is lost."""
    return _core.recover(name_of(source), name_of(target))


def text_column(column: ArrayLike) -> list[str]:
    def text(cell: object) -> str:
        if isinstance(cell, (list, tuple, np.ndarray)):
            return ",".join(filter(None, map(text, cell)))
        return cell.decode(errors="surrogateescape") if isinstance(cell, bytes) else str(cell)

    return ["." if cell is None else text(cell) for cell in np.asarray(column, dtype=object)]


def has_heterozygote(calls: NDArray[Any]) -> bool:
    later = calls[..., 1:]
    return bool(((later != calls[..., :1]) & (later != -2)).any())


def write(path: Path, samples: Iterable[str], sites: Mapping[str, ArrayLike], genotypes: ArrayLike,
          phased: ArrayLike | None = None, **options: Option) -> None:
    """Writes arrays like those that a File gives, in the format that the extension tells.

    `sites` needs contig, position, ref and alt, and may have id. `phased` is one truth for all
    calls, or (records, samples). Without it they are phased, with a warning where that matters.
    """
    if lacking := [key for key in ("contig", "position", "ref", "alt") if key not in sites]:
        raise UsageError(f"sites has no {lacking[0]!r}")
    names, positions, calls = list(samples), np.asarray(sites["position"]), np.asarray(genotypes)
    records = len(positions)
    if calls.ndim != 3 or calls.shape[:2] != (records, len(names)):
        raise UsageError(f"genotypes is {calls.shape}, not ({records}, {len(names)}, ploidy)")
    for name, array, least, most in (("position", positions, 0, 2**62 - 1),
                                     ("genotypes", calls, -2, 2**31 - 1)):
        if array.size and (array.dtype.kind not in "iub" or array.min() < least
                           or array.max() > most):
            raise UsageError(f"{name} must be whole numbers from {least} to {most}")
    texts = [text_column(sites[key]) if key in sites else ["."] * records
             for key in ("contig", "id", "ref", "alt")]
    if any(len(column) != records for column in texts):
        raise UsageError("the arrays of sites differ in length")
    truths = np.asarray(True if phased is None else phased)
    if not np.isin(truths, (0, 1)).all():
        raise UsageError("phased must hold only True and False")
    phases = np.broadcast_to(truths.astype(np.bool_), calls.shape[:2])
    writer = _core.Writer(name_of(path), names, words_of(options))
    step = max(1, BATCH_ENTRIES // max(1, calls.shape[1] * calls.shape[2]))
    parts = [slice(start, start + step) for start in range(0, records, step)]
    if phased is None and any(has_heterozygote(calls[part]) for part in parts):
        tell(True, "heterozygous calls are written as phased, as in 0|1, though no phase was "
                   "given: pass phased=file.phased(), phased=False or phased=True")
    for part in parts:
        writer.add(tuple(column[part] for column in texts), positions[part].astype(np.uint64),
                   calls[part].astype(np.int32, order="C"),
                   phases[part].astype(np.uint8, order="C"))
    writer.finish()
