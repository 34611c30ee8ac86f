// Records to and from the library's blocks, which the workers encode and decode.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "h1fmt/block_cutter.hpp"
#include "h1fmt/io/context.hpp"
#include "matrix/records.hpp"
#include "vcf/vcf_line.hpp"

namespace h1fmt::io {
namespace {

/// Decodes each block again as it is written.
class Verifier {
 public:
  explicit Verifier(size_t samples) : samples_(samples) {}

  void add(const EncodedBlock& part) {
    whole_.sections.insert(whole_.sections.end(), part.sections.begin(), part.sections.end());
    if (part.summary.records == 0) return;
    whole_.summary = part.summary;
    Block block(std::exchange(whole_, {}), samples_);
    try {
      check_text(block);
    } catch (const Error& error) {
      if (error.rule() != "text-hash") throw;
      const ContigRange& range = part.summary.ranges[0];
      invalid(fmt::format("--verify: the block at {}:{} does not give its text back", range.contig,
                          range.first));
    }
  }

 private:
  size_t samples_;
  EncodedBlock whole_;
};

}  // namespace

RecordSource edited(RecordSource source, Edit edit) {
  if (edit.changes_nothing()) return source;
  edit.apply(source.header);
  auto play = [inner = std::move(source.play), edit = std::move(edit)](const TakeBatch& take) {
    inner([&](Batch batch) {
      for (Record& record : batch.records) edit.apply(record);
      take({std::move(batch.records)});
    });
  };
  return {.header = std::move(source.header),
          .play = std::move(play),
          .keys = std::move(source.keys),
          .plays_once = source.plays_once};
}

RecordSource from_records(MatrixHeader header,
                          std::function<void(const std::function<void(Record)>&)> run) {
  return {std::move(header), [run = std::move(run)](const TakeBatch& take) {
            BlockBuilder builder(Profile::kCompact);
            run([&](Record record) {
              if (builder.add(std::move(record))) take({builder.take()});
            });
            take({builder.take()});
          }};
}

void write_matrix(const RecordSource& source, MatrixWriter& writer, Workers& workers, bool verify) {
  const size_t samples = writer.samples();
  Verifier verifier(samples);
  OrderedJobs<EncodedBlock> encoding(
      workers,
      [&](const EncodedBlock& block) {
        if (verify) verifier.add(block);
        writer.add_block(block);
      },
      jobs_ahead(samples, 1));
  BlockCutter cutter(samples, writer.profile(),
                     [&](BlockCutter::Job job) { encoding.submit(std::move(job)); });
  const auto cut = [&](Batch batch) {
    for (Record& record : batch.records) cutter.add(std::move(record));
  };
  OrderedJobs<Batch> hashing(workers, cut, jobs_ahead(samples, 2));
  play_for(Use::kHashing, source, workers, [&](Batch batch) {
    if (batch.is_unchecked ||
        (!batch.check && std::ranges::all_of(batch.records, &Record::text_hash))) {
      hashing.finish();
      return cut(std::move(batch));
    }
    hashing.submit([samples, held = std::move(batch)]() mutable {
      hash_records(held.records, samples);
      held.check_text_hash();
      return std::move(held);
    });
  });
  hashing.finish();
  cutter.flush();
  encoding.finish();
}

MatrixReader spool(const RecordSource& source, Workers& workers, std::string name) {
  Scratch scratch;
  MatrixWriter writer(scratch, source.header, Profile::kDirect);
  write_matrix(source, writer, workers);
  writer.finish();
  return MatrixReader(Container(scratch.into_source(std::move(name))));
}

}  // namespace h1fmt::io
