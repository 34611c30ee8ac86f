#include "h1fmt/edit.hpp"

#include <algorithm>
#include <array>

#include "h1fmt/fields.hpp"
#include "h1fmt/vcf_header.hpp"
#include "tiles/chooser.hpp"
#include "variants/info.hpp"

namespace h1fmt {
namespace {

constexpr std::array kCountLines = {
    "##INFO=<ID=AC,Number=A,Type=Integer,Description=\"Called haplotypes with each ALT allele\">",
    "##INFO=<ID=AN,Number=1,Type=Integer,Description=\"Called haplotypes\">"};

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

Edit::Edit(Options options, size_t samples)
    : options_(std::move(options)),
      samples_(samples),
      chooser_(std::make_shared<Chooser>(choice(), samples)) {}

Choice Edit::choice() const {
  return {options_.samples, options_.drops_format ? std::nullopt : options_.fields};
}

bool Edit::keeps_key(std::string_view key) const {
  return !options_.fields || std::ranges::count(*options_.fields, key) > 0;
}

bool Edit::changes_nothing() const {
  return !options_.samples && !options_.drops_genotypes && !options_.drops_sequences &&
         !options_.drops_ids && !options_.drops_info && !options_.drops_format &&
         !options_.fields && !options_.states_counts;
}

bool Edit::keeps_samples() const {
  return !options_.drops_genotypes && !(options_.samples && options_.samples->empty());
}

RecordParts Edit::parts() const {
  return {.id = !options_.drops_ids,
          .genotypes = keeps_samples() || options_.samples || options_.states_counts,
          .sample_text = keeps_samples() && !options_.drops_format};
}

void Edit::apply(MatrixHeader& header) const {
  if (changes_nothing()) return;
  if (options_.samples) {
    std::vector<std::string> kept;
    for (const uint32_t sample : *options_.samples) kept.push_back(header.samples[sample]);
    header.samples = std::move(kept);
  }
  if (!keeps_samples()) header.samples.clear();
  if (header.text.empty()) return;
  VcfHeader model(header);
  const bool counts = options_.samples ? options_.updates_counts : options_.states_counts;
  if (counts && !options_.drops_info) {
    for (const char* line : kCountLines) model.add(line);
  }
  model.erase_if([&](const HeaderLine& line) {
    return line.kind() == "FORMAT" && !(keeps_samples() && keeps_key(line.id()));
  });
  header.text = model.text();
  if (!keeps_samples() && header.text.ends_with("\tFORMAT")) {
    header.text.resize(header.text.rfind('\t'));
  }
}

void Edit::apply(UsedKeys& used) const {
  if (options_.drops_info) used.info.clear();
  std::erase_if(used.format, [&](const std::string& key) {
    return !keeps_samples() || !keeps_key(key) || (options_.drops_format && key != "GT");
  });
}

void Edit::apply(Record& record) const {
  if (changes_nothing()) return;
  // The span and the types have to be known before what tells of them goes.
  refresh(record);
  spell_fields(record);
  if (!parts().sample_text) record.text.samples.clear();
  chooser_->apply(record);
  apply_to_chosen(record);
}

void Edit::apply_to_chosen(Record& record) const {
  if (changes_nothing()) return;
  record.text_hash = 0;
  record.origin = {};
  RecordText& text = record.text;
  Genotypes& calls = record.genotypes;
  const bool counts = options_.samples ? options_.updates_counts
                                       : options_.states_counts &&
                                             stated_counts(text.info, calls.alleles.size()).empty();
  if (counts && calls.ploidy > 0) set_counts(text.info, count_alleles(calls), true);
  // They would join the field that now comes last.
  if (options_.samples || options_.fields)
    text.line_end.erase(0, text.line_end.find_first_not_of(' '));
  if (!keeps_key("GT")) calls = {.alleles = std::vector<Row>(record.types.size())};
  if (options_.drops_format) {
    text.samples.clear();
    text.format = calls.ploidy > 0 || samples_ == 0 ? "GT" : ".";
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
