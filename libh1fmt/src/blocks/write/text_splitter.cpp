// Cuts records' INFO and sample text into the tables of blocks/text_tables.hpp.
#include <algorithm>
#include <map>
#include <optional>

#include "base/words.hpp"
#include "blocks/text_tables.hpp"

namespace h1fmt {
namespace {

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

}  // namespace h1fmt
