// VCF text that parses comes back byte for byte, whichever tokenizer read it, and has a graph.
#include <algorithm>

#include "harness.hpp"
#include "vcf/vcf_parser.hpp"

using namespace fuzz;

namespace {

/// Repeats the sample columns, since a vector is wider than most inputs' lines.
std::string widened(std::string_view records, size_t copies) {
  std::string wide;
  for (const std::string_view line : split(records, '\n')) {
    wide += line;
    const std::vector<std::string_view> fields = split(line, '\t');
    for (size_t copy = 1; copy < copies && fields.size() > 9; ++copy) {
      wide.append(fields[9].data() - 1, line.data() + line.size());
    }
    wide += '\n';
  }
  return wide;
}

h1fmt::io::ParsedLines parse_both_ways(std::string_view text,
                                       std::span<const std::string> samples) {
  // With no byte to spare, so that the sanitizer sees a vector that reads too far.
  const std::vector<char> exact(text.begin(), text.end());
  text = {exact.data(), exact.size()};
  h1fmt::io::ParsedLines vector = h1fmt::io::parse_vcf_records(text, samples, true);
  const h1fmt::io::ParsedLines scalar = h1fmt::io::parse_vcf_records(text, samples, false);
  const auto same = [](const Record& a, const Record& b) {
    return a.genotypes == b.genotypes && a.text == b.text;
  };
  require(std::ranges::equal(vector.records, scalar.records, same) && vector.lines == scalar.lines,
          "the vector and the scalar tokenizer agree");
  require(vector.error || lines_of(vector.records, samples.size()) == text,
          "records spell the text that they came from");
  return vector;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view text = as_text(data, size);
  Choices choices(text);
  const size_t length = h1fmt::io::header_length(text, true).value();
  MatrixHeader header;
  if (!accepts([&] { header = h1fmt::io::parse_vcf_header(text.substr(0, length)); })) return 0;
  require(header.full_text() == text.substr(0, length), "a header spells its text");
  const std::string_view body = text.substr(length);
  const h1fmt::io::ParsedLines parsed = parse_both_ways(body, header.samples);
  if (const size_t copies = 2 + choices.below(40); choices.flag() && copies * size < 1 << 15) {
    parse_both_ways(widened(body, copies),
                    std::vector<std::string>(copies * header.samples.size()));
  }
  if (parsed.error) return 0;

  const MatrixReader matrix = store_matrix(header, parsed.records, choices);
  require(matrix.header().full_text() == header.full_text(), "the header comes back");
  if (choices.flag()) check_duality(matrix, choices);
  return 0;
}
