// A BCF's header, and the numbers by which its records name contigs and keys.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "h1fmt/vcf_header.hpp"

namespace h1fmt::io::bcf {

/// With the version, 2.2.
constexpr std::string_view kMagic = "BCF\2\2";

/// Filters, INFO keys and FORMAT keys share one dictionary.
struct Key {
  std::string name;
  int32_t number = 0;
  bool is_filter = false;
  /// Nothing where it is not declared as such.
  std::optional<ValueType> info = {}, format = {};
};

class Header {
 public:
  /// Has htslib take the lines, so that both number them alike.
  Header(const VcfHeader& model, std::vector<std::string> samples);
  Header(Header&&) = default;
  Header& operator=(Header&&) = default;

  size_t samples() const { return vcf_.samples.size(); }
  const MatrixHeader& vcf() const { return vcf_; }
  /// All that comes before the first record.
  std::string bytes() const;
  /// From VCF 4.4 on, a call's first allele has a phase of its own.
  bool has_leading_phase() const { return has_leading_phase_; }

  /// By number; a number that is not in use has an empty name.
  const std::vector<std::string>& contigs() const { return contigs_; }
  const std::vector<Key>& keys() const { return keys_; }
  /// -1 if it is not declared.
  int32_t find_contig(std::string_view name) const;
  /// Each is null if there is no such key.
  const Key* key(size_t number) const {
    return number < keys_.size() && !keys_[number].name.empty() ? &keys_[number] : nullptr;
  }
  const Key* find_key(std::string_view name) const;

 private:
  MatrixHeader vcf_;
  /// The text with the IDX attributes, up to the first sample.
  std::string numbered_text_;
  bool has_leading_phase_ = false;
  std::vector<std::string> contigs_;
  std::vector<Key> keys_;
  std::unordered_map<std::string_view, int32_t> contig_numbers_, key_numbers_;
};

/// Whether the text of a BCF's header comes from `Header::bytes`, with leading phases.
bool vouches_for_leading_phase(std::string_view stored_text);

}  // namespace h1fmt::io::bcf
