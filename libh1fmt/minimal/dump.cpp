// An example of h1min.hpp, and the program that the conformance suite tests it through.
//   c++ -std=c++17 -O2 dump.cpp -lzstd -lxxhash -o h1min
#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <iostream>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "h1min.hpp"

namespace {

using h1min::Record;
using Text = std::string_view;

constexpr Text kUsage =
    "usage: h1min FILE.h1m                    print the file's content as JSON\n"
    "       h1min FILE.h1m CHROM FIRST LAST   list the carriers in a region\n"
    "       h1min IN.vcf OUT.h1m              store the sites and calls of a plain VCF\n";

std::vector<Text> split(Text text, char separator) {
  std::vector<Text> pieces;
  for (size_t end = 0; end != Text::npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    pieces.push_back(text.substr(0, end));
  }
  return pieces;
}

bool starts_with(Text text, Text start) { return text.substr(0, start.size()) == start; }
Text without_start(Text text, Text start) {
  return text.substr(starts_with(text, start) ? start.size() : 0);
}

constexpr uint64_t kNoNumber = UINT64_MAX;

/// kNoNumber unless the text is all digits, and fits 64 bits.
uint64_t to_number(Text text) {
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? value : kNoNumber;
}

void require(bool holds, const char* cause) {
  if (!holds) throw std::runtime_error(cause);
}

// ---- Carriers in a region -----------------------------------------------------------------------

void print_carriers(h1min::Reader& reader, const h1min::Region& region) {
  std::cout << "#CHROM\tPOS\tREF\tALT\tSAMPLE\tHAPLOTYPE\n";
  reader.read(region, [&](const Record& record) {
    const std::vector<Text> alts = split(record.alt, ',');
    for (size_t a = 0; a < record.alleles.size(); ++a) {
      for (const uint32_t column : record.alleles[a].carriers) {
        std::cout << record.contig << '\t' << record.position << '\t' << record.ref << '\t'
                  << alts[a] << '\t' << reader.samples()[column / record.ploidy] << '\t'
                  << column % record.ploidy + 1 << '\n';
      }
    }
  });
}

// ---- The dump (dump.md) -------------------------------------------------------------------------

/// By RFC 3629: no surrogate, no overlong form, and nothing above U+10FFFF.
bool is_utf8(Text text) {
  constexpr std::array<uint32_t, 4> kLeast = {0, 0x80, 0x800,
                                              0x10000};  // By the bytes that follow.
  for (size_t i = 0; i < text.size();) {
    const auto lead = static_cast<uint8_t>(text[i++]);
    if (lead < 0x80) continue;
    const unsigned more = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
    if (lead < 0xc0 || lead >= 0xf8 || text.size() - i < more) return false;
    uint32_t code = lead & (0x3f >> more);
    for (const size_t end = i + more; i < end; ++i) {
      if ((text[i] & 0xc0) != 0x80) return false;
      code = code << 6 | (text[i] & 0x3f);
    }
    if (code < kLeast[more] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) return false;
  }
  return true;
}

std::string hex(Text bytes) {
  constexpr Text kDigits = "0123456789abcdef";
  std::string digits;
  for (const char c : bytes) digits += {kDigits[(c >> 4) & 15], kDigits[c & 15]};
  return digits;
}

std::string json(Text text) {
  if (!is_utf8(text)) return R"({"hex":")" + hex(text) + R"("})";
  constexpr Text kEscaped = "\"\\\b\t\n\f\r", kLetters = "\"\\btnfr";
  std::string quoted = "\"";
  for (const char c : text) {
    if (const size_t i = kEscaped.find(c); i != Text::npos) {
      quoted += {'\\', kLetters[i]};
    } else if (static_cast<uint8_t>(c) < ' ') {
      quoted += "\\u00" + hex({&c, 1});
    } else {
      quoted += c;
    }
  }
  return quoted + '"';
}

/// Many JSON parsers would round a larger number, so it is a string.
std::string json(uint64_t number) {
  return number >> 53 == 0 ? std::to_string(number) : json(std::to_string(number));
}

std::string json(const h1min::Allele& allele);

template <class Item>
std::string json(const std::vector<Item>& items) {
  std::string array = "[";
  for (const Item& item : items) array.append(array.size() > 1 ? "," : "").append(json(item));
  return array + ']';
}

std::string json(const h1min::Allele& allele) {
  return R"({"type":)" + json(allele.type) + R"(,"carriers":)" + json(allele.carriers) + '}';
}

void print_dump(h1min::Reader& reader) {
  reader.validate();  // Nothing is printed of a file that is not sound.
  std::cout << R"({"matrix":{"samples":)" << json(reader.samples()) << R"(,"records":[)";
  Text comma;
  reader.read(std::nullopt, [&](const Record& record) {
    h1min::Row unphased;
    for (uint32_t column = 0; column < reader.samples().size() * record.ploidy; ++column) {
      if (record.mark_before(column) == '/') unphased.push_back(column);
    }
    std::cout << comma << R"({"contig":)" << json(record.contig);
    const auto print = [](Text name, const auto& value) {
      std::cout << ",\"" << name << "\":" << json(value);
    };
    print("position", record.position);
    print("span", record.span);
    print("id", record.id);
    print("ref", record.ref);
    print("alt", record.alt);
    print("ploidy", record.ploidy);
    print("alleles", record.alleles);
    print("missing", record.marks[h1min::kMissing]);
    print("absent", record.marks[h1min::kAbsent]);
    print("leading_mark", record.marks[h1min::kLeadingMark]);
    print("unphased", unphased);
    std::cout << '}';
    comma = ",";
  });
  std::cout << R"(]},"graph":null,"map":null})" << '\n';
}

// ---- Taking VCF apart (vcf.md) ------------------------------------------------------------------

std::optional<Text> info_value(const std::vector<Text>& entries, Text key) {
  for (const Text entry : entries) {
    if (entry.substr(0, entry.find('=')) == key)
      return without_start(entry.substr(key.size()), "=");
  }
  return std::nullopt;
}

/// A value of END, SVLEN or LEN. One that is malformed, or too large for a span, counts as 0.
uint64_t to_length(Text text) {
  const uint64_t value = to_number(text);
  return value < (uint64_t{1} << 62) - 1 ? value : 0;
}

bool is_breakend(Text alt) {
  return alt.find_first_of("[]") != Text::npos ||
         (alt.size() > 1 && (alt.front() == '.' || alt.back() == '.'));
}

h1min::AlleleType type_of(Text ref, Text alt, bool has_svtype) {
  constexpr size_t kStructuralBases = 50;
  const auto upper = [](char c) { return c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c; };
  const auto same = [&](char a, char b) { return upper(a) == upper(b); };
  if (alt == "*" || alt == "<*>" || alt == "<NON_REF>") return h1min::kOtherType;
  if (has_svtype || alt.find('<') != Text::npos || is_breakend(alt)) return h1min::kStructural;
  if (ref.size() == alt.size()) {
    size_t changed = 0;
    for (size_t i = 0; i < ref.size(); ++i) changed += !same(ref[i], alt[i]);
    if (changed >= kStructuralBases) return h1min::kStructural;
    return changed == 1 ? h1min::kSnv : h1min::kOtherType;
  }
  const size_t shorter = std::min(ref.size(), alt.size());
  size_t start = 0, end = 0;
  while (start < shorter && same(ref[start], alt[start])) ++start;
  while (start + end < shorter && same(ref[ref.size() - 1 - end], alt[alt.size() - 1 - end])) ++end;
  const size_t left = std::max(ref.size(), alt.size()) - start - end;
  return left >= kStructuralBases ? h1min::kStructural : h1min::kIndel;
}

/// Sets the span, and the alleles with their types, from a record's other fields and its INFO.
void describe(Record& record, Text info) {
  const std::vector<Text> entries = split(info, ';');
  const std::optional<Text> svtype = info_value(entries, "SVTYPE");
  const Text chr2 = info_value(entries, "CHR2").value_or("");
  const std::vector<Text> lengths = split(info_value(entries, "SVLEN").value_or(""), ',');
  bool end_names_a_mate = svtype == "BND" || (!chr2.empty() && chr2 != record.contig);
  record.span = std::max<uint64_t>(record.ref.size(), 1);
  const bool has_alts = !record.alt.empty() && record.alt != ".";
  for (const Text alt : has_alts ? split(record.alt, ',') : std::vector<Text>()) {
    end_names_a_mate |= is_breakend(alt);
    for (const Text symbol : {"<DEL", "<DUP", "<INV", "<CN"}) {
      if (!starts_with(alt, symbol)) continue;
      const Text length = lengths[std::min(record.alleles.size(), lengths.size() - 1)];
      record.span = std::max(record.span, to_length(without_start(length, "-")) + 1);
    }
    record.alleles.push_back({type_of(record.ref, alt, svtype.has_value()), 0, {}});
  }
  const uint64_t end = to_length(info_value(entries, "END").value_or(""));
  if (end > record.position && !end_names_a_mate) {
    record.span = std::max(record.span, end - record.position + 1);
  }
}

/// Sets the ploidy, phase and rows of a described record from each sample's GT, such as `0|1`.
void set_calls(Record& record, const std::vector<Text>& calls) {
  struct Slot {
    uint32_t sample, place;
    uint64_t allele;  // kNoNumber if it is missing.
    char mark;
  };
  std::vector<Slot> slots;
  std::vector<uint32_t> lengths(calls.size());
  std::array<int64_t, 2> lead_of_bars = {};  // Over slashes: before called slots, and missing ones.
  for (uint32_t sample = 0; sample < calls.size(); ++sample) {
    for (Text left = calls[sample]; !left.empty();) {
      const char mark = left[0] == '|' || left[0] == '/' ? left[0] : '\0';
      left.remove_prefix(mark ? 1 : 0);
      const Text name = left.substr(0, left.find_first_of("|/"));
      left.remove_prefix(name.size());
      uint64_t allele = to_number(name);
      require(allele != kNoNumber || name == ".", "a GT is not a genotype");
      if (allele > 0 && record.alleles.empty()) allele = kNoNumber;
      require(allele == kNoNumber || allele <= record.alleles.size(),
              "a GT's allele is not in ALT");
      if (mark) lead_of_bars[allele == kNoNumber] += mark == '|' ? 1 : -1;
      slots.push_back({sample, lengths[sample]++, allele, mark});
      record.ploidy = std::max(record.ploidy, lengths[sample]);
      require(calls.size() <= h1min::Limits().haplotypes / record.ploidy, "too many haplotypes");
    }
  }
  record.phase = (lead_of_bars[0] > 0 ? 1 : 0) + (lead_of_bars[1] > 0 ? 2 : 0);
  for (const auto& [sample, place, allele, mark] : slots) {
    const uint32_t column = sample * record.ploidy + place;
    const bool is_missing = allele == kNoNumber;
    if (is_missing) record.marks[h1min::kMissing].push_back(column);
    if (!is_missing && allele > 0) record.alleles[allele - 1].carriers.push_back(column);
    if (mark && place == 0) record.marks[h1min::kLeadingMark].push_back(column);
    const char usual = lead_of_bars[is_missing] > 0 ? '|' : '/';
    if (mark && mark != usual) record.marks[h1min::kOtherPhase].push_back(column);
  }
  for (uint32_t sample = 0; sample < calls.size(); ++sample) {
    for (uint32_t place = lengths[sample]; place < record.ploidy; ++place) {
      record.marks[h1min::kAbsent].push_back(sample * record.ploidy + place);
    }
  }
}

enum VcfColumn { kChrom, kPos, kId, kRef, kAlt, kInfo = 7, kFormat, kFirstSample };

/// Each sample's text for a key of FORMAT; empty where it has none.
std::vector<Text> sample_values(const std::vector<Text>& fields, Text key) {
  const std::vector<Text> keys = split(fields[kFormat], ':');
  const size_t place = std::find(keys.begin(), keys.end(), key) - keys.begin();
  std::vector<Text> values(fields.size() - kFirstSample);
  for (size_t sample = 0; sample < values.size() && place < keys.size(); ++sample) {
    const std::vector<Text> pieces = split(fields[kFirstSample + sample], ':');
    if (place < pieces.size()) values[sample] = pieces[place];
  }
  return values;
}

Record parse_record(std::vector<Text> fields, size_t samples) {
  // Blank columns at the end are no samples, and FORMAT may stand without any.
  const size_t most = kFirstSample + samples;
  while (fields.size() > most && fields.back().empty()) fields.pop_back();
  require(fields.size() == most || (samples == 0 && fields.size() == kFormat),
          "the record does not have the columns of the #CHROM line, with tabs between them");
  Record record;
  record.contig = fields[kChrom];
  record.position = to_number(without_start(fields[kPos], "+"));
  require(record.position != kNoNumber, "POS is not a whole number");
  record.id = fields[kId];
  record.ref = fields[kRef];
  record.alt = fields[kAlt];
  describe(record, fields[kInfo]);
  if (samples == 0) return record;
  set_calls(record, sample_values(fields, "GT"));
  for (const Text alt : split(record.alt, ',')) {
    if (alt != "<*>" && alt != "<NON_REF>") continue;
    for (const Text length : sample_values(fields, "LEN"))
      record.span = std::max(record.span, to_length(length));
  }
  return record;
}

void convert(std::istream& vcf, std::ostream& out) {
  std::optional<h1min::Writer> writer;
  std::vector<std::string> samples;
  std::string whole;
  for (uint64_t number = 1; std::getline(vcf, whole); ++number) {
    // Editors may add a byte order mark, blank lines, a CR to each line and a Ctrl-Z to the last.
    if (whole.find_first_not_of(" \t\r\x1a") == Text::npos) continue;
    whole.erase(whole.find_last_not_of(" \r\x1a") + 1);
    const Text line = without_start(whole, "\xef\xbb\xbf");
    try {
      if (writer) {
        require(!starts_with(line, "#"), "a header line follows the #CHROM line");
        writer->add(parse_record(split(line, '\t'), samples.size()));
      } else if (starts_with(line, "#CHROM")) {
        const auto names = split(line.substr(0, line.find_last_not_of('\t') + 1), '\t');
        require(names.size() >= kFormat && line.find('\r') == Text::npos,
                "the #CHROM line needs eight columns, tabs between them, and a line feed");
        if (names.size() > kFirstSample) samples.assign(names.begin() + kFirstSample, names.end());
        writer.emplace(out, samples);
      } else {
        require(line.empty() || line[0] == '#', "this is no VCF header in plain UTF-8 or ASCII");
      }
    } catch (const std::ios_base::failure&) {
      throw;
    } catch (const std::runtime_error& error) {
      throw std::runtime_error("line " + std::to_string(number) + ": " + error.what());
    }
  }
  if (vcf.bad()) throw std::ios_base::failure("the file cannot be read");
  require(writer.has_value(), "there is no #CHROM line, or lines do not end in a line feed");
  writer->finish();
}

/// The file gets its name only once it is whole.
void convert(std::istream& vcf, const std::string& path) {
  const std::string draft = path + ".partial";
  std::ofstream out(draft, std::ios::binary);
  try {
    if (out) convert(vcf, out);
    out.close();
    if (!out || std::rename(draft.c_str(), path.c_str()) != 0) {
      throw std::ios_base::failure("cannot write " + path + ": " + std::strerror(errno));
    }
  } catch (...) {
    std::remove(draft.c_str());
    throw;
  }
}

}  // namespace

/// Exits with 1 for bad input, 3 for an unsupported file, and 2 for any other failure.
int main(int count, char** words) {
  const std::vector<std::string> arguments(words + 1, words + count);
  const bool dumps = count == 2 && !starts_with(arguments[0], "-");
  const bool converts = count == 3 && split(arguments[1], '.').back() == "h1m";
  const uint64_t first = count == 5 ? to_number(arguments[2]) : kNoNumber;
  const uint64_t last = count == 5 ? to_number(arguments[3]) : kNoNumber;
  if (!dumps && !converts && (last == kNoNumber || first > last)) {
    std::cerr << kUsage;
    return 2;
  }
  std::ios::sync_with_stdio(false);
  const auto fail = [&](const std::exception& error, int status) {
    std::cerr << "h1min: " << arguments[0] << ": " << error.what() << '\n';
    return status;
  };
  try {
    std::ifstream in(arguments[0], std::ios::binary);
    if (!in) throw std::ios_base::failure(std::strerror(errno));
    if (converts) {
      convert(in, arguments[1]);
      return 0;
    }
    h1min::Reader reader(in);
    dumps ? print_dump(reader) : print_carriers(reader, {arguments[1], first, last});
    if (!std::cout.flush()) throw std::ios_base::failure("the output cannot be written");
    return 0;
  } catch (const h1min::Error& error) {
    return fail(error, error.kind);
  } catch (const std::ios_base::failure& error) {
    return fail(error, 2);
  } catch (const std::runtime_error& error) {
    return fail(error, 1);
  } catch (const std::exception& error) {
    return fail(error, 2);
  }
}
