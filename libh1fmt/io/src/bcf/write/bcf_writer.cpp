#include "bcf/write/bcf_writer.hpp"

#include <vector>

#include "bcf/write/declarations.hpp"
#include "bcf/write/record_encoder.hpp"
#include "streams/bgzf_sink.hpp"

namespace h1fmt::io {
namespace {

using namespace bcf;

/// One below htslib's, which takes a third longer to save 3% on a panel.
constexpr int kDefaultLevel = 5;

struct Encoded {
  Buffer bytes;
  FirstWarnings warnings;
};

void encode(Batch& batch, RecordEncoder& encoder, Encoded& out) {
  out.bytes.truncate(0);
  for (Record& record : batch.records) {
    if (record.span == 0) describe(record);
    encoder.append(out.bytes, record);
  }
  out.warnings = encoder.warnings();
}

FirstWarnings write_records(const RecordSource& source, const Header& header, Sink& sink,
                            Workers& workers) {
  FirstWarnings warnings;
  const auto write = [&](const Encoded& part) {
    warnings.add(part.warnings);
    sink.write(part.bytes.view());
  };
  OrderedJobs<std::vector<Encoded>> jobs(
      workers, [&](const std::vector<Encoded>& parts) { std::ranges::for_each(parts, write); }, 2);
  RecordEncoder own_encoder(header);
  Encoded own_part;
  for_each_task(source, workers, [&](BatchTask task) {
    if (!workers.is_parallel()) {
      return task([&](Batch&& batch) {
        encode(batch, own_encoder, own_part);
        write(own_part);
      });
    }
    jobs.submit([&header, held = std::move(task)] {
      RecordEncoder encoder(header);
      std::vector<Encoded> parts;
      held([&](Batch&& batch) { encode(batch, encoder, parts.emplace_back()); });
      return parts;
    });
  });
  jobs.finish();
  return warnings;
}

}  // namespace

void write_bcf(const RecordSource& source, Draft& draft, Workers& workers, bool compressed,
               std::optional<int> level) {
  const auto attempt = [&](bool reads_all) {
    std::vector<std::string> notes;
    const Header header = complete_header(source, workers, reads_all, notes);
    std::optional<BgzfSink> compressor;
    if (compressed) compressor.emplace(draft, workers, level.value_or(kDefaultLevel));
    Sink& sink = compressor ? static_cast<Sink&>(*compressor) : draft;
    sink.write(header.bytes());
    if (compressor) compressor->flush();
    const FirstWarnings warnings = write_records(source, header, sink, workers);
    if (compressor) compressor->finish();
    std::ranges::for_each(notes, note);
    FirstWarnings().give(warnings);
  };
  try {
    return attempt(false);
  } catch (const Misfit&) {
    if (source.plays_once || !draft.restart()) throw;
  }
  try {
    attempt(true);
  } catch (const Misfit& misfit) {
    invalid(misfit.fault + "; write VCF instead");
  }
}

}  // namespace h1fmt::io
