"""The plain writer, with one piece of its VCF parser replaced: OLD NEW IN OUT."""
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from generator.formats import matrix, vcf  # noqa: E402

old, new, source, target = sys.argv[1:]
parser = Path(vcf.__file__).read_text()
assert old in parser, f"the parser has no {old}"
exec(parser.replace(old, new), vars(vcf))
Path(target).write_bytes(bytes(matrix.matrix_file(vcf.Vcf(Path(source).read_text()))))
