// Lays out a matrix's graph (spec/duality.md). Each contig's backbone is cut into segments, and
// each allele gets a detour from them, with a node of its own if it brings bases. Nodes are
// numbered from left to right, and alleles that spell the same change share one.
#include <algorithm>
#include <tuple>

#include "graphs/walks/allele_map.hpp"

namespace h1fmt {
namespace {

template <class Value>
const Value* find_in(const std::map<std::string, Value>& map, const std::string& key) {
  const auto found = map.find(key);
  return found == map.end() ? nullptr : &found->second;
}

bool agrees(char ref, char reference, bool symbolic) {
  const char own = ref | 0x20, other = reference | 0x20;
  // VCF cannot spell an ambiguity code, and SV callers write N for the padding base.
  return own == other || (symbolic && own == 'n') ||
         std::string_view("acgtn").find(other) == std::string_view::npos;
}

void check_refs(const Cohort& cohort, const DualOptions& options) {
  std::vector<const Reference*> references;
  for (const auto& contig : cohort.contigs) {
    references.push_back(find_in(options.references, contig.name));
  }
  std::vector<bool> is_spelled(cohort.sites.size());
  for (const Cohort::Allele& allele : cohort.alleles) {
    if (!allele.change.symbolic && allele.change.move != Move::kNone)
      is_spelled[allele.site] = true;
  }
  for (size_t i = 0; i < cohort.sites.size(); ++i) {
    const Cohort::Site& site = cohort.sites[i];
    const Reference* reference = references[site.contig];
    if (reference == nullptr || site.position <= reference->start) continue;
    const std::string& contig = cohort.contigs[site.contig].name;
    const std::string_view ref = cohort.refs[i], bases = reference->bases;
    const std::string_view found = bases.substr(
        std::min<uint64_t>(site.position - 1 - reference->start, bases.size()), ref.size());
    const auto fail = [&](const std::string& cause) {
      invalid(("REF at " + contig).append(":").append(std::to_string(site.position)).append(cause));
    };
    const auto same = [&](char a, char b) { return agrees(a, b, !is_spelled[i]); };
    const size_t at = std::ranges::mismatch(ref, found, same).in1 - ref.begin();
    if (at < found.size()) {
      const size_t from = at < 20 ? 0 : at;
      fail((from > 0 ? " has, from its base " + std::to_string(from + 1) + ", " : " is ") +
           std::string(ref.substr(from, 20)) + ", but the reference has " +
           std::string(found.substr(from, 20)));
    }
    const Stretch* span = find_in(options.spans, contig);
    const uint64_t end = reference->start + bases.size();
    if (found.size() < ref.size() && (span == nullptr || span->end > end)) {
      fail(" reaches past the reference's end, at " + std::to_string(end));
    }
  }
}

Stretch span_of(const std::string& contig, Stretch covered, const DualOptions& options) {
  Stretch whole = covered;
  if (const uint64_t* length = find_in(options.declared_lengths, contig)) {
    whole = {0, std::max(*length, covered.end)};
  }
  const Reference* reference = find_in(options.references, contig);
  if (reference != nullptr) whole = {reference->start, reference->start + reference->bases.size()};
  const Stretch* asked = find_in(options.spans, contig);
  if (asked == nullptr) return whole;
  const bool has_end = reference != nullptr || options.declared_lengths.contains(contig) ||
                       asked->end >= kPositionLimit - 1;
  const uint64_t begin = std::max(asked->begin, reference != nullptr ? whole.begin : 0);
  return {begin, std::max(begin, has_end ? std::min(asked->end, whole.end) : asked->end)};
}

/// The part of a change that lies on a backbone. Bases are matched from the left.
Change clipped(Change change, Stretch span) {
  if (change.begin >= span.begin && change.end <= span.end) return change;
  const bool divisible =
      change.move == Move::kSkip || (change.move == Move::kNode && !change.symbolic);
  if (!divisible || change.end <= span.begin || change.begin >= span.end) return {};
  const uint64_t begin = std::max(change.begin, span.begin);
  const uint64_t lost = std::min(begin - change.begin, change.length);
  change.offset += lost;
  change.length -= lost;
  if (change.end > span.end) change.length = std::min(change.length, span.end - begin);
  change.begin = begin;
  change.end = std::min(change.end, span.end);
  if (change.length == 0) change.move = Move::kSkip;
  return change;
}

class BackboneBuilder {
 public:
  BackboneBuilder(const Cohort& cohort, const DualOptions& options, Graph& graph, AlleleMap& map,
                  const std::string& contig, Stretch span)
      : cohort_(cohort), options_(options), graph_(graph), map_(map), span_(span) {
    backbone_.contig = contig;
    backbone_.first_node = graph.node_count();
    backbone_.cuts = {span.begin, span.end};
  }

  void build(const std::vector<uint32_t>& alleles) {
    for (const uint32_t allele : alleles) cut_for(allele);
    std::vector<uint64_t>& cuts = backbone_.cuts;
    std::ranges::sort(cuts);
    cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
    std::vector<uint32_t> with_nodes;
    for (const uint32_t allele : alleles) {
      map_.detours[allele] = detour_of(allele);
      if (map_.detours[allele].has_node()) with_nodes.push_back(allele);
    }
    add_nodes(with_nodes);
    backbone_.node_count = graph_.node_count() - backbone_.first_node;
    map_.backbones.push_back(std::move(backbone_));
  }

 private:
  Change change_at(uint32_t allele) const { return clipped(cohort_.alleles[allele].change, span_); }

  bool is_bubble(uint32_t allele) const {
    return options_.mode == GraphMode::kExact ||
           cohort_.alleles[allele].type == AlleleType::kStructural;
  }

  /// The first base changed, or the base before an insertion.
  uint64_t home(const Change& change) const {
    return change.begin - (change.begin == change.end && change.begin > span_.begin);
  }

  void cut_for(uint32_t allele) {
    const Change change = change_at(allele);
    if (change.move == Move::kNone) return;
    std::vector<uint64_t>& cuts = backbone_.cuts;
    if (is_bubble(allele)) {
      // Every SV has two breakpoints, as in the paper: an insertion's are around its padding base.
      cuts.push_back(options_.mode == GraphMode::kExact ? change.begin : home(change));
      cuts.push_back(change.end);
    }
    if (options_.mode == GraphMode::kCoarse) {
      const uint64_t tile = home(change) - (home(change) - span_.begin) % options_.tile;
      cuts.push_back(tile);
      cuts.push_back(tile + std::min(options_.tile, span_.end - tile));
    }
  }

  uint32_t segment_at(uint64_t base) const {
    return std::ranges::upper_bound(backbone_.cuts, base) - backbone_.cuts.begin() - 1;
  }

  Detour detour_of(uint32_t allele) const {
    const Change change = change_at(allele);
    if (change.move == Move::kNone) return {};
    const uint32_t number = map_.backbones.size();
    if (!is_bubble(allele)) {
      const Move move = options_.mode == GraphMode::kSv ? Move::kNote : Move::kSide;
      return {move, number, segment_at(home(change)), 1};
    }
    const uint32_t first = segment_at(change.begin);
    return {change.move, number, first, segment_at(change.end) - first, change.copies};
  }

  /// A side node has the whole ALT, since a deletion would leave it no base.
  std::pair<std::string_view, uint64_t> node_content(uint32_t allele) const {
    const std::string_view alt = cohort_.alts[allele];
    const Change change = change_at(allele);
    if (change.symbolic) {
      return {change.offset > 0 ? cohort_.insertions[change.offset - 1] : "", change.length};
    }
    if (map_.detours[allele].move == Move::kSide) return {alt, alt.size()};
    return {alt.substr(change.offset, change.length), change.length};
  }

  uint32_t add_node(std::string_view bases, uint64_t length) {
    within_limit(graph_.node_count() + uint64_t{1}, Limits().nodes, "nodes");
    return graph_.add_node(std::to_string(options_.nodes_before + graph_.node_count() + 1), bases,
                           length);
  }

  void add_segments(size_t count) {
    const Reference* reference = find_in(options_.references, backbone_.contig);
    while (backbone_.segments.size() < count) {
      const uint64_t begin = backbone_.cuts[backbone_.segments.size()];
      const uint64_t length = backbone_.cuts[backbone_.segments.size() + 1] - begin;
      std::string_view bases;
      if (reference != nullptr) {
        bases = std::string_view(reference->bases).substr(begin - reference->start, length);
      }
      backbone_.segments.push_back(add_node(bases, length));
    }
  }

  /// Numbers the nodes from left to right. Alleles that spell the same change share a node.
  void add_nodes(std::vector<uint32_t>& alleles) {
    const auto key = [&](uint32_t allele) {
      const Detour& detour = map_.detours[allele];
      const std::string_view bases = node_content(allele).first;
      const bool is_shared = detour.move == Move::kNode && !bases.empty();
      return std::tuple(rank(detour), detour.count, is_shared ? 0 : allele + 1, bases);
    };
    // Most keys differ in their rank, which is far cheaper than the rest.
    std::ranges::stable_sort(alleles, [&](uint32_t a, uint32_t b) {
      const uint64_t first = rank(map_.detours[a]), second = rank(map_.detours[b]);
      return first != second ? first < second : key(a) < key(b);
    });
    for (size_t i = 0; i < alleles.size(); ++i) {
      Detour& detour = map_.detours[alleles[i]];
      add_segments(detour.first + (detour.count > 0));
      const auto [bases, length] = node_content(alleles[i]);
      const bool is_repeat = i > 0 && rank(map_.detours[alleles[i - 1]]) == rank(detour) &&
                             key(alleles[i - 1]) == key(alleles[i]);
      detour.operand = is_repeat ? graph_.node_count() - 1 : add_node(bases, length);
    }
    add_segments(backbone_.cuts.size() - 1);
  }

  const Cohort& cohort_;
  const DualOptions& options_;
  Graph& graph_;
  AlleleMap& map_;
  Stretch span_;
  Backbone backbone_;
};

}  // namespace

AlleleMap lay_out(const Cohort& cohort, const DualOptions& options, Graph& graph) {
  const bool is_coarse = options.mode == GraphMode::kCoarse;
  if (is_coarse && options.tile == 0) misuse("a tile must have at least one base");
  check_refs(cohort, options);
  AlleleMap map{options.mode, is_coarse ? options.tile : 0};
  map.detours.resize(cohort.alleles.size());
  const auto build = [&](const std::string& contig, Stretch covered, const auto& alleles) {
    const Stretch span = span_of(contig, covered, options);
    if (span.begin == span.end) return;
    BackboneBuilder(cohort, options, graph, map, contig, span).build(alleles);
  };

  std::vector<std::vector<uint32_t>> by_contig(cohort.contigs.size());
  for (uint32_t allele = 0; allele < cohort.alleles.size(); ++allele) {
    by_contig[cohort.site_of(allele).contig].push_back(allele);
  }
  std::map<std::string, Stretch> without_records = options.spans;
  for (size_t i = 0; i < by_contig.size(); ++i) {
    build(cohort.contigs[i].name, cohort.contigs[i].covered, by_contig[i]);
    without_records.erase(cohort.contigs[i].name);
  }
  for (const auto& entry : without_records) build(entry.first, {}, std::vector<uint32_t>());
  return map;
}

}  // namespace h1fmt
