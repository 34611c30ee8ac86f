#include "blocks/text_tables.hpp"

#include <algorithm>
#include <utility>

#include "base/words.hpp"

namespace h1fmt {

RowCells::RowCells(const Table& table) : table_(table) {
  for (const Column& column : table.columns()) {
    cursors_.push_back({&column, column.name, column.size() == table.rows()});
  }
}

/// `each_piece` gives each cell with its key, and with the separator before them or 0.
template <class Join>
void RowCells::join(std::string& out, Join each_piece) {
  // Appending piece by piece takes twice as long as gathering here first.
  std::array<char, 4096> buffer;
  size_t size = 0;
  each_piece([&](char separator, std::string_view key, std::string_view cell) {
    const size_t more = 1 + key.size() + cell.size();
    if (size + more > buffer.size()) {
      // With room to spare, so that a short cell after a very long one does not move it.
      if (more > buffer.size()) out.reserve(out.size() + size + more + buffer.size());
      out.append(buffer.data(), std::exchange(size, 0));
      if (more > buffer.size())
        return void(out.append(separator != 0, separator).append(key).append(cell));
    }
    buffer[size] = separator;
    char* const start = buffer.data() + size + (separator != 0);
    size = copy_short(cell, copy_short(key, start)) - buffer.data();
  });
  out.append(buffer.data(), size);
}

void RowCells::join_named(uint32_t row, uint32_t first_column, std::string& out) {
  out.clear();
  join(out, [&](const auto& put) {
    char separator = 0;
    for (const uint32_t column : table_.layout(row)) {
      if (column >= first_column)
        put(std::exchange(separator, ';'), name(column), take(column, row));
    }
  });
}

void RowCells::join_fields(uint32_t first_row, size_t rows, std::string& out) {
  join(out, [&](const auto& put) {
    for (uint32_t row = first_row; row < first_row + rows; ++row) {
      if (row > first_row) put('\t', {}, {});
      for (const uint32_t column : table_.layout(row)) {
        put(name(column).starts_with(':') ? ':' : '\0', {}, take(column, row));
      }
    }
  });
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
    set_text(field, cells.take(column, record));
  };
  read(text.qual, kQual);
  read(text.filter, kFilter);
  read(text.position, kSpelling);
  read(text.line_end, kLineEnd);
  read(text.format, kKeys);
  cells.join_named(record, kLeadingCells, text.info);
}

std::string_view read_format(RowCells& cells, uint32_t record) { return cells.take(kKeys, record); }

void SampleContext::add(uint32_t record_number, const Genotypes& genotypes, size_t samples) {
  const size_t first = call.rows.size();
  for (size_t i = 0; i < samples; ++i) {
    record.add(first + i, record_number);
    sample.add(first + i, i);
    call.add(first + i, 0);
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
