"""spec/vcf.md: the VCF text of a matrix."""

from dataclasses import dataclass

from .container import within
from .conventions import check, checksum
from .fields import Field
from .matrix import Block, Matrix, Record
from .rows import MISSING
from .stripes import read_tiled_texts
from .tables import Known, context_field, read_table


@dataclass
class RecordText:
    """What INFO, and FRMT or tiles, say of a record. The defaults hold without them."""

    qual: bytes = b"."
    filter: bytes = b"."
    spelled_position: bytes = b""
    line_end: bytes = b"\n"
    format: bytes = b"GT"
    has_sample_texts: bool = False
    info: bytes = b"."
    sample_texts: list[bytes] | None = None


def read_vcf(matrix: Matrix) -> bytes:
    vcf = bytearray(read_header(matrix))
    samples = len(matrix.samples)
    for number, block in enumerate(matrix.blocks):
        texts = read_info(block)
        read_sample_texts(block, texts, samples)
        hashes = bytearray()
        for record, text in zip(block.records, texts):
            if not vcf.endswith(b"\n"):
                vcf += b"\n"
            made = line(record, text, samples)
            vcf += made
            hashes += checksum(made).to_bytes(8, "little")
        check(block.text_hash in (0, checksum(bytes(hashes))), "text-hash",
              f"the text of block {number} does not have its hash")
    return bytes(vcf)


def read_header(matrix: Matrix) -> bytes:
    names = b"".join(b"\t" + name for name in matrix.samples)
    text, line_end = b"", b"\n"
    if matrix.head:
        payload = matrix.head.payload()
        stated, line_end, text = payload.u64(), payload.string(), payload.rest()
        check(checksum(text + names + line_end) == stated, "text-hash",
              "the header does not have its hash")
    return (text or default_header(matrix)) + names + line_end


def default_header(matrix: Matrix) -> bytes:
    contigs = dict.fromkeys(each.contig for block in matrix.blocks for each in block.summary.ranges)
    return b"".join([
        b"##fileformat=VCFv4.3\n",
        *(b"##contig=<ID=%s>\n" % contig for contig in contigs),
        b'##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n',
        b"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO",
        b"\tFORMAT" if matrix.samples else b""])


def read_info(block: Block) -> list[RecordText]:
    records = block.records
    if "INFO" not in block.sections:
        return [RecordText() for _ in records]
    context = block.known + context_field([record.called() for record in records])
    for alt in range(3):
        rows = [row for row, record in enumerate(records) if record.alt_count > alt]
        context += Known([Field(rows, [records[row].alleles[alt].count for row in rows])])
    table = read_table(block.sections["INFO"].payload().rest(), len(records), "INFO", context)

    columns = table.columns
    entries = columns[6:]
    check(all(column.is_text for column in entries), "table-columns",
          "an entry of INFO is not text")
    within("section_bytes", sum(len(column.name) * len(column.texts) for column in entries),
           "the names in INFO")
    infos = [b";".join(columns[c].name + columns[c].texts[row] for c in layout if c >= 6)
             for row, layout in enumerate(table.layouts)]
    return [RecordText(*cells) for cells in zip(
        table.texts(0), table.texts(1), table.texts(2), table.texts(3), table.texts(4),
        map(bool, table.integers(5)), infos)]


def read_sample_texts(block: Block, texts: list[RecordText], samples: int) -> None:
    having = [number for number, text in enumerate(texts) if text.has_sample_texts]
    if "FRMT" not in block.sections:
        check(not having, "section-order", "a record has rows in a FRMT that is not there")
        if "GRID" in block.sections:
            for text, tiled in zip(texts, read_tiled_texts(block, samples)):
                text.sample_texts = tiled
        return
    rows = within("table_values", len(having) * samples, "the rows of FRMT")
    context = (context_field([number for number in having for _ in range(samples)])
               + context_field([sample for _ in having for sample in range(samples)])
               + context_field([each for number in having
                                for each in call_sums(block.records[number], samples)]))
    table = read_table(block.sections["FRMT"].payload().rest(), rows, "FRMT", context)

    columns = table.columns
    check(all(column.is_text for column in columns), "table-columns",
          "a column of FRMT is not text")
    colons = [b":" if column.name.startswith(b":") else b"" for column in columns]
    joined = [b"".join([colons[c] + columns[c].texts[row] for c in layout])
              for row, layout in enumerate(table.layouts)]
    for place, number in enumerate(having):
        texts[number].sample_texts = joined[place * samples:(place + 1) * samples]


def call_sums(record: Record, samples: int) -> list[int]:
    sums = [0] * samples
    for alt, allele in enumerate(record.alleles):
        for slot in allele.row:
            sums[slot // record.ploidy] += 8**min(alt, 5)
    for slot in record.marks[MISSING]:
        sums[slot // record.ploidy] += 2**18
    return sums


def line(record: Record, text: RecordText, samples: int) -> bytes:
    fields = [record.contig, text.spelled_position or b"%d" % record.position, record.id,
              record.ref, record.alt, text.qual, text.filter, text.info]
    if samples:
        fields += [text.format, *sample_columns(record, text, samples)]
    return b"\t".join(fields) + text.line_end


def sample_columns(record: Record, text: RecordText, samples: int) -> list[bytes]:
    keys = text.format.split(b":")
    if b"GT" not in keys:
        return text.sample_texts or [b""] * samples
    g = keys.index(b"GT")
    if text.sample_texts is None:
        return calls(record, samples) if g == 0 else [b""] * samples
    columns = []
    for sample_text, call in zip(text.sample_texts, calls(record, samples)):
        pieces = sample_text.split(b":")
        if g < len(pieces) and not pieces[g]:
            pieces[g] = call
        columns.append(b":".join(pieces))
    return columns


def calls(record: Record, samples: int) -> list[bytes]:
    """`call` for all the samples at once: each row is applied to a list of all the slots."""
    ploidy = record.ploidy
    if ploidy == 0:
        return [b""] * samples
    missing, absent, other_phase, leading_mark = record.marks
    signs = (b"/", b"|")
    values = [b"0"] * record.width
    marks = [signs[record.phase & 1]] * record.width
    for number, allele in enumerate(record.alleles, 1):
        spelled = b"%d" % number
        for slot in allele.row:
            values[slot] = spelled
    for slot in missing:
        values[slot], marks[slot] = b".", signs[record.phase >> 1]
    for slot in other_phase:
        marks[slot] = signs[marks[slot] == b"/"]
    for slot in leading_mark:
        values[slot] = marks[slot] + values[slot]
    marks[::ploidy] = [b""] * samples
    for slot in absent:
        values[slot] = marks[slot] = b""
    pieces = [each[j::ploidy] for j in range(ploidy) for each in (marks, values)]
    return list(map(b"".join, zip(*pieces)))
