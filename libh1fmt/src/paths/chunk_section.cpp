// CHNK: a small graph, in the codecs of a whole one (spec/chunks.md, "CHNK").
#include <algorithm>
#include <array>
#include <utility>

#include "entropy/byte_codecs.hpp"
#include "paths/batch.hpp"
#include "paths/chunk_sections.hpp"
#include "tables/table.hpp"

namespace h1fmt {
namespace {

template <class Number>
void read_ascending(ByteReader& in, uint64_t count, uint64_t end, const char* rule,
                    std::vector<Number>& numbers) {
  for (uint64_t next = 0; count > 0; --count) {
    const uint64_t gap = in.varint();
    if (gap >= end - next) corrupt(rule, "a number in a chunk is too large");
    numbers.push_back(static_cast<Number>(next + gap));
    next += gap + 1;
  }
}

class ChunkParser {
 public:
  ChunkParser(const ChunkFrame& frame, const Limits& limits)
      : frame_(frame),
        limits_(limits),
        topology_(parse_topology(frame.topology.unpack(limits), limits)) {}

  GraphChunk run(const ChunkParts& parts, const std::vector<PathInfo>* paths) {
    read_numbers();
    if (parts.sequences) read_sequences();
    if (parts.first_path < parts.end_path || (parts.text && parts.node_tails)) read_pieces(paths);
    decode_steps(parts.first_path, parts.end_path);
    if (parts.text) read_text(parts.node_tails);
    std::erase_if(chunk_.pieces, [&](const PathPiece& piece) {
      return piece.path < parts.first_path || piece.path >= parts.end_path;
    });
    chunk_.graph = std::move(topology_.graph);
    return std::move(chunk_);
  }

 private:
  void read_numbers() {
    const uint32_t nodes = topology_.graph.node_count();
    if (frame_.own_nodes == 0 || frame_.own_nodes > nodes) {
      corrupt("chunk-nodes", "a chunk has no nodes of its own, or more than it holds");
    }
    chunk_.number = static_cast<uint32_t>(frame_.number);
    const uint32_t own = chunk_.own_nodes = static_cast<uint32_t>(frame_.own_nodes);
    topology_.guests = nodes - own;
    const std::string bytes = frame_.numbers.unpack(limits_);
    ByteReader in(bytes);
    std::vector<uint32_t>& numbers = chunk_.numbers;
    numbers.reserve(nodes);
    read_ascending(in, own, kMaxNodes, "chunk-nodes", numbers);
    read_ascending(in, nodes - own, kMaxNodes, "chunk-nodes", numbers);
    in.expect_end();
    for (uint32_t guest = own; guest < nodes; ++guest) {
      if (std::binary_search(numbers.begin(), numbers.begin() + own, numbers[guest])) {
        corrupt("chunk-nodes", "a chunk has one of its own nodes for a guest");
      }
    }
    if (topology_.sequence_ends[own - 1] != topology_.bases()) {
      corrupt("chunk-nodes", "a guest has a sequence");
    }
    const std::vector<Edge>& edges = topology_.edges.edges();
    if (!edges.empty() && node_of(edges.back().from) >= own) {
      corrupt("chunk-nodes", "an edge joins two guests");
    }
    for (uint32_t edge = 0; edge < edges.size(); ++edge) {
      if (!topology_.edges.is_linked(edge)) chunk_.unlinked.push_back(edges[edge]);
    }
  }

  void read_sequences() {
    std::string bases;
    for (const InnerSection& part : frame_.sequences) {
      append_sequence_piece(part.unpack(limits_), topology_.bases(), limits_, bases);
    }
    if (bases.size() != topology_.bases()) corrupt("sequence-cover", "sequences are missing");
    topology_.graph.sequences = {std::move(bases), topology_.sequence_ends};
  }

  void read_pieces(const std::vector<PathInfo>* paths) {
    if (frame_.pieces == 0) return;
    const Table table =
        Table::decode(frame_.piece_table.unpack(limits_),
                      within_limit(frame_.pieces, limits_.haplotypes, "pieces"), limits_);
    std::array<const Column*, kPieceColumns.size()> columns{};
    std::ranges::transform(kPieceColumns, columns.begin(),
                           [&](const char* name) { return &table.full_column(name, false); });
    list_.paths.resize(table.rows());
    list_.bounds.push_back(table.rows());
    uint64_t all_steps = 0;
    std::pair<uint64_t, uint64_t> next;  // The least path and step that may follow.
    for (size_t row = 0; row < table.rows(); ++row) {
      std::array<uint64_t, kPieceColumns.size()> cells{};
      std::ranges::transform(columns, cells.begin(), [&](auto* in) { return in->integer(row); });
      const auto [path, step, offset, steps, before, after] = cells;
      all_steps += within_limit(steps, limits_.path_steps, "steps in a chunk");
      within_limit(all_steps, limits_.path_steps, "steps in a chunk");
      within_memory(kStepBytes * all_steps, limits_, "a chunk");
      const bool listed = path < (paths != nullptr ? paths->size() : limits_.haplotypes);
      const uint64_t length = listed && paths != nullptr ? (*paths)[path].steps : UINT32_MAX;
      if (!listed || steps == 0 || step > length || steps > length - step ||
          std::pair(path, step) < next) {
        corrupt("chunk-pieces", "a piece is empty, out of order, or outside its path");
      }
      next = {path, step + steps};
      if ((before == 0) != (step == 0) ||
          (paths != nullptr && (after == 0) != (step + steps == length)) ||
          std::max(before, after) > frame_.chunks || before == frame_.number + 1 ||
          after == frame_.number + 1) {
        corrupt("chunk-pieces", "a piece names a wrong chunk before or after it");
      }
      chunk_.pieces.push_back({static_cast<uint32_t>(path), step, offset - 1,
                               static_cast<uint32_t>(before - 1),
                               static_cast<uint32_t>(after - 1)});
      list_.paths[row].steps = steps;
    }
  }

  void decode_steps(uint32_t first_path, uint32_t end_path) {
    for (uint32_t i = 0; i < chunk_.pieces.size(); ++i) {
      PathPiece& piece = chunk_.pieces[i];
      if (piece.path < first_path || piece.path >= end_path || !piece.steps.empty()) continue;
      const std::span<const Step> steps = decoder().path(i);
      if (node_of(std::ranges::max(steps)) >= chunk_.own_nodes) {
        corrupt("chunk-pieces", "a piece steps on a guest");
      }
      piece.steps.assign(steps.begin(), steps.end());
    }
  }

  BatchDecoder& decoder() {
    if (decoder_) return *decoder_;
    if (frame_.codebooks) {
      codebooks_ = Codebooks::parse(frame_.codebooks->unpack(limits_), topology_.edges);
    }
    BatchDecoder& made =
        decoder_.emplace(list_, topology_.edges, codebooks_ ? &*codebooks_ : nullptr);
    made.open(0, std::string(frame_.steps));
    return made;
  }

  void read_text(bool node_tails) {
    std::function<std::vector<uint64_t>()> count_visits = [&] {
      decode_steps(0, UINT32_MAX);
      std::vector<uint64_t> visits(topology_.graph.node_count());
      for (const PathPiece& piece : chunk_.pieces) {
        for (const Step step : piece.steps) ++visits[node_of(step)];
      }
      return visits;
    };
    if (!node_tails) count_visits = nullptr;
    chunk_.text = parse_text(frame_.text.unpack(limits_), topology_, {}, count_visits, limits_);
    for (size_t line = 0; line < chunk_.text.other_lines.size(); ++line) {
      if (belongs_in_head(chunk_.text.other_lines[line])) {
        corrupt("chunk-lines", "a chunk holds an H or J line");
      }
    }
    const std::string bytes = frame_.lines.unpack(limits_);
    ByteReader in(bytes);
    read_ascending(in, line_count(chunk_.text, chunk_.own_nodes), UINT64_MAX, "chunk-lines",
                   chunk_.lines);
    in.expect_end();
  }

  const ChunkFrame& frame_;
  const Limits& limits_;
  Topology topology_;
  GraphChunk chunk_;
  PathList list_;  ///< The pieces, as one batch.
  std::optional<Codebooks> codebooks_;
  std::optional<BatchDecoder> decoder_;
};

}  // namespace

InnerSection::InnerSection(ByteReader& in)
    : codec_(static_cast<Codec>(in.byte())), raw_size_(in.varint()), stored_(in.string()) {}

std::string InnerSection::unpack(const Limits& limits) const {
  return expand(stored_, codec_, raw_size_, limits);
}

ChunkFrame::ChunkFrame(std::string_view payload) {
  ByteReader in(payload);
  number = in.varint();
  chunks = in.varint();
  if (number >= chunks || chunks > kMaxNodes) corrupt("chunk-order", "a chunk's number is wrong");
  own_nodes = in.varint();
  numbers = InnerSection(in);
  topology = InnerSection(in);
  for (uint64_t count = in.count(); count > 0; --count) sequences.emplace_back(in);
  pieces = in.varint();
  if (pieces > 0) {
    piece_table = InnerSection(in);
    const auto codec = static_cast<PathCodec>(in.byte());
    if (codec > PathCodec::kHaplotype) unsupported("graph-codec", "the path codec is unknown");
    if (codec == PathCodec::kMarkovHuffman) codebooks.emplace(in);
    steps = in.string();
  }
  lines = InnerSection(in);
  text = InnerSection(in);
  in.expect_end();
}

GraphChunk parse_chunk(const ChunkFrame& frame, const ChunkParts& parts,
                       const std::vector<PathInfo>* paths, const Limits& limits) {
  return ChunkParser(frame, limits).run(parts, paths);
}

std::optional<MarkovOptions> parse_markov_options(const ChunkFrame& frame, const Limits& limits) {
  if (!frame.codebooks) return std::nullopt;
  const Topology topology = parse_topology(frame.topology.unpack(limits), limits);
  return Codebooks::parse(frame.codebooks->unpack(limits), topology.edges).options();
}

}  // namespace h1fmt
