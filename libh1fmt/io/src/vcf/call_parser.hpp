// Turns a record's sample columns into rows.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/record.hpp"

namespace h1fmt::io {

/// The place of GT among a record's FORMAT keys; SIZE_MAX if it is not there.
size_t genotype_field(std::string_view format);

class CallParser {
 public:
  /// Without `uses_vectors` everything goes the scalar way, which must give the same rows.
  CallParser(std::span<const std::string> samples, bool uses_vectors)
      : samples_(samples), uses_vectors_(uses_vectors) {}

  /// `columns` starts at the tab before the first sample. Fills in the genotypes and the sample
  /// text of a record whose other fields are set, and returns the length of the columns.
  size_t parse(std::string_view columns, Record& record);
  /// Whether the last record had calls of an ALT allele though its ALT is `.`.
  bool met_unlisted_allele() const { return met_unlisted_allele_; }

 private:
  static constexpr uint32_t kMissing = UINT32_MAX;
  /// A slot that is not the reference allele behind the usual mark.
  struct Event {
    uint32_t sample, slot, allele;
    char mark;  ///< 0 if there is none.
  };

  bool scan_vectors(std::string_view columns, Genotypes& calls);
  size_t scan_scalar(std::string_view columns, size_t field, Record& record);
  const char* scan_call(const char* at, const char* end, uint32_t sample, char*& kept);
  /// Whether `usual_mark_` stands before at least half of the called slots that have a mark.
  bool has_usual_mark(uint64_t marked_slots) const;
  void build_rows(Genotypes& calls);
  [[noreturn]] void fail(uint32_t sample, const std::string& cause) const;

  std::span<const std::string> samples_;
  bool uses_vectors_;
  uint32_t alleles_ = 0;
  char usual_mark_ = '|';
  bool met_unlisted_allele_ = false;
  std::string kept_;
  std::vector<Event> events_;
  std::vector<uint32_t> ploidies_;
  /// The members of the rows that are being built; empty between records.
  std::vector<std::vector<uint32_t>> carriers_;
  std::vector<uint32_t> missing_, other_phase_, leading_mark_;
  std::vector<uint64_t> ones_, others_;
};

}  // namespace h1fmt::io
