#include "paths/batch.hpp"

#include <utility>

namespace h1fmt {

BatchDecoder::BatchDecoder(const PathList& list, const EdgeMap& edges, const Codebooks* codebooks)
    : list_(list), edges_(edges), codebooks_(codebooks) {
  if (codebooks == nullptr) model_.emplace(edges);
}

void BatchDecoder::open(size_t batch, std::string payload) {
  batch_.reset();
  payload_ = std::move(payload);
  ByteReader in(payload_);
  if (in.varint() != batch) corrupt("path-batches", "a batch is out of its place");
  if (model_) {
    const uint64_t steps = list_.batch_steps(batch);
    model_->start_batch(steps);
    coder_.emplace(in.rest());
    steps_.clear();
    steps_.reserve(std::min(steps, kTrustedSteps));
    ends_.assign(1, 0);
  } else {
    bit_strings_.resize(list_.batch(batch).size());
    for (std::string_view& bits : bit_strings_) bits = in.string();
    in.expect_end();
  }
  batch_ = batch;
}

std::span<const Step> BatchDecoder::path(uint32_t number) {
  if (!batch_) misuse("no batch is open");
  // Closed for as long as an error could leave the model half way through a path.
  const size_t batch = *batch_;
  batch_.reset();
  const auto paths = list_.batch(batch);
  const size_t place = number - list_.bounds[batch];
  std::span<const Step> result;
  if (model_ && coder_) {
    while (ends_.size() <= place + 1) {
      steps_.resize(steps_.size() + paths[ends_.size() - 1].steps);
      model_->decode(*coder_, std::span(steps_).subspan(ends_.back()));
      ends_.push_back(steps_.size());
    }
    result = std::span(steps_).subspan(ends_[place], paths[place].steps);
  } else {
    // Codes of no bits form no cycle, so a path takes a bit before it repeats a step.
    if (paths[place].steps / (2 * uint64_t{edges_.node_count()} + 1) >
        8 * bit_strings_[place].size()) {
      corrupt("path-length", "a path has too few bits for the steps that are declared");
    }
    steps_.resize(paths[place].steps);
    codebooks_->decode(bit_strings_[place], edges_, steps_);
    result = steps_;
  }
  batch_ = batch;
  return result;
}

}  // namespace h1fmt
