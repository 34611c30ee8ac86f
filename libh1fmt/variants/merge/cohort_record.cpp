#include "variants/merge/cohort_record.hpp"

#include <algorithm>

namespace h1fmt {
namespace {

std::string excerpt(std::string_view text, std::string_view other) {
  constexpr size_t kLongest = 40;
  if (text.size() <= kLongest) return std::string(text);
  const size_t shared = std::ranges::mismatch(text, other).in1 - text.begin();
  const size_t start = text == other || shared < kLongest ? 0 : shared - kLongest / 2;
  return (start > 0 ? "(" + std::to_string(start) + " more)" : "") +
         std::string(text.substr(start, kLongest)) +
         (start + kLongest < text.size()
              ? "(" + std::to_string(text.size() - start - kLongest) + " more)"
              : "");
}

}  // namespace

std::string name_beside(const Record& record, const Record& other) {
  std::string name = record.contig + ":" + std::to_string(record.position) + ":" +
                     excerpt(record.ref, other.ref) + ":" + excerpt(record.alt, other.alt);
  std::string details;
  for (const char* key : {"END", "SVLEN", "CHR2", "POS2", "END2", "STRANDS", "CT", "MATEID"}) {
    const std::string_view value = info_value(record.text.info, key);
    if (value.empty()) continue;
    details.append(details.empty() ? "" : ";").append(key).append("=");
    details += excerpt(value, info_value(other.text.info, key));
  }
  return details.empty() ? name : name + " (" + details + ")";
}

}  // namespace h1fmt
