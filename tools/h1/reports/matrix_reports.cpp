#include "h1/reports/matrix_reports.hpp"

#include <fmt/format.h>

#include <map>

#include "h1fmt/edit.hpp"
#include "h1fmt/io/context.hpp"
#include "h1fmt/query.hpp"

namespace h1 {
namespace {

using Class = h1fmt::MatrixStats::Class;

double share(uint64_t part, uint64_t whole) {
  return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
}

Class sum(const Class& a, const Class& b) {
  return {a.sites + b.sites,
          a.rows + b.rows,
          a.sparse_rows + b.sparse_rows,
          a.dense_rows + b.dense_rows,
          a.bitmap_bits + b.bitmap_bits,
          a.hybrid_bits + b.hybrid_bits,
          a.at_most_two_carriers + b.at_most_two_carriers,
          a.under_ten_percent + b.under_ten_percent};
}

Json class_json(const Class& of) {
  return {{"sites", of.sites},
          {"rows", of.rows},
          {"sparse_rows", of.sparse_rows},
          {"dense_rows", of.dense_rows},
          {"bitmap_bits", of.bitmap_bits},
          {"hybrid_bits", of.hybrid_bits},
          {"at_most_two_carriers", share(of.at_most_two_carriers, of.rows)},
          {"af_under_ten_percent", share(of.under_ten_percent, of.rows)}};
}

constexpr const char* kClassLine = "{:<10}{:>10}{:>10}{:>10}{:>10}{:>14}{:>14}{:>15}{:>8}{:>8}\n";

std::string class_line(const char* label, const Class& of) {
  const auto percent = [&](uint64_t part) {
    return of.rows == 0 ? "-" : fmt::format("{:.1f}%", 100 * share(part, of.rows));
  };
  return fmt::format(
      kClassLine, label, of.sites, of.rows, of.sparse_rows, of.dense_rows, of.bitmap_bits,
      of.hybrid_bits,
      of.bitmap_bits == 0 ? "-" : fmt::format("{:.2f}", share(of.hybrid_bits, of.bitmap_bits)),
      percent(of.at_most_two_carriers), percent(of.under_ten_percent));
}

/// A column as a user knows it: without the `=` or `:` that rebuilds its text.
std::string column_label(std::string name) {
  if (name.ends_with('=')) name.pop_back();
  return name.substr(name.starts_with(':'));
}

}  // namespace

std::string describe_matrix(const h1fmt::MatrixReader& reader, Json& json) {
  uint64_t records = 0, rows = 0;
  std::vector<h1fmt::ColumnSize> columns;
  std::map<std::pair<std::string, std::string>, size_t> places;
  h1fmt::io::Progress progress("measuring columns", reader.index().size());
  for (size_t number = 0; number < reader.index().size(); ++number) {
    records += reader.index()[number].records;
    rows += reader.index()[number].alleles;
    for (const h1fmt::ColumnSize& size : reader.block(number).column_sizes()) {
      const std::string label = column_label(size.column);
      const auto [place, is_new] = places.try_emplace({size.section, label}, columns.size());
      if (is_new) columns.push_back({size.section, label});
      columns[place->second].bytes += size.bytes;
    }
    progress.update(number + 1);
  }
  const std::vector<std::string> contigs = h1fmt::contig_names({}, reader.index());
  json.update({{"samples", reader.samples().size()},
               {"records", records},
               {"rows", rows},
               {"blocks", reader.index().size()},
               {"contigs", contigs},
               {"columns", Json::array()}});
  std::string text =
      fmt::format("\nsamples   {}\nrecords   {}\nrows      {}\nblocks    {}\ncontigs   {}\n",
                  reader.samples().size(), records, rows, reader.index().size(), contigs.size());
  text += fmt::format("\n{:<9}{:<24}{:>14}\n", "section", "column", "bytes");
  for (const auto& [section, column, bytes] : columns) {
    json["columns"].push_back({{"section", section}, {"name", column}, {"bytes", bytes}});
    const std::string shown = h1fmt::io::quoted(column);
    if (bytes > 0)
      text += fmt::format("{:<9}{:<24}{:>14}\n", section, shown.substr(1, shown.size() - 2), bytes);
  }
  return text;
}

std::string tabulate_matrix(const h1fmt::MatrixReader& reader, Json& json) {
  const h1fmt::MatrixStats stats = h1fmt::matrix_stats(reader);
  const Class all = sum(stats.small, stats.structural);
  json.update({{"haplotypes", stats.haplotypes},
               {"records", all.sites},
               {"rows", all.rows},
               {"break_even", stats.break_even()},
               {"at_most_two_carriers", share(all.at_most_two_carriers, all.rows)},
               {"af_under_ten_percent", share(all.under_ten_percent, all.rows)},
               {"classes",
                {{"snv_indel", class_json(stats.small)}, {"sv", class_json(stats.structural)}}}});
  return fmt::format(
             "haplotypes H   {}\nrecords        {}\nrows           {}\nbreak-even k*  {:.1f}  (H / "
             "log2 H)\n\n",
             stats.haplotypes, all.sites, all.rows, stats.break_even()) +
         fmt::format(kClassLine, "class", "sites", "rows", "lists", "bitmaps", "bitmap bits",
                     "hybrid bits", "hybrid/bitmap", "k<=2", "AF<10%") +
         class_line("SNV/indel", stats.small) + class_line("SV", stats.structural) +
         class_line("all", all);
}

}  // namespace h1
