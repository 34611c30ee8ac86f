// What `info` and `stats` say of a matrix.
#pragma once

#include <string>

#include "h1/reports/json.hpp"
#include "h1fmt/matrix_reader.hpp"

namespace h1 {

/// Each adds its facts to `json`, and returns the same as text.
std::string describe_matrix(const h1fmt::MatrixReader& reader, Json& json);
std::string tabulate_matrix(const h1fmt::MatrixReader& reader, Json& json);

}  // namespace h1
