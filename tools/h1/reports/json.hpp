// JSON output.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

namespace h1 {

using Json = nlohmann::ordered_json;

/// Bytes that are not UTF-8 become U+FFFD, so the text is always valid.
inline std::string json_text(const Json& value) {
  return value.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace h1
