#include "paths/path_index.hpp"

#include <algorithm>

#include "base/bits.hpp"
#include "base/bytes.hpp"
#include "h1fmt/row.hpp"

namespace h1fmt {
namespace {

/// The bytes of the paper's cheaper form. Rows start on a byte, so that zstd sees them repeat.
uint64_t row_bytes(uint64_t count, uint32_t width) {
  return ((list_is_cheaper(count, width) ? count * index_bits(width) : width) + 7) / 8;
}

std::vector<uint32_t> unpack_row(std::string_view bytes, uint64_t count, uint32_t width) {
  std::vector<uint32_t> paths;
  if (list_is_cheaper(count, width)) {
    const unsigned bits = index_bits(width);
    for (uint64_t i = 0; i < count; ++i) paths.push_back(bits_at(bytes, i * bits, bits));
  } else {
    for (uint32_t path = 0; path < width; ++path) {
      if ((bytes[path / 8] >> path % 8 & 1) != 0) paths.push_back(path);
    }
  }
  if (paths.size() != count || paths.back() >= width ||
      std::adjacent_find(paths.begin(), paths.end(), std::greater_equal()) != paths.end()) {
    corrupt("path-index", "a row does not hold as many distinct paths as it should");
  }
  return paths;
}

}  // namespace

void PathIndexBuilder::add(std::span<const Step> path) {
  for (size_t i = 1; i < path.size(); ++i) {
    const uint32_t arc = edges_.find_arc(path[i - 1], path[i]);
    if (arc == EdgeMap::kNoArc) misuse("a path changed between passes");
    const uint32_t edge = edges_.arcs()[arc].edge;
    std::vector<uint32_t>& row = rows_[edge];
    if (row.empty()) crossed_.push_back(edge);
    if (row.empty() || row.back() != paths_) row.push_back(paths_);
  }
  ++paths_;
}

void PathIndexBuilder::clear() {
  for (const uint32_t edge : crossed_) rows_[edge] = std::vector<uint32_t>();
  crossed_.clear();
  paths_ = 0;
}

void PathIndexBuilder::check_batch(uint64_t batch, std::string_view payload) {
  size_t stored_rows = 0;
  bool same = true;
  read_path_index(payload, batch, paths_, rows_.size(), nullptr,
                  [&](uint32_t edge, std::span<const uint32_t> paths) {
                    same = same && std::ranges::equal(paths, rows_[edge]);
                    ++stored_rows;
                  });
  if (!same || stored_rows != crossed_.size()) {
    corrupt("path-index", "the inverted index disagrees with the paths");
  }
  clear();
}

void read_path_index(std::string_view payload, uint64_t batch, uint32_t paths, uint64_t edges,
                     const std::vector<uint32_t>* wanted, const IndexVisitor& visit) {
  ByteReader in(payload);
  if (in.varint() != batch) corrupt("path-batches", "an index is out of its place");
  ByteReader counts(in.string());
  for (uint64_t edge = 0; !counts.at_end(); ++edge) {
    const uint64_t gap = counts.varint(), count = counts.varint();
    if (gap >= edges - edge || count == 0 || count > paths) {
      corrupt("path-index", "a row is for no edge, or its count is out of range");
    }
    edge += gap;
    const std::string_view row = in.bytes(row_bytes(count, paths));
    if (wanted == nullptr || std::binary_search(wanted->begin(), wanted->end(), edge)) {
      visit(static_cast<uint32_t>(edge), unpack_row(row, count, paths));
    }
  }
  in.expect_end();
}

}  // namespace h1fmt
