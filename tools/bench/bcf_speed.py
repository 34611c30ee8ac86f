"""BCF in both directions, and through the htslib plugin."""
import os
import shutil
from pathlib import Path

from inputs import CFTR, Inputs, made
from measure import Findings, ms, race, shell, size


def bcf(inputs: Inputs) -> Findings:
    found = Findings()
    panel = inputs.path(CFTR)
    shell(f"h1 convert {panel} panel.h1m")
    shell(f"bcftools index -f {made('indexed.bcf', f'bcftools view -Ob {panel}')}")
    os.environ["HTS_PATH"] = f"{Path(shutil.which('h1') or '').parent / 'htslib'}:"
    region = "-r 7:117000000-117100000"
    # What is measured, our command, what it is compared with, that command, and the target.
    cases = [
        ("`h1 view -Ou`", "h1 view -Ou panel.h1m --threads 1",
         "`bcftools view -Ou` on BCF", "bcftools view -Ou indexed.bcf", 1),
        ("export to compressed BCF", "h1 convert panel.h1m ours.bcf --threads 1",
         "`bcftools view -Ob` on BCF", "bcftools view -Ob -o out.bcf indexed.bcf", 1),
        ("import from BCF", "h1 convert indexed.bcf out.h1m --threads 1",
         "import from .vcf.gz", f"h1 convert {panel} out.h1m --threads 1", 0.7),
        ("a scan through the htslib plugin", "bcftools view -Ou h1m:panel.h1m",
         "a scan of BCF", "bcftools view -Ou indexed.bcf", 1),
        ("100 kb through the plugin", f"bcftools view -Ou h1m:panel.h1m {region}",
         "100 kb of BCF", f"bcftools view -Ou indexed.bcf {region}", 0),
    ]
    rows = []
    for name, command, other, other_command, target in cases:
        ours, theirs = race(command, other_command, runs=5)
        ratio = theirs.seconds / ours.seconds
        rows.append([name, ms(ours), other, ms(theirs)])
        relation = "against" if other_command.startswith("h1") else "as fast as"
        found.at_least(f"{name}, {relation} {other}", ratio, target)
    found.say(
        f"## BCF\n\nThe CFTR panel. Our BCF takes {size('ours.bcf'):,} bytes, and bcftools' "
        f"{size('indexed.bcf'):,}. During a scan the plugin decodes on a second thread."
    )
    found.table(["h1", "ms", "against", "ms"], rows)
    return found
