// Spells bubbles as VCF records.
#pragma once

#include "h1fmt/bubbles.hpp"

namespace h1fmt {

/// The ways between two places of the reference.
struct Bubble {
  uint32_t from, to;
  /// By allele, the reference first.
  std::vector<std::string> sequences;
  std::vector<std::vector<Step>> walks;
};

class BubbleText {
 public:
  /// Throws if the reference cannot be spelled, or covers some bases twice.
  BubbleText(const Graph& graph, const ReferencePaths& reference, bool escaped_names);

  MatrixHeader header(const std::vector<std::string>& samples) const;
  /// In upper case.
  std::string spell(std::span<const Step> steps) const;
  Record record_of(Bubble& bubble, Genotypes genotypes, size_t samples) const;

 private:
  void check_reference() const;
  void check_sequence(Step step) const;
  /// A name stays escaped if VCF could not hold it.
  std::string plain(const std::string& name) const;
  std::string walk_text(const Bubble& bubble, std::span<const Step> inside) const;
  /// VCF has no empty allele. Returns the number of bases put in front.
  uint64_t pad(Bubble& bubble) const;

  const Graph& graph_;
  const ReferencePaths& reference_;
  bool escaped_names_;
};

}  // namespace h1fmt
