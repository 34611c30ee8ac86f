// PATH: a batch of coded paths, which needs no other batch (spec/paths.md, "PATH").
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "paths/haplotype_model.hpp"
#include "paths/markov.hpp"
#include "paths/sections.hpp"

namespace h1fmt {

// Both classes keep references to their arguments. `codebooks` is null for the haplotype codec.

class BatchEncoder {
 public:
  BatchEncoder(const PathList& list, const EdgeMap& edges, const Codebooks* codebooks);

  /// Takes the list's next path, and returns a section if it was the last of its batch.
  std::optional<Section> add(std::span<const Step> path);
  bool done() const { return next_path_ == list_.paths.size(); }

 private:
  const PathList& list_;
  const Codebooks* codebooks_;
  std::optional<HaplotypeModel> model_;
  RangeEncoder coder_;
  std::string payload_;
  size_t batch_ = 0, next_path_ = 0;
};

class BatchDecoder {
 public:
  BatchDecoder(const PathList& list, const EdgeMap& edges, const Codebooks* codebooks);
  BatchDecoder(const BatchDecoder&) = delete;

  /// The number of the batch that a PATH payload holds.
  static uint64_t number(std::string_view payload) { return ByteReader(payload).varint(); }

  void open(size_t batch, std::string payload);
  bool is_open(size_t batch) const { return batch_ == batch; }
  /// A path of the open batch, by its number in the file. Valid until the next call.
  std::span<const Step> path(uint32_t number);

 private:
  const PathList& list_;
  const EdgeMap& edges_;
  const Codebooks* codebooks_;
  std::optional<size_t> batch_;
  std::string payload_;
  std::vector<Step> steps_;

  std::vector<std::string_view> bit_strings_;

  std::optional<HaplotypeModel> model_;
  std::optional<RangeDecoder> coder_;
  /// The haplotype codec reads in order, so `steps_` keeps the paths so far, which end here.
  std::vector<size_t> ends_;
};

}  // namespace h1fmt
