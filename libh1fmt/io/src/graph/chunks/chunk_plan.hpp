// Whether to cut a graph into chunks, and which nodes go together.
#pragma once

#include <cstdint>
#include <cstring>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gfa/parser.hpp"
#include "h1fmt/profile.hpp"

namespace h1fmt::io {

/// Each node's length. Only the pages last used are in memory.
class NodeLengths {
 public:
  explicit NodeLengths(const gfa::Slabs& slabs);

  uint64_t operator[](uint32_t node) {
    Page& page = pages_[node / kPageNodes & (pages_.size() - 1)];
    if (page.number != node / kPageNodes) load(page, node / kPageNodes);
    uint32_t code = 0;
    std::memcpy(&code, page.codes.data() + node % kPageNodes * sizeof code, sizeof code);
    return code == kLong ? long_.at(node) : code - uint64_t{1};
  }
  /// For a caller that asks in no order.
  void keep_all_pages();

 private:
  static constexpr uint32_t kPageNodes = 4096;
  /// A code is the length plus 1, which is 0 if it is unknown; or this, if that does not fit.
  static constexpr uint32_t kLong = UINT32_MAX;
  struct Page {
    uint32_t number = UINT32_MAX;
    std::string codes;
  };

  void load(Page& page, uint32_t number) const;

  uint64_t nodes_;
  gfa::Shelf shelf_;
  std::map<uint32_t, uint64_t> long_;
  std::vector<Page> pages_;  ///< A power of two of them.
};

class ChunkPlan {
 public:
  /// Consecutive nodes that are consecutive in one chunk too.
  struct Run {
    uint32_t first = 0, count = 0, chunk = 0, first_in_chunk = 0;

    bool has(uint32_t node) const { return node - first < count; }
    Step in_chunk(Step step) const { return step - make_step(first) + make_step(first_in_chunk); }
  };

  /// Ranges of nodes. `bounds` has the first of each, and then the number of nodes.
  explicit ChunkPlan(std::vector<uint32_t> bounds) : bounds_(std::move(bounds)) {}
  /// Ranges of `order`, which has each node once.
  ChunkPlan(std::vector<uint32_t> bounds, const std::vector<uint32_t>& order);

  uint32_t chunks() const { return static_cast<uint32_t>(bounds_.size() - 1); }
  Run run_of(uint32_t node) const;

 private:
  struct Place {
    uint32_t chunk, rank;
  };

  std::vector<uint32_t> bounds_;
  std::vector<Place> places_;  ///< By node; none for ranges of nodes.
};

/// Whether a graph is worth cutting, if the caller has not said.
bool is_large(const gfa::Document& document, const gfa::Slabs& slabs);

/// Of the document only the paths count. Without `chunk_nodes` it chooses their number, and gives
/// nothing for a graph that is better kept whole.
std::optional<ChunkPlan> plan_chunks(const gfa::Document& document, const gfa::Slabs& slabs,
                                     NodeLengths& lengths, Profile profile,
                                     std::optional<uint64_t> chunk_nodes);

}  // namespace h1fmt::io
