// Sends a question about paths to the graph that has its own, or to the matrix.
#include "h1fmt/io/haplotypes.hpp"

#include <functional>
#include <utility>

#include "graph/dual/haplotype.hpp"
#include "graph/graph_path.hpp"
#include "jobs/plan.hpp"

namespace h1fmt::io {
namespace {

/// Hands over whole lines, so that data and text come from one reading of a name and a region.
class LineSink : public Sink {
 public:
  explicit LineSink(std::function<void(std::string_view)> take) : take_(std::move(take)) {}
  void write(std::string_view bytes) override {
    for (size_t end = 0; (end = bytes.find('\n')) != bytes.npos; bytes.remove_prefix(end + 1)) {
      take_(line_.append(bytes.substr(0, end)));
      line_.clear();
    }
    line_.append(bytes);
  }

 private:
  std::function<void(std::string_view)> take_;
  std::string line_;
};

/// A graph has its own bases, and a matrix its own coordinates.
void check_request(const File& file, const PathRequest& request) {
  if (!file.has_own_paths()) return refuse_bubbles(request.bubbles);
  if (!request.reference.empty()) misuse("--reference is for a matrix; a graph has its own bases");
}

void write_haplotype(const File& file, const std::string& name, bool fasta, Sink& out,
                     const PathRequest& request) {
  const ContextScope scope(file.context());
  check_request(file, request);
  if (file.has_own_paths()) return print_graph_paths(file, name, request, fasta, out);
  print_haplotype(file.matrix(), name, request.regions, request.reference, fasta, out);
}

}  // namespace

void write_sequences(const File& file, const std::string& name, Sink& out,
                     const PathRequest& request) {
  write_haplotype(file, name, true, out, request);
}

void write_steps(const File& file, const std::string& name, Sink& out, const PathRequest& request) {
  write_haplotype(file, name, false, out, request);
}

void write_path_list(const File& file, const std::string& through, Sink& out,
                     const PathRequest& request) {
  const ContextScope scope(file.context());
  check_request(file, request);
  if (file.has_own_paths()) return list_graph_paths(file, through, request, out);
  if (request.regions.is_set()) misuse("--list takes no region for a matrix");
  const std::vector<PathInfo> paths = list_haplotypes(file.matrix(), through, request);
  out.write("#PATH\tSTEPS\n");
  for (const PathInfo& path : paths)
    out.write(path.label() + '\t' + std::to_string(path.steps) + '\n');
}

std::vector<std::string> path_names(const File& file, const PathRequest& request) {
  const ContextScope scope(file.context());
  std::vector<std::string> names;
  if (!file.has_own_paths()) {
    for (const PathInfo& path : list_haplotypes(file.matrix(), "", request))
      names.push_back(path.label());
    return names;
  }
  bool is_heading = true;
  LineSink lines([&](std::string_view line) {
    if (!std::exchange(is_heading, false)) names.emplace_back(line.substr(0, line.find('\t')));
  });
  list_graph_paths(file, "", request, lines);
  return names;
}

std::vector<PathSequence> path_sequences(const File& file, const std::string& name,
                                         const PathRequest& request) {
  std::vector<PathSequence> paths;
  LineSink lines([&](std::string_view line) {
    if (line.starts_with('>')) return paths.push_back({std::string(line.substr(1))});
    paths.back().bases += line;
  });
  write_sequences(file, name, lines, request);
  return paths;
}

std::vector<PathSteps> path_steps(const File& file, const std::string& name,
                                  const PathRequest& request) {
  const ContextScope scope(file.context());
  if (!file.has_own_paths()) return haplotype_steps(file.matrix(), name, request);
  std::vector<PathSteps> paths;
  bool is_heading = true;
  LineSink lines([&](std::string_view line) {
    if (std::exchange(is_heading, false)) return;
    const auto fields = split(line, '\t');
    if (paths.empty() || paths.back().name != fields[0]) paths.push_back({std::string(fields[0])});
    paths.back().segments.emplace_back(fields[1]);
    paths.back().is_reverse.push_back(fields[2] == "-");
  });
  print_graph_paths(file, name, request, false, lines);
  return paths;
}

}  // namespace h1fmt::io
