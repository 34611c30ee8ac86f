#include <fmt/format.h>

#include "h1/reports/graph_stats.hpp"
#include "h1/reports/matrix_reports.hpp"
#include "h1/terminal.hpp"
#include "h1fmt/dual_parts.hpp"
#include "h1fmt/io/file.hpp"

namespace h1 {
namespace {

std::string describe_container(const h1fmt::Container& container, Json& json) {
  const h1fmt::FileHeader& header = container.header();
  const char* kind = header.kind == h1fmt::FileKind::kMatrix ? "h1m" : "h2p";
  const std::string version = fmt::format("{}.{}", header.major, header.minor);
  json = {{"kind", kind},
          {"version", version},
          {"profile", h1fmt::profile_name(header.profile)},
          {"bytes", container.source().size()},
          {"sections", Json::array()}};
  struct Total {
    const h1fmt::SectionEntry* first;
    uint64_t count = 0, bytes = 0;
  };
  std::vector<Total> totals;
  for (const h1fmt::SectionEntry& entry : container.sections()) {
    auto total = std::ranges::find_if(totals, [&](const Total& other) {
      return other.first->type == entry.type && other.first->version == entry.version;
    });
    if (total == totals.end()) total = totals.insert(total, {&entry});
    ++total->count;
    total->bytes += entry.size_on_disk();
  }
  std::string text = fmt::format("format    {} {}\nprofile   {}\nbytes     {}\n\n", kind, version,
                                 h1fmt::profile_name(header.profile), container.source().size());
  text += fmt::format("{:<9}{:>8}{:>8}{:>14}\n", "section", "version", "count", "bytes");
  for (const auto& [first, count, bytes] : totals) {
    json["sections"].push_back(
        {{"type", first->type}, {"version", first->version}, {"count", count}, {"bytes", bytes}});
    text += fmt::format("{:<9}{:>8}{:>8}{:>14}{}\n", first->type, first->version, count, bytes,
                        first->known() ? "" : "  (unknown, skipped)");
  }
  return text;
}

/// Sums over the parts, of which there is one unless the graph is a large matrix's.
std::string describe_graph(const std::vector<h1fmt::DualPart>& parts, Json& json) {
  std::vector<std::pair<std::string, uint64_t>> totals;
  if (parts[0].contigs) totals.emplace_back("parts", parts.size());
  for (const h1fmt::DualPart& part : parts) {
    h1fmt::GraphReader reader(part.sections);
    for (const auto& counted : graph_counts(reader)) {
      const auto total =
          std::ranges::find(totals, counted.first, &decltype(totals)::value_type::first);
      if (total == totals.end()) {
        totals.push_back(counted);
      } else {
        total->second += counted.second;
      }
    }
  }
  std::string text = "\n";
  for (const auto& [what, count] : totals) {
    json[what] = count;
    text += fmt::format("{:<10}{}\n", what, count);
  }
  return text;
}

std::string describe_dual(const h1fmt::MatrixReader& matrix,
                          const std::vector<h1fmt::DualPart>& parts, Json& json) {
  h1fmt::AlleleMap map;
  h1fmt::Exceptions exceptions;
  uint64_t paths = 0, segments = 0;
  for (const h1fmt::DualPart& part : parts) {
    const h1fmt::DualGraph dual = part.read(matrix);
    if (&part == parts.data()) map = {dual.map().mode, dual.map().tile};
    exceptions.add(dual.exceptions());
    paths += dual.path_count();
    for (const h1fmt::Backbone& backbone : dual.map().backbones)
      segments += backbone.segments.size();
  }
  std::string text;
  if (!json.contains("paths")) {
    json["paths"] = paths;
    text = fmt::format("paths     {}\n", paths);
  }
  json["graph"] = h1fmt::mode_name(map.mode);
  if (map.tile > 0) json["tile"] = map.tile;
  json["backbone_segments"] = segments;
  for (size_t kind = 0; kind < h1fmt::Exceptions::kKinds; ++kind) {
    json["exceptions"][h1fmt::Exceptions::name(kind)] = exceptions.count(kind);
  }
  return text + fmt::format("graph     {}, with {} backbone segments\nexceptions: {}\n",
                            h1fmt::mode_name(map.mode), segments,
                            exceptions.total() > 0 ? exceptions.summary() : "none");
}

class Info : public Command {
 public:
  Info() {
    name = "info";
    summary = "Show a file's version, its sections, and the bytes of each column";
    example = "h1 info cohort.h1m";
    options = {required({"FILE", "", "An .h1m or .h2p file", &input_}),
               {"--json", "", "Print JSON", &as_json_}};
  }

  int run() override {
    const h1fmt::Container container = io::open_container(input_);
    Json json;
    std::string text = describe_container(container, json);
    if (container.header().kind == h1fmt::FileKind::kPaths) {
      const std::vector<h1fmt::DualPart> parts = h1fmt::dual_parts(container);
      text += describe_graph(parts, json);
      if (h1fmt::DualGraph::is_in(container)) {
        text += describe_dual(h1fmt::MatrixReader(container), parts, json);
      }
    }
    if (h1fmt::MatrixReader::holds_matrix(container)) {
      text += describe_matrix(h1fmt::MatrixReader(container), json);
    }
    print(as_json_ ? json_text(json) : text);
    return 0;
  }

 private:
  std::string input_;
  bool as_json_ = false;
};

const Registered<Info> info_command;

}  // namespace
}  // namespace h1
