"""The mistakes: a change to one constant, comparison or check in a reader's source."""
import ast
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

#: An order is moved by one, since its reverse would be caught by any vector at all.
OPERATORS = {"<": "<=", "<=": "<", ">": ">=", ">=": ">", "==": "!=", "!=": "==",
             "in": "not in", "not in": "in", "is": "is not", "is not": "is"}
OPERATOR = re.compile(rb"[<>=!]=|[<>]|not in|is not|in|is")
#: These still evaluate the arguments, which may read from the file.
IDLE_CHECKS = {"check": "(lambda *_: None)", "within": "(lambda *given: given[1])"}


@dataclass(frozen=True)
class Mutant:
    #: The function, and the line with the change marked. It outlasts edits to other lines.
    name: str
    kind: str
    module: str
    start: int
    end: int
    replacement: bytes

    def applied(self, source: bytes, start: int = 0, end: int | None = None) -> bytes:
        return source[start:self.start] + self.replacement + source[self.end:end]


class Module:
    def __init__(self, name: str, source: bytes) -> None:
        self.name, self.source = name, source
        self.line_starts = [0, *accumulate(map(len, source.splitlines(keepends=True)))]

    def span(self, node: ast.expr | ast.stmt) -> tuple[int, int]:
        assert node.end_lineno is not None and node.end_col_offset is not None
        return (self.line_starts[node.lineno - 1] + node.col_offset,
                self.line_starts[node.end_lineno - 1] + node.end_col_offset)

    def changes(self, node: ast.AST) -> Iterator[tuple[str, int, int, str]]:
        """Each is a kind, a stretch of the source, and what takes its place."""
        match node:
            case ast.Constant(value=bool(value)):
                yield "constant", *self.span(node), repr(not value)
            case ast.Constant(value=int(value)):
                yield "constant", *self.span(node), repr(value + 1)
                yield "constant", *self.span(node), repr(value - 1) if value else "(-1)"
            case ast.Constant(value=bytes(value)):
                yield "constant", *self.span(node), repr(value + b"x")
            case ast.Compare():
                for left, right in pairwise([node.left, *node.comparators]):
                    found = OPERATOR.search(self.source, self.span(left)[1], self.span(right)[0])
                    assert found
                    yield "comparison", *found.span(), OPERATORS[found[0].decode()]
            case ast.Call(func=ast.Name(id=name)) if name in IDLE_CHECKS:
                yield "check", *self.span(node.func), IDLE_CHECKS[name]
            case ast.Call(func=ast.Attribute(attr="finish")):
                yield "check", *self.span(node), "None"
            case ast.Raise():
                yield "check", *self.span(node), "pass"

    def marked(self, kind: str, start: int, end: int, new: str) -> str:
        first = self.source.rfind(b"\n", 0, start) + 1
        last = self.source.index(b"\n", start)
        before, old, after = (self.source[a:b].decode() for a, b in
                              pairwise((first, start, min(end, last), last)))
        return f"{before}[[{old} => {'nothing' if kind == 'check' else new}]]{after}".strip()

    def mutants(self) -> list[Mutant]:
        found = []
        names: Counter[str] = Counter()

        def visit(node: ast.AST, place: str) -> None:
            if isinstance(node, (ast.ClassDef, ast.FunctionDef)):
                place += f".{node.name}"
            for kind, start, end, new in self.changes(node):
                name = f"{place}: {self.marked(kind, start, end, new)}"
                names[name] += 1
                name += f" ({names[name]})" * (names[name] > 1)
                found.append(Mutant(name, kind, self.name, start, end, new.encode()))
            if not isinstance(node, ast.JoinedStr):  # A message, which the runner does not judge.
                for child in ast.iter_child_nodes(node):
                    visit(child, place)

        visit(ast.parse(self.source), self.name)
        return found
