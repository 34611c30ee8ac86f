// Records to BCF (VCF 4.5, section 6.3).
#pragma once

#include <string>
#include <vector>

#include "bcf/write/sample_encoder.hpp"

namespace h1fmt::io::bcf {

/// The bases that an index of BCF or VCF has a described record cover: its span, or up to its END
/// if that is further. htslib takes END at its word even where it names a mate.
uint64_t indexed_span(const Record& record);

[[noreturn]] void refuse_record(const Record& record, const std::string& cause,
                                ErrorKind kind = ErrorKind::kCorrupt);

/// For one thread at a time.
class RecordEncoder {
 public:
  explicit RecordEncoder(const Header& header) : header_(header), samples_(header, warnings_) {}
  RecordEncoder(const RecordEncoder&) = delete;
  RecordEncoder& operator=(const RecordEncoder&) = delete;

  /// Takes a described record. Throws a `Misfit` if the header does not hold for it.
  void append(Buffer& out, const Record& record);
  const FirstWarnings& warnings() const { return warnings_; }

 private:
  void put_record(Buffer& out, const Record& record);
  void put_filters(Buffer& out, const Record& record);
  /// Returns how many entries there are.
  size_t put_info(Buffer& out, const Record& record);
  const Key* read_info_key(ListReader& in, size_t place);
  template <bool kIsFloat>
  void put_info_numbers(Buffer& out, ListReader& in, const Key& key);
  void find_format_keys(const Record& record);

  const Header& header_;
  FirstWarnings warnings_;
  SampleEncoder samples_;
  std::vector<int32_t> numbers_;

  // Most records have the names of the one before.
  int32_t contig_ = -1;
  std::string filter_text_, format_text_;
  std::vector<int32_t> filters_;
  std::vector<const Key*> info_keys_, format_keys_;
};

}  // namespace h1fmt::io::bcf
