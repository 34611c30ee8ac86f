#include "bcf/write/list_reader.hpp"

#include <fmt/format.h>

namespace h1fmt::io::bcf {

Misfit::Misfit(const Record& record, const std::string& cause)
    : Misfit(fmt::format("cannot write {}:{} as BCF: {}", record.contig, record.position, cause)) {}

Misfit::Misfit(std::string whole_fault)
    : Error(ErrorKind::kCorrupt,
            whole_fault +
                ", and it is too late to widen the header; convert a file to a .bcf "
                "file, which does that, or write VCF instead"),
      fault(std::move(whole_fault)) {}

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
    const std::string cause = about(is_float ? "is not a number" : "is not a 32-bit integer");
    if (key == "QUAL" && separator == '\t') invalid(cause);
    throw Misfit(record, cause);
  } else if (verdict == Number::kMark) {
    warn_once(FirstWarnings::kReservedInteger, "is one of BCF's own marks, and becomes missing");
  } else if (verdict == Number::kNotAvailable) {
    warn_once(FirstWarnings::kNotAvailable, "is no number, and becomes missing");
  } else if (verdict == Number::kOutOfRange) {
    warn_once(FirstWarnings::kFloatRange,
              "is beyond BCF's 32-bit floats, and becomes 0 or infinity");
  }
  return value;
}

}  // namespace h1fmt::io::bcf
