// Which cells of a list give a region, and how they count.
#include <fmt/format.h>

#include <algorithm>

#include "lists/lists.hpp"
#include "lists/region_parser.hpp"
#include "matrix/records.hpp"

namespace h1fmt::io {
namespace {

// Each in order of preference.
constexpr const char* kContigHeadings =
    "chrom chr chromosome contig seqnames seqname seqid scaffold chromosomename chrname chrid";
constexpr const char* kStartHeadings = "start from beg begin chromstart bp1 pos1";
constexpr const char* kPositionHeadings = "pos position bp basepairlocation chrpos";
constexpr const char* kEndHeadings = "end to stop chromend bp2 pos2 posto";
constexpr const char* kRegionHeadings = "region regions locus loci interval location coordinates";

bool is_position(std::string_view text) { return to_position(text).has_value(); }
bool is_bases(std::string_view text) {
  return !text.empty() && text.find_first_not_of("ACGTNacgtn-") == text.npos;
}
/// A number, though perhaps a mistyped one; not an ID such as `1:100:A:T`.
bool is_meant_as_number(std::string_view text) {
  if (text.starts_with('-')) text.remove_prefix(1);
  return is_position(text) ||
         (has_digit(text.substr(0, 1)) && text.find_first_of(":_-") == text.npos);
}

class RegionList {
 public:
  RegionList(Input& input, RegionParser& parser) : parser_(parser) {
    list_ = read_list(input, {[&](std::string_view text) { return is_name(text); },
                              fmt::format("{} {} {} {} {}", kContigHeadings, kStartHeadings,
                                          kPositionHeadings, "end stop chromend", kRegionHeadings),
                              [](const ListRow& row) {
                                return row.cells.size() > 1 && !has_digit(row.cells[0]) &&
                                       std::ranges::none_of(row.cells, is_position);
                              },
                              [&](std::string_view line) { return is_remark(line); }});
    if (list_.rows.empty()) {
      warn(list_.name + " names no region, so nothing is selected");
      return;
    }
    list_.headings.empty() ? judge_by_content() : follow_header();
    settle_counting();
  }

  void add_rows() const {
    for (const ListRow& row : list_.rows) add_row(row);
  }

 private:
  bool is_name(std::string_view text) const {
    if (parser_.has(text)) return true;
    // One region: not a title with a colon, nor a whole row that ends in a region.
    const std::string_view contig = text.substr(0, text.rfind(':'));
    return is_written_region(text) &&
           (parser_.has(contig) || contig.find_first_of(" \t,;|\"") == contig.npos);
  }

  /// BED's lines for a genome browser, and the header of Picard's interval lists.
  bool is_remark(std::string_view line) {
    if (line.starts_with('"')) line.remove_prefix(1);
    const std::string_view word = line.substr(0, line.find_first_of(" \t,;"));
    if (parser_.has(word)) return false;
    const bool is_for_browser =
        word == "browser" || (word == "track" && (line == word || line.find('=') != line.npos));
    has_bed_marks_ |= is_for_browser;
    return is_for_browser || (word.size() == 3 && word[0] == '@');
  }

  /// Under one of `names`, or else under a heading such as `gene_start_bp`.
  std::optional<size_t> column_of(const char* names, std::string_view part = {}) const {
    const std::vector<size_t> columns = list_.columns_named(names);
    if (!columns.empty()) return columns[0];
    for (size_t i = 0; !part.empty() && i < list_.headings.size(); ++i) {
      if (list_.headings[i].find(part) != std::string::npos && list_.first_with({i}, is_position)) {
        return i;
      }
    }
    return std::nullopt;
  }

  void follow_header() {
    const auto holds_name = [&](std::string_view text) { return is_name(text); };
    const std::optional<size_t> contig = column_of(kContigHeadings);
    const std::optional<size_t> written =
        list_.first_with(list_.columns_named(kRegionHeadings), is_written_region);
    std::optional<size_t> start = column_of(kStartHeadings);
    const std::optional<size_t> position = start ? std::nullopt : column_of(kPositionHeadings);
    if (!start) start = position ? position : column_of(kStartHeadings, "start");
    if (written && !(contig && start)) {
      contig_ = *written;
      return;
    }
    std::vector<size_t> others = list_.all_columns();
    std::erase_if(others, [&](size_t column) {
      return column == start || (column < list_.headings.size() && list_.headings[column].empty());
    });
    contig_ = contig ? *contig : list_.first_with(others, holds_name).value_or(0);
    start_ = start.value_or(contig_ + 1);
    end_ = column_of(kEndHeadings, position ? "" : "end");
    if (position && !end_) end_ = column_of("endpos posend endposition endbp stoppos");
    has_bed_marks_ |= column_of("chromstart txstart").has_value();
    if (end_ || list_.width() <= start_ + 1) return;
    // Beside a start, a column with a heading of its own is seldom the end.
    const std::string_view heading =
        start_ + 1 < list_.headings.size() ? std::string_view(list_.headings[start_ + 1]) : "";
    if (is_one_of(heading, "id name length len size width score depth count")) return;
    if (position && !heading.empty()) {
      if (list_.count_in(start_ + 1, is_position) < list_.rows.size()) return;
      note(fmt::format("{}: each row is one position; if the column {} holds ends, call it 'end'",
                       list_.name, quoted(heading)));
      return;
    }
    judge_end();
    if (end_ && !heading.empty()) {
      note(fmt::format("{}: the column {} is taken for the regions' ends", list_.name,
                       quoted(heading)));
    }
  }

  void judge_by_content() {
    constexpr size_t kGffColumns = 9;
    const ListRow& row = list_.rows[0];
    const bool has_late_position = !is_meant_as_number(row.cell(1)) && is_position(row.cell(3));
    if (has_late_position && row.cells.size() >= kGffColumns - 1 && is_position(row.cell(4))) {
      // GFF and GTF: contig, source, type, start, end.
      start_ = 3;
      end_ = 4;
    } else if (list_.has_extension("bim map") ||
               (has_late_position && is_meant_as_number(row.cell(2)) &&
                (row.cells.size() == 4 || is_bases(row.cell(4))))) {
      // PLINK's .bim and .map: contig, ID, centimorgans, position.
      start_ = 3;
    } else if (list_.has_extension("bed")) {
      end_ = 2;
    } else if (!is_body_of_vcf()) {
      judge_end();
    }
  }

  /// CHROM, POS, ID and REF, unless the third column is where REF ends, as in ANNOVAR's lists.
  bool is_body_of_vcf() const {
    constexpr size_t kVcfColumns = 8;
    if (list_.has_extension("vcf")) return true;
    const auto has_alleles = [](const ListRow& row) {
      const std::string_view alt = row.cell(4).substr(0, row.cell(4).find(','));
      const bool is_alt = (is_bases(alt) && alt != "-") || alt.find_first_of("<[]*") != alt.npos ||
                          (alt == "." && row.cells.size() >= kVcfColumns);
      return is_bases(row.cell(3)) && row.cell(3) != "-" && is_alt;
    };
    const auto ends_with_ref = [](const ListRow& row) {
      return to_position(row.cell(2)) ==
             to_position(row.cell(1)).value_or(0) + row.cell(3).size() - 1;
    };
    if (!std::ranges::all_of(list_.rows, has_alleles) ||
        std::ranges::all_of(list_.rows, ends_with_ref))
      return false;
    if (list_.width() < kVcfColumns && list_.count_in(2, is_position) == list_.rows.size()) {
      note(list_.name + " has alleles in columns 4 and 5, so column 3 is taken for IDs, not ends");
    }
    return true;
  }

  /// The column after the starts holds ends in all rows or in none.
  void judge_end() {
    const size_t column = start_ + 1;
    const size_t numbers = list_.count_in(column, is_meant_as_number);
    const size_t names = list_.count_in(
        column, [](std::string_view text) { return !is_meant_as_number(text) && !is_gap(text); });
    if (numbers > 0 && names == 0) end_ = column;
    if (numbers > 0 &&
        (names > 0 || list_.count_in(column, [](auto text) { return text == "."; }))) {
      warn(fmt::format(
          "{}: column {} has numbers only in some rows, and is taken for {}; to choose, "
          "add a header such as 'chrom pos id' or 'chrom start end'",
          list_.name, column + 1, end_ ? "ends" : "names"));
    }
  }

  static bool is_gap(std::string_view text) { return text.empty() || is_one_of(text, ". NA"); }

  void settle_counting() {
    constexpr size_t kStrand = 5;
    is_bed_ = list_.has_extension("bed narrowpeak broadpeak bedgraph");
    if (is_bed_ && !end_) end_ = start_ + 1;
    if (is_bed_ || !end_) return;
    if (has_bed_marks_) {
      is_bed_ = true;
      note(list_.name + " has the header of a BED file, so its starts count from 0");
    } else if (list_.first_with({start_}, [](auto text) { return text == "0"; }) ||
               (list_.headings.empty() && is_one_of(list_.rows[0].cell(kStrand), "+ -") &&
                start_ == 1)) {
      warn(list_.name +
           " looks like a BED file, but its starts count from 1 as its name does not "
           "end in .bed");
    }
  }

  void add_row(const ListRow& row) const {
    const std::string place = list_.place(row);
    const std::string_view contig = row.cell(contig_);
    if (contig.empty())
      invalid(fmt::format("{}: there is no contig in column {}", place, contig_ + 1));
    if (!parser_.has(contig) && contig.find(':') != contig.npos &&
        (is_written_region(contig) || !is_position(row.cell(start_)))) {
      return add_written(row, place);
    }
    if (row.cells.size() == contig_ + 1 && start_ > contig_) return parser_.add_text(contig, place);
    if (list_.headings.empty() && !is_meant_as_number(row.cell(start_)) &&
        std::ranges::all_of(row.cells, [&](const auto& cell) { return is_name(cell); })) {
      return add_written(row, place);
    }
    const bool has_end = end_ && (is_bed_ || !is_gap(row.cell(*end_)));
    const auto first = to_position(row.cell(start_));
    const auto last = has_end ? to_position(row.cell(*end_)) : first;
    if (!first || !last || is_cut_by_commas(row)) {
      invalid(fmt::format("{}: {} is not CHROM and POS, or CHROM, FROM and TO, in whole numbers",
                          place, quoted(row.line)));
    }
    if (is_bed_ && *first == *last) return;
    parser_.add({std::string(contig), *first + is_bed_, *last}, place);
  }

  /// As `chr1,1,200,2,400` is, under three headings.
  bool is_cut_by_commas(const ListRow& row) const {
    const std::string_view after = row.cell(start_ + 1);
    return list_.separator == ',' && !list_.headings.empty() &&
           row.cells.size() > list_.headings.size() && after.size() == 3 && is_digits(after) &&
           is_digits(row.cells.back());
  }

  /// Regions written out: one with a label beside it, or several in a row.
  void add_written(const ListRow& row, const std::string& place) const {
    const bool has_loose_commas = list_.separator == ',' && row.line.find('"') == row.line.npos &&
                                  !row.is_split_at_blanks && contig_ == 0;
    std::vector<std::string> cells = has_loose_commas ? parser_.split_regions(row.line) : row.cells;
    for (size_t i = contig_; i < cells.size(); ++i) {
      const std::string_view cell = trimmed(cells[i]);
      const bool is_region =
          list_.headings.size() < 2 && is_name(cell) && (!is_digits(cell) || has_loose_commas);
      if (i > contig_ && !is_region) continue;
      for (const std::string& region : parser_.split_regions(cell)) {
        parser_.add_text(trimmed(region), place);
      }
    }
  }

  RegionParser& parser_;
  List list_;
  size_t contig_ = 0, start_ = 1;
  std::optional<size_t> end_;
  bool has_bed_marks_ = false, is_bed_ = false;
};

}  // namespace

void read_regions(const std::string& path, RegionParser& parser) {
  Input input(path);
  // As for bcftools, a record stands for its POS.
  const auto add = [&](const std::string& contig, uint64_t position) {
    parser.add({contig, position, position}, input.name());
  };
  if (input.format() == InputFormat::kContainer) {
    for_each_record(MatrixReader(input.into_container()), {}, [&](Block& block, size_t record) {
      add(block.contig(record), block.position(record));
    });
  } else if (input.format() == InputFormat::kBcf) {
    Workers workers;
    read_variants(input, workers).play([&](const Batch& batch) {
      for (const Record& record : batch.records) add(record.contig, record.position);
    });
  } else {
    RegionList(input, parser).add_rows();
  }
}

}  // namespace h1fmt::io
