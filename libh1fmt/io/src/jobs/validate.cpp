// Checks every section of a file, and then its content.
#include "gfa/writer.hpp"
#include "h1fmt/dual_parts.hpp"
#include "h1fmt/graph_chunks.hpp"
#include "h1fmt/io/check.hpp"
#include "matrix/records.hpp"
#include "streams/input.hpp"

namespace h1fmt::io {
namespace {

void check_matrix(const Container& file, Workers& workers) {
  const MatrixReader matrix(file);
  matrix.header();
  Progress progress("checking " + file.source().name(), matrix.index().size());
  OrderedJobs<size_t> jobs(workers, [&](size_t number) { progress.update(number + 1); });
  size_t blocks = 0;
  for (const SectionEntry& entry : file.sections()) {
    if (entry.type != "BLCK" || !entry.known()) continue;
    jobs.submit([&, number = blocks++] {
      Block block = matrix.block(number);
      file.blame(entry, [&] { check_text(block); });
      return number;
    });
  }
  jobs.finish();
}

void check_content(const Container& file, Workers& workers) {
  if (MatrixReader::holds_matrix(file)) check_matrix(file, workers);
  if (file.header().kind != FileKind::kPaths) return;
  for (const DualPart& part : dual_parts(file)) {
    GraphReader graph(part.sections);
    graph.validate();
    if (const SectionEntry* text = part.sections.find(ChunkReader::is_in(file) ? "CTXT" : "GTXT")) {
      file.blame(*text, [&] { gfa::check_text(graph); });
    }
  }
  if (DualGraph::is_in(file)) validate_dual(file);
}

}  // namespace

std::vector<Error> validate(const std::string& path, unsigned threads, const Context& context) {
  const ContextScope scope(context);
  Workers workers(threads);
  std::vector<Error> faults;
  const auto attempt = [&](const auto& check) {
    try {
      check();
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::kCorrupt && error.kind() != ErrorKind::kUnsupported) throw;
      faults.push_back(error);
    }
  };
  attempt([&] {
    const Container file = Input(path).into_container();
    for (const SectionEntry& entry : file.sections()) attempt([&] { file.read(entry); });
    if (faults.empty()) check_content(file, workers);
  });
  return faults;
}

void require_valid(const Container& file, unsigned threads, const Context& context) {
  const ContextScope scope(context);
  Workers workers(threads);
  for (const SectionEntry& entry : file.sections()) file.read(entry);
  check_content(file, workers);
}

}  // namespace h1fmt::io
