#include "h1fmt/matrix_writer.hpp"

#include <algorithm>
#include <utility>

#include "matrix/layout.hpp"
#include "matrix/row_codec.hpp"

namespace h1fmt {

bool BlockBuilder::add(Record&& record) {
  // A larger block compresses better; a smaller one answers a query sooner, in less memory.
  const size_t scale = profile_ == Profile::kArchive ? 4 : 1;
  constexpr size_t kRows = 8192, kRowBytes = size_t{32} << 20, kTextBytes = size_t{4} << 20;

  const Genotypes& genotypes = record.genotypes;
  rows_ += std::max<size_t>(genotypes.alleles.size(), 1);
  for (const Row& row : genotypes.alleles) row_bytes_ += row.memory_bytes();
  for (const auto mark : kMarkRows) row_bytes_ += (genotypes.*mark).memory_bytes();
  // Sample text counts twice, as it unfolds into far more values than site text does.
  const RecordText& text = record.text;
  text_bytes_ += record.id.size() + record.ref.size() + record.alt.size() + text.filter.size() +
                 text.info.size() + text.format.size() + 2 * text.samples.size() +
                 text.line_end.size();
  // One size for every block lets the heap use the same memory again.
  if (records_.size() == kRows / 16) records_.reserve(kRows * scale);
  records_.push_back(std::move(record));
  return rows_ >= kRows * scale || row_bytes_ >= kRowBytes * scale ||
         text_bytes_ >= kTextBytes * scale;
}

std::vector<Record> BlockBuilder::take() {
  rows_ = row_bytes_ = text_bytes_ = 0;
  return std::exchange(records_, {});
}

MatrixWriter::MatrixWriter(Sink& sink, const MatrixHeader& header, Profile profile)
    : own_container_(std::in_place, sink, FileHeader{FileKind::kMatrix, profile}),
      container_(*own_container_),
      profile_(profile),
      samples_(header.samples.size()),
      builder_(profile) {
  write_header(header);
}

MatrixWriter::MatrixWriter(ContainerWriter& container, const MatrixHeader& header, Profile profile)
    : container_(container), profile_(profile), samples_(header.samples.size()), builder_(profile) {
  write_header(header);
}

void MatrixWriter::write_header(const MatrixHeader& header) {
  container_.add(write_samples(header.samples, profile_));
  if (!header.text.empty()) container_.add(write_header_text(header, profile_));
}

void MatrixWriter::add(Record record) {
  if (builder_.add(std::move(record))) flush();
}

void MatrixWriter::flush() {
  if (!builder_.empty()) add_block(encode_block(builder_.take(), samples_, profile_));
}

void MatrixWriter::add_block(const EncodedBlock& block) {
  flush();
  for (const Section& section : block.sections) container_.add(section);
  index_.push_back(block.summary);
}

void MatrixWriter::finish() {
  flush();
  container_.add(Section::pack("INDX", write_index(index_), Codec::kZstd));
  if (own_container_) own_container_->finish();
}

}  // namespace h1fmt
