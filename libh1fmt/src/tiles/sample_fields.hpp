// A record's sample fields as dense planes: for each key, one of shapes and one for each gap.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "h1fmt/record.hpp"
#include "tiles/cell_shape.hpp"

namespace h1fmt {

struct ShapeList {
  std::vector<CellShape> shapes;
  /// The most that any of them prints.
  size_t room = 0;
};

struct KeyPlanes {
  const ShapeList* dictionary = nullptr;
  /// By sample. Null if all have `only_shape`.
  const uint32_t* shapes = nullptr;
  uint32_t only_shape = 0;
  /// By gap, then by sample. No shape of the record has more gaps than there are planes.
  const uint32_t* const* numbers = nullptr;

  uint32_t shape_number(size_t sample) const { return shapes ? shapes[sample] : only_shape; }
  const CellShape& shape(size_t sample) const { return dictionary->shapes[shape_number(sample)]; }
  /// The shape that most samples have, or one that many have.
  uint32_t usual_shape(size_t samples) const;
};

/// A view: the pointer in a record owns what it shows.
struct SampleFields {
  size_t samples = 0;
  /// By place in FORMAT, as far as any sample's column goes.
  std::span<const KeyPlanes> keys;
  /// The limit on their text, which a few long shapes could make as large as they like.
  uint64_t most_bytes = 0;
};

}  // namespace h1fmt
