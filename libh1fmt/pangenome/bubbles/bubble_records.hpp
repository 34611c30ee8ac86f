// Calls each haplotype in a bubble, and in the sites inside it.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "pangenome/bubbles/bubble_text.hpp"
#include "pangenome/bubbles/deviations.hpp"
#include "pangenome/bubbles/haplotype_table.hpp"

namespace h1fmt {

/// Takes the bubbles of one reference path from left to right.
class BubbleRecords {
 public:
  /// The arguments must outlive this. `fragments` are those on the reference path.
  BubbleRecords(const Deviations& deviations, std::vector<uint32_t> fragments,
                const BubbleText& text, const HaplotypeTable& table, const BubbleOptions& options,
                BubbleReport& report);

  /// Sorted by position.
  std::vector<Record> records_of(Flanks flanks);

 private:
  /// For each column, how many fragments pass a site.
  using Cover = std::vector<uint32_t>;
  /// A column and its allele, for each of those fragments that does not spell the reference.
  using Calls = std::vector<std::pair<uint32_t, uint32_t>>;
  class Nest;

  const Fragment& fragment(uint32_t number) const { return deviations_.fragments()[number]; }
  void move_to(Flanks flanks);
  Row uncovered(const Cover& cover) const;
  /// Adds the alleles of the fragments that span the bubble.
  Calls gather(const Ways& ways, Bubble& bubble);
  Record record_of(Bubble& bubble, Calls& calls, const Cover& cover, const Row& missing);
  void add_partial(Flanks flanks, std::span<const Taking> takings, std::vector<Record>& records);
  void add_nested(Flanks flanks, const Ways& ways, std::vector<Record>& records);
  /// Applies `max_ref`.
  bool keeps(const Record& record);

  const Deviations& deviations_;
  const BubbleText& text_;
  const HaplotypeTable& table_;
  const BubbleOptions& options_;
  BubbleReport& report_;
  std::vector<uint32_t> coming_;  ///< The fragments still to start, the next one last.
  std::vector<uint32_t> near_;    ///< Those that touch the bubble, ascending.
  uint32_t steady_until_ = 0;     ///< All of them span any bubble up to this place.
  Cover cover_;
  Row absent_, uncovered_;
};

}  // namespace h1fmt
