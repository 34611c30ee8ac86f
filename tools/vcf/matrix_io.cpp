// Records to and from the library's blocks, which the workers encode and decode.
#include <fmt/core.h>

#include "io/report.hpp"
#include "vcf/records.hpp"
#include "vcf/vcf_line.hpp"

namespace h1 {
namespace {

Batch read_batch(const h1fmt::MatrixReader& reader, size_t number, const h1fmt::RegionSet& regions,
                 const h1fmt::Edit& edit) {
  h1fmt::Block block = reader.block(number);
  Batch batch{.file = reader.container().source().name()};
  if (regions.is_everything() && edit.changes_nothing()) {
    batch.records = block.records();
  } else {
    block.check_size();
    for (size_t record = 0; record < block.size(); ++record) {
      if (!regions.overlaps(block, record)) continue;
      if (regions.is_everything()) batch.records.reserve(block.size());
      edit.apply(batch.records.emplace_back(block.record(record, edit.parts())));
    }
  }
  if (batch.records.size() == block.size() && edit.changes_nothing()) {
    batch.text_hash = block.text_hash();
  }
  return batch;
}

void verify_block(const h1fmt::EncodedBlock& encoded, size_t samples, uint64_t text_hash) {
  std::vector<h1fmt::Record> back = h1fmt::Block(encoded, samples).records();
  hash_records(back, samples);
  if (h1fmt::text_hash(back) == text_hash) return;
  const h1fmt::ContigRange& range = encoded.summary.ranges[0];
  h1fmt::invalid(fmt::format("--verify: the block at {}:{} does not give its text back",
                             range.contig, range.first));
}

}  // namespace

void Batch::check_text_hash() const {
  if (text_hash == 0 || text_hash == h1fmt::text_hash(records)) return;
  h1fmt::Error error(h1fmt::ErrorKind::kCorrupt,
                     fmt::format("the text of the block at {}:{} does not match its hash",
                                 records[0].contig, records[0].position),
                     "text-hash");
  error.name_file(file);
  throw h1fmt::Error(error);
}

RecordSource read_matrix(const h1fmt::MatrixReader& reader, Workers& workers,
                         h1fmt::RegionSet regions, h1fmt::Edit edit) {
  h1fmt::MatrixHeader header = h1fmt::with_vcf_text(reader.header(), reader.index());
  edit.apply(header);
  auto play = [reader, &workers, regions = std::move(regions),
               edit = std::move(edit)](const TakeBatch& take) {
    Progress progress("reading " + reader.container().source().name(), reader.index().size());
    OrderedJobs<Batch> jobs(workers, take);
    for (size_t number = 0; number < reader.index().size(); ++number) {
      if (!regions.overlaps(reader.index()[number])) continue;
      jobs.submit([&, number] { return read_batch(reader, number, regions, edit); });
      progress.update(number + 1);
    }
    jobs.finish();
  };
  return {std::move(header), std::move(play)};
}

RecordSource edited(RecordSource source, h1fmt::Edit edit) {
  if (edit.changes_nothing()) return source;
  edit.apply(source.header);
  auto play = [inner = std::move(source.play), edit = std::move(edit)](const TakeBatch& take) {
    inner([&](Batch batch) {
      for (h1fmt::Record& record : batch.records) edit.apply(record);
      take({std::move(batch.records)});
    });
  };
  return {std::move(source.header), std::move(play)};
}

RecordSource from_records(h1fmt::MatrixHeader header,
                          std::function<void(const std::function<void(h1fmt::Record)>&)> run) {
  return {std::move(header), [run = std::move(run)](const TakeBatch& take) {
            h1fmt::BlockBuilder builder(h1fmt::Profile::kCompact);
            run([&](h1fmt::Record record) {
              if (builder.add(std::move(record))) take({builder.take()});
            });
            take({builder.take()});
          }};
}

void write_matrix(const RecordSource& source, h1fmt::MatrixWriter& writer, Workers& workers,
                  bool verify) {
  const size_t samples = writer.samples();
  const h1fmt::Profile profile = writer.profile();
  OrderedJobs<h1fmt::EncodedBlock> jobs(
      workers, [&](const h1fmt::EncodedBlock& block) { writer.add_block(block); });
  h1fmt::BlockBuilder builder(profile);
  const auto submit = [&] {
    jobs.submit([=, records = builder.take()]() mutable {
      hash_records(records, samples);
      const uint64_t text_hash = h1fmt::text_hash(records);
      h1fmt::EncodedBlock block = h1fmt::encode_block(std::move(records), samples, profile);
      if (verify) verify_block(block, samples, text_hash);
      return block;
    });
  };
  source.play([&](Batch batch) {
    if (batch.text_hash != 0) hash_records(batch.records, samples);
    batch.check_text_hash();
    for (h1fmt::Record& record : batch.records) {
      if (builder.add(std::move(record))) submit();
    }
  });
  if (!builder.empty()) submit();
  jobs.finish();
}

h1fmt::MatrixReader spool(const RecordSource& source, Workers& workers, std::string name) {
  Scratch scratch;
  h1fmt::MatrixWriter writer(scratch, source.header, h1fmt::Profile::kDirect);
  write_matrix(source, writer, workers);
  writer.finish();
  return h1fmt::MatrixReader(h1fmt::Container(scratch.into_source(std::move(name))));
}

}  // namespace h1
