"""Vectors for spec/tiles.md."""
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from operator import setitem

from ..formats.basics import bit_string, string, varints
from ..formats.container import File, Section
from ..formats.planes import gamma
from ..formats.style import Style
from ..formats.tiles import Stripe, tiled_file
from ..formats.vcf import Vcf, vcf
from ..vector import Vector, broken, valid
from .sources import TRIO

good = partial(valid, "tiles.md", level="text")
DEPTHS = vcf("a b c", "1 1 . A C . . . GT:DP 0/1:12 1/1:9 0/0:31",
             "1 2 . A C . . . GT:DP 0/0:7 0/1:. 0/0:12")
SPELLINGS = vcf(
    "a b c",
    "1 1 . A C . . . GT:DS:FT 01/1:0.50:PASS 0/1:-1e-05:a\1\2\3b;LowQuality7 1/1:007.:",
    "1 2 . A C . . . DP:GT:GQ 3:0/1:9 4 .:1|1:4294967294",
    "1 3 . A C . . . GT 0/1 . 1",
    "1 4 . A C . . . GT:DS 0/1:0.125:more:4 0/0:2 ./.:0.000000001",
    "1 5 . A C . . . DP " + ",".join(map(str, range(260))) + " 1 99999999999")


def callset(seed: int, samples: int, records: int) -> Vcf:
    """Depths, dosages and likelihoods, with missing values, short columns and several ALTs."""
    style, lines = Style(seed), []
    for number in range(records):
        alleles = style.pick([2, 2, 3, 6])
        keys = style.pick(["GT:AD:DP:DS", "GT:AD:DP:DS", "GT:DP:AD", "GT"]).split(":")
        columns = []
        for _ in range(samples):
            depths = [style.below(style.pick([3, 40, 40, 2**20, 2**28])) for _ in range(alleles)]
            call = "/".join(style.pick(["0", "0", "0", ".", str(style.below(alleles))])
                            for _ in range(style.pick([2, 2, 2, 1])))
            fields = {"GT": call, "AD": ",".join(map(str, depths)), "DP": str(sum(depths)),
                      "DS": style.pick(["0", ".", f"{style.below(2000) / 1000:g}"])}
            columns.append(":".join(fields[key] for key in keys[:style.pick([1, 9, 9, 9])]))
        alts = ",".join("C" * length for length in range(1, alleles))
        lines.append(f"1 {number + 1} . A {alts} . . . {':'.join(keys)} {' '.join(columns)}")
    return vcf(" ".join(f"s{number}" for number in range(samples)), *lines)


def sound() -> Iterator[Vector]:
    yield good("tiles-plain", "One stripe and one tile, with no taps.", DEPTHS, tiled_file(DEPTHS))
    yield good("tiles-minor-0", "The header names format 1.0, and stripes have no columns.", TRIO,
               replace(tiled_file(TRIO, 1), minor=0))
    for name, style in (("fixed", None), ("trimmed", Style(1))):
        yield good(f"tiles-spellings-{name}", "Escapes, a late GT, columns that end early or late, "
                   "and long lists and numbers.", SPELLINGS, tiled_file(SPELLINGS, style=style))
    source = callset(1, 75, 7)
    for seed, (records, width) in enumerate([(7, 32), (3, 64), (4, 96), (7, 32)]):
        yield good(f"tiles-drawn-{seed}", "Each plane's taps, keys, lanes and tokens are drawn.",
                   source, tiled_file(source, records, width, Style(seed)))


def falsified(falsify: Callable[[Stripe], object]) -> File:
    return tiled_file(DEPTHS, falsify=falsify)


def with_plan(name: str, value: object) -> File:
    """The last plane is that of the depths."""
    return falsified(lambda stripe: setattr(stripe.planes[-1], name, value))


def with_tables(*numbers: int) -> File:
    return with_plan("false_tables", bit_string(bits for n in numbers for bits in gamma(n)))


def with_shape(shape: bytes) -> File:
    return falsified(lambda stripe: setitem(stripe.shapes["DP"], 1, shape))


def unsound() -> Iterator[Vector]:
    base = tiled_file(DEPTHS)
    tile, first = base.payload("TILE"), base.place("STRP")
    shapes = tile[:1 + tile[0]]
    for rule, case, about, file in [
            ("section-order", "no-grid", "A block has a stripe, but no GRID.",
             base.without("GRID").with_byte("BLCK", -9, base.payload("BLCK")[-9] - 128)),
            ("section-order", "tile-first", "TILE comes before STRP.",
             base.swapped(first, first + 1)),
            ("section-order", "late-stripe", "A stripe follows the last block.",
             base.splice("INDX", lambda index: [Section("STRP", base.payload("STRP")), index])),
            ("grid", "width", "A tile is 40 wide.", base.with_payload("GRID", varints(1, 2, 40))),
            ("grid", "records", "The stripe has one record of two.",
             base.with_payload("GRID", varints(1, 1, 32))),
            ("grid", "no-tile", "The stripe's tile is missing.", base.without("TILE")),
            ("stripe-layout", "column", "A form names column 2 of 2.",
             falsified(lambda stripe: stripe.forms[0].append((2, 0)))),
            ("stripe-layout", "twice", "A form names a column twice.",
             falsified(lambda stripe: stripe.forms[0].append((0, 0)))),
            ("stripe-layout", "form", "A record has form 2 of 2.",
             falsified(lambda stripe: setitem(stripe.form_numbers, 0, 2))),
            ("stripe-shape", "zero", "A shape has a byte 0 in it.", with_shape(b".\0")),
            ("stripe-shape", "decimals", "A gap has ten decimals.", with_shape(b"\3\12")),
            ("stripe-shape", "number", "A cell has shape 1 of 1.",
             falsified(lambda stripe: stripe.shapes["DP"].pop())),
            ("stripe-shape", "gaps", "A cell's shape has a gap for which its record has no row.",
             falsified(lambda stripe: setitem(stripe.forms[1], 1, (1, 0)))),
            ("plane-plan", "lanes", "A plane has 24 lanes.", with_plan("lanes", 24)),
            ("plane-plan", "bits", "Frequencies have 13 bits.", with_plan("bits", 13)),
            ("plane-plan", "tap", "A key taps a plane before the first.", with_plan("keys", [30])),
            ("plane-plan", "contexts", "A plane has 65 times 64 contexts.",
             with_plan("contexts", [(0, 0, 0, 65), (1, 0, 0, 64)])),
            ("plane-tables", "tokens", "A plane has 256 tokens.", with_tables(256)),
            ("plane-tables", "extra", "A token has 32 extra bits.", with_tables(1, 64, 0, 0, 0, 2)),
            ("plane-tables", "root", "A table's last root is 0.", with_tables(1, 0, 0, 0, 0, 0)),
            ("tile-stream", "state", "A state is 2^32.",
             base.with_payload("TILE", shapes + string(varints(2**32 - 2**16, 0, 0)))),
            ("tile-stream", "words", "A stream has its states, and no words.",
             base.with_payload("TILE", shapes + string(varints(0, 0, 0))))]:
        yield broken(rule, case, about, file)


def vectors() -> Iterator[Vector]:
    yield from sound()
    yield from unsound()
