#include "matrix/vcf_fields.hpp"

#include <algorithm>
#include <charconv>
#include <set>

#include "h1fmt/edit.hpp"

namespace h1fmt {
namespace {

constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

/// The ID of a line such as `##INFO=<ID=DP,...>`; empty if it has none.
std::string_view header_id(std::string_view line) {
  const size_t open = line.find('=');
  if (open == line.npos || !line.substr(open).starts_with("=<")) return {};
  size_t id = line.find("<ID=", open);
  if (id != open + 1) id = line.find(",ID=", open);
  if (id == line.npos) return {};
  line.remove_prefix(id + 4);
  // A contig may be called <1>, so a bracket ends the ID only at the end of the line.
  return line.substr(0, std::min(line.find(','), line.rfind('>')));
}

/// What makes two `##` lines the same declaration.
std::string header_key(std::string_view line) {
  if (line.starts_with(kByteOrderMark)) line.remove_prefix(kByteOrderMark.size());
  if (line.ends_with('\r')) line.remove_suffix(1);
  std::string key(line.substr(0, line.find('=')));
  if (key == "##fileformat" || key == "##fileDate") return key;
  return header_id(line).empty() ? std::string(line) : key + "=" + std::string(header_id(line));
}

constexpr std::string_view kVersionKey = "##fileformat=";

/// The line that names the version, without its end; empty if there is none.
std::string_view version_line(std::string_view text) {
  for (std::string_view line : split(text, '\n')) {
    if (line.starts_with(kByteOrderMark)) line.remove_prefix(kByteOrderMark.size());
    if (line.starts_with(kVersionKey)) return line.substr(0, line.find('\r'));
  }
  return {};
}

/// The numbers in "VCFv4.2".
std::vector<uint64_t> version_numbers(std::string_view line) {
  std::vector<uint64_t> numbers;
  line.remove_prefix(std::min(line.find_first_of("0123456789"), line.size()));
  for (const std::string_view piece : split(line, '.')) {
    std::from_chars(piece.data(), piece.data() + piece.size(), numbers.emplace_back());
  }
  return numbers;
}

/// A later version allows what an earlier one does, so the higher of the two holds for both.
void raise_version(MatrixHeader& header, std::string_view other, std::string_view line_end) {
  const std::string_view own = version_line(header.text), theirs = version_line(other);
  if (theirs.empty()) return;
  if (own.empty()) {
    header.text.insert(header.text.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0,
                       std::string(theirs).append(line_end));
  } else if (version_numbers(own) < version_numbers(theirs)) {
    header.text.replace(own.data() - header.text.data(), own.size(), theirs);
  }
}

}  // namespace

std::string_view header_attribute(std::string_view line, std::string_view name) {
  if (line.find('<') == line.npos) return {};
  line.remove_prefix(line.find('<') + 1);
  while (!line.empty()) {
    size_t end = 0;
    for (bool is_quoted = false; end < line.size(); ++end) {
      if (!is_quoted && (line[end] == ',' || line[end] == '>')) break;
      if (line[end] == '"') is_quoted = !is_quoted;
      if (is_quoted && line[end] == '\\') ++end;
    }
    std::string_view entry = line.substr(0, end);
    entry.remove_prefix(std::min(entry.find_first_not_of(' '), entry.size()));
    if (entry.starts_with(name) && entry.substr(name.size()).starts_with('=')) {
      return entry.substr(name.size() + 1);
    }
    line.remove_prefix(std::min(end + 1, line.size()));
  }
  return {};
}

void set_info(std::string& info, std::string_view key, std::string_view value) {
  const std::string_view old = info_value(info, key);
  if (!old.empty() && !value.empty()) {
    info.replace(old.data() - info.data(), old.size(), value);
    return;
  }
  std::vector<std::string_view> entries = split(info, ';');
  std::erase_if(entries, [&](std::string_view entry) {
    return entry.empty() || entry == "." || entry.substr(0, entry.find('=')) == key;
  });
  const std::string entry = std::string(key) + "=" + std::string(value);
  if (!value.empty()) entries.push_back(entry);
  info = entries.empty() ? "." : join(entries, ';');
}

void update_counts(Record& record, bool adds) {
  const Genotypes& calls = record.genotypes;
  std::string& info = record.text.info;
  if (calls.ploidy == 0) return;
  std::string counts;
  for (const Row& row : calls.alleles) {
    counts.append(counts.empty() ? "" : ",").append(std::to_string(row.count()));
  }
  const uint32_t called = calls.missing.width() - calls.missing.count() - calls.absent.count();
  if (adds || info_value(info, "AC").data()) set_info(info, "AC", counts);
  if (adds || info_value(info, "AN").data()) set_info(info, "AN", std::to_string(called));
}

void remove_header_lines(MatrixHeader& header, bool (*unwanted)(std::string_view)) {
  std::vector<std::string_view> lines = split(header.text, '\n');
  std::erase_if(lines, unwanted);
  header.text = join(lines, '\n');
}

void add_header_lines(MatrixHeader& header, std::string_view other) {
  const std::string_view line_end = header.line_end.ends_with("\r\n") ? "\r\n" : "\n";
  raise_version(header, other, line_end);
  std::set<std::string> present;
  for (const std::string_view line : split(header.text, '\n')) present.insert(header_key(line));
  std::string added;
  for (std::string_view line : split(other, '\n')) {
    if (line.ends_with('\r')) line.remove_suffix(1);
    if (!line.starts_with("##") || !present.insert(header_key(line)).second) continue;
    added.append(line).append(line_end);
  }
  const size_t last_line = header.text.rfind('\n') + 1;
  header.text.insert(
      last_line == 0 && header.text.starts_with(kByteOrderMark) ? kByteOrderMark.size() : last_line,
      added);
}

std::vector<std::string> contig_names(const MatrixHeader& header,
                                      std::span<const BlockSummary> index) {
  std::vector<std::string> names;
  std::set<std::string_view> seen;
  const auto add = [&](std::string_view name) {
    if (seen.insert(name).second) names.emplace_back(name);
  };
  for (const std::string_view line : split(header.text, '\n')) {
    if (line.starts_with("##contig=") && !header_id(line).empty()) add(header_id(line));
  }
  for (const BlockSummary& summary : index) {
    for (const ContigRange& range : summary.ranges) add(range.contig);
  }
  return names;
}

MatrixHeader with_vcf_text(MatrixHeader header, std::span<const BlockSummary> index) {
  if (!header.text.empty()) return header;
  std::string text = "##fileformat=VCFv4.3\n";
  for (const std::string& contig : contig_names(header, index)) {
    text.append("##contig=<ID=").append(contig).append(">\n");
  }
  text += "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Genotype\">\n";
  text += "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO";
  header.text = text + (header.samples.empty() ? "" : "\tFORMAT");
  return header;
}

}  // namespace h1fmt
