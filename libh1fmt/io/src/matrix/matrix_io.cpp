// Records to and from the library's blocks, which the workers encode and decode.
#include <fmt/format.h>

#include "h1fmt/io/context.hpp"
#include "matrix/records.hpp"
#include "vcf/vcf_line.hpp"

namespace h1fmt::io {
namespace {

Batch read_batch(const MatrixReader& reader, size_t number, const RegionSet& regions,
                 const Edit& edit) {
  Block block = reader.block(number);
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

void verify_block(const EncodedBlock& encoded, size_t samples, uint64_t text_hash) {
  std::vector<Record> back = Block(encoded, samples).records();
  hash_records(back, samples);
  if (h1fmt::text_hash(back) == text_hash) return;
  const ContigRange& range = encoded.summary.ranges[0];
  invalid(fmt::format("--verify: the block at {}:{} does not give its text back", range.contig,
                      range.first));
}

}  // namespace

void Batch::check_text_hash() const {
  if (text_hash == 0 || text_hash == h1fmt::text_hash(records)) return;
  Error error(ErrorKind::kCorrupt,
              fmt::format("the text of the block at {}:{} does not match its hash",
                          records[0].contig, records[0].position),
              "text-hash");
  error.name_file(file);
  throw Error(error);
}

RecordSource read_matrix(const MatrixReader& reader, Workers& workers, RegionSet regions,
                         Edit edit) {
  MatrixHeader header = with_vcf_text(reader.header(), reader.index());
  edit.apply(header);
  auto keys = [reader, regions] { return used_keys(reader, regions); };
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
  return {std::move(header), std::move(play), std::move(keys)};
}

RecordSource edited(RecordSource source, Edit edit) {
  if (edit.changes_nothing()) return source;
  edit.apply(source.header);
  auto play = [inner = std::move(source.play), edit = std::move(edit)](const TakeBatch& take) {
    inner([&](Batch batch) {
      for (Record& record : batch.records) edit.apply(record);
      take({std::move(batch.records)});
    });
  };
  return {std::move(source.header), std::move(play), std::move(source.keys)};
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
  const Profile profile = writer.profile();
  OrderedJobs<EncodedBlock> jobs(workers,
                                 [&](const EncodedBlock& block) { writer.add_block(block); });
  BlockBuilder builder(profile);
  const auto submit = [&] {
    jobs.submit([=, records = builder.take()]() mutable {
      hash_records(records, samples);
      const uint64_t text_hash = h1fmt::text_hash(records);
      EncodedBlock block = encode_block(std::move(records), samples, profile);
      if (verify) verify_block(block, samples, text_hash);
      return block;
    });
  };
  source.play([&](Batch batch) {
    if (batch.text_hash != 0) hash_records(batch.records, samples);
    batch.check_text_hash();
    for (Record& record : batch.records) {
      if (builder.add(std::move(record))) submit();
    }
  });
  if (!builder.empty()) submit();
  jobs.finish();
}

MatrixReader spool(const RecordSource& source, Workers& workers, std::string name) {
  Scratch scratch;
  MatrixWriter writer(scratch, source.header, Profile::kDirect);
  write_matrix(source, writer, workers);
  writer.finish();
  return MatrixReader(Container(scratch.into_source(std::move(name))));
}

}  // namespace h1fmt::io
