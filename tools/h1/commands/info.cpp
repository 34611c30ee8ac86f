#include <fmt/format.h>

#include "h1/reports/graph_stats.hpp"
#include "h1/reports/matrix_reports.hpp"
#include "h1/terminal.hpp"
#include "h1fmt/dual.hpp"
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

std::string describe_dual(const h1fmt::DualGraph& dual, Json& json) {
  std::string text;
  if (!json.contains("paths")) {
    json["paths"] = dual.path_count();
    text = fmt::format("paths     {}\n", dual.path_count());
  }
  const h1fmt::AlleleMap& map = dual.map();
  uint64_t segments = 0;
  for (const h1fmt::Backbone& backbone : map.backbones) segments += backbone.segments.size();
  json["graph"] = h1fmt::mode_name(map.mode);
  if (map.tile > 0) json["tile"] = map.tile;
  json["backbone_segments"] = segments;
  const h1fmt::Exceptions& exceptions = dual.exceptions();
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
      h1fmt::GraphReader reader(container);
      text += '\n';
      for (const auto& [what, count] : graph_counts(reader)) {
        json[what] = count;
        text += fmt::format("{:<10}{}\n", what, count);
      }
      if (h1fmt::DualGraph::is_in(container))
        text += describe_dual(h1fmt::DualGraph(container), json);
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

const Registered<Info> registered;

}  // namespace
}  // namespace h1
