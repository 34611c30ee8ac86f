"""h1 merge against bcftools merge on random cohorts, and against the specification's orders."""

import itertools
import random
import re
import resource
from pathlib import Path

import pytest

from support import ROOT, h1, rows, run

DECLARATIONS = [
    ("INFO", "AC", "A", "Integer"),
    ("INFO", "AN", 1, "Integer"),
    ("INFO", "DP", 1, "Integer"),
    ("INFO", "DP4", 4, "Integer"),
    ("INFO", "IA", "A", "String"),
    ("INFO", "IR", "R", "Integer"),
    ("INFO", "END", 1, "Integer"),
    ("INFO", "SVLEN", ".", "Integer"),
    ("FORMAT", "GT", 1, "String"),
    ("FORMAT", "DP", 1, "Integer"),
    ("FORMAT", "FA", "A", "Float"),
    ("FORMAT", "AD", "R", "Integer"),
    ("FORMAT", "PL", "G", "Integer"),
]
HEAD = (
    "##fileformat=VCFv4.2\n##contig=<ID=c>\n##contig=<ID=d>\n"
    + "".join(
        f'##{kind}=<ID={key},Number={number},Type={of},Description="Number=9, in quotes">\n'
        for kind, key, number, of in DECLARATIONS
    )
    + '##FILTER=<ID=q,Description="Low">\n'
)
CORRUPT = ROOT / "conformance/vectors/corrupt/text-hash--block.h1m"


def vcf(name, samples, *records, head=HEAD):
    """Spaces stand for tabs."""
    columns = "#CHROM POS ID REF ALT QUAL FILTER INFO" + (" FORMAT " + samples if samples else "")
    Path(name).write_text(
        head + "".join(line.replace(" ", "\t") + "\n" for line in (columns, *records))
    )
    return name


def merged(*arguments, **options):
    return [" ".join(row) for row in rows(h1("merge", "-o", "-", "-Ov", *arguments, **options))]


def refusal(*arguments):
    message = h1("merge", "-o", "out.h1m", *arguments, status=1).stderr.decode()
    assert not Path("out.h1m").exists()
    return message


def genotypes(alleles, ploidy):
    """In the order of Number=G."""
    return sorted(
        itertools.combinations_with_replacement(alleles, ploidy),
        key=lambda genotype: [alleles.index(allele) for allele in reversed(genotype)],
    )


def random_record(rng, place, changes, samples):
    """`changes` are pairs of REF and ALT within ACGT, each as short as it can be."""
    ref = max((old for old, _ in changes), key=len)
    alts = [new + ref[len(old):] for old, new in changes]
    count = len(alts) + 1

    def numbers(size):
        return ",".join(str(rng.randrange(99)) for _ in range(size))

    keys = ["GT"] + rng.sample(["DP", "FA", "AD", "PL"], rng.randrange(5))
    cells = []
    for _ in range(samples):
        ploidy = rng.choice([1, 2, 2, 2])
        call = [str(rng.randrange(count)) for _ in range(ploidy)]
        values = {
            "GT": (
                rng.choice("|/").join(call)
                if rng.random() < 0.9
                else "./"[:ploidy] + "." * (ploidy - 1)
            ),
            "DP": numbers(1),
            "FA": numbers(count - 1),
            "AD": numbers(count),
            "PL": numbers(len(genotypes(range(count), ploidy))),
        }
        cell = [values[key] if key == "GT" or rng.random() < 0.9 else "." for key in keys]
        cells.append(":".join(cell[:rng.choice([1, 9, 9, 9])] if cells else cell))
    # A value for each allele that all cohorts agree on: bcftools keeps the last, and h1 the first.
    labels = ",".join(f"{old}to{new}" for old, new in changes)
    lengths = ",".join(str(10 * len(old) + ord(new[-1])) for old, new in changes)
    info = (
        f"AC={numbers(count - 1)};AN=9;DP={numbers(1)};DP4={numbers(4)};IA={labels};IR=7,{lengths}"
    )
    return " ".join(
        [
            place,
            rng.choice([".", "x", "y"]),
            ref,
            ",".join(alts),
            numbers(1),
            rng.choice([".", "PASS", "q"]),
            info,
            ":".join(keys),
            *cells,
        ]
    )


def random_cohorts(seed):
    rng = random.Random(seed)
    substitutions = [("A", "C"), ("A", "G"), ("A", "T")]
    indels = [("AC", "A"), ("ACG", "A"), ("ACGT", "A"), ("A", "ATT"), ("A", "AG")]
    names = []
    for cohort in range(rng.randrange(2, 5)):
        samples = rng.randrange(1, 4)
        records = [
            random_record(
                rng, f"{contig} {position}", rng.sample(kind, rng.randrange(1, 4)), samples
            )
            for contig in "cd"
            for position in range(1, 300, 10)
            for kind in rng.sample([substitutions, indels], rng.randrange(3))
        ]
        name = vcf(f"{cohort}.vcf", " ".join(f"S{cohort}{i}" for i in range(samples)), *records)
        h1("convert", name, name + ".gz", "-W")
        names.append(name + ".gz")
    return names


def values_of(text):
    """The records as bcftools reads them, in an order of their own."""
    shown = r"%CHROM %POS %ID %REF %ALT %QUAL %FILTER %AC %AN %INFO/DP %DP4 %IA %IR"
    shown += r"[ %GT:%DP:%FA:%AD:%PL]\n"
    lines = run("bcftools", "query", "-f", shown, stdin=text).stdout.decode().splitlines()
    return sorted(re.sub(r"(?<=:)\.(,\.)+(?=[: ]|$)", ".", line) for line in lines)


@pytest.mark.parametrize("seed", range(8))
def test_random_cohorts_agree_with_bcftools(seed):
    names = random_cohorts(seed)
    flags = ["-0"] if seed % 4 == 3 else []
    ours = values_of(h1("merge", "-o", "-", "-Ov", *flags, *names).stdout)
    assert len(ours) > 50 and ours == values_of(run("bcftools", "merge", *flags, *names).stdout)


@pytest.mark.parametrize("kind", ["none", "snps", "indels", "both", "all"])
def test_no_call_is_lost_or_doubled_however_records_share_alleles(kind):
    rng = random.Random(kind)
    changes = [("A", "C"), ("A", "G"), ("AC", "A"), ("ACG", "A"), ("A", "AT"), ("AC", "TTT")]

    def calls(records, first_sample=0):
        found = []
        for record in records:
            _, position, _, ref, alts, _, _, _, _, *cells = record.split()
            for sample, cell in enumerate(cells, first_sample):
                for slot, number in enumerate(re.split("[|/]", cell.split(":")[0])):
                    if number != ".":
                        allele = [ref, *alts.split(",")][int(number)]
                        found.append((position, sample, slot, allele + "ACGT"[len(ref):]))
        return found

    names, expected = [], []
    for cohort in range(4):
        records = [
            random_record(rng, f"c {position}", rng.sample(changes, rng.choice([1, 1, 2, 3])), 2)
            for position in range(1, 60)
            for _ in range(rng.randrange(4))
        ]
        names.append(vcf(f"{cohort}.vcf", f"A{cohort} B{cohort}", *records))
        expected += calls(records, 2 * cohort)
    assert sorted(calls(merged("-m", kind, *names))) == sorted(expected)


@pytest.mark.parametrize(
    "kind, expected",
    [
        ("none", "A:C A:AT A:G AC:A"),
        ("snps", "A:C,G A:AT AC:A"),
        ("indels", "A:C AC:ATC,A A:G"),
        ("both", "A:C,G AC:ATC,A"),
    ],
)
def test_kinds_of_multiallelics(kind, expected):
    a = vcf("a", "A", "c 1 . A C . . . GT 1", "c 1 . A AT . . . GT 1")
    b = vcf("b", "B", "c 1 . A G . . . GT 1", "c 1 . AC A . . . GT 1")
    assert [":".join(line.split()[3:5]) for line in merged("-m", kind, a, b)] == expected.split()


@pytest.mark.parametrize("ploidy", [1, 2, 3, 4, 6])
def test_likelihoods_follow_their_genotypes_at_any_ploidy(ploidy):
    def names(alleles, known):
        return ",".join(
            "".join(sorted(genotype)) if set(genotype) <= set(known) else "."
            for genotype in genotypes(alleles, ploidy)
        )

    def line(alleles, *knowns):
        return f"c 1 . A {','.join(alleles[1:]) or '.'} . . . GT:PL " + " ".join(
            "/".join("0" * ploidy) + ":" + names(alleles, known) for known in knowns
        )

    files = [vcf(own, own, line(own, own)) for own in ("AC", "ATGC", "A")]
    assert merged(*files) == [line("ACTG", "AC", "ATGC", "A")]


@pytest.mark.parametrize(
    "first, second, count",
    [
        ("N <DEL> END=500", "A <DEL> END=500;SVLEN=-400", 1),
        ("A <DEL> SVLEN=400", "A <DEL> END=500;SVLEN=-400", 1),
        ("A <DEL> END=500", "A <DEL> END=501", 2),
        ("A <DEL> END=500;SVLEN=-400", "A <DEL> END=500;SVLEN=-300", 2),
        ("A <DEL> END=500", "A <DUP> END=500", 2),
        ("A <CN0>,<CN2> END=500", "A <CN2>,<CN3> END=500", 1),
        ("A C,<DEL> END=500", "A C,<DEL> END=600", 2),
        ("A <INS> SVLEN=300", "A <INS> END=100;SVLEN=300", 1),
        ("A <INS> SVLEN=300", "A <INS> SVLEN=301", 2),
        ("A <TRA> CHR2=d;END=5", "A <TRA> CHR2=e;END=5", 2),
        ("A <BND> SVTYPE=BND;CHR2=d;END=5", "A <BND> SVTYPE=BND;CHR2=d;END=6", 2),
        ("A <BND> CHR2=d;POS2=5", "A <BND> CHR2=d;POS2=6", 2),
        ("A <BND> MATEID=x", "A <BND> MATEID=y", 2),
        ("A A[d:5[ MATEID=x", "A A[d:5[ MATEID=y", 1),
        ("A A[d:5[ .", "A A[d:6[ .", 2),
        ("A A[d:5[ .", "A A]d:5] .", 2),
        ("A ATT SVTYPE=INS;SVLEN=2", "ACG A SVTYPE=DEL;SVLEN=-2", 2),
        ("A <NON_REF> END=120", "A <NON_REF> END=150", 2),
        ("A <NON_REF> END=120", "A C,<NON_REF> .", 2),
    ],
)
def test_events_are_one_only_with_one_end_length_and_mate(first, second, count):
    def cohort(name, sample, text):
        return vcf(name, sample, "c 100 . {} {} . . {} GT 0/1".format(*text.split()))

    assert len(merged(cohort("a", "A", first), cohort("b", "B", second))) == count
    if count == 2:
        assert len(merged("a", cohort("b", "A", second))) == 2


@pytest.mark.parametrize(
    "first, second, expected",
    [
        ("AT CT . . . GT 0/1", "a c . . . GT 1|1", "AT CT . . . GT 0/1 1|1"),
        (
            "A C,<*> . . . GT:AD 0/1:1,2,3",
            "A G,<*> . . . GT:AD 1/2:4,5,6",
            "A C,<*>,G . . . GT:AD 0/1:1,2,3,. 3/2:4,.,6,5",
        ),
        ("A <*> . . END=1 GT 0/0", "AC A,* . . . GT 1/2", "AC <*>,A,* . . END=2 GT 0/0 2/3"),
        ("A C . . . FA 0.5", "A G . . . FA 1", "A C,G . . . FA 0.5,. .,1"),
        ("A C . . . FA 0.5", "A G . . . DP:GT 7:01/1", "A C,G . . . GT:FA:DP .:0.5,.:. 2/2:.:7"),
        (
            "A C . . AF=0.5 GT:GL 0:1,2",
            "A G . . AF=1 GT:GL 1:3,4",
            "A C,G . . AF=0.5,1 GT:GL 0:1,2,. 2:3,.,4",
        ),
        (
            "A C . . . GT 0",
            "A G,C . . . GT:LAA:LAD 1:1:3,4",
            "A C,G . . . GT:LAA:LAD 0:.:. 2:2:3,4",
        ),
        (
            "A <INS>,<INS> . . SVLEN=5,6 GT 1/2",
            "A <INS>,<INS> . . SVLEN=7,5 GT 1/2",
            "A <INS>,<INS>,<INS> . . SVLEN=5,6,7 GT 1/2 3/1",
        ),
        ("A C . . . GT .|.", "A G . . . GT |1/.", "A C,G . . . GT .|. |2/."),
    ],
)
def test_what_two_records_become(first, second, expected):
    files = vcf("a", "A", "c 1 . " + first), vcf("b", "B", "c 1 . " + second)
    assert merged(*files) == ["c 1 . " + expected]


def test_reference_blocks_get_a_warning():
    a, b = vcf("a", "A", "c 1 . A <*> . . END=9 GT 0/0"), vcf(
        "b", "B", "c 5 . A C,<*> . . . GT 0/1"
    )
    assert b"reference blocks, first at c:1" in h1("merge", "-o", "x.h1m", a, b).stderr


def test_a_refusal_shows_how_the_records_differ():
    a = vcf("a", "A", f"c 1 . {'A' * 99}CG A . . . GT 1")
    message = refusal(a, vcf("b", "B", f"c 1 . {'A' * 99}TG A . . . GT 1"))
    assert re.search("a has c:1:.*AACG:A, and b has c:1:.*AATG:A", message)
    message = refusal(
        vcf("a", "A", "c 1 . A C . . . GT 1"), vcf("b", "B", "c 1 . A G . . . GT:AD 1:1,2,3")
    )
    assert "b has c:1:A:G, which becomes c:1:A:C,G, but its FORMAT/AD has 3 values" in message
    twice = "c 1 . A <INS> . . SVLEN=7 GT 1"
    assert "both have the record c:1:A:<INS> (SVLEN=7)" in refusal(
        vcf("a", "A", twice), vcf("b", "A", twice)
    )
    unsorted = vcf("b", "B", "c 2 . A C . . . GT 1", "c 9 . A C . . . GT 1", "c 5 . A C . . . GT 1")
    assert "b is not sorted: c:5 comes after c:9" in refusal(a, unsorted)


def test_files_of_one_cohort_may_stand_among_those_of_others():
    files = [
        vcf("sites", "", "c 1 rs1 A C . . .", "c 7 rs7 A C . . ."),
        vcf("a1", "A B", "c 1 . A C . . . GT 0|1 1|1"),
        vcf("b", "C", "c 2 . A C . . . GT:DP 1/0:5"),
        vcf("a2", "B A", "c 2 . A C . . . GT 0|0 1|0"),
    ]
    assert merged(*files) == [
        "c 1 rs1 A C . . . GT 0|1 1|1 ./.",
        "c 2 . A C . . . GT:DP 1|0:. 0|0:. 1/0:5",
        "c 7 rs7 A C . . . GT ./. ./. ./.",
    ]
    assert h1("merge", "-o", "-", "-Ov", *files).stdout.count(b"INFO\tFORMAT\tA\tB\tC\n") == 1


def test_samples_that_partly_overlap_need_new_names():
    a, b = vcf("a", "A B", "c 1 . A C . . . GT 0 1"), vcf("b", "B C", "c 1 . A C . . . GT 0 1")
    assert "both a and b have 'B'" in refusal(a, b)
    text = h1("merge", "-o", "-", "-Ov", "--force-samples", a, b).stdout.decode()
    assert text.endswith("\tA\tB\t2:B\tC\nc\t1\t.\tA\tC\t.\t.\t.\tGT\t0\t1\t0\t1\n")


def test_the_header_holds_for_all_the_files():
    def head(version, number, of):
        return (
            f'##fileformat=VCFv{version}\n##INFO=<ID=X,Type={of},Number={number},Description="x">\n'
        )

    a = vcf("a", "A", "c 1 . A C . . X=1 GT 1", head=head(4.1, 1, "Integer"))
    b = vcf("b", "B", "c 1 . A G . . X=0.5 GT 1", head=head(4.4, "A", "Float"))
    for files in ([a, b], [b, a], [vcf("bare", "C", head=""), a, b]):
        text = h1("merge", "-o", "-", "-Ov", *files).stdout.decode()
        assert text.startswith(head(4.4, "A", "Float")) and re.search(r"X=(1,0\.5|0\.5,1)\t", text)


def test_contigs_may_come_in_any_order():
    rng = random.Random(1)
    contigs = [f"scaffold{i}" for i in range(30)]
    for name in "ab":
        order = rng.sample(contigs, len(contigs))
        vcf(
            name,
            name,
            *(
                f"{contig} {i} . A C . . . GT {(i + len(contig)) % 2}"
                for contig in order
                for i in range(1, 400)
            ),
            head="",
        )
    records = [line.split() for line in merged("a", "b")]
    assert sorted(contig for contig, _ in itertools.groupby(row[0] for row in records)) == sorted(
        contigs
    )
    assert [int(row[1]) for row in records] == list(range(1, 400)) * 30
    assert all(row[9] == row[10] == str((int(row[1]) + len(row[0])) % 2) for row in records)


def test_thousands_of_records_at_one_position_find_their_twins():
    alts = ["A" + "".join(bases) for bases in itertools.product("ACGT", repeat=6)]
    a = vcf("a", "A", *(f"c 1 . A {alt} . . . GT 0" for alt in alts))
    b = vcf("b", "B", *(f"c 1 . A {alt} . . . GT 1" for alt in reversed(alts)))
    assert merged(a, b) == [f"c 1 . A {alt} . . . GT 0 1" for alt in alts]


@pytest.mark.parametrize("count", [24, 70])
def test_a_list_may_name_more_files_than_can_be_open(count):
    names = [
        vcf(f"{i}.vcf", f"S{i}", f"c {i % 2 + 1} . A C . . . GT {i % 3 % 2}") for i in range(count)
    ]
    for i in range(20):
        h1("convert", names[i], f"{i}.h1m")
        names[i] = f"{i}.h1m"
    run("gzip", names[5])
    names[5] += ".gz"
    Path("list").write_text("\n".join(names[1:]))
    found = merged(
        names[0],
        "-l",
        "list",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (16, 16)),
    )
    assert [line.split()[9:] for line in found] == [
        [str(i % 3 % 2) if i % 2 == parity else "." for i in range(count)] for parity in (0, 1)
    ]


@pytest.mark.parametrize(
    "others, samples, output",
    [
        (1, "same", "out.h1m"),
        (1, "own", "out.h1m"),
        (1, "own", "out.vcf"),
        (1, "same", "out.bcf"),
        (1, "own", "out.h2p"),
        (10, "own", "out.h1m"),
        (70, "own", "out.h1m"),
    ],
)
def test_text_that_fails_its_hash_is_not_merged(others, samples, output):
    same = " ".join(h1("view", "-h", CORRUPT).stdout.decode().split("FORMAT\t")[-1].split())
    names = [vcf(f"{i}.vcf", same if samples == "same" else f"X{i}") for i in range(others)]
    for files in ([CORRUPT, *names], [*names, CORRUPT]):
        message = h1("merge", "-o", output, *files, status=1).stderr.decode()
        assert "text-hash--block.h1m" in message and "does not match its hash" in message
        assert not Path(output).exists()


@pytest.mark.parametrize(
    "second, words",
    [
        (["c 20 . A T . . ."], ""),
        (["c 21 . A C . . ."], ""),
        (["d 1 . A C . . ."], ""),
        (["c 20 . A C . . ."], "overlap"),
        (["c 15 . A T . . .", "c 30 . A T . . ."], "overlap"),
    ],
)
def test_concat_tells_of_shards_that_overlap(second, words):
    h1("convert", vcf("a", "", "c 10 . A <DEL> . . END=99", "c 20 . A C . . ."), "a.h1m")
    h1("convert", vcf("b", "", *second), "b.h1m")
    told = h1("concat", "-o", "all.h1m", "a.h1m", "b.h1m").stderr.decode()
    assert words in told and bool(told) == bool(words)


def test_concat_tells_of_a_contig_that_comes_back_and_takes_the_highest_version():
    h1("convert", vcf("a", "", "c 1 . A C . . .", "d 1 . A C . . ."), "a.h1m")
    h1("convert", vcf("b", "", "c 9 . A C . . .", head=HEAD.replace("v4.2", "v4.4")), "b.h1m")
    assert b"comes back to 'c'" in h1("concat", "-o", "all.h1m", "a.h1m", "b.h1m").stderr
    assert h1("view", "all.h1m").stdout.startswith(b"##fileformat=VCFv4.4\n##contig")
