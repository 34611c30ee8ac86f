"""The small texts that many vectors start from."""
from ..formats.gfa import gfa
from ..formats.vcf import vcf

NOTHING = vcf("")
ONE_RECORD = vcf("a b", "chr1 5 . A G . . . GT 0|1 1|0")
TRIO = vcf("a b c",
           "chr1 5 rs1 A G 30 PASS AC=3;AF=0.5 GT:DP 0|1:12 1|1:9 0|0:31",
           "chr1 9 . CT C,CTT 7.5 q10 DB GT 0|2 ./. 1/0",
           "chrX 70 rs22 T <DEL> . . END=170 GT 1 0|1 0")
DIAMOND = gfa("H VN:Z:1.0", "S 1 ACGTAC", "S 2 G", "S 3 T", "S 4 CCA",
              "L 1 + 2 + 0M", "L 1 + 3 + 0M", "L 2 + 4 + 0M", "L 3 + 4 + 0M",
              "P p 1+,2+,4+ *", "P q 1+,3+,4+ *", "P r 4-,2-,1- *")
