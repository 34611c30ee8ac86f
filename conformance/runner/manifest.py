"""The vectors that a suite's manifest lists."""
import json
import lzma
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Case:
    name: str
    verdict: str
    level: str
    rule: str | None
    about: str
    features: frozenset[str]
    file: Path
    dump: Path | None
    text: Path | None
    text_is_source: bool


def load_cases(folder: Path) -> list[Case]:
    return [Case(entry["name"], entry["class"], entry["level"], entry["rule"], entry["about"],
                 frozenset(entry["features"]), folder / entry["file"],
                 folder / entry["dump"] if "dump" in entry else None,
                 folder / entry["text"] if "text" in entry else None,
                 entry.get("text_is_source", False))
            for entry in json.loads((folder / "manifest.json").read_bytes())]


def content_of(path: Path) -> bytes:
    return lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
