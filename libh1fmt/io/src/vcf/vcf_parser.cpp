#include "vcf/vcf_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <unordered_set>

#include "h1fmt/io.hpp"
#include "h1fmt/io/context.hpp"
#include "vcf/call_parser.hpp"

namespace h1fmt::io {
namespace {

constexpr size_t kNowhere = std::string_view::npos;
constexpr size_t kFixedColumns = 8;
constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

constexpr bool is_space(char c) { return c == '\n' || c == '\r' || c == ' ' || c == '\t'; }

/// The start of the first line from `start` on that is not blank, or the end of the text.
size_t skip_blank_lines(std::string_view text, size_t start) {
  for (size_t at = start; at < text.size(); ++at) {
    // DOS editors end a file with Ctrl-Z.
    if (!is_space(text[at]) && text[at] != '\x1a') return start;
    if (text[at] == '\n') start = at + 1;
  }
  return text.size();
}

size_t after_line(std::string_view text, size_t start) {
  return std::min(text.find('\n', start), text.size() - 1) + 1;
}

std::string_view trim_end(std::string_view line, std::string_view spaces) {
  while (!line.empty() && line.back() <= ' ' && std::ranges::count(spaces, line.back()) > 0)
    line.remove_suffix(1);
  return line;
}

void check_columns(std::string_view line, const std::vector<std::string_view>& columns) {
  if (columns.size() < kFixedColumns) {
    invalid(line.find_first_of(" ,;") != kNowhere
                ? "the columns must be separated by tabs"
                : fmt::format("the #CHROM line has {} columns, not 8 or more", columns.size()));
  }
  if (columns.size() > kFixedColumns && columns[kFixedColumns] != "FORMAT") {
    invalid("the ninth column is " + quoted(columns[kFixedColumns]) + ", not FORMAT");
  }
  std::unordered_set<std::string_view> names;
  for (size_t i = kFixedColumns + 1; i < columns.size(); ++i) {
    if (columns[i].empty()) invalid(fmt::format("the sample in column {} has no name", i + 1));
    if (!names.insert(columns[i]).second)
      invalid("sample " + quoted(columns[i]) + " is named twice");
  }
}

/// Most of a record's strings start as one byte and get another, which needs no call.
void set(std::string& field, std::string_view text) {
  if (field.size() == 1 && text.size() == 1) {
    field[0] = text[0];
  } else {
    field = text;
  }
}

void parse_position(std::string_view text, Record& record) {
  const std::string_view digits = text.substr(text.starts_with('+'));
  const char* const end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, record.position);
  if (error != std::errc() || stop != end || record.position >= kPositionLimit) {
    invalid("POS " + quoted(text) + " is not an integer from 0 to 2^62 - 1");
  }
  if (text[0] == '+' || (text[0] == '0' && text.size() > 1)) record.text.position = text;
}

/// Returns the length of the record's fields; what follows them in `line` is blank.
size_t parse_record(std::string_view line, size_t samples, CallParser& calls, Record& record) {
  if (line.starts_with('#') || line.starts_with(kByteOrderMark)) {
    invalid("a header line follows the #CHROM line; were two files joined?");
  }
  std::array<std::string_view, kFixedColumns + 1> fields;
  const size_t wanted = kFixedColumns + (samples > 0);
  size_t end = kNowhere;
  for (size_t i = 0; i < wanted; ++i) {
    if (end == line.size()) {
      invalid(fmt::format("the record has {} columns, but needs {}{}", i, wanted + samples,
                          i < kFixedColumns && line.find(' ') != kNowhere
                              ? "; the columns must be separated by tabs"
                              : ""));
    }
    const size_t start = end + 1;
    end = std::min(line.find('\t', start), line.size());
    fields[i] = line.substr(start, end - start);
  }
  record.contig = fields[0];
  parse_position(fields[1], record);
  set(record.id, fields[2]);
  set(record.ref, fields[3]);
  set(record.alt, fields[4]);
  set(record.text.qual, fields[5]);
  set(record.text.filter, fields[6]);
  record.text.info = fields[7];
  describe(record);
  if (samples > 0) {
    record.text.format = fields[kFixedColumns];
    end += calls.parse(line.substr(end), record);
    // A reference block's length may be among the samples' fields.
    if (record.text.format.find("LEN") != kNowhere) describe(record);
  }
  // Without samples, a lone FORMAT column is harmless, and is kept with the line end.
  const std::string_view extra = trim_end(line.substr(end), "\t ");
  const size_t surplus = std::ranges::count(extra, '\t');
  if (surplus > (samples == 0 ? 1 : 0)) {
    invalid(fmt::format("the record has {} sample columns, but the header names {} samples",
                        samples + surplus - (samples == 0), samples));
  }
  return end;
}

/// Blanks after a sample's text are part of it, and must stay with it. After a call or a number
/// they mean nothing, and are left to the line's end. Returns how many the record has taken.
size_t keep_blanks(std::string_view line, size_t end, Record& record) {
  if (end == line.size() || line[end] != ' ' || record.text.samples.empty()) return 0;
  const size_t start = line.find_last_of(":\t", end) + 1;
  if (line.find_first_not_of("0123456789.,+-eE/|", start) == end) return 0;
  const size_t blanks = std::min(line.find_first_not_of(' ', end), line.size()) - end;
  record.text.samples.append(blanks, ' ');
  return blanks;
}

}  // namespace

std::optional<size_t> header_length(std::string_view text, bool is_all) {
  size_t at = text.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0;
  for (bool is_last = false; !is_last && at < text.size(); at = after_line(text, at)) {
    at = skip_blank_lines(text, at);
    is_last = !text.substr(at).starts_with('#') || text.substr(at).starts_with("#CHROM");
  }
  at = skip_blank_lines(text, at);
  return at < text.size() || is_all ? std::optional(at) : std::nullopt;
}

MatrixHeader parse_vcf_header(std::string_view text) {
  const std::string_view body = trim_end(text, " \t\r\n\x1a");
  size_t start = body.rfind('\n') + 1;
  if (start == 0 && body.starts_with(kByteOrderMark)) start = kByteOrderMark.size();
  const std::string_view line = body.substr(start);
  try {
    if (line.find("\r#") != kNowhere ||
        (line.starts_with("#CHROM") && line.find('\r') != kNowhere)) {
      invalid("the lines end in a bare CR; VCF needs LF or CRLF");
    }
    if (line.starts_with('"'))
      invalid("the line is in quotes, as a spreadsheet saves it, which VCF does not allow");
    if (!line.starts_with("#CHROM")) {
      invalid(line.starts_with('#') ? "the header ends with no #CHROM line"
                                    : "data begins with no #CHROM line before it");
    }
    const std::vector<std::string_view> columns = split(line, '\t');
    check_columns(line, columns);
    const size_t named = std::min(columns.size(), kFixedColumns + 1);
    return {{columns.begin() + named, columns.end()},
            {text.data(), columns[named - 1].data() + columns[named - 1].size()},
            std::string(text.substr(body.size()))};
  } catch (const Error& error) {
    invalid(fmt::format("line {}: {}", std::ranges::count(body, '\n') + 1, error.cause()));
  }
}

size_t last_record_start(std::string_view text) {
  text = trim_end(text, " \t\r\n\x1a");
  // A search backwards goes byte by byte, so first pass over the stretches that have no line end.
  constexpr size_t kStretch = 4096;
  while (text.size() > kStretch && text.find('\n', text.size() - kStretch) == kNowhere) {
    text.remove_suffix(kStretch);
  }
  return text.rfind('\n') + 1;
}

size_t second_record_start(std::string_view text) {
  return skip_blank_lines(text, after_line(text, 0));
}

ParsedLines parse_vcf_records(std::string_view text, std::span<const std::string> samples,
                              bool uses_vectors) {
  ParsedLines parsed;
  CallParser calls(samples, uses_vectors);
  const Limits& limits = current_context().limits;
  // Records are large, so moving them as the list grows would cost more than a generous guess.
  if (!text.empty())
    parsed.records.reserve(std::min<size_t>(8192, 2 * text.size() / after_line(text, 0)));
  for (size_t start = 0, next = 0; start < text.size(); start = next) {
    const size_t line_end = after_line(text, start);
    next = skip_blank_lines(text, line_end);
    const std::string_view whole = text.substr(start, next - start);
    Record& record = parsed.records.emplace_back();
    try {
      const std::string_view line = trim_end(whole.substr(0, line_end - start), " \r\n\x1a");
      within_limit(line.size(), limits.section_bytes, "bytes in a line");
      const size_t end = parse_record(line, samples.size(), calls, record);
      within_limit(record.types.size(), limits.block_rows, "alleles in a record");
      set(record.text.line_end, whole.substr(end + keep_blanks(whole, end, record)));
    } catch (const Error& error) {
      parsed.records.pop_back();
      parsed.error = error;
      break;
    }
    record.text_hash = checksum(whole);
    if (calls.met_unlisted_allele() && !parsed.unlisted_allele_line) {
      parsed.unlisted_allele_line = parsed.lines;
    }
    parsed.lines += std::ranges::count(record.text.line_end, '\n');
  }
  return parsed;
}

}  // namespace h1fmt::io
