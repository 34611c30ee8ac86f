// A block's sections, each decoded and checked when it is first needed.
#pragma once

#include <functional>
#include <optional>

#include "h1fmt/matrix_reader.hpp"
#include "matrix/chooser.hpp"
#include "matrix/layout.hpp"
#include "matrix/row_codec.hpp"
#include "matrix/text_tables.hpp"

namespace h1fmt {

struct Block::State {
  /// Runs the action on a section's payload, by the section's place in the block.
  using Loader = std::function<void(size_t, const std::function<void(std::string)>&)>;

  struct Sites {
    Table table;
    std::array<const uint64_t*, kSiteColumns.size()> columns;
    /// For each record and for the end: its first row of the CNTS table.
    std::vector<uint32_t> first_allele;
  };
  struct Counts {
    Table table;
    const uint64_t *types, *carriers;
  };
  struct Rows {
    std::unique_ptr<RowDecoder> decoder;
    std::vector<uint32_t> first_row;
  };
  struct Texts {
    Table table;
    const Column *first = nullptr, *second = nullptr;
  };
  struct Keyed {
    Table table;
    std::optional<RowCells> cells;
    /// In the FRMT table, each record's first row.
    std::vector<uint32_t> first_row;
  };

  /// `types` names the block's sections, BLCK first.
  State(BlockSummary block_summary, const std::vector<std::string_view>& types, Loader block_loader,
        size_t sample_count, const Limits& block_limits);

  bool has(Part part) const { return places_[part] != 0; }
  uint64_t site(size_t column, size_t record) { return sites().columns[column][record]; }
  uint32_t width(size_t record) { return site(kPloidy, record) * samples; }
  uint32_t called(size_t record) {
    return width(record) - site(kFirstMark, record) - site(kFirstMark + 1, record);
  }

  const BlockHead& head();
  const Sites& sites() { return sites_ ? *sites_ : load_sites(); }
  const Counts& counts() { return counts_ ? *counts_ : load_counts(); }
  const Texts& alleles();
  const Texts& ids();
  Keyed& info();
  Keyed& format();
  Genotypes genotypes(size_t record);

  const BlockSummary summary;
  const size_t samples;
  const Limits limits;
  std::shared_ptr<const Chooser> chooser = std::make_shared<Chooser>(Choice(), samples);

 private:
  void load(Part part, const std::function<void(std::string)>& parse);
  const Sites& load_sites();
  void check_sites(Sites& loaded) const;
  const Counts& load_counts();
  Rows& rows();
  Genotypes read_genotypes(size_t record);

  Loader loader_;
  std::array<size_t, kPartCount> places_{};
  uint8_t parts_ = 0;
  std::optional<BlockHead> head_;
  std::optional<Sites> sites_;
  std::optional<Counts> counts_;
  std::optional<Rows> rows_;
  std::optional<Texts> alleles_, ids_;
  std::unique_ptr<Keyed> info_, format_;
};

}  // namespace h1fmt
