// Merges the paths' deviations from the reference into bubbles, and calls each haplotype there.
#include "h1fmt/bubbles.hpp"

#include <algorithm>
#include <array>

#include "dual/haplotype_table.hpp"
#include "h1fmt/dual.hpp"

namespace h1fmt {
namespace {

/// An aligned path: the places of its first and last match.
struct Fragment {
  PathName name;
  uint32_t from, to;
  uint32_t column = 0;
};

/// The steps that a fragment has between the places `from` and `to`.
struct Deviation {
  uint32_t fragment, from, to, steps;
  uint64_t first_step;
};

}  // namespace

class BubbleFinder::State {
 public:
  State(const Graph& graph, const PathSource& paths, const BubbleOptions& options)
      : graph_(graph), options_(options), reference_(graph, paths, options.is_reference) {
    check_reference();
    uint32_t number = 0;
    paths([&](const PathInfo& info, std::span<const Step> steps) {
      if (!options.is_reference[number++]) add_path(PathName(info), steps);
    });
    table_.assign_slots();
    absent_ = table_.absent();
    cover_.resize(table_.width());
    for (uint32_t i = 0; i < fragments_.size() && !options.sites_only; ++i) {
      fragments_[i].column = table_.column(fragments_[i].name);
      starting_.push_back(i);
    }
    std::ranges::sort(starting_, std::greater(), [&](uint32_t i) { return fragments_[i].from; });
    uncovered_ = Row::full(table_.width()) - absent_;
  }

  MatrixHeader header() const {
    MatrixHeader header;
    header.text =
        "##fileformat=VCFv4.2\n"
        "##FILTER=<ID=PASS,Description=\"All filters passed\">\n"
        "##INFO=<ID=AC,Number=A,Type=Integer,Description=\"Haplotypes with each ALT allele\">\n"
        "##INFO=<ID=AN,Number=1,Type=Integer,Description=\"Haplotypes with a call\">\n"
        "##INFO=<ID=AT,Number=R,Type=String,Description=\"A walk that spells each allele\">\n"
        "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Genotype\">\n";
    const auto& paths = reference_.paths();
    for (size_t i = 0; i < paths.size(); ++i) {
      const PathName& name = paths[i].name;
      if (i > 0 && paths[i - 1].name.contig == name.contig) continue;
      const bool is_whole =
          name.start == 0 && (i + 1 == paths.size() || paths[i + 1].name.contig != name.contig);
      header.text += "##contig=<ID=" + plain(name.contig);
      if (is_whole)
        header.text += ",length=" + std::to_string(reference_.offset(paths[i].gap_after));
      header.text += ">\n";
    }
    header.text += "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO";
    for (const std::string& sample : table_.samples()) header.samples.push_back(plain(sample));
    if (!header.samples.empty()) header.text += "\tFORMAT";
    return header;
  }

  void run(const std::function<void(Record)>& add) {
    std::ranges::stable_sort(deviations_, {}, &Deviation::from);
    auto path = reference_.paths().begin();
    for (auto first = deviations_.begin(), end = first; first != deviations_.end(); first = end) {
      const uint32_t from = first->from;
      uint32_t to = first->to;
      for (; end != deviations_.end() && end->from < to; ++end) to = std::max(to, end->to);
      while (path->gap_after < to) ++path;
      if (!std::ranges::is_sorted(first, end, {}, &Deviation::fragment)) {
        std::ranges::stable_sort(first, end, {}, &Deviation::fragment);
      }
      update_cover(from, to);
      Bubble bubble = gather({first, end}, from, to);
      if (bubble.sequences.size() > 1) add(record_of(bubble, *path));
    }
  }

  const BubbleReport& report() const { return report_; }

 private:
  struct Bubble {
    uint32_t from, to;
    /// By allele, the reference first.
    std::vector<std::string> sequences;
    std::vector<std::vector<Step>> walks;
    /// Column and allele, for each fragment that spans the bubble and does not spell the reference.
    std::vector<std::pair<uint32_t, uint32_t>> calls;
  };

  /// A name stays escaped if VCF could not hold it.
  std::string plain(const std::string& name) const {
    const std::string text = options_.escaped_names ? unescape_name(name) : name;
    return text.find_first_of("\t\n") == text.npos ? text : name;
  }

  void check_reference() const {
    const auto& paths = reference_.paths();
    for (size_t i = 1; i < paths.size(); ++i) {
      if (paths[i].name.contig == paths[i - 1].name.contig &&
          paths[i].name.start < reference_.offset(paths[i - 1].gap_after)) {
        invalid("two reference paths cover the same bases of '" + paths[i].name.contig + "'");
      }
    }
    for (uint32_t place = 0; place < reference_.places(); ++place) {
      if (reference_.step(place) != ReferencePaths::kGap) check_sequence(reference_.step(place));
    }
  }

  void check_sequence(Step step) const {
    const uint32_t node = node_of(step);
    if (graph_.sequence(node).size() == graph_.lengths[node]) return;
    invalid("segment '" + std::string(graph_.names[node]) +
            "' has no sequence, and alleles cannot be spelled without it");
  }

  void add_path(const PathName& name, std::span<const Step> steps) {
    if (!options_.sites_only) table_.add(name);
    const std::vector<Alignment> alignments = reference_.align(steps);
    report_.unaligned_paths += alignments.empty();
    for (const Alignment& alignment : alignments) {
      const auto& matches = alignment.matches;
      const uint32_t fragment = fragments_.size();
      fragments_.push_back({name, matches.front().place, matches.back().place});
      for (size_t i = 1; i < matches.size(); ++i) {
        const Alignment::Match left = matches[i - 1], right = matches[i];
        const uint32_t count = right.step - left.step - 1;
        if (count == 0 && right.place == left.place + 1) continue;
        deviations_.push_back({fragment, left.place, right.place, count, steps_.size()});
        for (int64_t at = left.step + 1; at < right.step; ++at) {
          steps_.push_back(alignment.reversed ? flipped(steps[steps.size() - 1 - at]) : steps[at]);
        }
      }
    }
  }

  /// Counts, for each column, the fragments that span the bubble. Bubbles come from left to right.
  void update_cover(uint32_t from, uint32_t to) {
    bool changed = false;
    for (; !starting_.empty() && fragments_[starting_.back()].from <= from; starting_.pop_back()) {
      const Fragment& fragment = fragments_[starting_.back()];
      ending_.emplace(fragment.to, fragment.column);
      changed |= cover_[fragment.column]++ == 0;
    }
    for (; !ending_.empty() && ending_.begin()->first < to; ending_.erase(ending_.begin())) {
      changed |= --cover_[ending_.begin()->second] == 0;
    }
    if (!changed) return;
    std::vector<uint32_t> columns;
    for (uint32_t column = 0; column < cover_.size(); ++column) {
      if (cover_[column] == 0) columns.push_back(column);
    }
    uncovered_ = Row(table_.width(), std::move(columns)) - absent_;
  }

  std::string spell(std::span<const Step> steps) const {
    std::string bases;
    for (const Step step : steps) {
      check_sequence(step);
      append_bases(bases, graph_, step);
    }
    for (char& base : bases) base = base >= 'a' && base <= 'z' ? base - ('a' - 'A') : base;
    return bases;
  }

  /// What a fragment with these deviations has between the two places.
  void walk_between(uint32_t from, uint32_t to, std::span<const Deviation> deviations,
                    std::vector<Step>& steps) const {
    steps.clear();
    uint32_t next = from + 1;
    for (const Deviation& deviation : deviations) {
      while (next <= deviation.from) steps.push_back(reference_.step(next++));
      const auto own = std::span(steps_).subspan(deviation.first_step, deviation.steps);
      steps.insert(steps.end(), own.begin(), own.end());
      next = deviation.to;
    }
    while (next < to) steps.push_back(reference_.step(next++));
  }

  Bubble gather(std::span<const Deviation> deviations, uint32_t from, uint32_t to) {
    Bubble bubble{from, to};
    std::map<std::vector<Step>, uint32_t> by_walk;
    std::unordered_map<std::string, uint32_t> by_sequence;
    std::vector<Step> steps;
    const auto allele_of = [&](std::span<const Deviation> own) {
      walk_between(from, to, own, steps);
      if (const auto known = by_walk.find(steps); known != by_walk.end()) return known->second;
      const auto [entry, is_new] = by_sequence.try_emplace(spell(steps), bubble.sequences.size());
      if (is_new) {
        bubble.sequences.push_back(entry->first);
        bubble.walks.push_back(steps);
      }
      return by_walk[steps] = entry->second;
    };
    allele_of({});
    for (auto first = deviations.begin(), end = first; first != deviations.end(); first = end) {
      while (end != deviations.end() && end->fragment == first->fragment) ++end;
      const Fragment& fragment = fragments_[first->fragment];
      if (options_.sites_only) {
        allele_of({first, end});
      } else if (fragment.from > from || fragment.to < to) {
        ++report_.partial_calls;
      } else if (const uint32_t allele = allele_of({first, end}); allele > 0) {
        bubble.calls.emplace_back(fragment.column, allele);
      }
    }
    return bubble;
  }

  Genotypes genotypes_of(Bubble& bubble) {
    std::vector<std::vector<uint32_t>> carriers(bubble.sequences.size() - 1);
    std::vector<uint32_t> conflicts;
    auto& calls = bubble.calls;
    if (!std::ranges::is_sorted(calls)) std::ranges::sort(calls);
    for (size_t first = 0, end = 0; first < calls.size(); first = end) {
      const auto [column, allele] = calls[first];
      while (end < calls.size() && calls[end].first == column) ++end;
      const bool agree = end - first == cover_[column] && calls[end - 1].second == allele;
      (agree ? carriers[allele - 1] : conflicts).push_back(column);
    }
    report_.conflicts += conflicts.size();
    Genotypes genotypes;
    genotypes.ploidy = table_.ploidy();
    genotypes.absent = absent_;
    genotypes.missing_phased = true;
    for (auto& columns : carriers)
      genotypes.alleles.emplace_back(table_.width(), std::move(columns));
    genotypes.missing = uncovered_ | Row(table_.width(), std::move(conflicts));
    return genotypes;
  }

  std::string walk_text(const Bubble& bubble, std::span<const Step> inside) const {
    std::string text;
    const auto add = [&](Step step) {
      if (step == ReferencePaths::kGap) return;
      text += is_reverse(step) ? '<' : '>';
      text += escape_name(graph_.names[node_of(step)], ",;=");
    };
    add(reference_.step(bubble.from));
    std::ranges::for_each(inside, add);
    add(reference_.step(bubble.to));
    return text.empty() ? "." : text;
  }

  /// VCF has no empty allele. Returns the number of bases put in front.
  uint64_t pad(Bubble& bubble) const {
    if (std::ranges::none_of(bubble.sequences, &std::string::empty)) return 0;
    const auto nearest_base = [&](uint32_t place, int direction) -> std::string {
      for (; reference_.step(place) != ReferencePaths::kGap; place += direction) {
        const std::string bases = spell(std::array{reference_.step(place)});
        if (!bases.empty()) return {direction < 0 ? bases.back() : bases.front()};
      }
      return "";
    };
    const std::string before = nearest_base(bubble.from, -1);
    const std::string after = before.empty() ? nearest_base(bubble.to, 1) : "";
    if (before.empty() && after.empty()) invalid("a bubble has no base to pad its alleles with");
    for (std::string& sequence : bubble.sequences) sequence.insert(0, before).append(after);
    return before.size();
  }

  Record record_of(Bubble& bubble, const ReferencePaths::Path& path) {
    Record record{plain(path.name.contig),
                  reference_.offset(bubble.from + 1) + 1 - pad(bubble),
                  walk_text(bubble, {}),
                  bubble.sequences[0],
                  "",
                  genotypes_of(bubble)};
    std::string counts, walks = walk_text(bubble, bubble.walks[0]);
    for (size_t allele = 1; allele < bubble.sequences.size(); ++allele) {
      const char* comma = allele > 1 ? "," : "";
      record.alt.append(comma).append(bubble.sequences[allele]);
      counts.append(comma).append(std::to_string(record.genotypes.alleles[allele - 1].count()));
      walks.append(",").append(walk_text(bubble, bubble.walks[allele]));
    }
    const uint32_t called = table_.width() - absent_.count() - record.genotypes.missing.count();
    record.text.info = "AT=" + walks;
    if (table_.width() > 0) {
      record.text.info.insert(0, "AC=" + counts + ";AN=" + std::to_string(called) + ";");
    } else {
      record.text.format.clear();
    }
    return record;
  }

  const Graph& graph_;
  const BubbleOptions& options_;
  ReferencePaths reference_;
  HaplotypeTable table_;
  std::vector<Fragment> fragments_;
  std::vector<Deviation> deviations_;
  std::vector<Step> steps_;
  std::vector<uint32_t> starting_;            ///< Fragments still to come, the next one last.
  std::multimap<uint32_t, uint32_t> ending_;  ///< The last place and the column of those under way.
  std::vector<uint32_t> cover_;
  Row absent_, uncovered_;
  BubbleReport report_;
};

BubbleFinder::BubbleFinder(const Graph& graph, const PathSource& paths,
                           const BubbleOptions& options)
    : state_(std::make_unique<State>(graph, paths, options)) {}
BubbleFinder::~BubbleFinder() = default;

MatrixHeader BubbleFinder::header() const { return state_->header(); }
void BubbleFinder::run(const std::function<void(Record)>& add) { state_->run(add); }
const BubbleReport& BubbleFinder::report() const { return state_->report(); }

}  // namespace h1fmt
