// Reads only those records of a matrix that pass a test.
#pragma once

#include <functional>
#include <string>

#include "matrix/records.hpp"

namespace h1fmt::io {

/// Either test may be empty. Both run on the workers.
struct Sieve {
  /// Asked before a record is decoded. It may give the record another INFO.
  std::function<bool(Block&, size_t record, std::string& info)> before;
  /// Asked of a record that has the samples chosen, but is not yet edited in any other way.
  std::function<bool(const Record&)> after;
};

RecordSource read_matrix(const MatrixReader& reader, Workers& workers, RegionSet regions, Edit edit,
                         Sieve sieve);

}  // namespace h1fmt::io
