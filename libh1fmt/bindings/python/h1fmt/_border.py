"""What crosses between Python and the library: options, settings, warnings and errors."""
import errno
import functools
import os
import sys
import tempfile
import warnings
from typing import Iterable, NoReturn

from . import _core

Path = str | os.PathLike[str]
Option = Path | bool | int | float | Iterable[str] | None


class Error(Exception):
    """Anything that the library refuses. Failures to read or write are plain OSErrors."""


class InputError(Error, ValueError):
    """The input is invalid or corrupt, or has no such sample, allele, contig or field."""


class UsageError(Error, ValueError):
    """The call makes no sense."""


class UnsupportedError(Error, NotImplementedError):
    """The input may be fine, but is too new or over a limit."""


class InputWarning(UserWarning):
    """The answer may not be what was meant."""


class Note(UserWarning):
    """Something was done that was not asked for, and is most likely right."""


@functools.cache
def load_plugins() -> None:
    """Those of a wheel that has its own htslib. Child processes must not be sent to them."""
    folder = os.path.join(os.path.dirname(_core.__file__), "plugins")
    if os.path.isdir(folder):
        os.putenv("HTS_PATH", folder)
        _core.load_plugins()
        os.unsetenv("HTS_PATH")
        if "HTS_PATH" in os.environ:
            os.putenv("HTS_PATH", os.environ["HTS_PATH"])


def name_of(path: Path) -> str:
    name = os.fspath(path)
    if "://" in name:
        load_plugins()
    return name


def settings() -> tuple[str, str]:
    return os.environ.get("H1_LIMITS", ""), tempfile.gettempdir()


def tell(is_warning: bool, message: str) -> None:
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, InputWarning if is_warning else Note, stacklevel=level)


def fail(status: int, message: str) -> NoReturn:
    kinds = {1: InputError, 2: UsageError, 3: UnsupportedError}
    if status in kinds:
        raise kinds[status](message)
    # The message ends in the system's own words, which name the subclass that callers catch.
    for code in errno.errorcode:
        if message.endswith(": " + os.strerror(code)):
            raise OSError(code, message)
    raise OSError(message)


def words_of(options: dict[str, Option]) -> list[str]:
    """Names and values in turn. A list repeats its option, and None leaves it out."""
    words = []
    for name, value in options.items():
        if isinstance(value, bool):
            values = [str(value).lower()]
        elif isinstance(value, (str, os.PathLike)):
            values = [name_of(value)]
        elif isinstance(value, Iterable):
            values = [str(item) for item in value]
            if not values:
                raise UsageError(f"{name} is an empty list")
        else:
            values = [] if value is None else [str(value)]
        for text in values:
            words += [{"region": "regions"}.get(name, name), text]
    return words
