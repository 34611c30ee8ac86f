#include "bcf/declarations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <span>

#include "bcf/number_text.hpp"
#include "h1fmt/io/context.hpp"

namespace h1fmt::io::bcf {
namespace {

struct Reserved {
  /// Parted by spaces.
  std::string_view keys;
  const char* number;
  Declared type;
};

// VCF 4.5, tables 1 and 2, and sections 3 and 4. A Number that only newer versions have is `.`.
constexpr Reserved kReservedInfo[] = {
    {"AN DP END MQ0 NS", "1", Declared::kInteger},
    {"AC RN", "A", Declared::kInteger},
    {"AD ADF ADR", "R", Declared::kInteger},
    {"SB", "4", Declared::kInteger},
    {"SVLEN HOMLEN CIPOS CIEND CILEN RB RUL RUB CIRB", ".", Declared::kInteger},
    {"BQ MQ", "1", Declared::kFloat},
    {"AF CN", "A", Declared::kFloat},
    {"CICN RUC CIRUC", ".", Declared::kFloat},
    {"AA SVTYPE", "1", Declared::kString},
    {"CIGAR SVCLAIM EVENTTYPE", "A", Declared::kString},
};
constexpr Reserved kReservedFormat[] = {
    {"DP GQ LEN MQ PQ PS NQ HAP AHAP", "1", Declared::kInteger},
    {"HQ", "2", Declared::kInteger},
    {"EC", "A", Declared::kInteger},
    {"AD ADF ADR", "R", Declared::kInteger},
    {"PL PP", "G", Declared::kInteger},
    {"LAA LAD LADF LADR LEC LPL LPP PSO PSQ", ".", Declared::kInteger},
    {"CN CNQ", "1", Declared::kFloat},
    {"CICN", "2", Declared::kFloat},
    {"GL GP CNL CNP", "G", Declared::kFloat},
    {"LGL LGP", ".", Declared::kFloat},
    {"PSL", ".", Declared::kString},
};

/// The keys of one kind that a header lacks.
class Additions {
 public:
  Additions(const char* kind, std::span<const Reserved> reserved, const char* usual_number)
      : kind_(kind), reserved_(reserved), usual_number_(usual_number) {}

  void add(std::string_view key, bool has_value) {
    const auto [entry, is_new] =
        entries_.try_emplace(std::string(key), Entry{"0", Declared::kFlag});
    if (is_new) order_.push_back(entry->first);
    if (!has_value) return;
    entry->second = {usual_number_, Declared::kString};
    for (const Reserved& reserved : reserved_) {
      if (std::ranges::count(split(reserved.keys, ' '), key) == 0) continue;
      entry->second = {reserved.number, reserved.type};
      has_numbers_ |= reserved.type != Declared::kString;
    }
  }

  bool has_numbers() const { return has_numbers_; }
  bool has(std::string_view key) const { return entries_.contains(key); }
  size_t size() const { return order_.size(); }

  /// A file may have its own use for a reserved key. The type then widens until the values fit.
  void admit(std::string_view key, std::string_view values) {
    const auto found = entries_.find(key);
    if (found == entries_.end()) return;
    auto& [number, type] = found->second;
    for (const std::string_view value : split(values, ',')) {
      const auto misfits = [&](bool is_float) {
        return read_number(value, is_float).verdict == Number::kInvalid;
      };
      if (type == Declared::kInteger && misfits(false)) {
        // A float would lose digits of an integer that is too large.
        type = value.find_first_of(".eE") == value.npos ? Declared::kString : Declared::kFloat;
        number = ".";
      }
      if (type == Declared::kFloat && misfits(true))
        found->second = {usual_number_, Declared::kString};
    }
  }

  void append_lines(std::string& text) const {
    constexpr const char* kTypeNames[] = {"", "Flag", "Integer", "Float", "String"};
    for (const std::string_view key : order_) {
      const Entry& entry = entries_.find(key)->second;
      text +=
          fmt::format("\n##{}=<ID={},Number={},Type={},Description=\"Not declared in the source\">",
                      kind_, key, entry.number, kTypeNames[static_cast<size_t>(entry.type)]);
    }
  }

 private:
  struct Entry {
    const char* number;
    Declared type;
  };

  const char* kind_;
  std::span<const Reserved> reserved_;
  const char* usual_number_;
  std::map<std::string, Entry, std::less<>> entries_;
  std::vector<std::string_view> order_;
  bool has_numbers_ = false;
};

void admit_values(const RecordText& text, Additions& info, Additions& format) {
  for (const std::string_view entry : split(text.info, ';')) {
    const size_t equals = entry.find('=');
    if (equals != entry.npos) info.admit(entry.substr(0, equals), entry.substr(equals + 1));
  }
  const std::vector<std::string_view> keys = split(text.format, ':');
  const auto is_added = [&](std::string_view key) { return key != "GT" && format.has(key); };
  if (std::ranges::none_of(keys, is_added)) return;
  for (const std::string_view cell : split(text.samples, '\t')) {
    const std::vector<std::string_view> fields = split(cell, ':');
    for (size_t i = 0; i < std::min(keys.size(), fields.size()); ++i) {
      format.admit(keys[i], fields[i]);
    }
  }
}

}  // namespace

Header complete_header(const RecordSource& source) {
  std::string text = with_vcf_text(source.header).text;
  Header header(text, source.header.samples);
  const UsedKeys used = source.keys();
  const auto declared = [&](std::string_view name) {
    const Key* const key = header.find_key(name);
    return key ? *key : Key();
  };

  size_t added = 0;
  for (const std::string& contig : used.contigs) {
    if (header.find_contig(contig) >= 0) continue;
    text += "\n##contig=<ID=" + contig + ">";
    ++added;
  }
  for (const std::string& filter : used.filters) {
    if (declared(filter).is_filter) continue;
    text += "\n##FILTER=<ID=" + filter + ",Description=\"Not declared in the source\">";
    ++added;
  }
  Additions info("INFO", kReservedInfo, "."), format("FORMAT", kReservedFormat, "1");
  for (const std::string_view entry : used.info) {
    const std::string_view key = entry.substr(0, entry.find('='));
    if (declared(key).info == Declared::kNot) info.add(key, key != entry);
  }
  for (const std::string& key : used.format) {
    if (header.samples() > 0 && declared(key).format == Declared::kNot) format.add(key, true);
  }
  added += info.size() + format.size();
  if (added == 0) return header;

  if (info.has_numbers() || format.has_numbers()) {
    source.play([&](const Batch& batch) {
      for (const Record& record : batch.records) admit_values(record.text, info, format);
    });
  }
  info.append_lines(text);
  format.append_lines(text);
  note(fmt::format("added {} missing declarations to the BCF header", added));
  return {text, source.header.samples};
}

}  // namespace h1fmt::io::bcf
