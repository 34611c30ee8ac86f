#include <algorithm>
#include <map>
#include <utility>

#include "blocks/layout.hpp"
#include "blocks/text_tables.hpp"
#include "h1fmt/fields.hpp"
#include "h1fmt/matrix_writer.hpp"
#include "rows/marks.hpp"
#include "rows/row_codec.hpp"

namespace h1fmt {
namespace {

/// Fills in what a caller may leave out, and refuses what no reader would accept.
void complete(Record& record, size_t samples) {
  refresh(record);
  spell_fields(record);
  const auto require = [&](bool holds, const char* cause) {
    if (!holds) misuse(record.contig + ":" + std::to_string(record.position) + ": " + cause);
  };
  Genotypes& genotypes = record.genotypes;
  const uint32_t width =
      within_limit(uint64_t{genotypes.ploidy} * samples, Limits().haplotypes, "haplotypes");
  require(samples > 0 || genotypes.ploidy == 0, "the ploidy must be 0 where there are no samples");
  if (width == 0) genotypes.alleles.resize(record.types.size());
  require(genotypes.alleles.size() == record.types.size(), "each ALT allele needs one row");
  require(count_alt_alleles(record.alt) == record.types.size(), "each ALT allele needs one type");
  require(std::ranges::all_of(record.types, [](auto type) { return type <= AlleleType::kOther; }),
          "an allele's type is out of range");
  require(record.position < kPositionLimit && record.span < kPositionLimit,
          "the position is too large");
  const auto fit = [&](Row& row) {
    if (row.empty() && row.width() != width) row = Row(width);
    require(row.width() == width, "a row's width is not samples times ploidy");
  };
  for (Row& row : genotypes.alleles) fit(row);
  for (const auto mark : kMarkRows) fit(genotypes.*mark);
  const char* contradiction = find_contradiction(genotypes);
  require(!contradiction, contradiction);
}

/// Holds the records to the reader's limits on rows, before any time is spent on them.
void check_row_limits(std::span<const Record> records, size_t samples, Profile profile) {
  RowWidths widths{Limits()};
  uint64_t bytes = 0;
  for (const Record& record : records) {
    const uint64_t width = within_limit(uint64_t{record.genotypes.ploidy} * samples,
                                        Limits().haplotypes, "haplotypes");
    uint64_t members = 0;
    const auto add = [&](const Row& row) {
      bytes += held_row_bytes(row.count(), width);
      members += row.count();
    };
    for (const Row& row : record.genotypes.alleles) add(row);
    for (const auto mark : kMarkRows) add(record.genotypes.*mark);
    bytes += record.contig.size();
    if (members > 0 && profile != Profile::kDirect) widths.add(width);
  }
  within_limit(bytes, Limits().section_bytes, "bytes of rows");
}

class BlockEncoder {
 public:
  BlockEncoder(std::vector<Record> records, size_t samples, Profile profile)
      : records_(std::move(records)), samples_(samples), profile_(profile) {}

  EncodedBlock encode(std::string grid) {
    if (records_.empty()) misuse("a block needs a record");
    check_row_limits(records_, samples_, profile_);
    for (Record& record : records_) complete(record, samples_);
    head_.text_hash = text_hash(records_);
    sections_.emplace_back();

    Table sites = make_sites();
    add(kSites, sites, {});
    Table counts = make_counts();
    add(kCounts, counts, {});
    add_rows();

    // Each table by record may draw on those before it.
    TableContext context;
    context.add(sites);
    Table alleles = make_text({{"REF", &Record::ref}, {"ALT", &Record::alt}});
    add(kAlleles, alleles, context);
    context.add(alleles);
    Table ids;
    if (any([](const Record& record) { return record.id != "."; })) {
      ids = make_text({{"ID", &Record::id}});
      add(kIds, ids, context);
    }
    if (any([](const Record& record) { return has_info_text(record.text); })) {
      count_fields_.extend(context.add(ids));
      Table info = make_info_table(records_);
      check_info_table(info, Limits());
      add(kInfo, info, context);
    }
    if (any([](const Record& record) { return !record.text.samples.empty(); })) add_format();
    if (!grid.empty()) add(kGrid, std::move(grid), Codec::kZstd);

    sections_[0] = Section::pack("BLCK", head_.write(), Codec::kZstd);
    return {std::move(head_.summary), std::move(sections_), samples_};
  }

 private:
  bool any(bool (*test)(const Record&)) const { return std::ranges::any_of(records_, test); }

  void add(Part part, std::string payload, Codec codec) {
    head_.parts |= 1 << part;
    sections_.push_back(Section::pack(kPartTypes[part], std::move(payload), codec));
  }
  void add(Part part, Table& table, const TableContext& context, uint32_t stride = 0) {
    add(part, table.encode(profile_, context, stride), table_codec(profile_));
  }

  Table make_sites() {
    Table table;
    table.reserve(records_.size());
    for (const char* name : kSiteColumns) table.add_integer_column(name);
    BlockSummary& summary = head_.summary;
    std::map<std::string_view, size_t> contigs;
    auto contig = contigs.end();
    for (const Record& record : records_) {
      if (contig == contigs.end() || contig->first != record.contig) {
        contig = contigs.try_emplace(record.contig, contigs.size()).first;
      }
      if (contig->second == summary.ranges.size()) {
        summary.ranges.push_back({record.contig, record.position, 0});
      }
      ContigRange& range = summary.ranges[contig->second];
      range.first = std::min(range.first, record.position);
      range.last = std::max(range.last, record.position + record.span - 1);
      summary.alleles += record.types.size();

      const Genotypes& genotypes = record.genotypes;
      table.put(kContig, contig->second);
      table.put(kSpan, record.span);
      table.put(kPosition, record.position);
      table.put(kAlleleCount, record.types.size());
      table.put(kPloidy, genotypes.ploidy);
      table.put(kPhase, genotypes.phased + 2 * genotypes.missing_phased);
      for (size_t i = 0; i < kMarkRows.size(); ++i) {
        table.put(kFirstMark + i, (genotypes.*kMarkRows[i]).count());
      }
      table.end_row();
    }
    summary.records = within_limit(records_.size(), Limits().block_rows, "records in a block");
    within_limit(summary.alleles, Limits().block_rows, "alleles in a block");
    return table;
  }

  Table make_counts() {
    Table table;
    const uint32_t type = table.add_integer_column("type");
    const uint32_t count = table.add_integer_column("count");
    std::vector<uint64_t> counts;
    for (size_t number = 0; number < records_.size(); ++number) {
      const Genotypes& genotypes = records_[number].genotypes;
      counts.clear();
      for (const Row& row : genotypes.alleles) {
        table.put(type, static_cast<uint64_t>(records_[number].types[counts.size()]));
        table.put(count, row.count());
        table.end_row();
        counts.push_back(row.count());
      }
      const Row& missing = genotypes.missing;
      count_fields_.add(number, missing.width() - missing.count() - genotypes.absent.count(),
                        counts);
    }
    return table;
  }

  void add_rows() {
    std::vector<RowToEncode> rows;
    for (const Record& record : records_) {
      for (uint8_t kind = 0; kind < kAlleleRow; ++kind) {
        const Row& row = record.genotypes.*kMarkRows[kind];
        if (!row.empty()) rows.push_back({&row, kind});
      }
      for (const Row& row : record.genotypes.alleles) {
        if (!row.empty()) rows.push_back({&row, kAlleleRow});
      }
    }
    add(kRows,
        profile_ == Profile::kDirect
            ? encode_direct_rows(rows)
            : encode_sorted_rows(rows, profile_ == Profile::kArchive ? kMixedRows : kRunRows),
        Codec::kStored);
  }

  Table make_text(
      std::initializer_list<std::pair<const char*, std::string Record::*>> columns) const {
    Table table;
    table.reserve(records_.size());
    for (const auto& [name, member] : columns) table.add_text_column(name);
    for (const Record& record : records_) {
      uint32_t column = 0;
      for (const auto& [name, member] : columns) table.put(column++, record.*member);
      table.end_row();
    }
    return table;
  }

  void add_format() {
    SampleContext fields(sample_rows(records_, samples_));
    for (size_t number = 0; number < records_.size(); ++number) {
      const Record& record = records_[number];
      if (!record.text.samples.empty()) fields.add(number, record.genotypes, samples_);
    }
    Table table = make_format_table(records_, samples_);
    records_ = {};
    add(kFormat, table, fields.context(), samples_);
  }

  std::vector<Record> records_;
  size_t samples_;
  Profile profile_;
  BlockHead head_;
  CountFields count_fields_;
  std::vector<Section> sections_;
};

}  // namespace

EncodedBlock encode_block(std::vector<Record> records, size_t samples, Profile profile) {
  return encode_block(std::move(records), samples, profile, {});
}

EncodedBlock encode_block(std::vector<Record> records, size_t samples, Profile profile,
                          std::string grid) {
  return BlockEncoder(std::move(records), samples, profile).encode(std::move(grid));
}

}  // namespace h1fmt
