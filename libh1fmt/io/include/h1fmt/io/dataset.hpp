// A file as arrays: sites, genotypes, fields and sparse rows, for any regions and samples.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/dense.hpp"
#include "h1fmt/graph.hpp"
#include "h1fmt/io/convert.hpp"
#include "h1fmt/io/file.hpp"
#include "h1fmt/used_keys.hpp"

#pragma GCC visibility push(default)
namespace h1fmt::io {

/// It narrows what the dataset was opened with, and leaves AC and AN as the dataset has them.
struct Query {
  RegionChoice regions;
  /// Names, each once, in the order wanted; all samples if unset.
  std::optional<std::vector<std::string>> samples;
  /// Only this block of the file.
  std::optional<size_t> block;
  /// The arrays get at least this many slots for each sample.
  uint32_t ploidy = 0;
};

struct Shape {
  size_t records = 0, samples = 0;
  /// The ALT alleles of all the records: the rows of the paper's matrix.
  size_t rows = 0;
  /// The longest call, and the most alleles of a record, REF among them.
  uint32_t ploidy = 0, alleles = 0;
};

/// One entry in each for each record.
struct Sites {
  StringList contigs, ids, refs;
  StringList alts;  ///< Joined by commas.
  std::vector<uint64_t> positions;
};

/// Row i has the haplotypes `columns[starts[i]]` up to `columns[starts[i + 1]]`, each numbered
/// `sample * ploidy + slot`.
struct SparseRows {
  std::vector<uint64_t> starts = {0};
  std::vector<uint32_t> columns;
};

/// QUAL, FILTER, or a key of INFO or FORMAT, as the header declares it.
struct FieldInfo {
  enum Place { kQual, kFilter, kInfo, kFormat };
  enum Type { kInteger, kFloat, kFlag, kText };

  std::string key;
  Place place = kInfo;
  /// Text if the key is neither declared nor reserved.
  Type type = kText;
  bool is_list = false;
  /// The values in each cell, as far as the declaration tells; at least 1.
  size_t width = 1;
  /// As in `Declaration`.
  std::string number = "1";
};

/// Some records and samples of a file. It keeps the file open, and owns all that it returns by
/// reference. Arrays are the caller's, of just the size stated, with the last axis varying fastest.
/// Safe to use from several threads.
class Slice {
 public:
  const Shape& shape() const { return shape_; }
  std::vector<std::string> samples() const;

  /// A piece is the slice's part of one block, and keeps the slice's ploidy and alleles.
  size_t pieces() const { return pieces_.size(); }
  Slice piece(size_t number) const;
  /// Which block of the file a piece comes from.
  size_t block_of(size_t piece) const;

  Sites sites(const Context& context = current_context()) const;

  // As DenseCalls gives them. `Integer` is int8_t, int16_t or int32_t.
  /// Records × samples × ploidy.
  template <class Integer>
  void genotypes(std::span<Integer> out, const Context& context = current_context()) const;
  /// Records × samples.
  template <class Integer>
  void dosages(std::span<Integer> out, const Context& context = current_context()) const;
  void phases(std::span<uint8_t> out, const Context& context = current_context()) const;
  SparseRows rows(const Context& context = current_context()) const;
  /// Whether the genotypes have a kAbsentEntry. It decodes the records that are not all called.
  bool has_mixed_ploidy(const Context& context = current_context()) const;

  /// The names that the records use, and others of their blocks.
  const UsedKeys& keys(const Context& context = current_context()) const;

  /// `name` is QUAL, FILTER, INFO/KEY, FORMAT/KEY, or KEY, which is FORMAT's where both have it.
  FieldInfo field(std::string_view name, const Context& context = current_context()) const;
  /// A cell for each record, and for FORMAT each sample, of `width` numbers. `Number` is int32_t,
  /// float or double: a missing value is kMissingEntry or NaN, and a place past the end of a list
  /// kAbsentEntry or a NaN whose payload is 2. A flag is 1 or 0. Returns the longest list; if that
  /// is above `width`, its last values were left out.
  template <class Number>
  size_t numbers(const FieldInfo& field, size_t width, std::span<Number> out,
                 const Context& context = current_context()) const;
  /// The same, but returns the field as wide as its lists, and of the type that its values need, as
  /// BCF output would declare it. Where either has changed, read again.
  template <class Number>
  FieldInfo fit(FieldInfo field, size_t width, std::span<Number> out,
                const Context& context = current_context()) const;
  /// The same cells as they are written; `.` where there is none.
  StringList texts(const FieldInfo& field, const Context& context = current_context()) const;

  struct [[gnu::visibility("hidden")]] Origin;
  struct [[gnu::visibility("hidden")]] Piece;

 private:
  friend class Dataset;
  Slice() = default;

  template <class Work, class Take>
  void for_each_piece(const Context& context, Work work, Take take) const;
  template <class Number>
  size_t read_numbers(const FieldInfo& field, size_t width, std::span<Number> out,
                      FieldInfo::Type* widened, const Context& context) const;
  template <class Entry, class Fill>
  void fill_calls(std::span<Entry> out, size_t per_sample, const Context& context, Fill fill) const;

  std::shared_ptr<const Origin> origin_;
  std::vector<std::shared_ptr<const Piece>> pieces_;
  Shape shape_;
};

/// A file that is open for questions. Safe to use from several threads.
class Dataset {
 public:
  /// Any file that `File` opens; a graph's bubbles are found when they are first needed.
  /// With 0 `threads` it takes one for each core, at most 4.
  explicit Dataset(const std::string& path, const BubbleChoice& bubbles = {}, unsigned threads = 1,
                   const Context& context = current_context());
  /// Shows what `convert` would write with the options that choose records, samples and fields.
  /// `graph.reference` is the default of `sequence`. Options for an output are refused.
  Dataset(const std::string& path, const ConvertOptions& options, const Context& context);

  /// Both live as long as this object. The reader may have more than what is chosen.
  const MatrixReader& reader(const Context& context = current_context()) const;
  const std::vector<std::string>& samples(const Context& context = current_context()) const;
  MatrixHeader header(const Context& context = current_context()) const;
  /// A checksum of what the file held when it was opened.
  uint64_t fingerprint() const;

  /// Reads the positions in the blocks that the regions meet, and what the site filters need.
  Slice select(const Query& query = {}, const Context& context = current_context()) const;

  /// The haplotypes, as in `S1#2`, that carry an allele: an ID, or CHROM:POS:REF:ALT.
  std::vector<std::string> carriers(const std::string& allele,
                                    const Context& context = current_context()) const;

  // As in haplotypes.hpp, for a name that fits just one path. Either the dataset or the call may
  // have regions.
  std::vector<std::string> paths(const Context& context = current_context()) const;
  /// Each is a segment's name with `+` or `-` after it.
  std::vector<std::string> steps(const std::string& name, const RegionChoice& regions = {},
                                 const Context& context = current_context()) const;
  /// `reference` is the FASTA file of a matrix.
  std::string sequence(const std::string& name, const RegionChoice& regions = {},
                       const std::string& reference = {},
                       const Context& context = current_context()) const;

 private:
  struct [[gnu::visibility("hidden")]] State;
  std::shared_ptr<State> state_;
};

}  // namespace h1fmt::io
#pragma GCC visibility pop
