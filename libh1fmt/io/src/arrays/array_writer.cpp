#include "h1fmt/io/array_writer.hpp"

#include <unordered_set>

#include "h1fmt/dense.hpp"
#include "h1fmt/matrix_writer.hpp"
#include "jobs/formats.hpp"
#include "jobs/plan.hpp"
#include "streams/output.hpp"

namespace h1fmt::io {
namespace {

/// Anything else would not be one field of a VCF.
std::string as_field(std::string_view text, const char* what, std::string_view if_empty = {}) {
  if (text.empty() && if_empty.empty()) misuse(std::string(what) + " is empty");
  if (text.find_first_of("\t\r\n") != text.npos) {
    misuse(std::string(what) + " holds a tab or a line end: " + quoted(text));
  }
  return std::string(text.empty() ? if_empty : text);
}

MatrixHeader header_for(std::vector<std::string> samples) {
  std::unordered_set<std::string> seen;
  for (const std::string& name : samples) {
    if (!seen.insert(as_field(name, "a sample's name")).second) {
      misuse("sample " + quoted(name) + " is named twice");
    }
  }
  return {std::move(samples)};
}

}  // namespace

struct ArrayWriter::State {
  State(std::string to, ConvertOptions chosen, const MatrixHeader& header)
      : path(std::move(to)),
        options(std::move(chosen)),
        writer(scratch, header, Profile::kDirect) {}

  std::string path;
  ConvertOptions options;
  Scratch scratch;
  MatrixWriter writer;
};

ArrayWriter::ArrayWriter(std::string path, std::vector<std::string> samples, ConvertOptions options,
                         const Context& context) {
  const ContextScope scope(context);
  if (!options.format) options.format = output_format(path, Format::kMatrix);
  plan(options, path, false);
  state_ =
      std::make_unique<State>(std::move(path), std::move(options), header_for(std::move(samples)));
}

ArrayWriter::~ArrayWriter() = default;

void ArrayWriter::add(const Site& site, std::span<const int32_t> alleles,
                      std::span<const uint8_t> phases) {
  if (!state_) misuse("the writer is finished");
  Record record{.contig = as_field(site.contig, "the contig"),
                .position = site.position,
                .id = as_field(site.id, "the ID", "."),
                .ref = as_field(site.ref, "REF"),
                .alt = as_field(site.alt, "ALT", ".")};
  try {
    if (phases.size() != state_->writer.samples()) misuse("the calls are not one for each sample");
    if (site.position >= kPositionLimit) misuse("the position is too large");
    if (site.contig.starts_with('#')) misuse("a contig cannot start with #");
    record.genotypes = calls_from_dense(alleles, phases, alt_alleles(record.alt).size());
    if (record.genotypes.ploidy == 0 && !phases.empty()) misuse("no sample has a call");
  } catch (Error& error) {
    error.name_file(record.contig + ':' + std::to_string(record.position));
    throw;
  }
  state_->writer.add(std::move(record));
}

void ArrayWriter::finish(const Context& context) {
  if (!state_) misuse("the writer is finished");
  const std::unique_ptr<State> state = std::move(state_);
  state->writer.finish();
  const MatrixReader matrix(Container(state->scratch.into_source("the arrays"), context.limits));
  convert(matrix, state->path, state->options, context);
}

}  // namespace h1fmt::io
