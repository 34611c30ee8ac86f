"""Vectors for spec/vcf.md, "Taking VCF apart": what a writer must work out for itself."""
from collections.abc import Iterator

from ..formats.vcf import vcf
from ..vector import Vector, valid


def alleles(*pairs: tuple[str, str]) -> list[str]:
    return [f"1 {100 * number} . {ref} {alt} . . . GT 1" for number, (ref, alt) in
            enumerate(pairs, 1)]


def spans(*pairs: tuple[str, str]) -> list[str]:
    return [f"1 10 . AC {alt} . . {info} GT 1" for alt, info in pairs]


def vectors() -> Iterator[Vector]:
    for name, about, lines in [
            ("type-50-changed", "Of 60 bases, 49 and 50 differ.",
             alleles(*(("A" * 60, "C" * n + "A" * (60 - n)) for n in (49, 50)))),
            ("type-50-left", "Trimming leaves 49 and 50 bases, of ALT or of REF.",
             alleles(*(pair for n in (49, 50) for pair in [
                 ("GT", "G" + "A" * n + "T"), ("G" + "A" * n + "T", "GT"),
                 ("GCCT", "G" + "A" * n + "T"), ("AA", "A" * (n + 2))]))),
            ("type-letter-case", "Bases that differ in case alone are the same.",
             alleles(("a", "A"), ("acg", "ACT"), ("ACG", "act"), ("a" * 50, "A" * 49 + "C"),
                     ("g" * 50, "G" * 50 + "A"), ("T" + "c" * 50, "C" * 50))),
            ("type-symbols", "Breakends of one side, SVTYPE, and symbols that are no variant.",
             spans(("AC.,.AC,]2:5]AC,A<ctg>", "."), ("GC,*,<*>,<NON_REF>", "SVTYPE=DEL"))),
            ("span-mates", "END does not count where CHR2, SVTYPE or an ALT names a mate.",
             spans(("<TRA>", "CHR2=2;END=99"), ("<DEL>", "CHR2=1;END=99"),
                   ("<DEL>", "END=99;CHR2="), ("<TRA>", "END=99;CHR2=11"),
                   ("<TRA>", "SVTYPE=BND;END=99"), ("<DEL>,AC.", "END=99"),
                   ("<DEL>", "CHR2=2;END=99;SVLEN=-20"))),
            ("span-svlen", "Each ALT has its own SVLEN, and the last serves the rest.",
             spans(("<INS>,<DEL>", "SVLEN=500,-30"), ("<DEL>,<INS>", "SVLEN=-30,500"),
                   ("<INS>,A,<DUP:TANDEM>", "SVLEN=500,40"), ("<INV>,<CNV>", "SVLEN=.,25"),
                   ("<INV>", "SVLEN=20;END=12"), ("A", "SVLEN=-70"), ("<DEL>", "SVLEN=5,70"))),
            ("span-malformed", "Lengths that are no plain digits, too large, or given twice.",
             spans(*(("<DEL>", info) for info in (
                 "END=99x", "END=1e3", "END=+99", "END=-99", "END=.", "END=", "END", "END=99,120",
                 "END=5", "END=0099", "END=50;END=99", "END=.;END=99", "CIEND=99", "SVLEN=30.5",
                 f"END={2**62 - 2}", f"END={2**62 - 1}", f"END={2**64 + 99}")))),
            ("span-reference-block", "FORMAT/LEN counts only for <*> and <NON_REF>.",
             [f"1 10 . A {alt} . . . GT:LEN 0:{length}" for alt, length in
              (("<*>", 30), ("C,<NON_REF>", 40), ("C", 50), ("<*>", "."))])]:
        yield valid("vcf.md", name, about, vcf("a", *lines))
