#include "h1fmt/edit.hpp"

#include <algorithm>

#include "matrix/row_codec.hpp"
#include "matrix/vcf_fields.hpp"

namespace h1fmt {
namespace {

constexpr uint32_t kDropped = UINT32_MAX;
constexpr std::string_view kCountLines =
    "##INFO=<ID=AC,Number=A,Type=Integer,Description=\"Called haplotypes with each ALT allele\">\n"
    "##INFO=<ID=AN,Number=1,Type=Integer,Description=\"Called haplotypes\">\n";

/// Symbolic alleles say what happened, not in which bases, and stay.
void drop_sequences(Record& record) {
  std::vector<std::string> alts;
  for (const std::string_view alt : alt_alleles(record.alt)) {
    const bool is_symbolic = alt.starts_with('<') || alt == "*";
    alts.push_back(is_symbolic ? std::string(alt) : "<ALT" + std::to_string(alts.size() + 1) + ">");
  }
  record.ref = "N";
  if (!alts.empty()) record.alt = join(alts, ',');
}

}  // namespace

Edit::Edit(Options options, size_t samples) : options_(std::move(options)), samples_(samples) {
  if (!options_.samples) return;
  new_numbers_.assign(samples, kDropped);
  uint32_t next = 0;
  for (const uint32_t sample : *options_.samples) {
    if (sample >= samples || new_numbers_[sample] != kDropped) {
      misuse("a subset names a sample twice, or one that is not there");
    }
    new_numbers_[sample] = next++;
  }
}

bool Edit::changes_nothing() const {
  return !options_.samples && !options_.drops_genotypes && !options_.drops_sequences &&
         !options_.drops_ids && !options_.drops_info && !options_.drops_format;
}

bool Edit::keeps_samples() const {
  return !options_.drops_genotypes && !(options_.samples && options_.samples->empty());
}

RecordParts Edit::parts() const {
  return {.id = !options_.drops_ids,
          .genotypes = keeps_samples() || options_.samples,
          .sample_text = keeps_samples() && !options_.drops_format};
}

void Edit::apply(MatrixHeader& header) const {
  if (options_.samples) {
    std::vector<std::string> kept;
    for (const uint32_t sample : *options_.samples) kept.push_back(header.samples[sample]);
    header.samples = std::move(kept);
    if (options_.updates_counts && !options_.drops_info && !header.text.empty()) {
      add_header_lines(header, kCountLines);
    }
  }
  if (keeps_samples()) return;
  header.samples.clear();
  remove_header_lines(header, [](std::string_view line) { return line.starts_with("##FORMAT="); });
  if (header.text.ends_with("\tFORMAT")) header.text.resize(header.text.rfind('\t'));
}

Row Edit::select(const Row& row, uint32_t ploidy) const {
  const std::vector<uint32_t>& kept = *options_.samples;
  if (row.empty()) return Row(kept.size() * ploidy);
  std::vector<uint32_t> columns;
  // Go through whichever is shorter: the columns kept, or the row's members.
  if (kept.size() * ploidy < row.count()) {
    for (uint32_t column = 0; column < kept.size() * ploidy; ++column) {
      if (row.contains(kept[column / ploidy] * ploidy + column % ploidy)) columns.push_back(column);
    }
  } else {
    row.for_each([&](uint32_t column) {
      const uint32_t sample = new_numbers_[column / ploidy];
      if (sample != kDropped) columns.push_back(sample * ploidy + column % ploidy);
    });
    if (!std::ranges::is_sorted(columns)) std::ranges::sort(columns);
  }
  return {static_cast<uint32_t>(kept.size() * ploidy), std::move(columns)};
}

void Edit::apply(Record& record) const {
  if (changes_nothing()) return;
  // The span and the types have to be known before what tells of them goes.
  if (record.span == 0) describe(record);
  record.text_hash = 0;
  RecordText& text = record.text;
  Genotypes& calls = record.genotypes;
  if (options_.drops_format) {
    text.samples.clear();
    text.format = calls.ploidy > 0 || samples_ == 0 ? "GT" : ".";
  }
  if (options_.samples) {
    for (Row& row : calls.alleles) row = select(row, calls.ploidy);
    for (const auto mark : kMarkRows) calls.*mark = select(calls.*mark, calls.ploidy);
    if (!text.samples.empty()) {
      const std::vector<std::string_view> cells = split(text.samples, '\t');
      std::vector<std::string_view> kept;
      for (const uint32_t sample : *options_.samples) kept.push_back(cells.at(sample));
      text.samples = join(kept, '\t');
    }
    if (options_.updates_counts) update_counts(record, true);
  }
  if (!keeps_samples()) {
    calls = {};
    text.samples.clear();
    text.format = "GT";
    text.line_end = text.line_end.ends_with("\r\n") ? "\r\n" : "\n";
  } else if (options_.drops_format && text.format == ".") {
    // A record without GT keeps its columns, as missing values.
    const size_t kept = options_.samples ? options_.samples->size() : samples_;
    text.samples = join(std::vector<std::string_view>(kept, "."), '\t');
  }
  if (options_.drops_sequences) drop_sequences(record);
  if (options_.drops_ids) record.id = ".";
  if (options_.drops_info) text.info = ".";
}

}  // namespace h1fmt
