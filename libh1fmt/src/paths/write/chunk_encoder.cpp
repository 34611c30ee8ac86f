// The sections of spec/chunks.md: CHNK, and CPTH, CTXT, CIDX and CMAP around the chunks.
#include <array>
#include <utility>

#include "paths/batch.hpp"
#include "paths/chunk_sections.hpp"
#include "paths/write/census.hpp"
#include "sequences/dna.hpp"

namespace h1fmt {
namespace {

/// An ascending list is stored as the numbers that it passes over.
template <class Number>
void put_ascending(std::string& out, std::span<const Number> numbers) {
  uint64_t next = 0;
  for (const Number number : numbers) {
    if (number < next) misuse("a chunk's nodes or lines do not ascend");
    put_varint(out, number - std::exchange(next, uint64_t{number} + 1));
  }
}

Section pack_pieces(const std::vector<PathPiece>& pieces, Profile profile) {
  Table table;
  for (const char* name : kPieceColumns) table.add_integer_column(name);
  for (const PathPiece& piece : pieces) {
    // Adding 1 turns an unknown length, and no chunk, into 0.
    const std::array<uint64_t, kPieceColumns.size()> cells = {piece.path,        piece.first_step,
                                                              piece.offset + 1,  piece.steps.size(),
                                                              piece.before + 1U, piece.after + 1U};
    for (uint32_t column = 0; column < cells.size(); ++column) table.put(column, cells[column]);
    table.end_row();
  }
  return Section::pack({}, table.encode(profile), table_codec(profile));
}

void put_steps(std::string& out, const std::vector<PathPiece>& pieces, const Census& census,
               const GraphOptions& options) {
  std::optional<Codebooks> codebooks;
  if (options.profile == Profile::kDirect) codebooks = Codebooks::fit(census, options.markov);
  const PathList list{codebooks ? PathCodec::kMarkovHuffman : PathCodec::kHaplotype,
                      census.paths,
                      {0, static_cast<uint32_t>(pieces.size())}};
  within_limit(list.batch_steps(0), Limits().path_steps, "steps in a chunk");
  out += static_cast<char>(list.codec);
  if (codebooks) put_inner(out, Section::pack({}, codebooks->serialize(), Codec::kZstd));
  BatchEncoder encoder(list, census.edges, codebooks ? &*codebooks : nullptr);
  for (const PathPiece& piece : pieces) {
    if (const auto batch = encoder.add(piece.steps)) put_string(out, batch->stored);
  }
}

}  // namespace

void put_inner(std::string& out, const Section& section) {
  out += static_cast<char>(section.codec);
  put_varint(out, section.raw_size);
  put_string(out, section.stored);
}

Section pack_chunk(GraphChunk& chunk, uint32_t chunks, const GraphOptions& options) {
  Graph& graph = chunk.graph;
  if (chunk.own_nodes == 0 || chunk.own_nodes > graph.node_count() ||
      chunk.numbers.size() != graph.node_count() ||
      chunk.text.node_tails.size() != chunk.own_nodes ||
      chunk.text.link_tails.size() != chunk.text.links.size() ||
      chunk.lines.size() != line_count(chunk.text, chunk.own_nodes)) {
    misuse("a chunk's nodes, numbers, tails and lines differ in number");
  }
  graph.edges = chunk.text.links;
  const Census census(graph, [&](const PathVisitor& visit) {
    const PathInfo nameless;
    for (const PathPiece& piece : chunk.pieces) visit(nameless, piece.steps);
  });
  const EdgeMap& edges = census.edges;
  graph.edges.clear();
  chunk.unlinked.clear();
  for (uint32_t edge = 0; edge < edges.edges().size(); ++edge) {
    (edges.is_linked(edge) ? graph.edges : chunk.unlinked).push_back(edges.edges()[edge]);
  }

  std::string out, numbers, lines;
  put_varint(out, chunk.number);
  put_varint(out, chunks);
  put_varint(out, chunk.own_nodes);
  put_ascending(numbers, std::span<const uint32_t>(chunk.numbers).first(chunk.own_nodes));
  put_ascending(numbers, std::span<const uint32_t>(chunk.numbers).subspan(chunk.own_nodes));
  put_inner(out, Section::pack({}, std::move(numbers), Codec::kZstd));
  put_inner(out, pack_topology(graph, edges, options.profile));
  const std::string_view bases = graph.sequences.text;
  put_varint(out, (bases.size() + kMaxDnaPiece - 1) / kMaxDnaPiece);
  for (uint64_t first = 0; first < bases.size(); first += kMaxDnaPiece) {
    put_inner(out, pack_sequence_piece(first, bases.substr(first, kMaxDnaPiece), options.profile));
  }
  put_varint(out, within_limit(chunk.pieces.size(), Limits().haplotypes, "pieces in a chunk"));
  if (!chunk.pieces.empty()) {
    put_inner(out, pack_pieces(chunk.pieces, options.profile));
    put_steps(out, chunk.pieces, census, options);
  }
  put_ascending<uint64_t>(lines, chunk.lines);
  put_inner(out, Section::pack({}, std::move(lines), Codec::kZstd));
  join_runs(chunk.text);
  put_inner(out, pack_text(chunk.text, graph, edges, census.visits(), options.profile));
  return Section::pack(kChunkSection, std::move(out));
}

Section pack_chunk_paths(std::span<const PathInfo> paths, Profile profile) {
  std::string out;
  put_varint(out, within_limit(paths.size(), Limits().haplotypes, "paths"));
  for (const PathInfo& path : paths)
    within_limit(path.steps, Limits().path_steps, "steps in a path");
  return Section::pack(kChunkPathsSection, out + encode_path_table(paths, profile),
                       table_codec(profile));
}

Section pack_head(const HeadText& head, Profile profile) {
  std::string out(1, static_cast<char>(head.overlaps));
  put_inner(out, pack_text(head.text, {}, {}, {}, profile));
  uint64_t before = 0;
  for (const uint64_t place : head.places) put_varint(out, place - std::exchange(before, place));
  Section section = Section::pack(kHeadTextSection, std::move(out), Codec::kZstd);
  section.required = false;
  return section;
}

Section pack_index_page(uint64_t page, std::span<const Stage> stages) {
  std::string out;
  put_varint(out, page);
  uint64_t before = 0;
  for (const Stage stage : stages) {
    put_varint(out, zigzag(stage.chunk - std::exchange(before, stage.chunk)));
  }
  for (const Stage stage : stages) put_varint(out, stage.bases + 1);
  return Section::pack(kChunkIndexSection, std::move(out), Codec::kZstd);
}

Section pack_chunk_map(const ChunkMap& map) {
  std::string out;
  put_varint(out, within_limit(map.nodes, kMaxNodes, "nodes"));
  put_varint(out, within_limit(map.edges, kMaxNodes, "edges"));
  put_varint(out, map.bases);
  put_varint(out, map.names.size());
  for (const auto& [least, greatest] : map.names) {
    put_string(out, least);
    put_string(out, greatest);
  }
  put_varint(out, map.page_stages);
  for (size_t path = 0; path + 1 < map.first_stage.size(); ++path) {
    put_varint(out, map.first_stage[path + 1] - map.first_stage[path]);
  }
  put_varint(out, map.unlinked.size());
  for (const Edge edge : map.unlinked) {
    put_varint(out, edge.from);
    put_varint(out, edge.to);
  }
  return Section::pack(kChunkMapSection, std::move(out), Codec::kZstd);
}

}  // namespace h1fmt
