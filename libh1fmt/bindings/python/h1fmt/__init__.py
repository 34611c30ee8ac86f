"""Population-scale genetic variation as arrays, from .h1m, .h2p, VCF, BCF and GFA."""
from . import _core
from ._border import (Error, InputError, InputWarning, Note, Option, Path, UnsupportedError,
                      UsageError)
from ._file import File
from ._selection import Selection
from ._writing import concat, convert, merge, recover, validate, write

__all__ = ["Error", "File", "InputError", "InputWarning", "Note", "Selection", "UnsupportedError",
           "UsageError", "concat", "convert", "merge", "open", "recover", "validate", "write"]
__version__ = _core.version()


def open(path: Path, **options: Option) -> File:
    """Opens a path or a URL, and shows what `h1 view` prints with the options as its long flags."""
    return File(path, **options)
