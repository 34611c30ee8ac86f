// GRPH, GSEQ and PLST: nodes and edges, their sequences, and the list of paths (spec/paths.md).
#include <utility>

#include "base/bytes.hpp"
#include "paths/sections.hpp"
#include "sequences/dna.hpp"

namespace h1fmt {
namespace {

/// One more than the first name if the names count up from it, else 0.
uint64_t numbering(const StringList& names) {
  const auto first = names.empty() ? std::nullopt : plain_number(names[0]);
  if (!first) return 0;
  for (size_t node = 0; node < names.size(); ++node) {
    if (plain_number(names[node]) != *first + node) return 0;
  }
  return *first + 1;
}

void put_edges(std::string& out, const EdgeMap& edges, Profile profile) {
  Table table;
  const uint32_t column = table.add_integer_column("edge");
  const auto add_row = [&](uint64_t high, uint64_t move) {
    table.put(column, high << 3 | move);
    table.end_row();
  };
  std::string unlinked;
  Step from = 0;
  for (uint32_t id = 0, linked_run = 0; id < edges.edges().size(); ++id) {
    const Edge edge = edges.edges()[id];
    if (edge.from - from >= kLongMove)
      add_row(edge.from - std::exchange(from, edge.from), kLongMove);
    add_row(edge.to - (edge.from & ~1U), edge.from - from);
    from = edge.from;
    if (edges.is_linked(id)) {
      ++linked_run;
    } else {
      put_varint(unlinked, std::exchange(linked_run, 0));
    }
  }
  put_varint(out, table.rows());
  put_string(out, table.encode(profile));
  put_string(out, unlinked);
}

}  // namespace

Section pack_topology(const Graph& graph, const EdgeMap& edges, Profile profile) {
  profile = bulk_profile(profile);
  std::string out;
  const uint64_t first_name = numbering(graph.names);
  put_varint(out, within_limit(graph.node_count(), kMaxNodes, "nodes"));
  put_varint(out, first_name);
  put_edges(out, edges, profile);

  Table table;
  const uint32_t name = first_name == 0 ? table.add_text_column("name") : 0;
  const uint32_t bases = table.add_integer_column("bases");
  const uint32_t length = table.add_integer_column("length");
  for (uint32_t node = 0; node < graph.node_count(); ++node) {
    if (first_name == 0) table.put(name, graph.names[node]);
    table.put(bases, uint64_t{graph.sequence(node).size()});
    table.put(length, graph.sequence(node).empty() ? graph.lengths[node] + 1 : uint64_t{0});
    table.end_row();
  }
  const Field known = degrees(edges);
  out += table.encode(profile, TableContext().add(known));
  return Section::pack(kGraphSection, std::move(out), table_codec(profile));
}

Section pack_sequence_piece(uint64_t first, std::string_view bases, Profile profile) {
  std::string out;
  put_varint(out, first);
  put_varint(out, bases.size());
  if (!is_mostly_dna(bases)) {
    out += encode_dna(bases, DnaMethod::kPlain);
    return Section::pack(kSequenceSection, std::move(out), text_codec(profile));
  }
  out += encode_dna(bases, profile == Profile::kArchive ? DnaMethod::kModel : DnaMethod::kCopies);
  return Section::pack(kSequenceSection, std::move(out));
}

std::string encode_path_table(std::span<const PathInfo> paths, Profile profile) {
  Table table;
  // Columns are made as they are first needed, so that a file of P lines pays for two.
  std::optional<uint32_t> sample, haplotype, name, start, end, span, steps;
  const auto put_text = [&](std::optional<uint32_t>& column, const char* title,
                            std::string_view text) {
    if (!column) column = table.add_text_column(title);
    table.put(*column, text);
  };
  const auto put_number = [&](std::optional<uint32_t>& column, const char* title, uint64_t value) {
    if (!column) column = table.add_integer_column(title);
    table.put(*column, value);
  };
  for (const PathInfo& path : paths) {
    if (path.is_walk) {
      put_text(sample, "sample", path.sample);
      put_text(haplotype, "haplotype", path.haplotype);
    }
    put_text(name, "name", path.name);
    if (path.is_walk) {
      put_text(start, "start", path.start);
      const auto from = plain_number(path.start), to = plain_number(path.end);
      if (from && to && *from <= *to) {
        put_number(span, "span", *to - *from);
      } else {
        put_text(end, "end", path.end);
      }
    }
    put_number(steps, "steps", path.steps);
    table.end_row();
  }
  return table.encode(profile);
}

Section pack_path_list(const PathList& list, Profile profile) {
  std::string out(1, static_cast<char>(list.codec));
  put_varint(out, list.batches());
  for (size_t i = 0; i < list.batches(); ++i) put_varint(out, list.batch(i).size());
  out += encode_path_table(list.paths, profile);
  return Section::pack(kPathListSection, std::move(out), table_codec(profile));
}

}  // namespace h1fmt
