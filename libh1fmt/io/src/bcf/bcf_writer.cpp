#include <htslib/hfile.h>
#include <unistd.h>

#include "bcf/bcf_header.hpp"
#include "vcf/vcf_line.hpp"

namespace h1fmt::io {

void write_bcf(const RecordSource& source, Output& output, bool compressed) {
  const HtsPointer<bcf_hdr_t> header = make_bcf_header(source);
  const int descriptor = ::dup(output.descriptor());
  hFILE* const bytes = hdopen(descriptor, "w");
  HtsPointer<htsFile> file(bytes ? hts_hopen(bytes, "-", compressed ? "wb" : "wbu") : nullptr);
  if (!file || bcf_hdr_write(file.get(), header.get()) != 0) write_failure(output.name());

  const HtsPointer<bcf1_t> parsed(bcf_init());
  std::string line;
  source.play([&](Batch batch) {
    for (Record& record : batch.records) {
      line.clear();
      append_vcf_line(line, record, source.header.samples.size());
      record.text_hash = checksum(line);
      line.resize(line.size() - record.text.line_end.size());
      const size_t length = line.size();
      // The parser reads a little past the end, and would reallocate a buffer without room.
      line.append(64, '\0');
      kstring_t text{length, line.size(), line.data()};
      if (vcf_parse(&text, header.get(), parsed.get()) != 0 || parsed->errcode != 0) {
        refuse_for_bcf(record, "htslib does not accept the record");
      }
      if (bcf_write(file.get(), header.get(), parsed.get()) != 0) write_failure(output.name());
    }
    batch.check_text_hash();
  });
  if (hts_close(file.release()) != 0) write_failure(output.name());
}

void commit_with_index(Output& output, const std::string& path) {
  constexpr int kSmallestBinBits = 14;
  output.flush();
  Output index(path + ".csi");
  const int status = bcf_index_build3(output.temporary_path().c_str(),
                                      index.temporary_path().c_str(), kSmallestBinBits, 0);
  if (status == -4) write_failure(index.name());
  if (status != 0) {
    invalid("cannot index " + path + ": its records must be sorted, with each contig in one piece");
  }
  output.commit();
  index.commit();
}

}  // namespace h1fmt::io
