#include <algorithm>

#include "matrix/block_state.hpp"
#include "matrix/origin.hpp"

namespace h1fmt {
namespace {

std::unique_ptr<Block::State> state_in_memory(const EncodedBlock& block, size_t samples,
                                              const Limits& limits) {
  if (block.samples.value_or(samples) != samples) misuse("the block has another number of samples");
  std::vector<std::string_view> types;
  for (const Section& section : block.sections) types.push_back(section.type);
  auto loader = [sections = block.sections, limits](size_t place, const auto& parse) {
    parse(sections[place].unpack(limits));
  };
  return std::make_unique<Block::State>(block.summary, types, std::move(loader), samples, limits);
}

size_t checked(size_t number, size_t count) {
  if (number >= count) misuse("the block has no such record or allele");
  return number;
}

}  // namespace

Block::Block(const EncodedBlock& block, size_t samples, const Limits& limits)
    : state_(state_in_memory(block, samples, limits)) {}
Block::Block(std::unique_ptr<State> state) : state_(std::move(state)) {}
Block::Block(Block&&) noexcept = default;
Block& Block::operator=(Block&&) noexcept = default;
Block::~Block() = default;

size_t Block::size() const { return state_->summary.records; }
size_t Block::samples() const { return state_->samples; }
FieldLayout Block::field_layout() const {
  return state_->has(kFormat) ? FieldLayout::kTable : FieldLayout::kNone;
}
const BlockSummary& Block::summary() const { return state_->summary; }
uint64_t Block::text_hash() { return state_->head().text_hash; }

const std::string& Block::contig(size_t record) {
  return state_->summary.ranges[state_->site(kContig, checked(record, size()))].contig;
}
uint64_t Block::position(size_t record) { return state_->site(kPosition, checked(record, size())); }
uint64_t Block::span(size_t record) { return state_->site(kSpan, checked(record, size())); }
uint32_t Block::alleles(size_t record) {
  return state_->site(kAlleleCount, checked(record, size()));
}
uint32_t Block::ploidy(size_t record) { return state_->site(kPloidy, checked(record, size())); }
uint32_t Block::called_count(size_t record) { return state_->called(checked(record, size())); }

std::string_view Block::id(size_t record) {
  checked(record, size());
  return state_->has(kIds) ? state_->ids().first->string(record) : ".";
}
std::string_view Block::ref(size_t record) {
  return state_->alleles().first->string(checked(record, size()));
}
std::string_view Block::alt(size_t record) {
  return state_->alleles().second->string(checked(record, size()));
}

AlleleType Block::type(size_t record, uint32_t allele) {
  checked(allele, alleles(record));
  return static_cast<AlleleType>(
      state_->counts().types[state_->sites().first_allele[record] + allele]);
}
uint32_t Block::carrier_count(size_t record, uint32_t allele) {
  checked(allele, alleles(record));
  return state_->counts().carriers[state_->sites().first_allele[record] + allele];
}

Genotypes Block::genotypes(size_t record) { return state_->genotypes(checked(record, size())); }

Record Block::record(size_t record, const RecordParts& parts) {
  Record result;
  result.contig = contig(record);
  result.position = position(record);
  result.span = span(record);
  result.ref = ref(record);
  result.alt = alt(record);
  for (uint32_t i = 0; i < alleles(record); ++i) result.types.push_back(type(record, i));
  if (parts.id) result.id = id(record);
  if (state_->has(kInfo) && (parts.site_text || parts.sample_text)) {
    read_info_text(*state_->info().cells, record, result.text);
  }
  if (state_->has(kFormat) && parts.sample_text) {
    State::Keyed& format = state_->format();
    if (has_sample_text(state_->info().table, record)) {
      result.text.samples =
          read_sample_text(*format.cells, format.first_row[record], state_->samples);
    }
  }
  if (parts.genotypes) result.genotypes = genotypes(record);
  state_->chooser->apply(result);
  note_origin(result);
  return result;
}

void Block::choose(const Choice& choice) {
  state_->chooser = std::make_shared<Chooser>(choice, state_->samples);
}

size_t Block::stripe_end(size_t record) {
  checked(record, size());
  return size();
}

RecordTask Block::read_later(std::span<const uint32_t> records, const RecordParts& parts) {
  std::vector<Record> read;
  read.reserve(records.size());
  for (const uint32_t number : records) read.push_back(record(number, parts));
  return [read = std::move(read)](const auto& take) mutable { take(std::move(read)); };
}

void Block::check_size() {
  uint64_t bytes = 0;
  for (size_t i = 0; i < size(); ++i) {
    bytes += contig(i).size();
    const auto add = [&](uint64_t count) { bytes += held_row_bytes(count, state_->width(i)); };
    for (size_t mark = 0; mark < kMarkRows.size(); ++mark) add(state_->site(kFirstMark + mark, i));
    for (uint32_t allele = 0; allele < alleles(i); ++allele) add(carrier_count(i, allele));
  }
  within_limit(bytes, state_->limits.section_bytes, "bytes of rows");
}

std::vector<Record> Block::records(const RecordParts& parts) {
  check_size();
  std::vector<Record> all;
  all.reserve(size());
  for (size_t i = 0; i < size(); ++i) all.push_back(record(i, parts));
  return all;
}

std::vector<ColumnSize> Block::column_sizes() {
  std::vector<ColumnSize> sizes;
  const auto add = [&](Part part, const Table& table) {
    for (const Column& column : table.columns()) {
      sizes.push_back({kPartTypes[part], column.name, column.stored_bytes});
    }
  };
  add(kSites, state_->sites().table);
  add(kCounts, state_->counts().table);
  add(kAlleles, state_->alleles().table);
  add(kIds, state_->ids().table);
  if (state_->has(kInfo)) add(kInfo, state_->info().table);
  if (state_->has(kFormat)) add(kFormat, state_->format().table);
  return sizes;
}

}  // namespace h1fmt
