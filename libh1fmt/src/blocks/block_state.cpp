// Decodes a block's sections as they are asked for. A table is predicted from those before it, so
// each loader first asks for its context, and then checks what it got against the block's summary.
#include "blocks/block_state.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "rows/marks.hpp"

namespace h1fmt {

Block::State::State(BlockSummary block_summary, const std::vector<std::string_view>& types,
                    Loader block_loader, size_t sample_count, const Limits& block_limits)
    : summary(std::move(block_summary)),
      samples(sample_count),
      limits(block_limits),
      loader_(std::make_shared<Loader>(std::move(block_loader))) {
  for (; head_place_ < types.size() && is_of_stripe(types[head_place_]); ++head_place_) {
    if (types[head_place_] == "STRP") stripe_places_.push_back(head_place_);
  }
  bool is_ordered =
      head_place_ < types.size() && types[head_place_] == "BLCK" && types[0] != "TILE";
  for (size_t place = head_place_ + 1; place < types.size() && is_ordered; ++place) {
    const Part part = part_of(types[place]);
    is_ordered = part < kPartCount && parts_ >> part == 0;
    if (is_ordered) places_[part] = place;
    parts_ |= 1 << part;
  }
  if (types.empty()) misuse("a block has no sections");
  if (!is_ordered || (parts_ & kRequiredParts) != kRequiredParts ||
      (has(kFormat) && (!has(kInfo) || has(kGrid))) || has(kGrid) != (head_place_ > 0)) {
    (*loader_)(0, [](const std::string&) {
      corrupt("section-order", "a block's sections are out of order, or one is missing");
    });
  }
}

const BlockHead& Block::State::head() {
  if (head_) return *head_;
  (*loader_)(head_place_, [&](const std::string& payload) {
    BlockHead read = BlockHead::read(payload, limits);
    if (read.summary != summary) corrupt("index", "the index does not match the block");
    if (read.parts != parts_)
      corrupt("section-order", "the block lists other sections than it has");
    head_ = std::move(read);
  });
  return *head_;
}

void Block::State::load(Part part, const std::function<void(std::string)>& parse) {
  head();
  (*loader_)(places_[part], parse);
}

const Block::State::Sites& Block::State::load_sites() {
  load(kSites, [&](const std::string& payload) {
    Sites loaded{Table::decode(payload, summary.records, limits)};
    for (size_t i = 0; i < kSiteColumns.size(); ++i) {
      loaded.columns[i] = loaded.table.full_column(kSiteColumns[i], false).cells.values.data();
    }
    check_sites(loaded);
    sites_ = std::move(loaded);
  });
  return *sites_;
}

void Block::State::check_sites(Sites& loaded) const {
  std::vector<std::pair<uint64_t, uint64_t>> reach(summary.ranges.size(), {UINT64_MAX, 0});
  uint64_t alleles = 0, widest = 0;
  loaded.first_allele.reserve(summary.records + 1);
  for (size_t record = 0; record < summary.records; ++record) {
    const auto value = [&](size_t column) { return loaded.columns[column][record]; };
    const uint64_t ploidy = value(kPloidy), width = ploidy * samples;
    if (std::max(ploidy, width) > limits.haplotypes) {
      within_limit(std::max(ploidy, width), limits.haplotypes, "haplotypes");
    }
    widest = std::max(widest, width);
    bool holds = value(kContig) < reach.size() && value(kPosition) < kPositionLimit &&
                 value(kSpan) >= 1 && value(kSpan) < kPositionLimit && value(kPhase) < 4 &&
                 (samples > 0 || ploidy == 0) && value(kFirstMark) + value(kFirstMark + 1) <= width;
    for (size_t i = 0; i < kMarkRows.size(); ++i) holds &= value(kFirstMark + i) <= width;
    if (!holds) corrupt("site-values", "record " + std::to_string(record) + " is out of range");
    auto& [first, last] = reach[value(kContig)];
    first = std::min(first, value(kPosition));
    last = std::max(last, value(kPosition) + value(kSpan) - 1);
    loaded.first_allele.push_back(alleles);
    alleles += std::min(value(kAlleleCount), summary.alleles + 1);
  }
  loaded.first_allele.push_back(alleles);
  // A haplotype's place in a sorted order, and its call as text.
  constexpr uint64_t kHaplotypeBytes = 16;
  within_memory(kHaplotypeBytes * widest, limits, "a record's calls");
  const auto matches = [](const auto& found, const ContigRange& range) {
    return found.first == range.first && found.second == range.last && found.first != UINT64_MAX;
  };
  if (alleles != summary.alleles || !std::ranges::equal(reach, summary.ranges, matches)) {
    corrupt("block-summary", "the records do not match their block's summary");
  }
}

const Block::State::Counts& Block::State::load_counts() {
  const std::vector<uint32_t>& first = sites().first_allele;
  load(kCounts, [&](const std::string& payload) {
    Counts loaded{Table::decode(payload, summary.alleles, limits)};
    loaded.types = loaded.table.full_column("type", false).cells.values.data();
    loaded.carriers = loaded.table.full_column("count", false).cells.values.data();
    for (size_t record = 0; record < summary.records; ++record) {
      uint64_t left = called(record);
      for (size_t row = first[record]; row < first[record + 1]; left -= loaded.carriers[row++]) {
        if (loaded.carriers[row] > left || loaded.types[row] > 3) {
          corrupt("count-values", "an allele's type or number of carriers is out of range");
        }
      }
    }
    counts_ = std::move(loaded);
  });
  return *counts_;
}

Block::State::Rows Block::State::load_rows(std::vector<uint32_t> some) {
  Rows loaded;
  std::vector<RowShape> shapes;
  const std::vector<uint32_t>& first = sites().first_allele;
  const uint64_t* const carriers = counts().carriers;
  for (size_t record = 0; record < summary.records; ++record) {
    loaded.first_row.push_back(shapes.size());
    const auto add = [&](uint64_t count, uint8_t kind) {
      if (count > 0) shapes.push_back({width(record), static_cast<uint32_t>(count), kind});
    };
    for (uint8_t kind = 0; kind < kAlleleRow; ++kind) add(site(kFirstMark + kind, record), kind);
    for (size_t row = first[record]; row < first[record + 1]; ++row) add(carriers[row], kAlleleRow);
  }
  load(kRows, [&](std::string payload) {
    const uint8_t coding = ByteReader(payload).byte();
    if (coding > kMixedRows) unsupported("row-coding", "the rows are coded in an unknown way");
    loaded.decoder = coding == kDirectRows ? open_direct_rows(std::move(payload), std::move(shapes))
                                           : open_sorted_rows(std::move(payload), std::move(shapes),
                                                              limits, samples, std::move(some));
  });
  return loaded;
}

void Block::State::decode_calls(Rows& rows, size_t record, Genotypes& calls) {
  const Sites& all = sites();
  calls.ploidy = all.columns[kPloidy][record];
  calls.phased = (all.columns[kPhase][record] & 1) != 0;
  calls.missing_phased = (all.columns[kPhase][record] & 2) != 0;
  const uint32_t columns = calls.ploidy * samples;
  size_t next = rows.first_row[record];
  uint64_t bytes = 0;
  const auto read = [&](uint64_t count, Row& row) {
    if (count == 0) return row.clear(columns);
    bytes =
        within_limit(bytes + held_row_bytes(count, columns), limits.section_bytes, "bytes of rows");
    rows.decoder->read(next++, row);
  };
  for (size_t i = 0; i < kMarkRows.size(); ++i) {
    read(all.columns[kFirstMark + i][record], calls.*kMarkRows[i]);
  }
  calls.alleles.resize(all.first_allele[record + 1] - all.first_allele[record]);
  const uint64_t* carriers = counts().carriers + all.first_allele[record];
  for (Row& row : calls.alleles) read(*carriers++, row);
  if (next == rows.first_row[record]) return;
  if (const char* contradiction = find_contradiction(calls)) corrupt("calls", contradiction);
}

void Block::State::read_calls(std::optional<Rows>& rows, size_t record, Genotypes& calls) {
  if (!rows) rows = load_rows({});
  try {
    decode_calls(*rows, record, calls);
  } catch (const Error& error) {
    // Only the loader knows where the section lies.
    load(kRows, [&](const std::string&) { throw error; });
    throw;
  }
}

const Block::State::Texts& Block::State::load_alleles() {
  const TableContext context = TableContext().add(sites().table);
  load(kAlleles, [&](const std::string& payload) {
    Texts loaded{Table::decode(payload, summary.records, limits, context)};
    loaded.first = &loaded.table.full_column("REF", true);
    loaded.second = &loaded.table.full_column("ALT", true);
    for (size_t record = 0; record < summary.records; ++record) {
      if (count_alt_alleles(loaded.second->string(record)) != site(kAlleleCount, record)) {
        corrupt("alt-count", "a record's ALT does not name as many alleles as it has rows");
      }
    }
    alleles_ = std::move(loaded);
  });
  return *alleles_;
}

const Block::State::Texts& Block::State::load_ids() {
  if (!has(kIds)) return ids_.emplace(Texts{});
  const TableContext context = TableContext().add(sites().table).add(alleles().table);
  load(kIds, [&](const std::string& payload) {
    Texts loaded{Table::decode(payload, summary.records, limits, context)};
    loaded.first = &loaded.table.full_column("ID", true);
    ids_ = std::move(loaded);
  });
  return *ids_;
}

Block::State::Keyed& Block::State::load_info() {
  CountFields fields;
  const std::vector<uint32_t>& first = sites().first_allele;
  for (size_t record = 0; record < summary.records; ++record) {
    fields.add(record, called(record),
               {counts().carriers + first[record], counts().carriers + first[record + 1]});
  }
  TableContext context;
  fields.extend(context.add(sites().table).add(alleles().table).add(ids().table));
  load(kInfo, [&](const std::string& payload) {
    auto loaded = std::make_unique<Keyed>();
    loaded->table = Table::decode(payload, summary.records, limits, context);
    check_info_table(loaded->table, limits);
    for (size_t record = 0; record < summary.records; ++record) {
      if (has_sample_text(loaded->table, record) && !has(kFormat)) {
        corrupt("section-order", "a record has sample fields, but its block has no FRMT section");
      }
    }
    loaded->cells.emplace(info_cells(loaded->table));
    info_ = std::move(loaded);
  });
  return *info_;
}

Block::State::Keyed& Block::State::load_format() {
  auto loaded = std::make_unique<Keyed>();
  const Table& records = info().table;
  load(kFormat, [&](const std::string& payload) {
    uint64_t cells = 0;
    for (size_t record = 0; record < summary.records; ++record) {
      loaded->first_row.push_back(cells);
      if (has_sample_text(records, record)) cells += samples;
    }
    loaded->first_row.push_back(cells);
    within_limit(cells, limits.table_values, "values in a table");
    within_memory(SampleContext::kRowBytes * cells, limits, "a table");
    SampleContext fields(cells);
    Genotypes calls;
    for (size_t record = 0; record < summary.records; ++record) {
      if (!has_sample_text(records, record)) continue;
      read_calls(record, calls);
      fields.add(record, calls, samples);
    }
    loaded->table = Table::decode(payload, cells, limits, fields.context());
    check_format_table(loaded->table);
  });
  loaded->cells.emplace(format_cells(loaded->table));
  format_ = std::move(loaded);
  return *format_;
}

}  // namespace h1fmt
