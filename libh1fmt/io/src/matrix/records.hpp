// A matrix on its way from one file to another.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "h1fmt/edit.hpp"
#include "h1fmt/selection.hpp"
#include "h1fmt/used_keys.hpp"
#include "streams/input.hpp"
#include "streams/output.hpp"
#include "streams/workers.hpp"

namespace h1fmt::io {

struct Batch {
  std::vector<Record> records;
  /// Set if the records are unchanged, and part of a block that is read whole and has a hash.
  /// Whoever prints or hashes them must tell it. They start at the block's record `first`.
  std::shared_ptr<TextCheck> check;
  size_t first = 0;
  /// The records come from a block whose hash was left unchecked, and so must get no new one.
  bool is_unchecked = false;

  /// Call once the records have their hashes, on any thread. The block's last call may throw.
  void check_text_hash() const;
};
/// A taker may keep the records. If it leaves them, their memory serves the next batch.
using TakeBatch = std::function<void(Batch&&)>;
/// Hands over some batches in order. Run it once, on any thread.
using BatchTask = std::function<void(const TakeBatch&)>;

using TakeTask = std::function<void(BatchTask)>;

/// What records are wanted for.
enum class Use : uint8_t {
  kText,     ///< The samples' fields are text.
  kPlanes,   ///< They may be in `Record::fields`.
  kHashing,  ///< As text, for a writer that hashes the records anew, and so needs the old checked.
  kSites,    ///< The caller looks at neither the calls nor the samples' fields.
};

struct RecordSource {
  MatrixHeader header;
  /// Hands over all the records in order.
  std::function<void(const TakeBatch&)> play;
  /// If set, the records use no names but these and those that the header declares.
  std::function<UsedKeys()> keys;
  /// Set by a stored matrix, which decodes only what a use needs, and leaves that to the tasks.
  std::function<void(Use, const TakeTask&)> share_out;
  /// As a pipe does.
  bool plays_once = false;
};

/// How many jobs may wait for each thread. With very many samples, one record is megabytes and a
/// stripe hundreds, so the queues that parse and encode each get half of the threads.
constexpr double jobs_ahead(size_t samples, double usual) {
  return samples > 100'000 ? 0.5 : usual;
}

/// As `source.play`, but no more is decoded than the use needs.
void play_for(Use use, const RecordSource& source, Workers& workers, const TakeBatch& take);

/// The records in order as tasks for the workers, each of a stripe or of a few megabytes of VCF.
/// Their records may have `Record::fields`.
void for_each_task(const RecordSource& source, const Workers& workers, const TakeTask& take);

/// Decodes all of the block, a few records at a time, and throws unless its text has its hash.
/// `inspect` may then have each record.
void check_text(Block& block, const std::string& file = {},
                const std::function<void(Record&)>& inspect = nullptr);

/// VCF or BCF. The header is read at once. Both arguments must outlive the source.
RecordSource read_variants(Input& input, Workers& workers);
/// The selected records, changed by `edit`, which must have the selection's samples. If the blocks'
/// hashes `are_checked` already, they are not checked again.
RecordSource read_matrix(const MatrixReader& reader, Workers& workers,
                         const Selection& selection = {}, Edit edit = {{}, 0},
                         bool are_checked = false);

RecordSource edited(RecordSource source, Edit edit);
/// From a function that hands over one record at a time.
RecordSource from_records(MatrixHeader header,
                          std::function<void(const std::function<void(Record)>&)> run);

/// Adds the records to a writer made with the source's header; the caller finishes it. With
/// `verify`, each block is decoded again and its text compared with the input's.
void write_matrix(const RecordSource& source, MatrixWriter& writer, Workers& workers,
                  bool verify = false);
/// Writes the source to a temporary .h1m, for a caller that needs random access.
MatrixReader spool(const RecordSource& source, Workers& workers, std::string name);

void write_vcf(const RecordSource& source, Sink& sink, Workers& workers, bool with_header = true);

}  // namespace h1fmt::io
