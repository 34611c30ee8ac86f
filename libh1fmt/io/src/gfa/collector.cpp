#include "gfa/collector.hpp"

#include <algorithm>
#include <utility>

#include "gfa/packing.hpp"
#include "h1fmt/graph_chunks.hpp"

namespace h1fmt::gfa {
namespace {

/// The first slab is long enough for most graphs that will be stored whole, which then need no
/// file.
constexpr uint64_t kFirstSlabLines = 1 << 19, kSlabLines = 1 << 16, kSlabBytes = 1 << 24;

}  // namespace

void Collector::Kept::read_steps(size_t path, std::span<Step> out) const {
  Unpacker(steps.get(paths[path].place)).steps(out);
}

void Collector::add_link(Edge ids) {
  document.text.links.push_back(ids);
  has_early_uses_ = has_early_uses_ || names().node(node_of(ids.from)) == NameTable::kUndefined ||
                    names().node(node_of(ids.to)) == NameTable::kUndefined;
}

void Collector::add_steps(std::span<Step> ids) {
  size_t done = 0;
  const NameTable& table = names();
  for (; done < ids.size(); ++done) {
    const uint32_t node = table.node(node_of(ids[done]));
    if (node == NameTable::kUndefined) break;
    ids[done] = make_step(node, is_reverse(ids[done]));
  }
  has_early_uses_ = has_early_uses_ || done < ids.size();
  kept_->paths.push_back({kept_->steps.put(Packer().steps(ids).bytes), done});
}

void Collector::shelve_if_full() {
  Graph& graph = document.graph;
  GraphText& text = document.text;
  const uint64_t lines = graph.node_count() + text.links.size() + text.other_lines.size();
  const uint64_t bytes = graph.sequences.text.size() + text.node_tails.text.size() +
                         text.link_tails.text.size() + text.other_lines.text.size();
  if (lines < (kept_->slabs.empty() ? kFirstSlabLines : kSlabLines) && bytes < kSlabBytes) return;
  shelved_nodes_ += graph.node_count();
  shelved_bases_ += graph.sequences.text.size();
  kept_->slabs.take(graph, text);
}

void Collector::close() {
  if (std::exchange(is_closed_, true)) return;
  if (!kept_->slabs.empty()) {
    shelved_nodes_ += document.graph.node_count();
    shelved_bases_ += document.graph.sequences.text.size();
    kept_->slabs.take(document.graph, document.text);
  }
  kept_->slabs.close();
  kept_->steps.close();
}

template <class Visit>
void Collector::for_each_line(Visit visit) {
  close();
  const auto visit_slab = [&](const Graph&, const GraphText& text) {
    size_t link = 0;
    text.for_each_line([&](LineRun::Kind kind, bool) {
      visit(kind, kind == LineRun::kLink ? text.links[link++] : Edge());
    });
  };
  kept_->slabs.play(visit_slab);
  visit_slab(document.graph, document.text);
}

uint64_t Collector::line_of_node(uint32_t node) {
  uint64_t line = 0, nodes = 0;
  for_each_line([&](LineRun::Kind kind, Edge) {
    line += nodes <= node;
    nodes += kind == LineRun::kSegment || kind == LineRun::kBlankSegment;
  });
  return line;
}

std::optional<Collector::Stray> Collector::first_stray() {
  std::optional<Stray> stray;
  if (!has_early_uses_) return stray;
  uint64_t line = 0;
  size_t path = 0;
  const auto check = [&](Step id, const PathInfo* user) {
    if (stray || names().node(node_of(id)) != NameTable::kUndefined) return;
    stray = {line, user == nullptr ? "a link" : "path " + user->label(), names().name(node_of(id))};
  };
  std::vector<Step> steps;
  for_each_line([&](LineRun::Kind kind, Edge link) {
    ++line;
    if (kind == LineRun::kLink) {
      check(link.from, nullptr);
      check(link.to, nullptr);
    }
    if (kind != LineRun::kPath) return;
    const uint64_t first_id = kept_->paths[path].first_id;
    const PathInfo& info = document.path_infos[path++];
    if (first_id == info.steps) return;
    steps.resize(info.steps);
    kept_->read_steps(path - 1, steps);
    for (const Step id : std::span(steps).subspan(first_id)) check(id, &info);
  });
  return stray;
}

Streamed Collector::finish() {
  close();
  const std::shared_ptr<const Kept> kept = kept_;
  document.paths = [kept, infos = document.path_infos](const PathVisitor& visit) {
    std::vector<Step> steps;
    for (size_t path = 0; path < infos.size(); ++path) {
      steps.resize(infos[path].steps);
      kept->read_steps(path, steps);
      for (Step& step : std::span(steps).subspan(kept->paths[path].first_id))
        step = kept->renumber(step);
      visit(infos[path], steps);
    }
  };
  const auto renumber_links = [kept](GraphText& text) {
    for (Edge& link : text.links) link = {kept->renumber(link.from), kept->renumber(link.to)};
  };
  if (kept->slabs.empty()) {
    renumber_links(document.text);
    document.graph.edges = document.text.links;
    join_runs(document.text);
    return {std::move(document)};
  }
  const auto play = [kept, renumber_links](const SlabVisitor& visit) {
    kept->slabs.play([&](const Graph& graph, GraphText& text) {
      const std::vector<Edge> ids = text.links;
      renumber_links(text);
      visit({graph, text, [&](size_t link) { return kept->names.name(node_of(ids[link].to)); }});
    });
  };
  return {std::move(document), Slabs{shelved_nodes_, shelved_bases_, play}};
}

}  // namespace h1fmt::gfa
