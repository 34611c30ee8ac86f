#include "blocks/text_tables.hpp"

#include <algorithm>
#include <utility>

#include <numeric>

#include "base/words.hpp"

namespace h1fmt {

RowCells::RowCells(const Table& table, uint32_t first_column, bool is_named)
    : table_(table), first_column_(first_column), is_named_(is_named) {
  for (const Column& column : table.columns()) {
    Cursor& cursor = cursors_.emplace_back(Cursor{&column, column.text.data()});
    cursor.label = labels_.size();
    labels_ += is_named ? ";" + column.name : column.name.starts_with(':') ? ":" : "";
    cursor.label_size = labels_.size() - cursor.label;
  }
  labels_.append(kShortLabel, '\0');
}

RowCells info_cells(const Table& table) { return {table, kLeadingCells, true}; }

void RowCells::join(uint32_t first, uint32_t end, std::string& out) {
  visit_ += std::exchange(next_row_, end) != first;
  out.clear();
  // Short pieces are gathered here by copies of a fixed size, which need no branch on the length.
  std::array<char, 4096> buffer;
  char* to = buffer.data();
  // INFO's first entry has no semicolon before it.
  size_t skipped = is_named_;
  const auto flush = [&](std::string_view text) {
    const size_t dropped = std::min(skipped, text.size());
    out.append(text.data() + dropped, text.size() - dropped);
    skipped -= dropped;
  };
  const char* const labels = labels_.data();
  Cursor* const cursors = cursors_.data();
  for (uint32_t row = first, visit = visit_, least = first_column_; row < end; ++row) {
    if (row > first) *to++ = '\t';
    for (const uint32_t column : table_.layout(row)) {
      if (column < least) continue;
      Cursor& cursor = cursors[column];
      if (cursor.visit != visit) [[unlikely]] {
        const std::vector<uint32_t>& rows = cursor.cells->cells.rows;
        const size_t cell = std::ranges::lower_bound(rows, row) - rows.begin();
        cursor.end = cursor.cells->ends.data() + cell;
        cursor.begin = cell == 0 ? 0 : cursor.end[-1];
        cursor.visit = visit;
      }
      const uint32_t begin = std::exchange(cursor.begin, *cursor.end++);
      const std::string_view label(labels + cursor.label, cursor.label_size);
      const std::string_view text(cursor.text + begin, cursor.begin - begin);
      if (label.size() + text.size() + 2 * kShortLabel > static_cast<size_t>(buffer.end() - to)) {
        // With room to spare, so that a short cell after a very long one does not move it.
        if (text.size() > buffer.size()) out.reserve(out.size() + text.size() + 2 * buffer.size());
        flush({buffer.data(), std::exchange(to, buffer.data())});
        flush(label);
        flush(text);
        continue;
      }
      to = copy_padded<Column::kSlack>(text, copy_padded<kShortLabel>(label, to));
    }
    if (to + kShortLabel > buffer.end()) flush({buffer.data(), std::exchange(to, buffer.data())});
  }
  flush({buffer.data(), to});
}

void check_info_table(const Table& table, const Limits& limits) {
  const auto& columns = table.columns();
  bool holds = columns.size() >= kLeadingCells;
  uint64_t key_bytes = 0;
  for (size_t i = 0; i < columns.size(); ++i) {
    holds &= columns[i].is_text == (i != kHasSamples);
    holds &= i >= kLeadingCells || columns[i].size() == table.rows();
    if (i >= kLeadingCells) key_bytes += columns[i].name.size() * columns[i].size();
  }
  if (!holds) corrupt("table-columns", "the table does not have the columns of an INFO section");
  within_limit(key_bytes, limits.section_bytes, "bytes of INFO keys");
}

void check_format_table(const Table& table) {
  if (!std::ranges::all_of(table.columns(), &Column::is_text)) {
    corrupt("table-columns", "a column of sample fields is not text");
  }
}

bool has_sample_text(const Table& info, size_t record) {
  return info.columns()[kHasSamples].integer(record) != 0;
}

void read_info_text(RowCells& cells, uint32_t record, RecordText& text) {
  const auto read = [&](std::string& field, Leading column) {
    set_text(field, cells.cell(column, record));
  };
  read(text.qual, kQual);
  read(text.filter, kFilter);
  read(text.position, kSpelling);
  read(text.line_end, kLineEnd);
  read(text.format, kKeys);
  cells.join(record, record + 1, text.info);
}

std::string_view read_format(RowCells& cells, uint32_t record) { return cells.cell(kKeys, record); }

SampleContext::SampleContext(size_t rows) {
  for (Field* field : {&record, &sample, &call}) {
    field->rows.resize(rows);
    std::iota(field->rows.begin(), field->rows.end(), 0);
    field->values.resize(rows);
  }
}

void SampleContext::add(uint32_t record_number, const Genotypes& genotypes, size_t samples) {
  const size_t first = std::exchange(filled, filled + samples);
  for (size_t i = 0; i < samples; ++i) {
    record.values[first + i] = record_number;
    sample.values[first + i] = i;
  }
  // Phase is left out: depths and likelihoods depend only on how many of each allele there are.
  const auto weigh = [&](const Row& row, uint64_t weight) {
    row.for_each(
        [&](uint32_t column) { call.values[first + column / genotypes.ploidy] += weight; });
  };
  for (size_t i = 0; i < genotypes.alleles.size(); ++i) {
    weigh(genotypes.alleles[i], uint64_t{1} << (3 * std::min<size_t>(i, 5)));
  }
  weigh(genotypes.missing, uint64_t{1} << 18);
}

TableContext SampleContext::context() const {
  return TableContext().add(record).add(sample).add(call);
}

}  // namespace h1fmt
