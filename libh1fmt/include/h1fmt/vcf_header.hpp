// The one model of a VCF's header: its `##` lines, and what they say of keys and contigs.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "h1fmt/record.hpp"

#pragma GCC visibility push(default)

namespace h1fmt {

enum class KeyKind : uint8_t { kInfo, kFormat };

/// "INFO" or "FORMAT".
const char* kind_name(KeyKind kind);

/// From Integer on, each can hold the values of those before it. A Character is a String.
enum class ValueType : uint8_t { kFlag, kInteger, kFloat, kString };

/// As a header spells it.
const char* type_name(ValueType type);

struct Declaration {
  /// A count; A, R, G, P, LA, LR, LG or M; or `.` for any.
  std::string number = ".";
  ValueType type = ValueType::kString;
  /// Otherwise no line declares the key, and the rest is what the VCF specification reserves.
  bool is_declared = false;

  /// Whether it has a value for each ALT allele, allele or genotype.
  bool goes_by_allele() const { return number == "A" || number == "R" || number == "G"; }
  bool has_fixed_count() const { return number[0] >= '0' && number[0] <= '9'; }
};

/// What VCF 4.5 says of the key, in tables 1 and 2 and sections 3 and 4; nothing if it is free.
std::optional<Declaration> reserved_key(KeyKind kind, std::string_view id);

/// A line such as `##INFO=<ID=DP,Number=1>`, without its line feed. The views are into `text`.
struct HeaderLine {
  std::string text;

  /// `INFO`; empty if this is no `##` line.
  std::string_view kind() const;
  /// Without its quotes; empty if there is none. Attributes come in any order.
  std::string_view attribute(std::string_view name) const;
  std::string_view id() const { return attribute("ID"); }
};

/// Of two lines with the same kind and ID, the first counts. Lines that are not changed keep their
/// bytes.
class VcfHeader {
 public:
  /// From text like `MatrixHeader::text`, whose last line names the columns.
  explicit VcfHeader(std::string_view text);
  /// The same; lines that are added then end as its last line does.
  explicit VcfHeader(const MatrixHeader& header);

  std::string text() const;
  /// All but the last.
  std::span<const HeaderLine> lines() const { return lines_; }
  /// Null if there is none. `fileformat` has no ID.
  const HeaderLine* find(std::string_view kind, std::string_view id = {}) const;
  /// The IDs of the lines of one kind, such as `contig`, each once and in order.
  std::vector<std::string> ids(std::string_view kind) const;

  /// {4, 3} for VCFv4.3; zeros if it is not stated.
  std::pair<unsigned, unsigned> version() const;
  /// Nothing if the key is neither declared nor reserved.
  std::optional<Declaration> key(KeyKind kind, std::string_view id) const;
  /// 0 if it is not stated.
  uint64_t contig_length(std::string_view id) const;

  /// Adds a `##` line unless there is one like it. Returns whether it was added.
  bool add(std::string_view line);
  /// Adds those that this lacks, and takes the higher version, which allows what both do.
  void add_lines(const VcfHeader& other);
  /// Sets a key's Number and Type, in its own line or in a new one.
  void declare(KeyKind kind, std::string_view id, const Declaration& declaration);
  /// Widens the declarations until they hold for the values of `other` too. Returns a phrase for
  /// each that has changed, such as "INFO/DP to Number=1,Type=Float".
  std::vector<std::string> widen_for(const VcfHeader& other);
  void erase_if(const std::function<bool(const HeaderLine&)>& is_unwanted);

 private:
  void index_lines();

  std::string byte_order_mark_, columns_;
  bool has_crlf_ = false;
  std::vector<HeaderLine> lines_;
  /// Into `lines_`, by what makes two lines alike.
  std::unordered_map<std::string, size_t> places_;
};

}  // namespace h1fmt

#pragma GCC visibility pop
