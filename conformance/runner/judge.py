"""Runs a command on one vector, and says what is wrong with its answer."""
import json
import os
import signal
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from os.path import commonprefix
from pathlib import Path

from .manifest import Case, content_of

STATUSES = {"valid": 0, "corrupt": 1, "unsupported": 3}
#: Uncaught errors that end a process with 1, as a corrupt file does.
CRASH_REPORTS = (b"Traceback (most recent call last)", b"Exception in thread", b"Sanitizer:")


class Failure(Exception):
    pass


def first_difference(found: object, wanted: object, place: str = "") -> str | None:
    if isinstance(found, dict) and isinstance(wanted, dict):
        if found.keys() != wanted.keys():
            return f"{place or '.'} has the members {list(found)}, not {list(wanted)}"
        pairs = [(found[key], wanted[key], f"{place}.{key}") for key in wanted]
    elif isinstance(found, list) and isinstance(wanted, list) and len(found) == len(wanted):
        pairs = [(a, b, f"{place}[{i}]") for i, (a, b) in enumerate(zip(found, wanted))]
    elif type(found) is type(wanted) and found == wanted:
        return None
    else:
        return f"{place or '.'} is {json.dumps(found):.80}, not {json.dumps(wanted):.80}"
    return next(filter(None, (first_difference(*pair) for pair in pairs)), None)


@dataclass(frozen=True)
class Judge:
    reader: list[str]
    text_reader: list[str] | None
    writer: list[str] | None
    timeout: float

    def run(self, command: list[str], files: list[Path], verdict: str = "valid") -> bytes:
        """Returns the output of a command that ends as `verdict` calls for."""
        with subprocess.Popen([*command, *map(str, files)], stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                              start_new_session=True) as process:
            try:
                output, errors = process.communicate(timeout=self.timeout)
            except subprocess.TimeoutExpired:
                raise Failure(f"hung: no answer in {self.timeout:g} s") from None
            finally:
                with suppress(ProcessLookupError):
                    if process.returncode is None:
                        os.killpg(process.pid, signal.SIGKILL)
        status = process.returncode
        said = "".join(f" ({line:.200})"
                       for line in errors.decode(errors="replace").splitlines()[-1:])
        if status < 0 or any(report in errors for report in CRASH_REPORTS):
            raise Failure(f"crashed with {f'signal {-status}' if status < 0 else 'an error'}{said}")
        if status != STATUSES[verdict]:
            raise Failure(f"exit status {status}, not {STATUSES[verdict]} for {verdict}{said}")
        return output

    def read(self, case: Case, file: Path) -> None:
        output = self.run(self.reader, [file], case.verdict)
        if not case.dump:
            return
        try:
            found = json.loads(output.decode())
        except ValueError as error:
            raise Failure(f"the dump is not JSON: {error}") from None
        if difference := first_difference(found, json.loads(content_of(case.dump))):
            raise Failure(f"wrong dump: {difference}")
        if self.text_reader and case.text:
            text, wanted = self.run(self.text_reader, [file]), content_of(case.text)
            if text != wanted:
                same = commonprefix([text, wanted])
                raise Failure(f"wrong text from byte {len(same)} on")

    def test(self, case: Case, folder: Path) -> None:
        """Works in an empty folder, under names that do not give the verdict away."""
        file = folder / f"vector{case.file.suffix}"
        if self.writer and case.text:
            source = folder / f"input{Path(case.text.name.removesuffix('.xz')).suffix}"
            source.write_bytes(content_of(case.text))
            self.run(self.writer, [source, file])
            if not file.is_file():
                raise Failure("no file was written")
        else:
            file.write_bytes(case.file.read_bytes())
        self.read(case, file)
