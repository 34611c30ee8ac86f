"""Structural variants and repeats in a merge. The expected values follow VCF 4.5, section 3."""
import itertools
import random
import re
from pathlib import Path

import pytest

from support import h1, rows, run

INFO = {"SVLEN": "A", "CN": "A", "RN": "A", "END": 1, "DP": 1, "DP4": 4, "AC": "A", "AN": 1,
        **dict.fromkeys("CIPOS CIEND CICN RUL RUC RB CIRUC RUB".split(), ".")}


def vcf(name, *records, samples=None, more="", numbers=None):
    lines = [f"##INFO=<ID={key},Number={number},Type=Float>"
             for key, number in {**INFO, **(numbers or {})}.items()]
    lines += ["##INFO=<ID=RUS,Number=.,Type=String>", "##FORMAT=<ID=GT,Number=1,Type=String>"]
    samples = name if samples is None else samples
    columns = "#CHROM POS ID REF ALT QUAL FILTER INFO" + (" FORMAT " + samples if samples else "")
    Path(name).write_text("\n".join(["##fileformat=VCFv4.5", "##contig=<ID=c>", *lines,
                                     *more.split(), columns, *records, ""]).replace(" ", "\t"))
    return name


def merge(*arguments):
    return h1("merge", "-o", "-", "-Ov", *arguments)


def merged(*arguments):
    """From ALT on, without QUAL and FILTER."""
    return [" ".join([row[4], *row[7:]]) for row in rows(merge(*arguments))]


def random_event(rng):
    """An ALT allele, with its own values for each key."""
    def pair():
        return [str(-rng.randrange(9)), str(rng.randrange(9))]
    values = {"SVLEN": ["30"], "CN": [str(rng.randrange(3))], "RN": ["0"]}
    alt = rng.choice(["<CNV>", "<CNV:TR>"])
    if alt == "<CNV:TR>":
        counts = [rng.randint(1, 2) for _ in range(rng.randint(1, 2))]
        values.update(RN=[str(len(counts))], RUC=[*map(str, counts)], RUS=["CAG"] * len(counts),
                      CIRUC=["-1", "1"] * len(counts), RUB=["3"] * sum(counts))
    state = rng.getstate()
    rng.seed(repr((alt, values)))
    values.update(CIPOS=pair(), CICN=pair())
    rng.setstate(state)
    return alt, values


KEYS = "SVLEN CN RN CIPOS CICN RUS RUC CIRUC RUB".split()


def events_of(alts, info):
    """The way back, by the specification's counts."""
    lists = {key: iter(value.split(",")) for key, value in re.findall(r"(\w+)=([^;]*)", info)}
    events = []
    for alt in alts.split(","):
        own = {}
        for key in KEYS:
            repeats = int(own.get("RN", [0])[0])
            count = {"CIPOS": 2, "CICN": 2, "RUS": repeats, "RUC": repeats, "CIRUC": 2 * repeats,
                     "RUB": sum(map(int, own.get("RUC", [])))}.get(key, 1)
            if count:
                own[key] = list(itertools.islice(lists[key], count))
        events.append((alt, own))
    assert all(next(rest, None) is None for rest in lists.values())
    return events


@pytest.mark.parametrize("kind", ["none", "both", "all"])
def test_each_sample_keeps_its_own_events(kind):
    rng, expected, names = random.Random(4), {}, ["a", "b", "d"]
    for name in names:
        records = []
        for position in range(100, 6000, 100):
            drawn = [random_event(rng) for _ in range(rng.randint(1, 2))]
            events = [event for i, event in enumerate(drawn) if event not in drawn[:i]]
            lists = {key: [value for _, own in events for value in own.get(key, [])]
                     for key in KEYS}
            info = ";".join(f"{key}={','.join(values)}" for key, values in lists.items() if values)
            records.append(f"c {position} . T {','.join(alt for alt, _ in events)} . . {info} "
                           f"GT 1|{len(events)}")
            expected[name, position] = [events[0], events[-1]]
        vcf(name, *records)
    found, lines = {}, rows(merge("-m", kind, *names))
    for row in lines:
        events = events_of(row[4], row[7])
        assert all(event not in events[:i] for i, event in enumerate(events))
        for name, call in zip(names, row[9:]):
            if call != "./.":
                found[name, int(row[1])] = [events[int(slot) - 1] for slot in call.split("|")]
    assert found == expected and (len(lines) == 59) == (kind == "all")


@pytest.mark.parametrize("first, second, expected", [
    ("<DEL> . . END=130;SVLEN=.", "<DEL> . . SVLEN=30", "<DEL> END=130;SVLEN=30"),
    ("<DEL>,<DUP> . . END=130;SVLEN=.,30", "<DEL>,<DUP> . . SVLEN=30,.;END=130",
     "<DEL>,<DUP> END=130;SVLEN=30,30"),
    ("<DEL> . . SVLEN=30", "<DUP>,<DEL> . . SVLEN=30,30;CIEND=-1,1,.,.",
     "<DEL>,<DUP> SVLEN=30,30;CIEND=.,.,-1,1"),
    ("<CNV> . . SVLEN=30;CN=3", "<CNV> . . SVLEN=30;CN=3.0", "<CNV> SVLEN=30;CN=3"),
    ("<DUP> . . SVLEN=30", "<DUP> . . SVLEN=30;CN=2", "<DUP> SVLEN=30;CN=2"),
    ("<CNV:TR> . . SVLEN=30;RUC=4", "<CNV:TR> . . SVLEN=30;RN=2;RUC=5,6;RB=7,8",
     "<CNV:TR>,<CNV:TR> SVLEN=30,30;RUC=4,5,6;RN=1,2;RB=.,7,8"),
    ("C . . DP=-1;DP4=1,.,3,.", "C . . DP=0.25;DP4=1,2,3,.", "C DP=-0.75;DP4=2,2,6,."),
    ("C . . DP=0.1", "C . . DP=0.2", "C DP=0.3")])
def test_what_info_becomes(first, second, expected):
    lines = merged("-m", "all", vcf("a", f"c 100 . T {first} GT 1"),
                   vcf("b", f"c 100 . T {second} GT 0"))
    assert lines == [expected + " GT 1 0"]


def test_events_stay_apart_where_the_header_has_room_for_one_value():
    files = [vcf(name, f"c 100 . T <CNV> . . SVLEN=30;CN={copies} GT 1", numbers={"CN": 1})
             for name, copies in [("a", 0), ("b", 3)]]
    assert merged("-m", "all", *files) == ["<CNV> SVLEN=30;CN=0 GT 1 .",
                                           "<CNV> SVLEN=30;CN=3 GT . 1"]


def test_local_alleles_come_right_after_gt_and_the_header_widens_to_p():
    done = merge(vcf("a", "c 5 . T A . . . GT:DP:X 0:7:1", more="##FORMAT=<ID=X,Number=1>"),
                 vcf("b", "c 5 . T C . . . GT:LAA:X 0/1:1:2,3", more="##FORMAT=<ID=X,Number=P>"))
    assert rows(done)[0][8:] == ["GT:LAA:DP:X", "0:.:7:1", "0/2:2:.:2,3"]
    assert b"ID=X,Number=P" in done.stdout and b"widened FORMAT/X" in done.stderr


@pytest.mark.parametrize("kind", ["none", "both"])
@pytest.mark.parametrize("alt, info", [("<CNV>", "END=130"), ("<DEL>", "SVLEN=30"),
                                       ("<STR9>", "END=130"), ("TAA", "END=130")])
def test_a_reference_call_joins_the_event_that_ends_where_it_does(kind, alt, info):
    files = [vcf("a", "c 100 . T . . . END=130 GT 0/0"),
             vcf("b", f"c 100 . T {alt} . . {info} GT 1/1")]
    for order in (files, files[::-1]):
        done = merge("-m", kind, *order)
        assert [sorted(row[9:]) for row in rows(done)] == [["0/0", "1/1"]] and not done.stderr


def test_segments_with_other_ends_stay_apart_and_are_no_gvcf():
    done = merge(vcf("a", "c 100 . T . . . END=900 GT:CN 0/0:2"),
                 vcf("b", "c 100 . T <CNV> . . END=130 GT:CN 0/1:3"))
    assert len(rows(done)) == 2 and not done.stderr


def test_counts_add_up_without_samples():
    assert merged("--force-samples", vcf("a", "c 5 . T A,C . . AC=1,2;AN=10", samples=""),
                  vcf("b", "c 5 . T G,C . . AC=4,8;AN=20", samples="")) == ["A,C,G AC=1,10,4;AN=30"]


def test_text_of_the_wrong_length_is_kept_whole():
    more = "##INFO=<ID=S,Number=A,Type=String> ##FORMAT=<ID=S,Number=A,Type=String>"
    done = merge(vcf("a", "c 5 . T A . . S=x,y GT:S 1:u,v", more=more),
                 vcf("b", "c 5 . T C . . S=z GT:S 1:w", more=more))
    assert rows(done)[0][7:] == ["S=x%2Cy,z", "GT:S", "1:u%2Cv,.", "2:.,w"]
    assert done.stderr.count(b"does not fit Number=A") == 2


def test_merging_by_id_agrees_with_bcftools():
    rng, names = random.Random(2), ["a", "b", "d"]
    for name in names:
        vcf(name, *(f"c {position} {probe} T {rng.choice(['A', 'C', 'TA'])} . . . GT "
                    f"{rng.choice('01')}/1" for position in range(1, 60)
                    for probe in rng.sample("pqr", rng.randint(0, 3))))
        run("bcftools", "view", "-Oz", "-o", name + ".gz", name)
        run("bcftools", "index", name + ".gz")

    def bases(text):
        return sorted(run("bcftools", "query", "-f", r"%POS %ID[ %TGT]\n",
                          stdin=text).stdout.splitlines())
    theirs = bases(run("bcftools", "merge", "-m", "id", *(name + ".gz" for name in names)).stdout)
    assert len(theirs) > 100 and bases(merge("-m", "id", *names).stdout) == theirs


def test_records_with_the_same_alleles_are_paired_by_id_first():
    done = merge(vcf("a", "c 5 p T A . . . GT 0/0", "c 5 q T A . . . GT 0/1"),
                 vcf("b", "c 5 q T A . . . GT 1/1"))
    assert [[row[2], *row[9:]] for row in rows(done)] == [["p", "0/0", "./."], ["q", "0/1", "1/1"]]


@pytest.mark.parametrize("alt, first, second, is_one", [
    ("<INS>", "END=6;INSLEN=40", "END=6;INSLEN=400", False),
    ("<INS>", "END=6;INSLEN=40", "END=6;SVLEN=40", True),
    ("<INV>", "END=90;CT=3to3", "END=90;CT=5to5", False),
    ("<STR12>", "END=35;RU=CAG", "END=35;RU=CAGCAA", False),
    ("<CNV:TR>", "SVLEN=30;RUS=CAG;RUC=20", "SVLEN=30;RUS=CAG;RUL=3;RUC=20;RB=60", True),
    ("<CNV:TR>", "SVLEN=30;RUS=CAG;RUC=20", "SVLEN=30;RUS=CAG;RB=60", True),
    ("<CNV:TR>", "SVLEN=30;RUS=CAG;RUC=20", "SVLEN=30;RUS=CAG;RUC=20;RB=62", False)])
def test_an_event_is_told_by_what_callers_say_of_it(alt, first, second, is_one):
    found = merged(vcf("A", f"c 5 . A {alt} . . {first} GT 0/1"),
                   vcf("B", f"c 5 . A {alt} . . {second} GT 1/1"))
    assert [line.split()[-2:] for line in found] == (
        [["0/1", "1/1"]] if is_one else [["0/1", "./."], ["./.", "1/1"]])


def test_a_deletion_is_found_beside_a_longer_one():
    assert merged(vcf("A", "c 100 . A <DEL> . . END=110 GT 0/1"),
                  vcf("B", "c 100 . A <DEL>,<DEL> . . SVLEN=90,10;END=190 GT 1/2")) == [
        "<DEL>,<DEL> END=190;SVLEN=10,90 GT 0/1 2/1"]


def test_a_reference_segment_may_state_its_length():
    assert merged(vcf("A", "c 100 . N . . . END=130;SVLEN=30 GT 0/0"),
                  vcf("B", "c 100 . N <DEL> . . END=130;SVLEN=-30 GT 0/1")) == [
        "<DEL> END=130;SVLEN=-30 GT 0/0 0/1"]


def test_local_alleles_in_hails_spelling_are_renumbered():
    assert merged(vcf("A", "c 5 . A C . . . LGT:LA 0/1:0,1"),
                  vcf("B", "c 5 . A G . . . LGT:LA 0/1:0,1")) == ["C,G . LGT:LA 0/1:0,1 0/1:0,2"]


def test_values_for_each_base_are_not_left_short_in_silence():
    more = "##FORMAT=<ID=M5mC,Number=M,Type=Float>"
    done = merge("-m", "all", vcf("A", "c 5 . C A . . . GT:M5mC 0/1:0.5", more=more),
                 vcf("B", "c 5 . CGC C . . . GT 0/1", more=more))
    assert b"FORMAT/M5mC, first at c:5, has no values" in done.stderr
