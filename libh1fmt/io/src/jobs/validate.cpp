// Checks every section of a file, and then its content.
#include "gfa/writer.hpp"
#include "h1fmt/dual_parts.hpp"
#include "h1fmt/graph_chunks.hpp"
#include "h1fmt/io/check.hpp"
#include "jobs/doubts.hpp"
#include "matrix/records.hpp"
#include "streams/input.hpp"

namespace h1fmt::io {
namespace {

void check_matrix(const Container& file, Workers& workers, Doubts* doubts) {
  const MatrixReader matrix(file);
  matrix.header();
  Progress progress("checking " + file.source().name(), matrix.index().size());
  size_t blocks = 0, done = 0;
  OrderedJobs<Doubts> jobs(workers, [&](const Doubts& found) {
    if (doubts != nullptr) doubts->add(found);
    progress.update(++done);
  });
  for (const SectionEntry& entry : file.sections()) {
    if (entry.type != "BLCK" || !entry.known()) continue;
    jobs.submit([&, number = blocks++] {
      Block block = matrix.block(number);
      Doubts found;
      file.blame(entry, [&] {
        if (doubts == nullptr) return check_text(block);
        check_text(block, {}, [&](Record& record) { found.judge(record); });
        found.judge(block);
      });
      return found;
    });
  }
  jobs.finish();
}

void check_content(const Container& file, Workers& workers, Doubts* doubts) {
  if (MatrixReader::holds_matrix(file)) check_matrix(file, workers, doubts);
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
    } catch (const std::bad_alloc&) {
      if (context.limits.memory == 0) throw;
      faults
          .emplace_back(ErrorKind::kUnsupported, "it needs more memory than the limit allows",
                        "limit")
          .name_file(display_name(path));
    }
  };
  attempt([&] {
    const Container file = Input(path).into_container();
    for (const SectionEntry& entry : file.sections()) attempt([&] { file.read(entry); });
    if (!faults.empty()) return;
    Doubts doubts;
    check_content(file, workers, &doubts);
    doubts.warn_of(file.source().name());
  });
  return faults;
}

void require_valid(const Container& file, unsigned threads, const Context& context) {
  const ContextScope scope(context);
  Workers workers(threads);
  for (const SectionEntry& entry : file.sections()) file.read(entry);
  check_content(file, workers, nullptr);
}

}  // namespace h1fmt::io
