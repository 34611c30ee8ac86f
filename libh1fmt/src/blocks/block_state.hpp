// A block's sections, each decoded and checked when it is first needed.
#pragma once

#include <functional>
#include <optional>

#include "blocks/layout.hpp"
#include "blocks/text_tables.hpp"
#include "h1fmt/matrix_reader.hpp"
#include "rows/row_codec.hpp"
#include "tiles/chooser.hpp"
#include "tiles/stripe_decoder.hpp"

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
    /// In the FRMT table, the first row of each record and of the end.
    std::vector<uint32_t> first_row;
  };

  struct Stripe {
    StripeShape shape;
    /// Its first record, and the place of its STRP section.
    size_t first = 0, place = 0;
  };

  /// `types` names the block's sections in file order.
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
  const Texts& alleles() { return alleles_ ? *alleles_ : load_alleles(); }
  const Texts& ids() { return ids_ ? *ids_ : load_ids(); }
  Keyed& info() { return info_ ? *info_ : load_info(); }
  Keyed& format() { return format_ ? *format_ : load_format(); }
  void read_calls(size_t record, Genotypes& calls) { read_calls(rows_, record, calls); }

  void choose(const Choice& choice);
  /// The calls of at least the chosen samples, and with `for_tiles` of all that share their tiles.
  /// Reading tiles takes every record's in turn, so it has a decoder that nothing else moves.
  void read_chosen_calls(size_t record, bool for_tiles, Genotypes& calls);
  const std::vector<Stripe>& stripes();
  const Stripe& stripe_of(size_t record);
  StripeSections sections_of(const Stripe& stripe) const;
  /// Gives a record that has its FORMAT its calls and its sample fields, as chosen.
  void read_tiles(size_t number, Record& record);

  const BlockSummary summary;
  const size_t samples;
  const Limits limits;
  std::shared_ptr<const Chooser> chooser = std::make_shared<Chooser>(Choice(), samples);

 private:
  void load(Part part, const std::function<void(std::string)>& parse);
  const Sites& load_sites();
  void check_sites(Sites& loaded) const;
  const Counts& load_counts();
  const Texts& load_alleles();
  const Texts& load_ids();
  Keyed& load_info();
  Keyed& load_format();
  Rows load_rows(std::vector<uint32_t> some);
  std::vector<uint32_t> samples_to_follow(bool for_tiles);
  void read_calls(std::optional<Rows>& rows, size_t record, Genotypes& calls);
  void decode_calls(Rows& rows, size_t record, Genotypes& calls);

  /// Shared with the tasks that read tiles.
  std::shared_ptr<const Loader> loader_;
  size_t head_place_ = 0;
  /// The places of the STRP sections.
  std::vector<size_t> stripe_places_;
  std::array<size_t, kPartCount> places_{};
  uint8_t parts_ = 0;
  std::optional<BlockHead> head_;
  std::optional<Sites> sites_;
  std::optional<Counts> counts_;
  std::optional<Rows> rows_, chosen_rows_, tile_rows_;
  std::optional<std::vector<Stripe>> stripes_;
  std::unique_ptr<StripeDecoder> open_stripe_;
  size_t open_first_ = 0;
  std::optional<Texts> alleles_, ids_;
  std::unique_ptr<Keyed> info_, format_;
};

}  // namespace h1fmt
