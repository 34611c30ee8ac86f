#include <algorithm>

#include "blocks/layout.hpp"
#include "container/matrix_sections.hpp"
#include "h1fmt/matrix_reader.hpp"

namespace h1fmt {
namespace {

/// The next section of the matrix, passing over those of a graph.
std::optional<Section> next_of_matrix(SectionStream& stream) {
  for (;;) {
    std::optional<Section> section = stream.next();
    if (!section || std::ranges::count(kMatrixSections, section->type) > 0 ||
        std::ranges::count(kTileSections, section->type) > 0) {
      return section;
    }
  }
}

}  // namespace

MatrixStream::MatrixStream(std::istream& stream, const Limits& limits)
    : stream_(stream, limits), limits_(limits), ahead_(next_of_matrix(stream_)) {
  if (!ahead_ || ahead_->type != "SMPL") corrupt("section-order", "section SMPL is missing");
  header_.samples = read_samples(ahead_->unpack(limits_), limits_);
  ahead_ = next_of_matrix(stream_);
  if (ahead_ && ahead_->type == "HEAD") {
    read_header_text(ahead_->unpack(limits_), header_);
    ahead_ = next_of_matrix(stream_);
  }
}

std::optional<Block> MatrixStream::next() {
  if (has_index_) return std::nullopt;
  if (ahead_ && ahead_->type == "INDX") {
    if (read_index(ahead_->unpack(limits_), limits_) != seen_) {
      corrupt("index", "the index does not match the blocks");
    }
    if (next_of_matrix(stream_)) corrupt("section-order", "a section follows the index");
    has_index_ = true;
    return std::nullopt;
  }
  EncodedBlock block;
  const auto take = [&] {
    block.sections.push_back(std::move(*ahead_));
    ahead_ = next_of_matrix(stream_);
  };
  while (ahead_ && is_of_stripe(ahead_->type)) take();
  if (!ahead_ || ahead_->type != "BLCK") corrupt("section-order", "a block or the index is due");
  block.summary = BlockHead::read(ahead_->unpack(limits_), limits_).summary;
  take();
  for (size_t i = 0; i < kPartCount && ahead_ && part_of(ahead_->type) < kPartCount; ++i) take();
  seen_.push_back(block.summary);
  return Block(block, header_.samples.size(), limits_);
}

}  // namespace h1fmt
