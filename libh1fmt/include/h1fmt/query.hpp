// Questions to a matrix. Each reads only the blocks and the columns that it needs.
#pragma once

#include <array>
#include <functional>
#include <list>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "h1fmt/matrix_reader.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

/// One-based and inclusive.
struct Region {
  std::string contig;
  uint64_t first = 0;
  uint64_t last = UINT64_MAX;
};

class RegionSet {
 public:
  /// Everything.
  RegionSet() = default;
  explicit RegionSet(std::vector<Region> regions);

  bool is_everything() const { return is_everything_; }
  bool overlaps(std::string_view contig, uint64_t first, uint64_t last) const;
  bool overlaps(const BlockSummary& block) const;
  bool overlaps(Block& block, size_t record) const;

 private:
  bool is_everything_ = true;
  /// By contig: the first and last positions of disjoint stretches, in order.
  std::map<std::string, std::vector<std::pair<uint64_t, uint64_t>>, std::less<>> stretches_;
};

/// Visits, in file order, each record whose span overlaps one of the regions.
void for_each_record(const MatrixReader& reader, const RegionSet& regions,
                     const std::function<void(Block&, size_t record)>& visit);

/// Conditions on an allele that its block answers without decoding a row.
struct AlleleCriteria {
  /// Inclusive. An allele with no called haplotype has no frequency, and fails either bound.
  std::optional<double> min_af, max_af;
  std::optional<AlleleType> type;

  bool accepts(AlleleType allele_type, uint64_t carriers, uint64_t called) const;
  bool accepts(Block& block, size_t record, uint32_t allele) const;
};

/// Where an allele's row is.
struct AlleleHit {
  size_t block = 0, record = 0;
  uint32_t allele = 0;

  friend std::strong_ordering operator<=>(const AlleleHit&, const AlleleHit&) = default;
};

/// Finds alleles by name and reads their rows, keeping the last few blocks that it has opened.
class AlleleFinder {
 public:
  /// Keeps a copy of the reader, which shares its file.
  explicit AlleleFinder(MatrixReader reader) : reader_(std::move(reader)) {}

  const MatrixReader& reader() const { return reader_; }
  /// For each name, its rows in file order; none if there is no such allele. A name is
  /// CHROM:POS:REF:ALT, in either case and with any bases around it; or else an ID, which names
  /// the allele that it spells, or else all of its record's; or else another usual spelling, such
  /// as 1-5-T-A, chr1_5_T_A or chr1:5T>A. The order of the names does not change the cost.
  std::vector<std::vector<AlleleHit>> find(std::span<const std::string> names);
  /// For hits in file order: of each, the first among them that is the same allele (alleles.hpp).
  std::vector<AlleleHit> first_of_same(std::span<const AlleleHit> hits);
  /// The name in the file that is most like one that is not; empty if there is none.
  std::string suggest(std::string_view name);
  /// Valid until the next call.
  Block& block(size_t number);
  /// The calls of the allele's record, valid until the next call. Ask in file order.
  const Genotypes& genotypes(const AlleleHit& hit);

 private:
  MatrixReader reader_;
  /// By number, the last used first.
  std::list<std::pair<size_t, Block>> open_;
  /// The block and the record of `last_calls_`.
  std::optional<std::pair<size_t, size_t>> last_record_;
  Genotypes last_calls_;
};

/// The haplotypes, `sample * ploidy + slot`, that carry any of some alleles.
struct Carriers {
  uint32_t ploidy = 0;
  Row haplotypes;

  /// Adds those of one more allele. To fill several of these in one pass, go by the hits' order.
  void add(AlleleFinder& finder, const AlleleHit& hit);
  void add(const Carriers& more);
};
Carriers carriers_of(AlleleFinder& finder, std::span<const AlleleHit> hits);

/// Finds the samples of whom it is not known whether two alleles lie on one haplotype: they are
/// heterozygous in two records, and those calls are not all phased and in one phase set.
class PhaseDoubts {
 public:
  explicit PhaseDoubts(size_t samples) : states_(samples) {}

  /// Takes the samples that have some of their slots in `carriers`, but not all. Give each record
  /// once. This reads the record's phase sets, if it has any.
  void add_carriers(Block& block, size_t record, const Genotypes& calls, const Row& carriers);
  /// One such call. `record` is any number that tells records apart, and not 0.
  void add(uint32_t sample, uint64_t record, const Genotypes& calls, uint64_t phase_set);
  Row doubtful() const;

 private:
  struct State {
    /// Those of the sample's first call.
    uint64_t record = 0, phase_set = 0;
    bool has_two = false, is_loose = false;
  };
  std::vector<State> states_;
  uint64_t records_ = 0;
};

struct FilterQuery {
  /// Each entry is what `AlleleFinder::find` gave for one name.
  std::vector<std::vector<AlleleHit>> all, any, none;
  /// Whether a sample may have the alleles on different haplotypes.
  bool by_sample = false;
};

struct FilterAnswer {
  /// By sample, the ploidy is 1 and the row's members are samples.
  Carriers matches;
  /// The samples whose answer hangs on the order of an unphased call, or of calls in different
  /// phase sets.
  Row doubtful;
  /// How many of the query's names were looked at before the answer was known.
  size_t names_read = 0;
  /// One allele of each record asked about that has no GT. Nobody counts as carrying or lacking it.
  std::vector<AlleleHit> without_genotypes = {};
};

/// Works from the rarest allele on, and stops once nothing is left. Only a called haplotype counts
/// as lacking an allele. It decodes no block's rows twice.
FilterAnswer filter(AlleleFinder& finder, const FilterQuery& query);

/// Counts alleles among some of the samples.
class SampleGroup {
 public:
  SampleGroup(std::vector<uint32_t> members, size_t samples);
  uint32_t carrier_count(const Genotypes& genotypes, uint32_t allele);
  uint32_t called_count(const Genotypes& genotypes);
  /// The members' columns at this ploidy.
  const Row& columns(uint32_t ploidy);

 private:
  std::vector<uint32_t> members_;
  size_t samples_;
  std::map<uint32_t, Row> columns_;
};

/// The paper's table of storage cost by class of variant.
struct MatrixStats {
  struct Class {
    uint64_t sites = 0, rows = 0, sparse_rows = 0, dense_rows = 0, bitmap_bits = 0, hybrid_bits = 0;
    uint64_t at_most_two_carriers = 0, under_ten_percent = 0;
  };
  /// The slots that some record has a call in.
  uint64_t haplotypes = 0;
  Class small, structural;

  /// k* = H / log2 H.
  double break_even() const;
};
MatrixStats matrix_stats(const MatrixReader& reader);

/// The candidate that is most like `name`, such as `chr7` for `7`; empty if there are none.
std::string nearest_name(std::string_view name, std::span<const std::string> candidates);

}  // namespace h1fmt
#pragma GCC visibility pop
