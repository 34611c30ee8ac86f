// Bytes that wait in a temporary file, once they are too many for memory.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "streams/output.hpp"

namespace h1fmt::gfa {

/// Is written, closed, and then read from any thread.
class Shelf {
 public:
  struct Place {
    uint64_t offset = 0, size = 0;
  };

  Place put(std::string_view bytes);
  void close();
  std::string get(Place place) const;

 private:
  /// All that has been put, or what has not gone to the file yet.
  std::string held_;
  uint64_t size_ = 0;
  std::optional<io::Scratch> scratch_;
  std::shared_ptr<Source> file_;
};

/// A transposition: bytes come in under any key, and go out key by key.
class Buckets {
 public:
  void append(uint64_t key, std::string_view bytes);
  void close() { shelf_.close(); }
  /// The keys that have been used.
  size_t size() const { return buckets_.size(); }
  /// All that was appended under the key, in that order.
  std::string get(uint64_t key) const;

 private:
  /// What is shelved is a chain, in which each link ends with the place of the one before.
  struct Bucket {
    Shelf::Place last;
    std::string held;
  };

  Shelf shelf_;
  std::unordered_map<uint64_t, Bucket> buckets_;
  std::vector<Bucket*> holding_;
  size_t held_bytes_ = 0;
};

}  // namespace h1fmt::gfa
