"""Markov-Huffman paths, and DNA methods 0 and 1, after spec/path-codecs.md."""
import re

from .basics import bit_string, string, varints, zigzag
from .style import Style

STOP, ESC = 0, 1
#: The length of each symbol's code.
Codebook = dict[int, int]


def book_payload(books: list[Codebook], contexts: list[int], flags: int = 0,
                 alpha: int = 10**6) -> bytes:
    payload = varints(alpha) + bytes([flags]) + varints(len(books))
    for book in books:
        symbols = sorted(book)
        payload += varints(len(book)) + b"".join(
            varints(symbol - before - 1) + bytes([book[symbol]])
            for before, symbol in zip([-1] + symbols, symbols))
    return payload + varints(*contexts)


class MarkovWriter:
    """Its codes are legal, but neither the shortest nor always complete."""

    def __init__(self, nodes: int, paths: list[list[int]], style: Style) -> None:
        self.start = 2 * nodes
        self.escapes = any(style.escapes)
        seen: list[set[int]] = [set() for _ in range(self.start + 1)]
        for path in paths:
            for context, symbol, _ in self.events(path):
                seen[context].add(symbol)
        self.books: list[Codebook] = []
        for symbols in seen:
            kept = sorted({ESC if style.pick(style.escapes) else s for s in sorted(symbols)})
            even = (len(kept) - 1).bit_length()
            self.books.append({symbol: even + (even > 0) * style.below(2) for symbol in kept})
        style.used |= {"paths-markov", "paths-escape"} if self.escapes else {"paths-markov"}

    def events(self, path: list[int]) -> list[tuple[int, int, int]]:
        """Each step's context, symbol, and number after an escape."""
        return [(context, STOP if step == self.start
                 else 2 + zigzag(step - context % self.start), step)
                for context, step in zip([self.start] + path, path + [self.start])]

    def payload(self) -> bytes:
        stored: list[Codebook] = [{ESC: 0}] if self.escapes else [{}]
        for book in self.books:
            if book and book not in stored:
                stored.append(book)
        contexts = [stored.index(book) if book else 0 for book in self.books]
        return book_payload(stored[1:], contexts, 2 * self.escapes)

    def path(self, steps: list[int]) -> bytes:
        bits = []
        for context, symbol, step in self.events(steps):
            book = self.books[context]
            word = symbol if symbol in book else ESC
            length = book[word]
            code = sum(1 << length - book[other] for other in book
                       if (book[other], other) < (length, word))
            bits += [(code >> place & 1, 1) for place in reversed(range(length))]
            if word == ESC:
                bits.append((step, self.start.bit_length()))
        return string(bit_string(bits))


def dna_runs(pattern: bytes, text: bytes, with_letters: bool) -> bytes:
    runs = list(re.finditer(pattern, text))
    return varints(len(runs)) + b"".join(
        varints(run.start() - end, len(run[0])) + run[0][:with_letters]
        for end, run in zip([0] + [run.end() for run in runs], runs))


def find_copy(bases: bytes, at: int) -> tuple[int, int]:
    """The length and `source` of a long copy for this place, forwards or complemented."""
    best = 0, 0
    for start in range(max(at - 200, 0), at):
        forwards = bases[start:]
        backwards = bases[start::-1].translate(bytes.maketrans(b"ACGT", b"TGCA"))
        for reverse, earlier in enumerate((forwards, backwards)):
            length = 0
            while at + length < len(bases) and earlier[length:length + 1] == bases[at
                                                                                   + length:][:1]:
                length += 1
            best = max(best, (length, 2 * (at - start) + reverse))
    return best


def dna(text: bytes, style: Style) -> bytes:
    method = style.pick(style.dna_methods)
    style.used.add(("dna-plain", "dna-copies")[method])
    if method == 0:
        return b"\0" + text
    bases = re.sub(b"[^ACGT]", b"", text.upper())
    copies, literals, at, pending = b"", [], 0, 0
    while at < len(bases):
        length, source = find_copy(bases, at)
        if length >= 5:
            copies += varints(pending, length, source)
            at, pending = at + length, 0
        else:
            literals.append((b"ACGT".index(bases[at]), 2))
            at, pending = at + 1, pending + 1
    return (b"\1" + dna_runs(b"[a-z]+", text, False)
            + dna_runs(rb"([^ACGT])\1*", text.upper(), True)
            + string(copies) + bit_string(literals))
