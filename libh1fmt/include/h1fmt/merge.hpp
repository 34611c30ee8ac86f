// Joins the records, or the samples, of several matrices.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "h1fmt/matrix_reader.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

/// Empty if the lists are the same; else a phrase that names their first difference.
std::string first_sample_difference(const MatrixReader& a, const MatrixReader& b);

/// Joins sorted files that have the same samples and different records, or files that have the
/// same records and different samples. Anything else throws, naming the first difference.
class Merge {
 public:
  explicit Merge(std::vector<MatrixReader> inputs);
  const MatrixHeader& header() const { return header_; }
  void run(const std::function<void(Record)>& take) const;

 private:
  void interleave_records(const std::function<void(Record)>& take) const;
  void join_samples(const std::function<void(Record)>& take) const;

  std::vector<MatrixReader> inputs_;
  MatrixHeader header_;
  bool has_same_samples_ = true;
};

}  // namespace h1fmt
#pragma GCC visibility pop
