#include "jobs/doubts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "h1fmt/io/context.hpp"

namespace h1fmt::io {

void Doubts::judge(Record& record) {
  const uint64_t span = record.span;
  const std::vector<AlleleType> types = std::move(record.types);
  describe(record);
  // `--drop sequences` leaves these, and the stored span and types are then all that is known.
  const bool has_no_bases = record.ref == "N" && record.alt.find("<ALT") != std::string::npos;
  const auto count = [&](Kind kind, auto stored, auto found) {
    if (tallies_[kind].count++ > 0) return;
    tallies_[kind].first = fmt::format("{}:{}, with {} for {}", record.contig, record.position,
                                       static_cast<uint64_t>(stored), static_cast<uint64_t>(found));
  };
  if (span < record.span) count(kShortSpan, span, record.span);
  if (has_no_bases) return;
  if (span > record.span) count(kLongSpan, span, record.span);
  const auto [stored, found] = std::ranges::mismatch(types, record.types);
  if (stored != types.end() && found != record.types.end()) count(kOtherType, *stored, *found);
}

void Doubts::judge(Block& block) {
  if (block.text_hash() != 0 || tallies_[kNoHash].count++ > 0) return;
  tallies_[kNoHash].first = fmt::format("{}:{}", block.contig(0), block.position(0));
}

void Doubts::add(const Doubts& later) {
  for (size_t kind = 0; kind < kKinds; ++kind) {
    if (tallies_[kind].count == 0) tallies_[kind].first = later.tallies_[kind].first;
    tallies_[kind].count += later.tallies_[kind].count;
  }
}

void Doubts::warn_of(const std::string& file) const {
  static constexpr std::array<std::pair<const char*, const char*>, kKinds> kWords = {{
      {"records whose span is shorter than their text gives", "a region can miss them"},
      {"records whose span is longer than their text gives",
       "unless their INFO was dropped, a region finds them where they are not"},
      {"records with an allele of another type than their text gives",
       "unless their INFO was dropped, a choice by type is wrong for them"},
      {"blocks without a text hash", "nothing shows that their text is what was written"},
  }};
  for (size_t kind = 0; kind < kKinds; ++kind) {
    const auto& [count, first] = tallies_[kind];
    if (count == 0) continue;
    warn(fmt::format("{}: {}: {}, the first at {}; {}", file, kWords[kind].first, count, first,
                     kWords[kind].second));
  }
}

}  // namespace h1fmt::io
