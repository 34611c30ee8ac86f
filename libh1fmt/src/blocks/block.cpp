// A block's public face: checks what it is asked, and puts records together from the columns, rows
// and tiles that its state decodes.
#include <algorithm>
#include <utility>

#include "blocks/block_state.hpp"
#include "blocks/origin.hpp"
#include "h1fmt/fields.hpp"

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

/// All of a record but its calls and its tiles, in place of what it held.
void read_text(Block::State& state, size_t number, const RecordParts& parts, Record& record) {
  set_text(record.contig, state.summary.ranges[state.site(kContig, number)].contig);
  record.position = state.site(kPosition, number);
  record.span = state.site(kSpan, number);
  const Block::State::Texts& alleles = state.alleles();
  set_text(record.ref, alleles.first->string(number));
  set_text(record.alt, alleles.second->string(number));
  const std::vector<uint32_t>& first = state.sites().first_allele;
  record.types.resize(first[number + 1] - first[number]);
  for (size_t i = 0; i < record.types.size(); ++i) {
    record.types[i] = static_cast<AlleleType>(state.counts().types[first[number] + i]);
  }
  set_text(record.id, parts.id && state.has(kIds) ? state.ids().first->string(number) : ".");
  if (state.has(kInfo) && (parts.site_text || parts.sample_text)) {
    read_info_text(*state.info().cells, number, record.text);
  } else if (has_info_text(record.text)) {
    record.text = {};
  }
  record.text.samples.clear();
  if (state.has(kFormat) && parts.sample_text) {
    Block::State::Keyed& format = state.format();
    format.cells->join(format.first_row[number], format.first_row[number + 1], record.text.samples);
  }
  record.text_hash = 0;
  record.fields.reset();
  record.origin = {};
}

void read_untiled(Block::State& state, size_t number, const RecordParts& parts, Record& record) {
  read_text(state, number, parts, record);
  if (parts.genotypes) {
    state.read_chosen_calls(number, false, record.genotypes);
  } else {
    record.genotypes = {};
  }
  state.chooser->apply(record);
}

void finish_tiled(Record& record, const RecordParts& parts) {
  if (!parts.planes) spell_fields(record);
  if (!parts.genotypes) record.genotypes = {};
}

/// A stripe's records up to the last that is wanted. Those not wanted have only their calls.
struct StripeTask {
  /// A batch of about this many cells is still in the cache when it is printed.
  static constexpr size_t kBatchCells = 8192, kBatchRecords = 128;

  void operator()(const std::function<void(std::vector<Record>)>& take) {
    const auto decoder = std::make_unique<StripeDecoder>(sections, chooser);
    for (size_t i = 0; i < records.size(); ++i) {
      if (is_wanted[i]) decoder->expect(i, records[i].text.format);
    }
    const size_t most = std::min(kBatchCells / (chooser->samples() + 1) + 1, kBatchRecords);
    std::vector<Record> batch;
    for (size_t i = 0; i < records.size(); ++i) {
      if (!is_wanted[i]) {
        decoder->skip(records[i].genotypes);
        continue;
      }
      batch.reserve(most);
      decoder->read(batch.emplace_back(std::move(records[i])));
      finish_tiled(batch.back(), parts);
      if (batch.size() == most || i + 1 == records.size()) take(std::exchange(batch, {}));
    }
  }

  StripeSections sections;
  std::shared_ptr<const Chooser> chooser;
  RecordParts parts;
  std::vector<Record> records;
  std::vector<bool> is_wanted;
};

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
  if (state_->has(kGrid)) return FieldLayout::kTiles;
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
uint32_t Block::absent_count(size_t record) {
  return state_->site(kFirstMark + 1, checked(record, size()));
}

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

Genotypes Block::genotypes(size_t record) {
  Genotypes calls;
  state_->read_calls(checked(record, size()), calls);
  return calls;
}

void Block::read(size_t record, Record& into, const RecordParts& parts) {
  checked(record, size());
  if (!state_->has(kGrid) || !parts.sample_text) return read_untiled(*state_, record, parts, into);
  read_text(*state_, record, parts, into);
  state_->read_tiles(record, into);
  finish_tiled(into, parts);
}

Record Block::record(size_t record, const RecordParts& parts) {
  Record result;
  read(record, result, parts);
  note_origin(result);
  return result;
}

void Block::choose(const Choice& choice) { state_->choose(choice); }

size_t Block::stripe_end(size_t record) {
  checked(record, size());
  if (!state_->has(kGrid)) return size();
  const State::Stripe& stripe = state_->stripe_of(record);
  return stripe.first + stripe.shape.records;
}

RecordTask Block::read_later(std::span<const uint32_t> records, const RecordParts& parts) {
  if (records.empty() ||
      std::ranges::adjacent_find(records, std::greater_equal()) != records.end()) {
    misuse("a task needs records, in ascending order");
  }
  checked(records.back(), size());
  if (!state_->has(kGrid) || !parts.sample_text) {
    std::vector<Record> read(records.size());
    for (size_t i = 0; i < read.size(); ++i) read_untiled(*state_, records[i], parts, read[i]);
    return [read = std::move(read)](const auto& take) mutable { take(std::move(read)); };
  }
  const State::Stripe& stripe = state_->stripe_of(records[0]);
  if (records.back() >= stripe_end(records[0])) misuse("a task's records are of one stripe");
  const size_t count = records.back() + 1 - stripe.first;
  StripeTask task{state_->sections_of(stripe), state_->chooser, parts, std::vector<Record>(count),
                  std::vector<bool>(count)};
  for (const uint32_t number : records) task.is_wanted[number - stripe.first] = true;
  for (size_t i = 0; i < count; ++i) {
    if (task.is_wanted[i]) read_text(*state_, stripe.first + i, parts, task.records[i]);
    state_->read_chosen_calls(stripe.first + i, true, task.records[i].genotypes);
  }
  return task;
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
  within_memory(bytes, state_->limits, "a block's rows");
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
  for (const State::Stripe& stripe : state_->stripes()) {
    const auto decoder =
        std::make_unique<StripeDecoder>(state_->sections_of(stripe), state_->chooser);
    for (const auto& [name, bytes] : decoder->column_sizes())
      sizes.push_back({"TILE", name, bytes});
  }
  return sizes;
}

}  // namespace h1fmt
