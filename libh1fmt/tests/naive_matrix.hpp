// A matrix as one number for each slot: the model that the library is checked against.
#pragma once

#include <random>
#include <string>
#include <vector>

#include "h1fmt/matrix_reader.hpp"
#include "h1fmt/matrix_writer.hpp"

namespace naive {

inline constexpr int kMissing = -1, kAbsent = -2;
inline constexpr h1fmt::Profile kProfiles[] = {h1fmt::Profile::kDirect, h1fmt::Profile::kCompact,
                                               h1fmt::Profile::kArchive};

struct Site {
  std::string contig;
  uint64_t position, span;
  uint32_t ploidy;
  int alleles;
  std::vector<int> slots;

  int at(size_t sample, uint32_t slot) const {
    return slot < ploidy ? slots[sample * ploidy + slot] : kAbsent;
  }
  std::vector<uint32_t> with(int allele) const {
    std::vector<uint32_t> columns;
    for (uint32_t i = 0; i < slots.size(); ++i) {
      if (slots[i] == allele) columns.push_back(i);
    }
    return columns;
  }
};

struct Matrix {
  std::vector<std::string> samples;
  std::vector<Site> sites;

  /// `ploidy` 0 lets it vary.
  Matrix(uint64_t seed, size_t sample_count, size_t site_count, uint32_t ploidy) {
    std::mt19937_64 random(seed);
    for (size_t i = 0; i < sample_count; ++i) samples.push_back("S" + std::to_string(i));
    for (size_t i = 0; i < site_count; ++i) {
      Site site{i < site_count / 2 ? "a" : "b", 10 * i + 1, random() % 8 == 0 ? 95U : 1U,
                ploidy > 0 ? ploidy : static_cast<uint32_t>(1 + random() % 3),
                static_cast<int>(1 + random() % 3)};
      // From no carriers to all, with the rare and the nearly fixed well represented.
      const uint64_t one_in = uint64_t{1} << random() % std::bit_width(4 * sample_count);
      const bool is_inverted = random() % 4 == 0, has_gaps = random() % 3 == 0;
      for (size_t column = 0; column < sample_count * site.ploidy; ++column) {
        int allele = (random() % one_in == 0) != is_inverted ? 1 : 0;
        if (allele == 1 && random() % 5 == 0) allele += static_cast<int>(random() % site.alleles);
        if (has_gaps && random() % 9 == 0) allele = random() % 2 == 0 ? kMissing : kAbsent;
        if (column % site.ploidy > 0 && site.slots.back() == kAbsent) allele = kAbsent;
        site.slots.push_back(allele);
      }
      sites.push_back(std::move(site));
    }
  }

  h1fmt::Record record(size_t number) const {
    const Site& site = sites[number];
    const auto row = [&](int allele) { return h1fmt::Row(site.slots.size(), site.with(allele)); };
    h1fmt::Record made{site.contig, site.position, "v" + std::to_string(number),
                       std::string(site.span, 'A'), std::string("C,G,T", 2 * site.alleles - 1)};
    made.genotypes = {site.ploidy, {}, row(kMissing), row(kAbsent), row(99), row(99), true, true};
    for (int allele = 1; allele <= site.alleles; ++allele)
      made.genotypes.alleles.push_back(row(allele));
    return made;
  }

  /// With a block for every few records.
  std::string write(h1fmt::Profile profile) const {
    h1fmt::StringSink sink;
    h1fmt::MatrixWriter writer(sink, {samples}, profile);
    for (size_t i = 0; i < sites.size(); ++i) {
      writer.add(record(i));
      if (i % 13 == 12) writer.flush();
    }
    writer.finish();
    return sink.bytes;
  }
};

inline h1fmt::MatrixReader open(std::string bytes) {
  return h1fmt::MatrixReader(h1fmt::Container(h1fmt::open_memory(std::move(bytes))));
}

}  // namespace naive
