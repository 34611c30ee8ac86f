"""Every real VCF of some size, in CPU time beside bcftools."""
from pathlib import Path

from inputs import Inputs, made
from measure import Findings, mean, race, shell

LEAST_BYTES = 2_000_000
LEAST_SAMPLES = 100
# What is compared, and the targets for the mean and for the worst file.
ROWS = [
    ("import from .vcf.gz, as fast as `bcftools view -Ob`", 2.3, 1),
    ("export to VCF, as fast as bcftools from BCF", 2.7, 1),
    ("export with `-Ou`, as fast as bcftools from BCF", 0.8, 0.4),
    ("one sample of 100 or more, as fast as bcftools from BCF", 2.7, 1),
    ("import from BCF, against our own from .vcf.gz", 1.2, 0.9),
]


def speeds(name: str, inputs: Inputs) -> list[float | None]:
    """One for each of ROWS; None where the file has too few samples."""
    text = made(f"{name}.gz", f"bgzip -c {inputs.plain(name)}")
    shell(f"h1 convert {text} callset.h1m 2>/dev/null")
    # By h1, since bcftools cannot make a BCF of a file that lacks declarations.
    bcf = made(f"{name}.bcf", "h1 view callset.h1m -Ou 2>/dev/null | bcftools view -Ob")
    samples = shell(f"bcftools query -l {bcf}").splitlines()
    their_text = text
    if shell(f"bcftools view -Ou {text} >/dev/null 2>&1 || echo refused"):
        their_text = made(f"{name}.declared.gz", f"bcftools view -Oz {bcf}")
    ours = "h1 view callset.h1m --threads 1"
    one = f"-s '{samples[len(samples) // 2] if samples else ''}'"
    from_text = f"h1 convert {text} out.h1m --threads 1"
    pairs = [(from_text, f"bcftools view -Ob -o out.bcf {their_text}"),
             (ours, f"bcftools view {bcf}"),
             (f"{ours} -Ou", f"bcftools view -Ou {bcf}"),
             (f"{ours} {one}", f"bcftools view {one} {bcf}"),
             (f"h1 convert {bcf} out.h1m --threads 1", from_text)]
    found: list[float | None] = []
    for command, other in pairs:
        if one in command and len(samples) < LEAST_SAMPLES:
            found.append(None)
            continue
        own, theirs = race(command, other, by_cpu=True)
        found.append(theirs.cpu_seconds / own.cpu_seconds)
    return found


def callsets(inputs: Inputs) -> Findings:
    found = Findings()
    table = {name: speeds(name, inputs) for name in inputs.names(".vcf")
             if Path(inputs.plain(name)).stat().st_size >= LEAST_BYTES}
    found.say("## Every kind of callset\n\nEach real VCF of 2 MB or more, in CPU time. A figure is "
              "a speed: above 1, h1 is ahead of bcftools, which exports from its own BCF. The last "
              "column compares h1 with itself.")
    found.table(["file", "import", "export to VCF", "export with `-Ou`", "one sample",
                 "import from BCF"],
                [[name.removesuffix(".vcf"), *(f"{ratio:.2f}" if ratio else "" for ratio in row)]
                 for name, row in table.items()])
    for (what, mean_target, worst_target), column in zip(ROWS, zip(*table.values())):
        ratios = [ratio for ratio in column if ratio]
        found.at_least(f"mean {what}", mean(ratios), mean_target)
        found.at_least(f"worst {what}", min(ratios), worst_target)
    return found
