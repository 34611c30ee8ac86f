#include "h1fmt/used_keys.hpp"

#include <algorithm>
#include <set>
#include <span>

#include "tables/table_outline.hpp"

namespace h1fmt {
namespace {

/// Columns of the INFO table (spec/vcf.md).
constexpr size_t kFilterColumn = 1, kFormatColumn = 4, kFirstKeyColumn = 6;

class Names {
 public:
  void add(std::string_view name) {
    if (!seen_.contains(name)) list.push_back(*seen_.emplace(name).first);
  }
  /// The keys in a FILTER, INFO or FORMAT field.
  void add_field(std::string_view field, char separator, bool has_values = false) {
    for (std::string_view key : split(field, separator)) {
      if (has_values && key.find('=') != key.npos) key = key.substr(0, key.find('=') + 1);
      if (!key.empty() && key != "." && key != "=") add(key);
    }
  }

  std::vector<std::string> list;

 private:
  std::set<std::string, std::less<>> seen_;
};

class Survey {
 public:
  explicit Survey(const MatrixReader& reader) : reader_(reader) {}

  void add_block(size_t number, const SectionEntry* info, const RegionSet& regions) {
    for (const ContigRange& range : reader_.index()[number].ranges) {
      if (regions.overlaps(range.contig, range.first, range.last)) contigs_.add(range.contig);
    }
    if (!info) return format_.add("GT");
    const Container& container = reader_.container();
    const auto outline = [&](const auto& bytes) {
      return outline_table(bytes, container.limits());
    };
    if (!add_outline(container.decode(*info, outline))) add_records(reader_.block(number));
  }

  UsedKeys take() {
    if (reader_.samples().empty()) format_.list.clear();
    return {std::move(contigs_.list), std::move(filters_.list), std::move(info_.list),
            std::move(format_.list)};
  }

 private:
  bool add_outline(std::span<const ColumnOutline> columns) {
    if (columns.size() < kFirstKeyColumn || !columns[kFilterColumn].texts ||
        !columns[kFormatColumn].texts) {
      return false;
    }
    const auto keys = columns.subspan(kFirstKeyColumn);
    // A column that is named after no key has its keys in its cells.
    const auto is_keyed = [](const ColumnOutline& column) {
      return column.name.ends_with('=') ||
             (column.texts && std::ranges::all_of(*column.texts, &std::string::empty));
    };
    if (!std::ranges::all_of(keys, is_keyed)) return false;
    for (const std::string& text : *columns[kFilterColumn].texts) filters_.add_field(text, ';');
    for (const std::string& text : *columns[kFormatColumn].texts) format_.add_field(text, ':');
    for (const ColumnOutline& column : keys) info_.add_field(column.name, ';', true);
    return true;
  }

  void add_records(Block block) {
    for (size_t i = 0; i < block.size(); ++i) {
      const RecordText text =
          block.record(i, {.id = false, .genotypes = false, .sample_text = false}).text;
      filters_.add_field(text.filter, ';');
      info_.add_field(text.info, ';', true);
      format_.add_field(text.format, ':');
    }
  }

  const MatrixReader& reader_;
  Names contigs_, filters_, info_, format_;
};

}  // namespace

UsedKeys used_keys(const MatrixReader& reader, const RegionSet& regions) {
  std::vector<const SectionEntry*> infos;
  for (const SectionEntry& entry : reader.container().sections()) {
    if (!entry.known()) continue;
    if (entry.type == "BLCK") infos.push_back(nullptr);
    if (entry.type == "INFO") infos.back() = &entry;
  }
  Survey survey(reader);
  for (size_t number = 0; number < infos.size(); ++number) {
    if (regions.overlaps(reader.index()[number])) survey.add_block(number, infos[number], regions);
  }
  return survey.take();
}

}  // namespace h1fmt
