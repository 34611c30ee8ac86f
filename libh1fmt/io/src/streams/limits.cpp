#include <charconv>
#include <map>

#include "h1fmt/io/context.hpp"
#include "h1fmt/record.hpp"

namespace h1fmt::io {

Limits parse_limits(std::string_view settings) {
  static const std::map<std::string_view, uint64_t Limits::*> kNames = {
      {"section_bytes", &Limits::section_bytes},
      {"table_values", &Limits::table_values},
      {"haplotypes", &Limits::haplotypes},
      {"block_rows", &Limits::block_rows},
      {"nodes", &Limits::nodes},
      {"path_steps", &Limits::path_steps},
      {"memory", &Limits::memory}};
  Limits limits;
  if (settings.empty()) return limits;
  for (const std::string_view setting : split(settings, ',')) {
    const auto parts = split(setting, '=');
    const auto limit = kNames.find(parts[0]);
    const char* end = setting.data() + setting.size();
    const std::string about = "H1_LIMITS: " + quoted(setting);
    std::from_chars_result read{nullptr, std::errc::invalid_argument};
    if (limit != kNames.end() && parts.size() == 2) {
      read = std::from_chars(parts[1].data(), end, limits.*limit->second);
    }
    if (read.ec == std::errc::result_out_of_range) misuse(about + " is beyond 64 bits");
    if (read.ec != std::errc() || read.ptr != end) {
      misuse(about + " is not NAME=NUMBER with a limit's name");
    }
  }
  return limits;
}

}  // namespace h1fmt::io
