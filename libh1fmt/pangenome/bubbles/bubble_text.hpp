// Spells bubbles as VCF records.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "h1fmt/bubbles.hpp"
#include "pangenome/bubbles/deviations.hpp"

namespace h1fmt {

/// The alleles between two places of the reference, whose own comes first.
struct Bubble {
  Flanks flanks;
  std::vector<std::string> sequences = {};
  std::vector<std::vector<Step>> walks = {};               ///< With the steps of both flanks.
  std::unordered_map<std::string, uint32_t> numbers = {};  ///< Filled once they are many.
  bool is_ambiguous = false;                               ///< A base had to be reduced.
};

/// `nests` says that records have vg's tags for nesting.
MatrixHeader bubble_header(std::span<const WindowBubbles::Reference> references,
                           std::vector<std::string> samples, bool nests);

class BubbleText {
 public:
  /// Throws if the reference cannot be spelled, or covers some bases twice.
  BubbleText(const Graph& graph, const ReferencePaths& reference, bool escaped_names);

  /// The number of the allele that a walk spells between its flanks. It is added if it is new.
  uint32_t allele_of(Bubble& bubble, std::span<const Step> walk) const;
  Record record_of(Bubble& bubble, Genotypes genotypes, size_t samples) const;

 private:
  void check_reference() const;
  void check_sequence(Step step) const;
  std::string spell(std::span<const Step> steps, bool& is_ambiguous) const;
  void append_walk(std::string& text, std::span<const Step> steps) const;
  /// VCF has no empty allele. Returns the number of bases put in front.
  uint64_t pad(Bubble& bubble) const;

  const Graph& graph_;
  const ReferencePaths& reference_;
  bool escaped_names_;
};

}  // namespace h1fmt
