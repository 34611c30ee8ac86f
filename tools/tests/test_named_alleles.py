"""carriers, filter and freq: spellings, the order of names, records without GT, and phase sets."""

import itertools
import random
from pathlib import Path

import pytest

from support import h1, rows


def vcf(*records, samples="A B"):
    lines = ["#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT " + samples, *records]
    Path("x.vcf").write_text("".join(line.replace(" ", "\t") + "\n" for line in lines))
    return "x.vcf"


def carriers(*arguments):
    return [f"{row[1]}{row[3]}:{row[4]}#{row[5]}" for row in rows(h1("carriers", *arguments))]


@pytest.mark.parametrize("contig", ["chr1", "HLA-A*01:01", "chrUn_1_2"])
def test_the_usual_spellings_of_an_allele(contig):
    path = vcf(
        f"{contig} 5 . T C,A . . . GT 1|2 0|0", f"{contig} 9 . G <DUP:TANDEM> . . . GT 0|0 1|0"
    )
    names = [
        contig + rest
        for rest in (
            "-5-T-A",
            "_5_T_A",
            "_5_T_A_b38",
            ":5_T_A",
            ":5_T/A",
            ":5:T>A",
            ":5T>A",
            ":g.5T>A",
            ":5-t-a",
            " 5 T A",
            "-9-G-<DUP:TANDEM>",
        )
    ]
    assert [carriers(path, name) for name in names[:-1]] == [["5A:A#2"]] * (len(names) - 1)
    assert carriers(path, *names) == ["5A:A#2", "9<DUP:TANDEM>:B#1"]
    assert h1("filter", path, "--all", names[0]).stdout == b"A#2\n"
    assert f"'{contig}:5:T:C'" in h1("carriers", path, contig + "-6-T-C", status=1).stderr.decode()


def test_an_id_wins_over_a_spelling_but_not_over_the_plain_name():
    path = vcf("c 5 . T A . . . GT 1|0 0|0", "c 9 c-5-T-A;c:5:T:A;c:7:T:A G C . . . GT 0|0 0|1")
    assert [carriers(path, name) for name in ("c-5-T-A", "c:5:T:A", "c:7:T:A")] == [
        ["9C:B#2"], ["5A:A#1"], ["9C:B#2"]]


def test_carriers_come_in_the_order_of_the_names():
    rng = random.Random(1)
    calls = {position: rng.choices("01", k=4) for position in range(1, 20000)}
    path = vcf(
        *(
            "c {0} rs{0} A C . . . GT {1}|{2} {3}|{4}".format(position, *slots)
            for position, slots in calls.items()
        )
    )
    asked = rng.choices(list(calls), k=50) * 2
    names = [rng.choice(["c:{}:A:C", "rs{}", "c-{}-A-C"]).format(position) for position in asked]
    assert carriers(path, *names) == [
        f"{position}C:{haplotype}"
        for position in dict.fromkeys(asked)
        for haplotype, allele in zip(["A#1", "A#2", "B#1", "B#2"], calls[position])
        if allele == "1"
    ]


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("carriers v", "the record at c:5 has no GT"),
        ("carriers v v", "the record at c:5 has no GT"),
        ("carriers -r c", "2 records have no GT, first c:5"),
        ("carriers --min-af 0.1", "2 records"),
        ("carriers --type indel", "the record at c:7"),
        ("carriers w", ""),
        ("freq", "2 records"),
        ("freq -s A -r c:5", "c:5 has no GT"),
        ("freq -r c:9", ""),
        ("filter --all w --none v", "c:5 has no GT"),
        ("filter --all w", ""),
    ],
)
def test_records_without_gt_are_not_passed_in_silence(arguments, words):
    path = vcf("c 5 v T A . . . DS 2 1", "c 7 . T TA . . . DS 0 1", "c 9 w T A . . . GT 0|1 0|0")
    command, *rest = arguments.split()
    told = h1(command, path, *rest).stderr.decode()
    assert words in told and bool(told) == bool(words)


def test_a_sample_is_doubtful_if_another_phase_would_change_its_answer():
    """Each sample is one combination of calls; the model tries every order that they allow."""
    choices = ["0|1:5", "1|0:5", "1|0:7", "0|1:.", "0/1:5", "1/1:.", "0|0:7"]

    def answers(calls, matches):
        sets = [call[4:] if call[1] == "|" else site for site, call in enumerate(calls)]
        found = set()
        for flips in itertools.product([0, 2], repeat=len(set(sets))):
            flip = dict(zip(set(sets), flips))
            found.add(
                sum(
                    matches(*(call[side ^ flip[name]] == "1" for call, name in zip(calls, sets)))
                    for side in (0, 2)
                )
            )
        return found

    pairs = list(itertools.product(choices, repeat=2))
    for query, matches in (
        ("--all a,b", lambda a, b: a and b),
        ("--any a,b", lambda a, b: a or b),
        ("--all a --none b", lambda a, b: a and not b),
    ):
        is_doubtful = {pair: len(answers(pair, matches)) > 1 for pair in pairs}
        for wanted in (True, False):
            samples = [pair for pair in pairs if is_doubtful[pair] == wanted]
            path = vcf(
                *(
                    f"c {site + 1} {'ab'[site]} A C . . . GT:PS "
                    + " ".join(pair[site] for pair in samples)
                    for site in (0, 1)
                ),
                samples=" ".join(f"S{i}" for i in range(len(samples))),
            )
            told = h1("filter", path, *query.split()).stderr.decode()
            assert f"doubtful for {len(samples)} samples" in told if wanted else told == ""
            assert h1("filter", path, *query.split(), "--samples").stderr == b""


def test_a_phase_set_ends_with_its_contig():
    path = vcf("c 5 a A C . . . GT:PS 0|1:5 0|0:.", "d 5 b A C . . . GT:DP:PS 0|1:9:5 0|0")
    assert b"doubtful for 1 sample, first 'A'" in h1("filter", path, "--all", "a,b").stderr


def test_an_allele_is_found_by_any_spelling_of_it():
    """Both the record and the name have bases of the reference around the change."""
    rng, reference = random.Random(5), "ACGTTGCAAGCTAGGATCCA"
    for _ in range(20):
        at = rng.randint(4, 12)
        base = reference[at]
        other = next(letter for letter in "ACGT" if letter not in reference[at - 1:at + 2])
        ref, alt = rng.choice([(base, other), (base, base + other)])

        def spelled():
            left, right = rng.randint(0, 3), rng.randint(0, 3)
            return at + 1 - left, *(reference[at - left:at] + own + reference[at + 1:][:right]
                                    for own in (ref, alt))
        path = vcf("c {} . {} {},* . . . GT 1|2 0|0".format(*spelled()))
        assert [row[4:] for row in rows(h1("carriers", path, "c:{}:{}:{}".format(*spelled())))] == [
            ["A", "1"]]


@pytest.mark.parametrize("name, found, warns", [
    ("c_5_T_A", ["5AG:B#2"], False), ("c_6_G_C", ["5TC:A#1"], False),
    ("rs1", ["5TC:A#1", "5AG:B#2"], True),
    ("c:9:G:<DEL>", ["9<DEL>:A#1", "9<DEL>:A#1", "9<DEL>:B#1"], True),
    ("short", ["9<DEL>:A#1"], False), ("c:30:A:C", ["30C:A#1", "30C:B#1"], False)])
def test_a_name_that_stands_for_several_alleles_says_so(name, found, warns):
    path = vcf("c 5 rs1;c_5_T_A;c_6_G_C TG TC,AG . . . GT 1|0 0|2",
               "c 9 short G <DEL> . . END=12 GT 1|0 0|0", "c 9 long G <DEL> . . END=20 GT 1|0 1|0",
               "c 30 . A C . . . GT 1|0 0|0", "c 30 . AT CT . . . GT 1|0 1|0")
    assert carriers(path, name) == found
    assert (b"stands for 2 alleles" in h1("carriers", path, name).stderr) == warns


@pytest.mark.parametrize("asked", [["v", "w"], ["-r", "c"]])
@pytest.mark.parametrize("first, second, is_doubtful", [
    ("0|1:5", "1|0:5", False), ("0|1:5", "1|0:7", True), ("0/1:.", "0|1:.", True),
    ("1/1:.", "0/1:.", False), ("0/0:.", "0/1:.", False), ("1:.", "1:.", False),
    ("./1:.", "0/1:.", True)])
def test_carriers_doubts_the_phase_of_two_heterozygous_calls(asked, first, second, is_doubtful):
    path = vcf(f"c 5 v T A . . . GT:PS {first} 0/0:.", f"c 9 w T A . . . GT:PS {second} 0/1:.")
    assert (b"1 sample, first 'A'" in h1("carriers", path, *asked).stderr) == is_doubtful
    assert h1("carriers", path, *asked, "-s", "B").stderr == b""


def test_only_an_id_with_the_same_number_is_offered():
    path = vcf("c 5 rs20 T A . . . GT 1|0 0|0")
    assert b"'rs20'" in h1("carriers", path, "RS20", status=1).stderr
    assert b"rs20" not in h1("carriers", path, "rs21", status=1).stderr


def test_small_groups_count_as_their_calls_do():
    rng, names = random.Random(6), [f"s{i}" for i in range(2000)]
    calls = rng.choices(["0/0", "0/1", "1/1", "./1", "1"], k=len(names))
    path = vcf("c 5 . T A . . . GT " + " ".join(calls), samples=" ".join(names))
    Path("groups").write_text("".join(f"s{i}\tf{i // 4}\n" for i in range(len(names))))
    families = ["".join(calls[i:i + 4]) for i in range(0, len(names), 4)]
    assert [row[5:7] for row in rows(h1("freq", path, "--groups", "groups"))] == [
        [str(text.count("1")), str(text.count("1") + text.count("0"))] for text in families]
