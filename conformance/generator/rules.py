"""The rule tables at the ends of the specification's pages."""
import re
from dataclasses import dataclass
from pathlib import Path

SPEC = Path(__file__).resolve().parents[2] / "spec"
ROW = re.compile(r"^\| `([a-z0-9-]+)` \| (corrupt|unsupported) \| (core|text) \|", re.MULTILINE)


@dataclass(frozen=True)
class Rule:
    verdict: str
    level: str
    page: str


RULES = {name: Rule(verdict, level, page.name) for page in sorted(SPEC.glob("*.md"))
         for name, verdict, level in ROW.findall(page.read_text())}
