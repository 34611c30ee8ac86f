#include "bcf/list_reader.hpp"

#include <fmt/format.h>

namespace h1fmt::io::bcf {

int32_t ListReader::unusual_number(std::string_view key, bool is_float) {
  const char* const start = at;
  while (*at != ',' && !ends_list(at)) ++at;
  const std::string_view spelling(start, at);
  const auto [value, verdict] = read_number(spelling, is_float);
  const auto about = [&](const char* what) {
    return fmt::format("the value {} of {} {}", quoted(spelling), key, what);
  };
  const auto warn_once = [&](FirstWarnings::Kind kind, const char* what) {
    warnings.add(kind, [&] {
      return fmt::format("{}:{}: {}, as will any other like it", record.contig, record.position,
                         about(what));
    });
  };
  if (verdict == Number::kInvalid) {
    invalid(about(is_float ? "is not a number" : "is not a 32-bit integer"));
  } else if (verdict == Number::kNotAvailable) {
    warn_once(FirstWarnings::kNotAvailable, "is no number, and becomes missing");
  } else if (verdict == Number::kOutOfRange) {
    warn_once(FirstWarnings::kFloatRange,
              "is beyond BCF's 32-bit floats, and becomes 0 or infinity");
  }
  return value;
}

}  // namespace h1fmt::io::bcf
