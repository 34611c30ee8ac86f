#include "h1fmt/matrix_writer.hpp"

#include <algorithm>
#include <utility>

#include "blocks/layout.hpp"
#include "h1fmt/block_cutter.hpp"
#include "h1fmt/matrix_reader.hpp"
#include "rows/row_codec.hpp"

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
      samples_(header.samples.size()) {
  start(header);
}

MatrixWriter::MatrixWriter(ContainerWriter& container, const MatrixHeader& header, Profile profile)
    : container_(container), profile_(profile), samples_(header.samples.size()) {
  start(header);
}

MatrixWriter::~MatrixWriter() = default;

void MatrixWriter::start(const MatrixHeader& header) {
  cutter_ = std::make_unique<BlockCutter>(samples_, profile_,
                                          [this](const BlockCutter::Job& job) { write(job()); });
  container_.add(write_samples(header.samples, profile_));
  if (!header.text.empty()) container_.add(write_header_text(header, profile_));
}

void MatrixWriter::check_open(std::optional<size_t> samples) const {
  if (is_finished_) misuse("the matrix is finished, and takes no more records");
  if (samples.value_or(samples_) != samples_) {
    misuse("the block has " + std::to_string(*samples) + " samples, but the file has " +
           std::to_string(samples_));
  }
}

void MatrixWriter::write(const EncodedBlock& block) {
  if (block.sections.empty()) misuse("a block has no sections");
  for (const Section& section : block.sections) container_.add(section);
  awaits_block_ = block.summary.records == 0;
  if (!awaits_block_) index_.push_back(block.summary);
}

void MatrixWriter::add(Record record) {
  check_open();
  cutter_->add(std::move(record));
}

void MatrixWriter::flush() { cutter_->flush(); }

void MatrixWriter::add_block(const EncodedBlock& block) {
  check_open(block.samples);
  flush();
  write(block);
}

void MatrixWriter::copy_block(const MatrixReader& reader, size_t number) {
  check_open(reader.samples().size());
  flush();
  reader.block(number).text_hash();  // Checks the block's own summary against the index.
  for (const SectionEntry* entry : reader.sections_[number]) {
    container_.add(reader.container().read(*entry));
  }
  index_.push_back(reader.index()[number]);
}

void MatrixWriter::finish() {
  if (is_finished_) return;
  flush();
  if (awaits_block_) misuse("a stripe was added, but not its block");
  container_.add(Section::pack("INDX", write_index(index_), Codec::kZstd));
  if (own_container_) own_container_->finish();
  is_finished_ = true;
}

}  // namespace h1fmt
