// BCF to records (VCF 4.5, section 6.3), whose text is what bcftools would print.
#pragma once

#include <string_view>
#include <vector>

#include "bcf/bcf_header.hpp"
#include "bcf/call_decoder.hpp"
#include "bcf/first_warnings.hpp"
#include "bcf/number_text.hpp"

namespace h1fmt::io::bcf {

/// The size of the record whose first `kLengthBytes` bytes these are.
inline uint64_t record_size(std::string_view start) {
  return kLengthBytes + uint64_t{load<uint32_t>(start.data())} + load<uint32_t>(start.data() + 4);
}

/// For the thread that makes it. Each call takes one whole record; its errors do not say which.
class RecordDecoder {
 public:
  /// With `leading_phase` the file is known to phase first alleles. Without it, that is believed
  /// only of a record that shows it.
  RecordDecoder(const Header& header, bool leading_phase)
      : header_(header), leading_phase_(leading_phase), calls_(header.vcf().samples) {}

  void decode(std::string_view bytes, Record& record);
  bool shows_leading_phase(std::string_view bytes);
  const FirstWarnings& warnings() const { return warnings_; }

 private:
  struct Field {
    const Key* key;
    Values values;
  };

  const Key& key(int32_t number) const;
  void print_string(std::string_view bytes, char separator);
  void print(const Values& values, size_t sample, char separator);
  void take_text(std::string& into);
  void read_site(std::string_view bytes, Record& record);
  void read_fields(std::string_view bytes);
  void read_samples(Record& record);
  void print_samples(Record& record);

  const Header& header_;
  bool leading_phase_;
  CallDecoder calls_;
  FirstWarnings warnings_;
  const Record* record_ = nullptr;
  NumberPrinter& printer_ = NumberPrinter::of_this_thread();
  Buffer text_;
  std::vector<Field> fields_;
  /// GT among them, or null.
  const Field* genotype_ = nullptr;
};

}  // namespace h1fmt::io::bcf
