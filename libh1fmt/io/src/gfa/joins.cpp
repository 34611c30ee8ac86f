#include "gfa/joins.hpp"

#include <algorithm>
#include <charconv>
#include <optional>
#include <string>

namespace h1fmt::gfa {
namespace {

std::string_view first_field(std::string_view tail) {
  return tail.starts_with('\t') ? tail.substr(1, tail.find('\t', 1) - 1) : std::string_view();
}

/// The gap that a CIGAR or a jump such as `25J` leaves, if it is one. An overlap covers so many
/// bases of the second segment, which is the first when the link is crossed `backwards`.
std::optional<int64_t> gap_of(std::string_view cigar, bool backwards = false) {
  const std::string_view covering = backwards ? "M=XDN" : "M=XIS";
  std::optional<int64_t> gap;
  for (const char *at = cigar.data(), *const end = at + cigar.size(); at < end; ++at) {
    int32_t length = 0;
    at += *at == '+';
    const auto [stop, error] = std::from_chars(at, end, length);
    if (error != std::errc() || stop == end) break;
    at = stop;
    if (*at == 'J') return length;
    gap = gap.value_or(0) - (covering.find(*at) == std::string_view::npos ? 0 : int64_t{length});
  }
  return gap;
}

/// A P line's overlaps, if there is one between every two steps.
std::vector<std::string_view> own_overlaps(std::string_view tail, size_t joins) {
  std::string_view rest = first_field(tail);
  if (rest.starts_with('\n')) return {joins, rest.substr(1)};
  std::vector<std::string_view> overlaps;
  while (!rest.empty()) {
    overlaps.push_back(rest.substr(0, rest.find(',')));
    rest.remove_prefix(std::min(rest.size(), overlaps.back().size() + 1));
  }
  if (overlaps.size() != joins) overlaps.clear();
  return overlaps;
}

}  // namespace

Joins::Joins(const Graph& graph, const EdgeMap& edges, const GraphText& text)
    : graph_(graph), edges_(edges), text_(text), by_arc_(edges.arcs().size()) {
  for (size_t i = 0; i < text.links.size(); ++i) {
    const std::string_view overlap = first_field(text.link_tails[i]);
    if (overlap == "0M" || !gap_of(overlap)) continue;
    const Edge link = text.links[i], back = link.reversed();
    by_arc_[edges.find_arc(back.from, back.to)] = gap_of(overlap, true).value_or(0);
    by_arc_[edges.find_arc(link.from, link.to)] = gap_of(overlap).value_or(0);
  }
}

int64_t Joins::jump_distance(Edge jump) const {
  for (const Edge spelling : {jump, jump.reversed()}) {
    std::string start = "J";
    for (const Step step : {spelling.from, spelling.to}) {
      start.append("\t")
          .append(graph_.names[node_of(step)])
          .append(is_reverse(step) ? "\t-" : "\t+");
    }
    for (size_t i = 0; i < text_.other_lines.size(); ++i) {
      const std::string_view line = text_.other_lines[i];
      if (!line.starts_with(start)) continue;
      return gap_of(std::string(first_field(line.substr(start.size()))) + 'J')
          .value_or(kUnknownGap);
    }
  }
  return kUnknownGap;
}

std::vector<int64_t> Joins::gaps(uint32_t path, std::span<const Step> steps) const {
  std::vector<int64_t> result(steps.size());
  if (steps.empty()) return result;
  const auto own = own_overlaps(text_.path_tails[path], steps.size() - 1);
  for (size_t i = 1; i < steps.size(); ++i) {
    if (const auto gap = own.empty() ? std::nullopt : gap_of(own[i - 1])) {
      result[i] = *gap;
    } else if (std::ranges::binary_search(text_.jumps, GraphText::Jump{path, i})) {
      result[i] = jump_distance({steps[i - 1], steps[i]});
    } else {
      result[i] = by_arc_[edges_.find_arc(steps[i - 1], steps[i])];
    }
  }
  return result;
}

}  // namespace h1fmt::gfa
