// A matrix on its way from one file to another.
#pragma once

#include <functional>
#include <vector>

#include "h1fmt/edit.hpp"
#include "h1fmt/query.hpp"
#include "h1fmt/used_keys.hpp"
#include "streams/input.hpp"
#include "streams/output.hpp"
#include "streams/workers.hpp"

namespace h1fmt::io {

struct Batch {
  std::vector<Record> records;
  /// If the records are a whole block, unchanged: what their text has to hash to. Else 0.
  uint64_t text_hash = 0;
  /// For the message if it does not.
  std::string file;

  /// Call once the records have their hashes.
  void check_text_hash() const;
};
using TakeBatch = std::function<void(Batch)>;

struct RecordSource {
  MatrixHeader header;
  /// Hands over all the records in order. A source made from an `Input` plays only once.
  std::function<void(const TakeBatch&)> play;
  /// If set, the records use no names but these and those that the header declares. A source that
  /// lists any can be played again.
  std::function<UsedKeys()> keys;
};

/// VCF or BCF. The header is read at once. Both arguments must outlive the source.
RecordSource read_variants(Input& input, Workers& workers);
/// The records that overlap `regions`, changed by `edit`.
RecordSource read_matrix(const MatrixReader& reader, Workers& workers, RegionSet regions = {},
                         Edit edit = {{}, 0});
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
