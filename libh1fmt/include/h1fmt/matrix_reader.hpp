// Reads the matrix of an .h1m file, or of an .h2p file that was made from one.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/container.hpp"
#include "h1fmt/matrix_writer.hpp"
#include "h1fmt/record.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

/// What `Block::record` fills in beyond the place, the alleles and their types.
struct RecordParts {
  bool id = true;
  bool genotypes = true;
  bool site_text = true;    ///< QUAL, FILTER, INFO and the line end.
  bool sample_text = true;  ///< FORMAT and the samples' other fields.
  /// Gives those fields in `Record::fields` and not as text, if the block has them in tiles.
  bool planes = false;
};

/// Hands over records in order, a few at a time. Run it once, on any thread.
using RecordTask = std::function<void(const std::function<void(std::vector<Record>)>&)>;

/// Where a block has the samples' fields other than GT.
enum class FieldLayout : uint8_t { kNone, kTable, kTiles };

/// The stored bytes of one column.
struct ColumnSize {
  std::string section, column;
  uint64_t bytes = 0;
};

/// A run of records, numbered from 0. Each section is read when it is first needed, so a question
/// costs only the columns that it touches. One thread at a time may use a block.
class Block {
 public:
  /// From sections held in memory.
  Block(const EncodedBlock& block, size_t samples, const Limits& limits = {});
  Block(Block&&) noexcept;
  Block& operator=(Block&&) noexcept;
  ~Block();

  size_t size() const;
  size_t samples() const;
  FieldLayout field_layout() const;
  const BlockSummary& summary() const;
  /// `text_hash` of the records as they were written; 0 if there is none.
  uint64_t text_hash();

  const std::string& contig(size_t record);
  uint64_t position(size_t record);
  uint64_t span(size_t record);
  std::string_view id(size_t record);
  std::string_view ref(size_t record);
  std::string_view alt(size_t record);

  // These decode no row. `allele` counts the ALT alleles from 0.
  uint32_t alleles(size_t record);
  uint32_t ploidy(size_t record);
  AlleleType type(size_t record, uint32_t allele);
  uint32_t carrier_count(size_t record, uint32_t allele);
  /// The haplotypes that are neither missing nor absent: AN.
  uint32_t called_count(size_t record);
  /// The slots of samples whose ploidy is less than the record's.
  uint32_t absent_count(size_t record);

  /// In the direct profile any record costs O(k). In the others, ask in ascending order: going
  /// back decodes the block's rows again from its start.
  Genotypes genotypes(size_t record);
  Record record(size_t record, const RecordParts& parts = {});
  /// The same in place: with one `Record` for record after record, next to nothing is allocated.
  /// It gets no `Record::origin`, which takes time and serves only an editor.
  void read(size_t record, Record& into, const RecordParts& parts = {});
  /// Throws if all the records' rows together would be over the limit on a section's bytes.
  void check_size();
  /// All of them, after `check_size`. A block with tiles may have gigabytes of sample text: there,
  /// ask for one record after another, which takes little memory.
  std::vector<Record> records(const RecordParts& parts = {});

  /// Holds for `record`, `read`, `records` and `read_later` from now on, and for nothing else.
  void choose(const Choice& choice);
  /// The first record after this one's stripe of tiles; `size()` if the block has no tiles.
  size_t stripe_end(size_t record);
  /// Reads ascending records of one stripe, but leaves their tiles to the task, which may outlive
  /// the block. They have no `Record::origin` either.
  RecordTask read_later(std::span<const uint32_t> records, const RecordParts& parts = {});

  std::vector<ColumnSize> column_sizes();

  struct [[gnu::visibility("hidden")]] State;
  explicit Block(std::unique_ptr<State> state);

 private:
  std::unique_ptr<State> state_;
};

/// Compares the hashes of a block's lines with the block's text hash, which must not be 0.
/// spec/vcf.md, "Hashes", says who has to.
class TextCheck {
 public:
  TextCheck(Block& block, std::string file);

  /// Takes the `text_hash` of the records from `first` on: each record's once, in any order and on
  /// any thread. The call that completes the block throws if they do not match.
  void add(size_t first, std::span<const Record> records);

 private:
  uint64_t expected_;
  std::string place_, file_, hashes_;
  std::atomic<size_t> left_;
};

/// Random access. Safe to use from several threads, each with blocks of its own.
class MatrixReader {
 public:
  explicit MatrixReader(const std::string& path, const Limits& limits = {});
  explicit MatrixReader(Container container);
  static bool holds_matrix(const Container& container);

  const Container& container() const { return container_; }
  const std::vector<std::string>& samples() const { return samples_; }
  /// Decodes the header's text, which `samples` does not need.
  MatrixHeader header() const;
  const std::vector<BlockSummary>& index() const { return index_; }
  Block block(size_t number) const;
  /// The block's sections with their checksums verified, to copy without decoding them.
  EncodedBlock encoded_block(size_t number) const;

 private:
  friend class MatrixWriter;

  Container container_;
  std::vector<std::string> samples_;
  std::vector<BlockSummary> index_;
  std::vector<std::vector<const SectionEntry*>> sections_;
};

/// Sequential access to a stream that cannot seek.
class MatrixStream {
 public:
  explicit MatrixStream(std::istream& stream, const Limits& limits = {});
  const MatrixHeader& header() const { return header_; }
  /// Nothing at the end. A stream that was cut short throws instead.
  std::optional<Block> next();

 private:
  SectionStream stream_;
  Limits limits_;
  MatrixHeader header_;
  std::optional<Section> ahead_;
  std::vector<BlockSummary> seen_;
  bool has_index_ = false;
};

/// What `recover_matrix` could not save.
struct MatrixLoss {
  uint64_t blocks_saved = 0, records_saved = 0;
  bool header_text = false;
  /// The blocks that the index, or their own first section, tells of.
  std::vector<BlockSummary> blocks;
  /// Without the index, blocks may be gone that nothing tells of.
  bool index = false;
  /// The last range of the last block saved.
  std::optional<ContigRange> last_saved;

  bool complete() const { return !header_text && blocks.empty() && !index; }
};

/// Writes the whole blocks of a damaged file as an .h1m. Throws if the sample names are lost.
/// A block is also left out if `check` throws *corrupt* for it.
MatrixLoss recover_matrix(const Salvage& salvage, Sink& sink, const Limits& limits = {},
                          const std::function<void(Block&, size_t samples)>& check = nullptr);

}  // namespace h1fmt
#pragma GCC visibility pop
