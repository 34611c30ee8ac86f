// Turns the windows of a graph into records, and keeps account of what no record tells.
#include "h1fmt/bubbles.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "pangenome/bubbles/aligned_window.hpp"
#include "pangenome/bubbles/bubble_records.hpp"

namespace h1fmt {
namespace {

using ReferencePath = WindowBubbles::Reference;

/// What has been noticed of a haplotype on one reference path.
enum CoverFlag : uint8_t { kPasses = 1, kLacks = 2, kIsMissing = 4 };

/// The reference paths in order, without those that lie within another.
std::vector<ReferencePath> list_references(std::span<const PathInfo> paths,
                                           std::span<const uint64_t> bases,
                                           const BubbleOptions& options) {
  std::vector<ReferencePath> all, kept;
  std::map<std::string, size_t> order;
  for (uint32_t path = 0; path < paths.size(); ++path) {
    if (!options.is_reference[path]) continue;
    const PathName name(paths[path], bases[path]);
    all.push_back({path, plain_name(name.contig, options.escaped_names), name.start,
                   name.start + std::min(bases[path], kPositionLimit)});
    order.try_emplace(all.back().contig, order.size());
  }
  std::ranges::stable_sort(all, {}, [&](const ReferencePath& path) {
    return std::tuple(order[path.contig], path.start, UINT64_MAX - path.end);
  });
  for (ReferencePath& path : all) {
    const bool is_within = !kept.empty() && kept.back().contig == path.contig &&
                           path.start < kept.back().end && path.end <= kept.back().end;
    if (!is_within) kept.push_back(std::move(path));
  }
  return kept;
}

void note_cover(const AlignedWindow::Axis& axis, std::vector<uint8_t>& flags) {
  auto covered = axis.covered;
  std::ranges::sort(covered);
  std::vector<uint32_t> reach(flags.size(), axis.path.gap_before);
  for (const auto& [column, first, last] : covered) {
    flags[column] |= kPasses;
    if (first <= reach[column] + 1) reach[column] = std::max(reach[column], last);
  }
  for (size_t column = 0; column < flags.size(); ++column) {
    if (reach[column] + 1 < axis.path.gap_after) flags[column] |= kLacks;
  }
}

}  // namespace

class WindowBubbles::State {
 public:
  State(std::span<const PathInfo> paths, std::span<const uint64_t> bases,
        const BubbleOptions& options)
      : options_(options),
        references_(list_references(paths, bases, options)),
        columns_(paths.size()),
        path_flags_(paths.size()) {
    for (uint32_t path = 0; path < paths.size(); ++path) {
      if (options.is_reference[path]) names_.try_emplace(path, paths[path], bases[path]);
      if (is_haplotype(path)) table_.add(PathName(paths[path]));
    }
    table_.assign_slots();
    for (uint32_t path = 0; path < paths.size(); ++path) {
      if (is_haplotype(path)) columns_[path] = table_.column(PathName(paths[path]));
    }
  }

  MatrixHeader header() const {
    std::vector<std::string> samples;
    for (const std::string& sample : table_.samples()) {
      samples.push_back(plain_name(sample, options_.escaped_names));
    }
    return bubble_header(references_, std::move(samples), options_.nested || options_.max_ref);
  }

  const std::vector<ReferencePath>& references() const { return references_; }

  void load(const Graph& graph, std::span<const PathRun> runs, const PathSource& reference_steps,
            const PathSource& steps) {
    const PathSource placed = [&](const PathVisitor& visit) {
      size_t next = 0;
      reference_steps([&](const PathInfo& info, std::span<const Step> own) {
        const PathRun& run = runs[next++];
        if (!options_.is_reference[run.path]) return visit(info, own);
        const PathName& name = names_.at(run.path);
        visit({true, name.contig, "", "", std::to_string(name.start + run.offset), ""}, own);
      });
    };
    text_.reset();
    graph_ = &graph;
    window_.emplace(graph, runs, placed, options_);
    size_t next = 0;
    steps([&](const PathInfo&, std::span<const Step> own) {
      const PathRun& run = runs[next++];
      if (options_.is_reference[run.path]) return;
      path_flags_[run.path] |= window_->add(run, own, columns_[run.path]);
    });
    window_->finish();
  }

  const AlignedWindow& window() const {
    if (!window_) misuse("no window has been loaded");
    return *window_;
  }

  /// Cutting needs no sequences, so they are checked only on the way to a record.
  const BubbleText& text() {
    if (!text_) text_.emplace(*graph_, window().reference(), options_.escaped_names);
    return *text_;
  }

  void run(uint32_t path, Stretch stretch, uint64_t done, const std::function<void(Record)>& add) {
    const AlignedWindow::Axis* axis = window().axis(path);
    if (axis == nullptr) return;
    const ReferencePaths& reference = window().reference();
    std::vector<uint8_t>& flags = cover_flags_[path];
    flags.resize(table_.width());
    note_cover(*axis, flags);
    BubbleRecords records(window().deviations(), axis->fragments, text(), table_, options_,
                          report_);
    Row missing;
    // A bubble touches the nearest base of either flank.
    const auto first_base = [&](Flanks flanks) { return reference.offset(flanks.from + 1); };
    const auto bubbles = window().bubbles(*axis);
    auto next = std::ranges::partition_point(bubbles, [&](Flanks flanks) {
      return first_base(flanks) < done || reference.offset(flanks.to) + 1 < stretch.first;
    });
    for (; next != bubbles.end() && first_base(*next) <= stretch.last; ++next) {
      for (Record& record : records.records_of(*next)) {
        if (!record.genotypes.missing.empty() && record.genotypes.missing != missing) {
          missing = record.genotypes.missing;
          missing.for_each([&](uint32_t column) { flags[column] |= kIsMissing; });
        }
        add(std::move(record));
      }
    }
  }

  BubbleReport report() const {
    BubbleReport report = report_;
    const auto count = [&](PathFlag flag) {
      return std::ranges::count_if(path_flags_, [&](uint8_t flags) { return (flags & flag) != 0; });
    };
    report.unaligned_paths = count(kUnaligned);
    report.clipped_paths = count(kClipped);
    report.chimeric_paths = count(kChimeric);
    report.rotated_paths = count(kRotated);
    std::vector<bool> is_short(table_.width());
    for (const auto& [path, flags] : cover_flags_) {
      for (size_t column = 0; column < flags.size(); ++column) {
        if (flags[column] == (kPasses | kLacks)) is_short[column] = true;
      }
    }
    report.short_haplotypes = std::ranges::count(is_short, true);
    return report;
  }

 private:
  bool is_haplotype(uint32_t path) const {
    return !options_.is_reference[path] && !options_.sites_only;
  }

  const BubbleOptions& options_;
  std::vector<ReferencePath> references_;
  std::map<uint32_t, PathName> names_;  ///< Of the reference paths.
  HaplotypeTable table_;
  std::vector<uint32_t> columns_;
  std::vector<uint8_t> path_flags_;
  std::map<uint32_t, std::vector<uint8_t>> cover_flags_;  ///< By reference path and column.
  BubbleReport report_;
  const Graph* graph_ = nullptr;
  std::optional<AlignedWindow> window_;
  std::optional<BubbleText> text_;
};

WindowBubbles::WindowBubbles(std::span<const PathInfo> paths, std::span<const uint64_t> bases,
                             const BubbleOptions& options)
    : state_(std::make_unique<State>(paths, bases, options)) {}
WindowBubbles::~WindowBubbles() = default;

MatrixHeader WindowBubbles::header() const { return state_->header(); }
const std::vector<ReferencePath>& WindowBubbles::references() const { return state_->references(); }
void WindowBubbles::load(const Graph& graph, std::span<const PathRun> runs,
                         const PathSource& steps) {
  state_->load(graph, runs, steps, steps);
}
WindowBubbles::Stretch WindowBubbles::settled(uint32_t path) const {
  return state_->window().settled(path);
}
void WindowBubbles::cut(std::span<const std::pair<uint32_t, Stretch>> stretches, bool whole_bubbles,
                        const PathSource& steps, std::vector<Cut>& cuts) const {
  state_->window().cut(stretches, whole_bubbles, steps, cuts);
}
void WindowBubbles::run(uint32_t path, Stretch stretch, uint64_t done,
                        const std::function<void(Record)>& add) {
  state_->run(path, stretch, done, add);
}
BubbleReport WindowBubbles::report() const { return state_->report(); }

/// The whole graph as one window.
class BubbleFinder::State {
 public:
  State(const Graph& graph, const PathSource& paths, const BubbleOptions& options) {
    std::vector<PathInfo> infos;
    std::vector<uint64_t> bases;
    std::vector<PathRun> runs;
    std::vector<std::vector<Step>> reference;
    paths([&](const PathInfo& info, std::span<const Step> steps) {
      if (!options.is_reference[runs.size()]) steps = {};
      runs.push_back({static_cast<uint32_t>(runs.size())});
      infos.push_back(info);
      bases.push_back(bases_of(graph, steps));
      reference.emplace_back(steps.begin(), steps.end());
    });
    const PathSource reference_steps = [&](const PathVisitor& visit) {
      for (size_t i = 0; i < infos.size(); ++i) visit(infos[i], std::exchange(reference[i], {}));
    };
    window.emplace(infos, bases, options).state_->load(graph, runs, reference_steps, paths);
    window->state_->text();
    report = window->report();
  }

  std::optional<WindowBubbles> window;
  BubbleReport report;
};

BubbleFinder::BubbleFinder(const Graph& graph, const PathSource& paths,
                           const BubbleOptions& options)
    : state_(std::make_unique<State>(graph, paths, options)) {}
BubbleFinder::~BubbleFinder() = default;

MatrixHeader BubbleFinder::header() const { return state_->window->header(); }
const BubbleReport& BubbleFinder::report() const { return state_->report; }

void BubbleFinder::run(const std::function<void(Record)>& add) {
  WindowBubbles& window = *state_->window;
  for (const ReferencePath& reference : window.references()) window.run(reference.path, {}, 0, add);
  state_->report = window.report();
}

}  // namespace h1fmt
