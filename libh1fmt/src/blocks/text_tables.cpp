#include "blocks/text_tables.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "base/words.hpp"

namespace h1fmt {
namespace {

/// The first cells of every row of the INFO table.
enum Leading : uint8_t { kQual, kFilter, kSpelling, kLineEnd, kKeys, kHasSamples, kLeadingCells };
constexpr std::array<const char*, kLeadingCells> kLeadingNames = {"QUAL", "FILTER", "POS",
                                                                  "EOL",  "FORMAT", "samples"};

/// Finds a column for each key of a row. A key that comes twice in a row gets a second column.
class KeyColumns {
 public:
  explicit KeyColumns(Table& table) : table_(table) {}

  /// Nothing if the table has no room for the key: the caller then uses `overflow`.
  std::optional<uint32_t> find(std::string_view key, size_t place, size_t row) {
    // Most rows have the keys of the row before.
    if (place >= recent_.size()) recent_.resize(place + 1);
    Entry*& entry = recent_[place];
    if (!entry || entry->key != key || entry->last_row == row) entry = look_up(key, row);
    if (!entry) return std::nullopt;
    entry->last_row = row;
    return entry->column;
  }

  uint32_t overflow() {
    if (!overflow_) overflow_ = table_.add_text_column("");
    return *overflow_;
  }

 private:
  struct Entry {
    std::string key;
    uint32_t column;
    size_t last_row;
  };

  Entry* look_up(std::string_view key, size_t row) {
    constexpr size_t kMostKeys = 2000, kLongestKey = 100;
    for (auto [it, end] = entries_.equal_range(key); it != end; ++it) {
      if (it->second.last_row != row) return &it->second;
    }
    if (entries_.size() == kMostKeys || key.size() > kLongestKey) return nullptr;
    const std::string name(key);
    return &entries_.emplace(name, Entry{name, table_.add_text_column(name), row})->second;
  }

  Table& table_;
  std::multimap<std::string, Entry, std::less<>> entries_;
  std::vector<Entry*> recent_;
  std::optional<uint32_t> overflow_;
};

void put_info(Table& table, KeyColumns& keys, std::string_view info) {
  for (size_t place = 0;; ++place) {
    const size_t end = info.find(';');
    const std::string_view entry = info.substr(0, end);
    size_t key_size = 0;
    while (key_size < entry.size() && entry[key_size++] != '=') continue;
    const auto column = keys.find(entry.substr(0, key_size), place, table.rows());
    if (!column) return table.put(keys.overflow(), info);
    table.put(*column, info.substr(key_size), entry.size() - key_size);
    if (end == std::string_view::npos) return;
    info.remove_prefix(end + 1);
  }
}

/// The columns of a record's FORMAT keys. A name starts with `:` unless its field comes first.
std::vector<uint32_t> format_columns(KeyColumns& keys, std::string_view format, size_t record) {
  std::vector<uint32_t> columns;
  for (const std::string_view key : split(format, ':')) {
    const auto column =
        keys.find((columns.empty() ? "" : ":") + std::string(key), columns.size(), record);
    if (!column) break;
    columns.push_back(*column);
  }
  return columns;
}

/// The places of the tabs and colons, and then of the end.
std::span<const uint32_t> find_field_ends(std::string_view text, std::vector<uint32_t>& ends) {
  if (ends.size() <= text.size()) ends.resize(text.size() + 1);
  uint32_t* next = ends.data();
  size_t at = 0;
  for (; at + 64 <= text.size(); at += 64) {
    uint64_t found = 0;
    for (unsigned i = 0; i < 64; i += 8) {
      const uint64_t word = load_word(text.data() + at + i);
      found |= top_bits(bytes_equal(word, '\t') | bytes_equal(word, ':')) << i;
    }
    for (; found != 0; found &= found - 1) *next++ = at + std::countr_zero(found);
  }
  for (; at < text.size(); ++at) {
    *next = at;
    next += text[at] == '\t' || text[at] == ':';
  }
  *next++ = at;
  return {ends.data(), next};
}

}  // namespace

bool has_info_text(const RecordText& text) { return text != RecordText(); }

Table make_info_table(std::span<const Record> records) {
  Table table;
  table.reserve(records.size());
  for (size_t i = 0; i < kHasSamples; ++i) table.add_text_column(kLeadingNames[i]);
  table.add_integer_column(kLeadingNames[kHasSamples]);
  KeyColumns keys(table);
  for (const Record& record : records) {
    const RecordText& text = record.text;
    table.put(kQual, text.qual);
    table.put(kFilter, text.filter);
    table.put(kSpelling, text.position);
    table.put(kLineEnd, text.line_end);
    table.put(kKeys, text.format);
    table.put(kHasSamples, uint64_t{!text.samples.empty()});
    put_info(table, keys, text.info);
    table.end_row();
  }
  return table;
}

size_t sample_rows(std::span<const Record> records, size_t samples) {
  return samples * std::ranges::count_if(
                       records, [](const Record& record) { return !record.text.samples.empty(); });
}

Table make_format_table(std::span<const Record> records, size_t samples) {
  Table table;
  table.reserve(sample_rows(records, samples));
  KeyColumns keys(table);
  std::vector<uint32_t> columns, ends;
  const std::string* format = nullptr;
  for (size_t number = 0; number < records.size(); ++number) {
    const std::string_view text = records[number].text.samples;
    if (text.empty()) continue;
    if (!format || *format != records[number].text.format) {
      format = &records[number].text.format;
      columns = format_columns(keys, *format, number);
    }
    const size_t first_row = table.rows();
    size_t field = 0, begin = 0;
    for (const size_t end : find_field_ends(text, ends)) {
      const bool ends_sample = end == text.size() || text[end] == '\t';
      if (field == columns.size()) {
        if (!ends_sample) continue;
        // Fields beyond the keys stay together, each behind its own colon.
        begin -= field > 0;
        table.put(keys.overflow(), text.substr(begin, end - begin));
      } else if (field > 0 || end > begin) {
        table.put(columns[field], {text.data() + begin, text.size() - begin}, end - begin);
      }
      begin = end + 1;
      field = ends_sample ? 0 : field + 1;
      if (ends_sample) table.end_row();
    }
    if (table.rows() - first_row != samples) {
      misuse("a record's sample text does not have a column for each sample");
    }
  }
  return table;
}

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
