// GTXT: all that a GFA says beyond its nodes, edges and paths (spec/gfa.md, "Layout").
#include <map>
#include <utility>

#include "base/bytes.hpp"
#include "paths/sections.hpp"
#include "paths/tails.hpp"
#include "paths/text_section.hpp"

namespace h1fmt {
namespace {

/// Past these, the rest of a line is one cell.
constexpr size_t kMaxCellsInRow = 64, kMaxNamedColumns = 512;

/// A tab and a tag's name and type; a tab alone; or, before the first tab, nothing.
std::string_view column_name(std::string_view piece) {
  if (piece[0] != '\t') return {};
  return piece.substr(0, piece.size() >= 6 && piece[3] == ':' && piece[5] == ':' ? 6 : 1);
}

class TailTable {
 public:
  void add(std::string_view tail, const Abbreviate& abbreviate) {
    for (size_t cells = 0; !tail.empty(); ++cells) {
      if (cells == kMaxCellsInRow || last_row_.size() >= kMaxNamedColumns) {
        table_.put(column("", true), tail);
        break;
      }
      const std::string_view piece = tail.substr(0, tail.find('\t', 1));
      const std::string_view name = column_name(piece), text = piece.substr(name.size());
      tail.remove_prefix(piece.size());
      if (const auto code = abbreviate ? abbreviate(row_, name, text) : std::nullopt) {
        table_.put(column(name, false), *code);
      } else {
        table_.put(column(name, true), text);
      }
    }
    table_.end_row();
    ++row_;
  }
  std::string encode(Profile profile) { return table_.encode(profile); }

 private:
  /// The first column of this name and kind that the row has not used yet.
  uint32_t column(std::string_view name, bool is_text) {
    auto& by_name = columns_[is_text];
    auto found = by_name.find(name);
    if (found == by_name.end()) found = by_name.try_emplace(std::string(name)).first;
    for (const uint32_t id : found->second) {
      if (std::exchange(last_row_[id], row_) != row_) return id;
    }
    last_row_.push_back(row_);
    return found->second.emplace_back(is_text ? table_.add_text_column(found->first)
                                              : table_.add_integer_column(found->first));
  }

  Table table_;
  std::map<std::string, std::vector<uint32_t>, std::less<>> columns_[2];
  std::vector<size_t> last_row_;  ///< By column.
  size_t row_ = 0;
};

/// The tail of each edge's first line, if edges have several lines and they all agree.
std::optional<StringList> shared_link_tails(const GraphText& text, const EdgeMap& edges) {
  const std::vector<uint32_t> first = first_spellings(text.links, edges);
  StringList tails;
  for (uint32_t i = 0; i < first.size(); ++i) {
    if (text.link_tails[i] != text.link_tails[first[i]]) return std::nullopt;
    if (first[i] == i) tails.add(text.link_tails[i]);
  }
  if (tails.size() == first.size()) return std::nullopt;
  return tails;
}

std::string encode_links(const std::vector<Edge>& links, const EdgeMap& edges, Profile profile) {
  Table table;
  const uint32_t column = table.add_integer_column("arc");
  LinkGuess guess(edges);
  for (const Edge link : links) {
    const uint32_t arc = edges.find_arc(link.from, link.to);
    table.put(column, zigzag(arc - guess.arc()));
    table.end_row();
    guess.note(link.from, arc);
  }
  return table.encode(profile);
}

std::string encode_node_tails(const StringList& tails, const Graph& graph,
                              const std::vector<uint64_t>& visits, Profile profile) {
  // Deriving tags from the paths makes a reader decode them twice, so it must pay.
  size_t depths = 0;
  for (size_t node = 0; node < tails.size(); ++node) {
    const size_t tag = tails[node].find("\tDP:i:");
    if (tag == std::string_view::npos || visits[node] == 0) continue;
    const std::string_view rest = tails[node].substr(tag + 6);
    depths += plain_number(rest.substr(0, rest.find('\t'))) == visits[node];
  }
  const bool from_paths = 2 * depths > tails.size();
  uint64_t offset = 0;
  const auto abbreviate = [&](size_t node, std::string_view name,
                              std::string_view text) -> std::optional<uint64_t> {
    const auto value = plain_number(text);
    const uint64_t length = graph.lengths[node];
    if (!value) return std::nullopt;
    if (name == "\tLN:i:" && value == length) return kLength;
    if (name == "\tDP:i:" && from_paths && value == visits[node]) return kVisits;
    if (name == "\tRC:i:" && from_paths && value == visits[node] * length) return kVisitedBases;
    // Below that length no offset can make the code overflow.
    if (name != "\tSO:i:" || length >= uint64_t{1} << 60) return std::nullopt;
    return kOffset + zigzag(*value - std::exchange(offset, *value + length));
  };
  return encode_tails(tails, profile, abbreviate);
}

}  // namespace

std::string encode_tails(const StringList& tails, Profile profile, const Abbreviate& abbreviate) {
  if (tails.text.empty()) return {};
  TailTable table;
  for (size_t row = 0; row < tails.size(); ++row) table.add(tails[row], abbreviate);
  return table.encode(profile);
}

Section pack_text(const GraphText& text, const Graph& graph, const EdgeMap& edges,
                  const std::vector<uint64_t>& visits, Profile profile) {
  profile = bulk_profile(profile);
  const std::optional<StringList> shared = shared_link_tails(text, edges);
  std::string out;
  put_fixed(out,
            (text.byte_order_mark ? kByteOrderMark : 0) |
                (text.final_newline ? 0 : kNoFinalNewline) | (text.hash ? kHash : 0) |
                (shared ? kSharedLinkTails : 0) | (text.carriage_returns ? kCarriageReturns : 0),
            1);
  if (text.hash) put_fixed(out, *text.hash, 8);
  put_varint(out, text.runs.size());
  for (const LineRun& run : text.runs) {
    put_fixed(out, run.kind | (run.crlf ? kCrlf : 0), 1);
    put_varint(out, run.count);
  }
  put_varint(out, text.jumps.size());
  for (const GraphText::Jump& jump : text.jumps) {
    put_varint(out, jump.path);
    put_varint(out, jump.step);
  }
  put_varint(out, text.links.size());
  put_string(out, encode_links(text.links, edges, profile));
  put_string(out, encode_node_tails(text.node_tails, graph, visits, profile));
  put_string(out, encode_tails(shared ? *shared : text.link_tails, profile));
  put_string(out, encode_tails(text.path_tails, profile));
  put_varint(out, text.other_lines.size());
  put_string(out, encode_tails(text.other_lines, profile));
  // In the archive profile too there are runs and column names that zstd may shrink.
  Section section = Section::pack(kTextSection, std::move(out), Codec::kZstd);
  section.required = false;
  return section;
}

}  // namespace h1fmt
