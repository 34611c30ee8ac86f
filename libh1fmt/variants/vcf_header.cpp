// The header is kept as its lines, so that every byte can be given back, with an index by kind and
// ID. `HeaderLine::attribute` is the only code that looks inside a line.
#include "h1fmt/vcf_header.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "h1fmt/edit.hpp"
#include "variants/info.hpp"

namespace h1fmt {
namespace {

constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

struct ReservedKeys {
  KeyKind kind;
  /// With a blank before and after each.
  std::string_view ids;
  const char* number;
  ValueType type;
};

// A Number that only newer versions of VCF have is `.`. DS is not reserved, but universal.
constexpr ReservedKeys kReservedKeys[] = {
    {KeyKind::kInfo, " AN DP END MQ0 NS ", "1", ValueType::kInteger},
    {KeyKind::kInfo, " AC RN ", "A", ValueType::kInteger},
    {KeyKind::kInfo, " AD ADF ADR ", "R", ValueType::kInteger},
    {KeyKind::kInfo, " SB ", "4", ValueType::kInteger},
    {KeyKind::kInfo, " SVLEN HOMLEN CIPOS CIEND CILEN RB RUL RUB CIRB ", ".", ValueType::kInteger},
    {KeyKind::kInfo, " BQ MQ ", "1", ValueType::kFloat},
    {KeyKind::kInfo, " AF CN ", "A", ValueType::kFloat},
    {KeyKind::kInfo, " CICN RUC CIRUC ", ".", ValueType::kFloat},
    {KeyKind::kInfo, " AA SVTYPE ", "1", ValueType::kString},
    {KeyKind::kInfo, " CIGAR SVCLAIM EVENTTYPE ", "A", ValueType::kString},
    {KeyKind::kFormat, " DP GQ LEN MQ PQ PS NQ HAP AHAP ", "1", ValueType::kInteger},
    {KeyKind::kFormat, " HQ ", "2", ValueType::kInteger},
    {KeyKind::kFormat, " EC ", "A", ValueType::kInteger},
    {KeyKind::kFormat, " AD ADF ADR ", "R", ValueType::kInteger},
    {KeyKind::kFormat, " PL PP ", "G", ValueType::kInteger},
    {KeyKind::kFormat, " LAA LAD LADF LADR LEC LPL LPP PSO PSQ ", ".", ValueType::kInteger},
    {KeyKind::kFormat, " CN CNQ ", "1", ValueType::kFloat},
    {KeyKind::kFormat, " CICN ", "2", ValueType::kFloat},
    {KeyKind::kFormat, " DS ", "A", ValueType::kFloat},
    {KeyKind::kFormat, " GL GP CNL CNP ", "G", ValueType::kFloat},
    {KeyKind::kFormat, " LGL LGP ", ".", ValueType::kFloat},
    {KeyKind::kFormat, " PSL ", ".", ValueType::kString},
};

constexpr std::array kTypeNames = {"Flag", "Integer", "Float", "String"};

std::string_view without_blanks(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t\r") + 1);
}

/// Where the quoted text that `value` starts with ends. Real descriptions hold bare quotes, so it
/// is the first one that ends the attribute too.
size_t closing_quote(std::string_view value) {
  for (size_t at = 1; at < value.size(); ++at) {
    if (value[at] == '\\') {
      ++at;
    } else if (value[at] == '"') {
      const size_t next = value.find_first_not_of(' ', at + 1);
      if (next == value.npos || value[next] == ',') return at;
    }
  }
  return value.size();
}

/// What makes two lines alike.
std::string likeness(const HeaderLine& line) {
  const std::string_view kind = line.kind(), id = line.id();
  if (id.empty() && kind != "fileformat" && kind != "fileDate") {
    return line.text.substr(0, line.text.size() - line.text.ends_with('\r'));
  }
  return std::string(kind).append("\n").append(id);
}

void set_attribute(HeaderLine& line, std::string_view name, std::string_view value) {
  if (const std::string_view old = line.attribute(name); old.data() != nullptr) {
    line.text.replace(old.data() - line.text.data(), old.size(), value);
  } else {
    line.text.insert(line.text.find('<') + 1, std::string(name).append("=").append(value) + ",");
  }
}

/// A Number that holds for the values of both.
std::string wider_number(const Declaration& own, const Declaration& other) {
  if (own.number == other.number || own.goes_by_allele()) return own.number;
  if (other.goes_by_allele()) return other.number;
  // The letters say more than `.`, and a count is what they give for one allele or one ploidy.
  if (!own.has_fixed_count() && own.number != ".") return own.number;
  return other.has_fixed_count() ? "." : other.number;
}

}  // namespace

const char* kind_name(KeyKind kind) { return kind == KeyKind::kInfo ? "INFO" : "FORMAT"; }

const char* type_name(ValueType type) { return kTypeNames[static_cast<size_t>(type)]; }

std::optional<Declaration> reserved_key(KeyKind kind, std::string_view id) {
  const std::string word = " " + std::string(id) + " ";
  for (const ReservedKeys& keys : kReservedKeys) {
    if (keys.kind == kind && keys.ids.find(word) != keys.ids.npos) {
      return Declaration{keys.number, keys.type};
    }
  }
  return std::nullopt;
}

std::string_view HeaderLine::kind() const {
  if (!text.starts_with("##")) return {};
  return without_blanks(std::string_view(text).substr(2, text.find('=') - 2));
}

std::string_view HeaderLine::attribute(std::string_view name) const {
  std::string_view rest = without_blanks(std::string_view(text).substr(text.find('=') + 1));
  if (!text.starts_with("##") || !rest.starts_with('<')) return {};
  // A contig may be called <1>, so only the last bracket ends the list.
  rest = rest.substr(1, rest.rfind('>') - 1);
  for (size_t stop = 0; (stop = rest.find_first_of("=,")) != rest.npos;) {
    const bool has_value = rest[stop] == '=';
    const bool is_wanted = without_blanks(rest.substr(0, stop)) == name;
    rest.remove_prefix(std::min(rest.find_first_not_of(' ', stop + 1), rest.size()));
    if (!has_value) continue;
    const bool is_quoted = rest.starts_with('"');
    const size_t end = is_quoted ? closing_quote(rest) : std::min(rest.find(','), rest.size());
    if (is_wanted) return is_quoted ? rest.substr(1, end - 1) : without_blanks(rest.substr(0, end));
    rest.remove_prefix(end);
  }
  return {};
}

VcfHeader::VcfHeader(std::string_view text) {
  if (text.starts_with(kByteOrderMark)) byte_order_mark_ = kByteOrderMark;
  const std::vector<std::string_view> lines = split(text.substr(byte_order_mark_.size()), '\n');
  for (size_t i = 0; i + 1 < lines.size(); ++i) lines_.push_back({std::string(lines[i])});
  columns_ = lines.back();
  index_lines();
}

VcfHeader::VcfHeader(const MatrixHeader& header) : VcfHeader(header.text) {
  has_crlf_ = header.line_end.ends_with("\r\n");
}

void VcfHeader::index_lines() {
  places_.clear();
  for (size_t i = 0; i < lines_.size(); ++i) places_.try_emplace(likeness(lines_[i]), i);
}

std::string VcfHeader::text() const {
  std::string whole = byte_order_mark_;
  for (const HeaderLine& line : lines_) whole.append(line.text).push_back('\n');
  return whole + columns_;
}

const HeaderLine* VcfHeader::find(std::string_view kind, std::string_view id) const {
  const auto found = places_.find(std::string(kind).append("\n").append(id));
  return found == places_.end() ? nullptr : &lines_[found->second];
}

std::vector<std::string> VcfHeader::ids(std::string_view kind) const {
  std::vector<std::string> found;
  for (const HeaderLine& line : lines_) {
    if (line.kind() == kind && find(kind, line.id()) == &line) found.emplace_back(line.id());
  }
  return found;
}

std::pair<unsigned, unsigned> VcfHeader::version() const {
  const HeaderLine* const line = find("fileformat");
  if (!line) return {};
  const std::string_view text = without_blanks(line->text);
  const auto numbers = split(text.substr(text.find_last_not_of("0123456789.") + 1), '.');
  const auto number = [&](size_t i) {
    return i < numbers.size() ? to_number<unsigned>(numbers[i]).value_or(0) : 0;
  };
  return {number(0), number(1)};
}

std::optional<Declaration> VcfHeader::key(KeyKind kind, std::string_view id) const {
  const HeaderLine* const line = find(kind_name(kind), id);
  if (!line) return reserved_key(kind, id);
  const std::string_view number = line->attribute("Number");
  // As in htslib, a Type that is none of the others is a String.
  const auto type = std::find(kTypeNames.begin(), kTypeNames.end() - 1, line->attribute("Type"));
  return Declaration{std::string(number.empty() || number == "-1" ? "." : number),
                     static_cast<ValueType>(type - kTypeNames.begin()), true};
}

uint64_t VcfHeader::contig_length(std::string_view id) const {
  const HeaderLine* const line = find("contig", id);
  const uint64_t length = line ? to_number<uint64_t>(line->attribute("length")).value_or(0) : 0;
  return length < kPositionLimit ? length : 0;
}

bool VcfHeader::add(std::string_view line) {
  HeaderLine added{std::string(line.substr(0, line.size() - line.ends_with('\r')))};
  if (!line.starts_with("##") || !places_.try_emplace(likeness(added), lines_.size()).second) {
    return false;
  }
  if (has_crlf_) added.text += '\r';
  lines_.push_back(std::move(added));
  return true;
}

void VcfHeader::add_lines(const VcfHeader& other) {
  const HeaderLine* const theirs = other.find("fileformat");
  if (theirs && (!find("fileformat") || version() < other.version())) {
    erase_if([](const HeaderLine& line) { return line.kind() == "fileformat"; });
    add(theirs->text);
    std::rotate(lines_.begin(), lines_.end() - 1, lines_.end());
    index_lines();
  }
  for (const HeaderLine& line : other.lines_) add(line.text);
}

void VcfHeader::declare(KeyKind kind, std::string_view id, const Declaration& declaration) {
  const std::string name = kind_name(kind);
  add("##" + name + "=<ID=" + std::string(id) +
      ",Number=,Type=,Description=\"Not declared in the source\">");
  // An ID with a comma in it cannot be declared.
  if (!find(name, id)) return;
  HeaderLine& line = lines_[find(name, id) - lines_.data()];
  set_attribute(line, "Number", declaration.number);
  set_attribute(line, "Type", type_name(declaration.type));
}

std::vector<std::string> VcfHeader::widen_for(const VcfHeader& other) {
  std::vector<std::string> changes;
  for (const KeyKind kind : {KeyKind::kInfo, KeyKind::kFormat}) {
    for (const std::string& id : other.ids(kind_name(kind))) {
      const Declaration own = key(kind, id).value_or(Declaration());
      const Declaration theirs = other.key(kind, id).value_or(own);
      Declaration wider{wider_number(own, theirs), std::max(own.type, theirs.type)};
      if (std::min(own.type, theirs.type) == ValueType::kFlag && own.type != theirs.type) {
        wider.type = ValueType::kString;
      }
      if (!own.is_declared || (wider.number == own.number && wider.type == own.type)) continue;
      declare(kind, id, wider);
      changes.push_back(kind_name(kind) + ("/" + id) + " to Number=" + wider.number +
                        ",Type=" + type_name(wider.type));
    }
  }
  return changes;
}

void VcfHeader::erase_if(const std::function<bool(const HeaderLine&)>& is_unwanted) {
  if (std::erase_if(lines_, is_unwanted) > 0) index_lines();
}

void add_header_lines(MatrixHeader& header, std::string_view other) {
  VcfHeader model(header);
  model.add_lines(VcfHeader(std::string(other) + "\n"));
  header.text = model.text();
}

std::vector<std::string> contig_names(const MatrixHeader& header,
                                      std::span<const BlockSummary> index) {
  const VcfHeader model(header);
  std::vector<std::string> names = model.ids("contig");
  std::set<std::string_view> undeclared;
  for (const BlockSummary& summary : index) {
    for (const auto& [contig, first, last] : summary.ranges) {
      if (!model.find("contig", contig) && undeclared.insert(contig).second)
        names.push_back(contig);
    }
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
