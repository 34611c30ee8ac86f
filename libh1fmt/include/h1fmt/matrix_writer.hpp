// Writes .h1m files in one pass, holding one block at a time.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "h1fmt/container.hpp"
#include "h1fmt/record.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

/// The stretch of a contig that a block's records cover; one-based and inclusive.
struct ContigRange {
  std::string contig;
  uint64_t first = 0;
  uint64_t last = 0;

  bool operator==(const ContigRange&) const = default;
};

/// What the index knows of a block.
struct BlockSummary {
  uint64_t records = 0;
  uint64_t alleles = 0;
  std::vector<ContigRange> ranges;

  bool operator==(const BlockSummary&) const = default;
};

/// A block as it is stored. It depends on nothing else in its file but the number of samples.
struct EncodedBlock {
  BlockSummary summary;
  std::vector<Section> sections;
  /// That number, where it is known.
  std::optional<size_t> samples;
};

/// Collects records until they fill a block, in rows or in bytes.
class BlockBuilder {
 public:
  explicit BlockBuilder(Profile profile) : profile_(profile) {}
  /// Returns whether the block is now full.
  bool add(Record&& record);
  bool empty() const { return records_.empty(); }
  /// Valid until the next `add` or `take`.
  std::span<Record> records() { return records_; }
  std::vector<Record> take();

 private:
  Profile profile_;
  std::vector<Record> records_;
  size_t rows_ = 0, row_bytes_ = 0, text_bytes_ = 0;
};

/// Blocks are independent: call this from as many threads as you like.
EncodedBlock encode_block(std::vector<Record> records, size_t samples, Profile profile);

class BlockCutter;
class MatrixReader;

class MatrixWriter {
 public:
  MatrixWriter(Sink& sink, const MatrixHeader& header, Profile profile = Profile::kCompact);
  /// Adds the matrix to a container that the caller finishes, as for an .h2p file.
  MatrixWriter(ContainerWriter& container, const MatrixHeader& header, Profile profile);
  MatrixWriter(const MatrixWriter&) = delete;
  MatrixWriter& operator=(const MatrixWriter&) = delete;
  ~MatrixWriter();

  Profile profile() const { return profile_; }
  size_t samples() const { return samples_; }

  void add(Record record);
  /// A block from `encode_block` or a `BlockCutter`, or from another file with as many samples.
  void add_block(const EncodedBlock& block);
  /// As `add_block(reader.encoded_block(number))`, but it holds one section at a time.
  void copy_block(const MatrixReader& reader, size_t number);
  /// Ends the block that `add` is filling.
  void flush();
  /// Without this the file is truncated. A second call does nothing.
  void finish();

 private:
  void start(const MatrixHeader& header);
  void check_open(std::optional<size_t> samples = {}) const;
  void write(const EncodedBlock& block);

  std::optional<ContainerWriter> own_container_;
  ContainerWriter& container_;
  Profile profile_;
  size_t samples_;
  std::unique_ptr<BlockCutter> cutter_;
  std::vector<BlockSummary> index_;
  bool awaits_block_ = false, is_finished_ = false;
};

}  // namespace h1fmt
#pragma GCC visibility pop
