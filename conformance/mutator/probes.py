"""A copy of the reader that notes which mutants a vector could tell from the original.

A mutant in a comparison, a `min` or a `max` is noted only where it gives another value. Any other
is noted when its statement runs. A mutant that went unnoted by mistake would count as a survivor,
so this saves time and cannot raise the score.
"""
import ast
from collections.abc import Callable
from types import CodeType

from .mutants import Module, Mutant

PURE_CALLS = {"len", "min", "max", "ord", "bit_length", "bit_count", "left", "leaves"}


def called(node: ast.AST) -> str | None:
    if not isinstance(node, ast.Call):
        return None
    return node.func.attr if isinstance(node.func, ast.Attribute) else ast.unparse(node.func)


def can_run_twice(node: ast.expr) -> bool:
    return all(called(each) in (None, *PURE_CALLS) and not isinstance(each, ast.NamedExpr)
               for each in ast.walk(node))


def differs(original: Callable[[], object], changed: Callable[[], object]) -> bool:
    try:
        return original() != changed()
    except Exception:
        return True


class Probes(ast.NodeTransformer):
    """The code that it makes needs `DIFFERS`, and a bytearray `NOTED` with a byte for each probe.
    Module and class bodies run once, so what they note holds for every vector."""

    def __init__(self) -> None:
        #: The mutants of each probe.
        self.watched: list[list[Mutant]] = []

    def instrumented(self, module: Module, mutants: list[Mutant]) -> CodeType:
        self.module, self.waiting = module, set(mutants)
        tree = ast.parse(module.source)
        self.generic_visit(tree)
        code: CodeType = compile(ast.fix_missing_locations(tree), module.name, "exec")
        return code

    def take(self, node: ast.expr | ast.stmt) -> list[Mutant]:
        start, end = self.module.span(node)
        inside = [each for each in self.waiting if start <= each.start < end]
        self.waiting.difference_update(inside)
        return inside

    def probe(self, mutants: list[Mutant]) -> int:
        self.watched.append(mutants)
        return len(self.watched) - 1

    def compared(self, node: ast.expr) -> ast.expr:
        start, end = self.module.span(node)
        original, tests = ast.unparse(node), []
        for mutant in self.take(node):
            number, changed = self.probe([mutant]), mutant.applied(self.module.source, start, end)
            tests.append(f"NOTED[{number}] or NOTED.__setitem__({number}, "
                         f"DIFFERS(lambda: ({original}), lambda: ({changed.decode()})))")
        return ast.parse(f"({', '.join([*tests, original])},)[-1]", mode="eval").body

    def visit(self, node: ast.AST) -> ast.AST | list[ast.stmt]:
        if isinstance(node, ast.JoinedStr):
            return node
        if isinstance(node, ast.expr) and (isinstance(node, ast.Compare)
                                           or called(node) in ("min", "max")):
            if can_run_twice(node):
                return self.compared(node)
        self.generic_visit(node)
        if isinstance(node, ast.stmt) and (inside := self.take(node)):
            return [*ast.parse(f"NOTED[{self.probe(inside)}] = 1").body, node]
        return node
