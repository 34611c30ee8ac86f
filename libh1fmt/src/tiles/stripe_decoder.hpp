// Decodes a stripe record by record, across all the tiles that are wanted. Only one record's planes
// are at hand at a time, so they stay in the cache until they are used.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tiles/chooser.hpp"
#include "tiles/plane_row.hpp"
#include "tiles/stripe.hpp"

namespace h1fmt {

struct StripeSections {
  StripeShape shape;
  size_t samples = 0;
  Limits limits;
  /// Runs the action on a payload, and blames the section for its errors: 0 is STRP, and the tiles
  /// follow.
  std::function<void(size_t, const std::function<void(std::string)>&)> load;
};

class StripeDecoder {
 public:
  /// Reads only the STRP section.
  StripeDecoder(StripeSections sections, std::shared_ptr<const Chooser> chooser,
                const PlaneKernels& kernels = PlaneKernels::fastest());

  /// Call for each record that will be read, before the first is.
  void expect(size_t record, const std::string& format);
  /// The record that `read` or `skip` takes next, counted in the stripe.
  size_t next() const { return next_; }
  /// The record comes with its FORMAT, and with the calls of all the samples in the tiles of those
  /// chosen. It leaves as the chooser wants it, with its sample fields.
  void read(Record& record);
  void skip(const Genotypes& calls);

  /// The bytes of each column's streams and tables.
  std::vector<std::pair<std::string, uint64_t>> column_sizes() const;

 private:
  struct Plane {
    bool is_needed = false, is_tapped = false, keeps_symbols = false, keeps_previous = false;
    uint32_t no_value = 0, rows = 0;
    std::optional<DecodingTables> tables;
    /// By tile that is decoded.
    std::vector<LaneCursor> cursors;
    std::vector<uint32_t> guesses;
    /// The last row, which is that of `record`.
    const uint32_t* values = nullptr;
    size_t record = SIZE_MAX;
    std::vector<uint32_t> own_values, symbols, previous;
  };
  struct Tile {
    size_t number, first, width;  ///< `first` counts only the samples of tiles that are decoded.
    std::string bytes;
  };
  struct Storage;

  void start();
  void open_tile(Tile& tile);
  void find_calls(const Genotypes& calls);
  void decode_record(const Genotypes& calls);
  void decode_row(size_t number, RowFacts facts, uint32_t* target);
  const uint32_t* find_gaps(const StripePlan::Use& use);
  const std::vector<uint32_t>& kept_places(const std::string& format);
  void blame(size_t section, const char* rule, const char* cause) const;
  /// The shape of all the column's cells, where that takes no decoding.
  std::optional<uint32_t> only_shape(const StripePlan::Column& column) const;

  StripeSections sections_;
  std::shared_ptr<const Chooser> chooser_;
  const PlaneKernels& kernels_;
  std::shared_ptr<const StripePlan> plan_;
  std::vector<Plane> planes_;
  std::vector<Tile> tiles_;
  /// By tile of the stripe, its `first`; by chosen sample, its place in a decoded row.
  std::vector<size_t> tile_starts_;
  std::vector<uint32_t> picks_;
  size_t width_ = 0, next_ = 0;
  bool is_started_ = false, needs_calls_ = false;
  std::vector<uint32_t> calls_, gaps_;
  /// By plane: where its next row is to go, if not to its own.
  std::vector<uint32_t*> targets_;
  StripePlan::Form kept_;
  std::vector<StripePlan::Form> sorted_forms_;
  std::optional<std::string> format_;
  std::string kept_format_;
  std::vector<uint32_t> places_;
  std::shared_ptr<Storage> storage_;
  PlaneRow model_;
  alignas(32) PlaneRow::Stretch stretch_{};
};

}  // namespace h1fmt
