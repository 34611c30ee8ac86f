"""The results by feature, as text and as JUnit XML."""
from dataclasses import dataclass
from xml.etree import ElementTree

from .manifest import Case


@dataclass(frozen=True)
class Result:
    case: Case
    failure: str | None
    seconds: float


def failures_in(results: list[Result]) -> int:
    return sum(result.failure is not None for result in results)


def by_feature(results: list[Result]) -> dict[str, list[Result]]:
    groups: dict[str, list[Result]] = {}
    for result in results:
        for feature in [result.case.verdict, *result.case.features]:
            groups.setdefault(feature, []).append(result)
    return dict(sorted(groups.items()))


def printable(text: str) -> str:
    return "".join(char if char.isprintable() else "?" for char in text)


def as_text(results: list[Result]) -> str:
    lines = [f"FAIL {result.case.name}: {printable(result.failure)}\n     {result.case.about}"
             for result in results if result.failure]
    lines.append(f"{'feature':<20}{'passed':>8}{'failed':>8}")
    lines += [f"{feature:<20}{len(group) - failures_in(group):>8}{failures_in(group):>8}"
              for feature, group in by_feature(results).items()]
    lines.append(f"{len(results) - failures_in(results)} passed, {failures_in(results)} failed")
    return "\n".join(lines)


def as_junit(results: list[Result]) -> bytes:
    """Each vector is one test case, with its features as properties; the suite's properties
    count the passes by feature."""
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name="h1fmt", tests=str(len(results)),
                                   failures=str(failures_in(results)))
    totals = ElementTree.SubElement(suite, "properties")
    for feature, group in by_feature(results).items():
        ElementTree.SubElement(totals, "property", name=feature,
                               value=f"{len(group) - failures_in(group)}/{len(group)}")
    for result in results:
        case = result.case
        element = ElementTree.SubElement(suite, "testcase", name=case.name,
                                         classname=f"{case.level}.{case.verdict}",
                                         time=f"{result.seconds:.3f}")
        ElementTree.SubElement(ElementTree.SubElement(element, "properties"), "property",
                               name="features", value=" ".join(sorted(case.features)))
        if result.failure:
            failure = ElementTree.SubElement(element, "failure", message=printable(result.failure))
            failure.text = case.about
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))
