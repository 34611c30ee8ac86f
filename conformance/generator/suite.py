"""A suite as files: the vectors, what is expected of them, and the manifest."""
import json
import lzma
from collections.abc import Iterable, Iterator
from pathlib import Path

from .formats.basics import raw
from .formats.gfa import Gfa
from .formats.vcf import Vcf
from .vector import Source, Vector
from .vectors import (bounds, caps, chunks, container, duality, golden, graph, matrix, parts,
                      tables, tiles, writers, written)
from .vectors.drawn import drawn

#: Each file's content by its path in the suite. That of an .xz file is not yet compressed.
Files = dict[str, bytes]


def stored_vectors(convert: written.Convert) -> Iterator[Vector]:
    for page in (container, matrix, writers, tables, tiles, graph, chunks, duality, parts, bounds,
                 caps):
        yield from page.vectors()
    yield from map(drawn, range(1, 9))
    yield from written.vectors(convert)
    yield from golden.vectors()


def canonical_json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"


def vector_path(name: str, verdict: str, is_graph: bool) -> str:
    return f"vectors/{verdict}/{name}.{'h2p' if is_graph else 'h1m'}"


def text_suffix(source: Source) -> str:
    return "gfa" if isinstance(source, Gfa) else "vcf"


def files_of(vectors: Iterable[Vector]) -> Files:
    files: Files = {}
    paths: dict[bytes, str] = {}

    def expect(name: str, content: bytes) -> str:
        """Vectors with the same content share a file."""
        path = paths.setdefault(content, f"vectors/expected/{name}" + ".xz" * (len(content) > 8192))
        files[path] = content
        return path

    entries = []
    for vector in vectors:
        path = vector.path or vector_path(vector.name, vector.verdict, "graph" in vector.features)
        assert path not in files, f"two vectors are called {vector.name}"
        if not vector.path:
            files[path] = vector.data
        entry: dict[str, object] = {
            "name": vector.name, "class": vector.verdict, "level": vector.level,
            "spec": vector.page, "rule": vector.rule, "about": vector.about, "file": path}
        if source := vector.source:
            entry["dump"] = expect(f"{vector.name}.json", canonical_json(source.dump()))
            entry["text"] = expect(f"{vector.name}.{text_suffix(source)}", raw(source.text))
            entry["text_is_source"] = vector.is_for_writers and isinstance(source, Vcf | Gfa)
        entries.append(json.dumps(entry | {"features": sorted(vector.features)}))
    files["manifest.json"] = ("[\n" + ",\n".join(entries) + "\n]\n").encode()
    return files


def load(folder: Path) -> Files:
    paths = [path for path in [folder / "manifest.json", *folder.glob("vectors/*/*")]
             if path.is_file()]
    return {str(path.relative_to(folder)):
            lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
            for path in paths}


def differences(stored: Files, fresh: Files) -> list[str]:
    return [path for path in sorted(stored | fresh) if stored.get(path) != fresh.get(path)]


def save(folder: Path, files: Files) -> None:
    for name in differences(load(folder), files):
        path = folder / name
        if name not in files:
            path.unlink()
            continue
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(lzma.compress(files[name]) if path.suffix == ".xz" else files[name])
