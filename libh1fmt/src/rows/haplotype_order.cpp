#include "rows/haplotype_order.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace h1fmt {

HaplotypeOrder::HaplotypeOrder(uint32_t width) : haplotypes_(width) {
  std::iota(haplotypes_.begin(), haplotypes_.end(), 0);
}

void HaplotypeOrder::find_runs(const Row& row, std::vector<Run>& runs) {
  const uint32_t width = haplotypes_.size();
  places_.resize(width);
  uint32_t* const places = places_.data();
  const uint32_t* const haplotypes = haplotypes_.data();
#pragma GCC unroll 8
  for (size_t place = current_places_; place < width; ++place) places[haplotypes[place]] = place;
  current_places_ = width;

  // One more bit than there are places, so that every run ends.
  marks_.assign(width / 64 + 1, 0);
  const auto mark = [&](uint32_t haplotype) {
    marks_[places[haplotype] / 64] |= uint64_t{1} << (places[haplotype] % 64);
  };
  if (is_inverted(row.count(), width)) {
    (Row::full(width) - row).for_each(mark);
  } else {
    row.for_each(mark);
  }
  runs.clear();
  uint64_t carry = 0;
  for (size_t i = 0; i < marks_.size(); ++i) {
    const uint64_t word = marks_[i];
    for (uint64_t edges = word ^ (word << 1 | carry); edges != 0; edges &= edges - 1) {
      const unsigned bit = std::countr_zero(edges);
      const auto place = static_cast<uint32_t>(i * 64 + bit);
      if (word >> bit & 1) {
        runs.push_back({place, place});
      } else {
        runs.back().end = place;
      }
    }
    carry = word >> 63;
  }
}

void HaplotypeOrder::build_row(std::span<const Run> runs, uint32_t count, Row& row) const {
  const uint32_t width = haplotypes_.size();
  const bool inverted = is_inverted(count, width);
  // Beyond a few carriers, a pass over a bitmap is the faster way to sort them.
  if (!inverted && count <= 4 + width / 512) {
    return row.set_list(width, [&](std::vector<uint32_t>& list) {
      list.reserve(count);
      for (const Run& run : runs) {
        list.insert(list.end(), haplotypes_.begin() + run.begin, haplotypes_.begin() + run.end);
      }
      std::ranges::sort(list);
    });
  }
  row.set_words(width, [&](std::vector<uint64_t>& words) {
    if (inverted) std::ranges::fill(words, UINT64_MAX);
    if (width % 64 != 0) words.back() >>= 64 - width % 64;
    for (const Run& run : runs) {
      for (size_t place = run.begin; place < run.end; ++place) {
        words[haplotypes_[place] / 64] ^= uint64_t{1} << (haplotypes_[place] % 64);
      }
    }
  });
}

void HaplotypeOrder::sort(std::span<const Run> runs) {
  if (runs.empty()) return;
  uint32_t* const haplotypes = haplotypes_.data();
  uint32_t* kept = haplotypes + runs[0].begin;
  moved_.clear();
  for (size_t i = 0; i < runs.size(); ++i) {
    moved_.insert(moved_.end(), haplotypes + runs[i].begin, haplotypes + runs[i].end);
    const size_t gap = (i + 1 < runs.size() ? runs[i + 1].begin : haplotypes_.size()) - runs[i].end;
    std::memmove(kept, haplotypes + runs[i].end, gap * sizeof *kept);
    kept += gap;
  }
  std::ranges::copy(moved_, kept);
  current_places_ = std::min(current_places_, runs[0].begin);
}

PartialOrder::PartialOrder(uint32_t width, uint32_t ploidy, std::span<const uint32_t> samples)
    : width_(width) {
  for (const uint32_t sample : samples) {
    for (uint32_t slot = sample * ploidy; slot < (sample + 1) * ploidy; ++slot) {
      followed_.push_back({slot, slot});
    }
  }
}

void PartialOrder::build_row(std::span<const Run> runs, uint32_t count, Row& row) const {
  const auto for_each_member = [&, inverted = is_inverted(count, width_)](auto visit) {
    auto run = runs.begin();
    for (const auto [place, haplotype] : followed_) {
      while (run != runs.end() && run->end <= place) ++run;
      if ((run != runs.end() && run->begin <= place) != inverted) visit(haplotype);
    }
  };
  // As above: beyond a few, a bitmap is the faster way to sort them.
  if (uint64_t{count} * followed_.size() / width_ <= 4 + width_ / 2048) {
    return row.set_list(width_, [&](std::vector<uint32_t>& list) {
      for_each_member([&](uint32_t member) { list.push_back(member); });
      std::ranges::sort(list);
    });
  }
  row.set_words(width_, [&](std::vector<uint64_t>& words) {
    for_each_member([&](uint32_t member) { words[member / 64] |= uint64_t{1} << (member % 64); });
  });
}

void PartialOrder::sort(std::span<const Run> runs) {
  uint32_t staying = width_;
  for (const Run& run : runs) staying -= run.end - run.begin;
  moved_.clear();
  auto run = runs.begin();
  auto kept = followed_.begin();
  uint32_t passed = 0;  // The places of the runs before `run`.
  for (const auto [place, haplotype] : followed_) {
    for (; run != runs.end() && run->end <= place; ++run) passed += run->end - run->begin;
    if (run != runs.end() && run->begin <= place) {
      moved_.push_back({staying + passed + place - run->begin, haplotype});
    } else {
      *kept++ = {place - passed, haplotype};
    }
  }
  std::ranges::copy(moved_, kept);
}

}  // namespace h1fmt
