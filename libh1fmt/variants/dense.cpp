#include "h1fmt/dense.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <string>

#include "h1fmt/error.hpp"
#include "h1fmt/limits.hpp"

namespace h1fmt {
namespace {

constexpr uint32_t kNotChosen = UINT32_MAX;

/// For each byte of a bitmap, its eight bits as a byte each.
constexpr auto kSpread = [] {
  std::array<std::array<uint8_t, 8>, 256> table{};
  for (size_t bits = 0; bits < table.size(); ++bits) {
    for (size_t i = 0; i < 8; ++i) table[bits][i] = bits >> i & 1;
  }
  return table;
}();

/// Sets each entry to 1 or 0, eight at a time: quicker than visiting a common allele's carriers.
void spread(const Row& row, std::span<int8_t> out) {
  const std::vector<uint64_t> words = row.to_words();
  const auto piece = [&](size_t i) { return kSpread[words[i / 8] >> (i % 8 * 8) & 0xff].data(); };
  const size_t whole = out.size() / 8;
  for (size_t i = 0; i < whole; ++i) std::memcpy(&out[8 * i], piece(i), 8);
  if (out.size() % 8 > 0) std::memcpy(&out[8 * whole], piece(whole), out.size() % 8);
}

template <class Integer>
void require_fit(size_t largest, const char* what) {
  if (largest > static_cast<size_t>(std::numeric_limits<Integer>::max())) {
    misuse(std::to_string(largest) + what + std::to_string(8 * sizeof(Integer)) + " bits");
  }
}

}  // namespace

DenseCalls::DenseCalls(size_t samples, std::optional<std::vector<uint32_t>> chosen)
    : samples_(samples), chosen_(std::move(chosen)) {
  if (!chosen_) return;
  places_.assign(samples, kNotChosen);
  uint32_t next = 0;
  for (const uint32_t sample : *chosen_) {
    if (sample >= samples || places_[sample] != kNotChosen) {
      misuse("a subset names a sample twice, or one that is not there");
    }
    places_[sample] = next++;
  }
}

template <class Visit>
void DenseCalls::for_each(const Row& row, uint32_t ploidy, Visit visit) const {
  if (row.empty()) return;
  if (row.width() != samples_ * ploidy) misuse("the calls are not of this many samples");
  // Go through whichever is shorter: the columns chosen, or the row's members.
  if (chosen_ && chosen_->size() * ploidy < row.count()) {
    for (size_t place = 0; place < chosen_->size(); ++place) {
      for (uint32_t slot = 0; slot < ploidy; ++slot) {
        if (row.contains((*chosen_)[place] * ploidy + slot)) visit(place, slot);
      }
    }
    return;
  }
  row.for_each([&](uint32_t column) {
    const uint32_t sample = ploidy == 2 ? column / 2 : column / ploidy;
    const uint32_t place = chosen_ ? places_[sample] : sample;
    if (place != kNotChosen) visit(size_t{place}, column - sample * ploidy);
  });
}

void DenseCalls::check(const Genotypes& calls, size_t size, uint32_t per_sample) const {
  if (size != samples() * per_sample) misuse("the array is not of the size that the samples need");
  if (!calls.alleles.empty() && calls.alleles[0].width() != samples_ * calls.ploidy) {
    misuse("the calls are not of this many samples");
  }
}

template <class Integer>
void DenseCalls::alleles(const Genotypes& calls, uint32_t ploidy, std::span<Integer> out) const {
  check(calls, out.size(), ploidy);
  if (ploidy < calls.ploidy) misuse("the array's ploidy is below the record's");
  if (calls.ploidy == 0) return void(std::ranges::fill(out, kMissingEntry));
  require_fit<Integer>(calls.alleles.size(), " ALT alleles do not fit in ");
  size_t done = 0;
  if constexpr (sizeof(Integer) == 1) {
    done =
        !chosen_ && ploidy == calls.ploidy && !calls.alleles.empty() && !calls.alleles[0].is_list();
    if (done > 0) spread(calls.alleles[0], out);
  }
  if (done == 0 && !out.empty()) std::memset(out.data(), 0, out.size_bytes());
  const auto mark = [&](const Row& row, Integer first_slot, Integer later_slot) {
    for_each(row, calls.ploidy, [&](size_t place, uint32_t slot) {
      out[place * ploidy + slot] = slot == 0 ? first_slot : later_slot;
    });
  };
  for (; done < calls.alleles.size(); ++done) mark(calls.alleles[done], done + 1, done + 1);
  mark(calls.missing, kMissingEntry, kMissingEntry);
  // A sample that leaves its GT out has one missing allele, as it would in BCF.
  mark(calls.absent, kMissingEntry, kAbsentEntry);
  for (size_t place = 0; ploidy > calls.ploidy && place < samples(); ++place) {
    std::fill_n(&out[place * ploidy + calls.ploidy], ploidy - calls.ploidy, kAbsentEntry);
  }
}

template <class Integer>
void DenseCalls::dosages(const Genotypes& calls, std::span<Integer> out) const {
  check(calls, out.size(), 1);
  require_fit<Integer>(calls.ploidy, " alleles in a call do not fit in ");
  std::ranges::fill(out, static_cast<Integer>(calls.ploidy == 0 ? kMissingEntry : 0));
  for (const Row& row : calls.alleles) {
    for_each(row, calls.ploidy, [&](size_t place, uint32_t) { ++out[place]; });
  }
  for_each(calls.missing, calls.ploidy,
           [&](size_t place, uint32_t) { out[place] = kMissingEntry; });
  for_each(calls.absent, calls.ploidy, [&](size_t place, uint32_t slot) {
    if (slot == 0) out[place] = kMissingEntry;
  });
}

void DenseCalls::phases(const Genotypes& calls, std::span<uint8_t> out) const {
  check(calls, out.size(), 1);
  std::ranges::fill(out, calls.ploidy > 0);
  const uint32_t width = samples_ * calls.ploidy;
  const auto sized = [&](const Row& row) { return row.empty() ? Row(width) : row; };
  const Row missing = sized(calls.missing), other = sized(calls.other_phase);
  Row usually_slash = calls.phased ? Row(width) : Row::full(width) - missing;
  if (!calls.missing_phased) usually_slash = usually_slash | missing;
  const Row slashes = ((usually_slash - other) | (other - usually_slash)) - sized(calls.absent);
  for_each(slashes, calls.ploidy, [&](size_t place, uint32_t slot) { out[place] &= slot == 0; });
  for_each(calls.absent, calls.ploidy,
           [&](size_t place, uint32_t slot) { out[place] &= slot > 0; });
}

void DenseCalls::append_carriers(const Genotypes& calls, uint32_t allele, uint32_t ploidy,
                                 std::vector<uint32_t>& places) const {
  if (allele >= calls.alleles.size()) misuse("the record has no such allele");
  if (ploidy < calls.ploidy) misuse("the array's ploidy is below the record's");
  const size_t start = places.size();
  for_each(calls.alleles[allele], calls.ploidy,
           [&](size_t place, uint32_t slot) { places.push_back(place * ploidy + slot); });
  if (chosen_) std::ranges::sort(std::span(places).subspan(start));
}

template void DenseCalls::alleles(const Genotypes&, uint32_t, std::span<int8_t>) const;
template void DenseCalls::alleles(const Genotypes&, uint32_t, std::span<int16_t>) const;
template void DenseCalls::alleles(const Genotypes&, uint32_t, std::span<int32_t>) const;
template void DenseCalls::dosages(const Genotypes&, std::span<int8_t>) const;
template void DenseCalls::dosages(const Genotypes&, std::span<int16_t>) const;
template void DenseCalls::dosages(const Genotypes&, std::span<int32_t>) const;

Genotypes calls_from_dense(std::span<const int32_t> alleles, std::span<const uint8_t> phases,
                           uint32_t alt_alleles) {
  const size_t samples = phases.size(), given = samples == 0 ? 0 : alleles.size() / samples;
  if (alleles.size() != samples * given) misuse("the calls are not samples times ploidy");
  within_limit(alleles.size(), Limits().haplotypes, "haplotypes");
  Genotypes calls;
  for (size_t sample = 0; sample < samples; ++sample) {
    for (size_t slot = calls.ploidy; slot < given; ++slot) {
      if (alleles[sample * given + slot] != kAbsentEntry) calls.ploidy = slot + 1;
    }
  }
  calls.phased = calls.missing_phased = 2 * std::ranges::count(phases, 0) <= std::ssize(phases);
  std::vector<std::vector<uint32_t>> carriers(alt_alleles);
  std::vector<uint32_t> missing, absent, other_phase;
  for (uint32_t sample = 0, column = 0; sample < samples; ++sample) {
    for (uint32_t slot = 0; slot < calls.ploidy; ++slot, ++column) {
      const int32_t allele = alleles[sample * given + slot];
      if (allele < kAbsentEntry || allele > int64_t{alt_alleles}) {
        misuse("a call has allele " + std::to_string(allele) + ", but the record has " +
               std::to_string(alt_alleles) + " ALT alleles");
      }
      if (slot > 1 && allele != kAbsentEntry &&
          alleles[sample * given + slot - 1] == kAbsentEntry) {
        misuse("a call has an allele after an absent slot");
      }
      if (allele > 0) carriers[allele - 1].push_back(column);
      if (allele < 0) (allele == kAbsentEntry && slot > 0 ? absent : missing).push_back(column);
      if (slot > 0 && allele != kAbsentEntry && (phases[sample] != 0) != calls.phased) {
        other_phase.push_back(column);
      }
    }
  }
  const uint32_t width = samples * calls.ploidy;
  for (std::vector<uint32_t>& row : carriers) calls.alleles.emplace_back(width, std::move(row));
  calls.missing = {width, std::move(missing)};
  calls.absent = {width, std::move(absent)};
  calls.other_phase = {width, std::move(other_phase)};
  return calls;
}

}  // namespace h1fmt
