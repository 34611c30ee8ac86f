"""Changes each constant, comparison and check of the second reader in turn, and runs the suite.
Exits with 1 if the survivors are not just those listed, or if under 95% are caught."""
import argparse
import json
from collections import Counter
from dataclasses import astuple
from fnmatch import fnmatchcase
from hashlib import sha256
from pathlib import Path

from runner.manifest import Case, load_cases

from .mutants import Mutant
from .trial import Reader, Survey

HOME = Path(__file__).resolve().parents[1]
LEAST_SHARE = 0.95


def read_survivors(path: Path) -> set[str]:
    """A reason starts a paragraph, and the mutants that it explains are indented below it."""
    names = set()
    for paragraph in path.read_text().strip().split("\n\n"):
        if paragraph.startswith(" "):
            raise ValueError(f"{path} has no reason for {paragraph.splitlines()[0].strip()}")
        names |= {line.strip() for line in paragraph.splitlines() if line.startswith(" ")}
    return names


class Campaign:
    """The cache only says which vectors to try, and in what order. It holds no verdict."""

    def __init__(self, reader: Reader, cases: list[Case], cache: Path | None) -> None:
        self.reader, self.cache = reader, cache
        old = json.loads(cache.read_text()) if cache and cache.exists() else {}
        self.catchers: dict[str, str] = old.get("catchers", {})
        version = sha256(repr(reader.mutants).encode()
                         + b"".join(module.source for module in reader.modules.values())).digest()
        keys = {case: sha256(version + case.file.read_bytes()).hexdigest() for case in cases}
        self.surveys = {key: Survey(*each) for key, each in old.get("surveys", {}).items()
                        if key in keys.values()}
        new = [case for case in cases if keys[case] not in self.surveys]
        self.surveys.update(zip(map(keys.__getitem__, new), reader.surveys(new)))
        self.cases = sorted(((case, self.surveys[keys[case]]) for case in cases),
                            key=lambda pair: pair[1].seconds)

    def candidates(self, mutant: Mutant) -> list[tuple[Case, float]]:
        bit = 1 << self.reader.mutants.index(mutant)
        found = [(case, survey.seconds) for case, survey in self.cases if survey.reach & bit]
        return sorted(found, key=lambda pair: pair[0].name != self.catchers.get(mutant.name))

    def catches(self, mutant: Mutant) -> bool:
        case = self.reader.first_failure(mutant, self.candidates(mutant))
        if case:
            self.catchers[mutant.name] = case.name
        return case is not None

    def save(self) -> None:
        if self.cache:
            surveys = {key: astuple(each) for key, each in self.surveys.items()}
            self.cache.write_text(json.dumps({"catchers": self.catchers, "surveys": surveys}))


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--name", default="*", metavar="PATTERN", help="only mutants whose names match, as 'dna.*'")
    add("--listed", action="store_true", help="only the listed survivors")
    add("--cache", type=Path, metavar="FILE", help="keeps what makes the next run faster")
    add("--survivors", type=Path, default=HOME / "survivors.txt", metavar="FILE", help="their list")
    add("--suite", type=Path, default=HOME, metavar="FOLDER", help="where manifest.json is")
    add("--source", type=Path, default=HOME / "reader", metavar="FOLDER", help="of the reader")
    return parser


def main() -> int:
    parser = make_parser()
    options = parser.parse_args()
    try:
        listed, reader = read_survivors(options.survivors), Reader(options.source)
        chosen = [mutant for mutant in reader.mutants if fnmatchcase(mutant.name, options.name)
                  and (mutant.name in listed or not options.listed)]
        if not chosen:
            raise ValueError("no mutant is selected")
        campaign = Campaign(reader, load_cases(options.suite), options.cache)
    except (OSError, ValueError) as error:
        parser.error(str(error))

    faults = sorted(listed - {mutant.name for mutant in reader.mutants})
    for name in faults:
        print("LISTED BUT GONE", name)
    caught: Counter[str] = Counter()
    try:
        for mutant in chosen:
            is_caught = campaign.catches(mutant)
            caught[mutant.kind] += is_caught
            if is_caught == (mutant.name in listed):
                faults.append(mutant.name)
                print("LISTED BUT CAUGHT" if is_caught else "SURVIVED", mutant.name, flush=True)
    finally:
        campaign.save()
    for kind, count in sorted(Counter(mutant.kind for mutant in chosen).items()):
        print(f"{kind}: {caught[kind]} of {count}")
    share = caught.total() / len(chosen)
    print(f"{caught.total()} of {len(chosen)} caught: {share:.1%}")
    # The share is of the whole reader: a part of it may hold nothing but survivors.
    is_too_few = chosen == reader.mutants and share < LEAST_SHARE
    if is_too_few:
        print(f"That is under {LEAST_SHARE:.0%}.")
    return int(bool(faults) or is_too_few)
