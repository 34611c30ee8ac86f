// Tells an inversion that is spelled out, as a graph's bubbles are, from a substitution.
#include <algorithm>
#include <cctype>
#include <unordered_set>

#include "h1/draw/draw.hpp"

namespace h1 {

using namespace h1fmt;

namespace {

/// A shorter allele is too likely to be its reverse complement by chance.
constexpr size_t kLeastBases = 4, kWord = 12;

std::string upper_case(std::string_view bases, bool reverses) {
  Graph graph;
  std::string text;
  append_bases(text, graph, make_step(graph.add_node("", bases), reverses));
  std::ranges::transform(text, text.begin(), [](unsigned char c) { return std::toupper(c); });
  return text;
}

/// How much of `alt` agrees with `ref`: base by base where they are short, and else word by word.
double likeness(std::string_view ref, std::string_view alt) {
  size_t shared = 0;
  if (std::min(ref.size(), alt.size()) < 4 * kWord) {
    if (ref.size() != alt.size()) return 0;
    for (size_t i = 0; i < ref.size(); ++i) shared += ref[i] == alt[i];
    // Unrelated bases agree a quarter of the time, and often more; so count from a half.
    return 2.0 * static_cast<double>(shared) / static_cast<double>(alt.size()) - 1;
  }
  std::unordered_set<std::string_view> words;
  for (size_t i = 0; i + kWord <= ref.size(); ++i) words.insert(ref.substr(i, kWord));
  for (size_t i = 0; i + kWord <= alt.size(); ++i) shared += words.contains(alt.substr(i, kWord));
  return static_cast<double>(shared) / static_cast<double>(alt.size() - kWord + 1);
}

}  // namespace

bool is_inversion(const Cohort& cohort, uint32_t allele) {
  const Change& change = cohort.alleles[allele].change;
  if (change.move != Move::kNode || change.symbolic) return change.move == Move::kInvert;
  const uint64_t replaced = change.end - change.begin;
  if (std::min(replaced, change.length) < kLeastBases || change.length > 2 * replaced ||
      replaced > 2 * change.length) {
    return false;
  }
  const std::string_view ref =
      cohort.refs[cohort.alleles[allele].site].substr(change.offset, replaced);
  const std::string alt =
      upper_case(cohort.alts[allele].substr(change.offset, change.length), false);
  const double inverted = likeness(upper_case(ref, true), alt);
  return inverted > 0.5 && inverted > likeness(upper_case(ref, false), alt);
}

}  // namespace h1
