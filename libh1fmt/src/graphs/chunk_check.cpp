// The rules of spec/chunks.md that hold between sections. It keeps a bit for each node,
// and a few numbers for each piece, but only one chunk at a time.
#include <algorithm>
#include <map>
#include <utility>

#include "graphs/chunk_reader.hpp"

namespace h1fmt {
namespace {

struct PieceFacts {
  uint32_t path, chunk, before, after;
  Step first, last;  ///< In the whole graph's numbers.
  uint64_t first_step, steps, offset, bases;
};

/// Lines of one chunk that follow one another in the text, with S lines for consecutive nodes.
struct LineSpan {
  uint64_t first, end;
  uint32_t first_node, nodes;
};

class Check {
 public:
  Check(const ChunkReader& reader, const ChunkReader::State& state)
      : reader_(reader), state_(state), is_owned_(reader.node_count()) {}

  void run() {
    const Container& file = state_.file;
    for (uint32_t number = 0; number < reader_.chunk_count(); ++number) {
      const GraphChunk chunk = reader_.chunk(number);
      file.blame(*state_.chunks[number], [&] { add_nodes(chunk); });
      add_pieces(chunk);
      add_lines(chunk);
      tally_.add(ChunkTally(chunk));
    }
    for (uint32_t number = 0; number < reader_.chunk_count() && !guests_.empty(); ++number) {
      const GraphChunk chunk =
          reader_.chunk(number, {.sequences = false, .text = false, .end_path = 0});
      file.blame(*state_.chunks[number], [&] { check_guests(chunk); });
    }
    file.blame(file.require(kChunkMapSection), [&] {
      if (std::ranges::count(is_owned_, false) > 0) corrupt("chunk-nodes", "a node is in no chunk");
      check_map(check_paths());
    });
    check_index();
    file.blame(file.require(kHeadTextSection), [&] { check_lines(reader_.head()); });
  }

 private:
  void add_nodes(const GraphChunk& chunk) {
    for (uint32_t node = 0; node < chunk.own_nodes; ++node) {
      if (is_owned_[chunk.numbers[node]]) corrupt("chunk-nodes", "a node is in two chunks");
      is_owned_[chunk.numbers[node]] = true;
    }
    for (uint32_t node = chunk.own_nodes; node < chunk.numbers.size(); ++node) {
      const std::string_view name = chunk.graph.names[node];
      if (guests_.try_emplace(chunk.numbers[node], name).first->second != name) misnamed();
    }
  }

  [[noreturn]] static void misnamed() {
    corrupt("chunk-nodes", "a guest does not have the name of its node");
  }

  void check_guests(const GraphChunk& chunk) const {
    for (uint32_t node = 0; node < chunk.own_nodes; ++node) {
      const auto guest = guests_.find(chunk.numbers[node]);
      if (guest != guests_.end() && guest->second != chunk.graph.names[node]) misnamed();
    }
  }

  void add_pieces(const GraphChunk& chunk) {
    for (const PathPiece& piece : chunk.pieces) {
      uint64_t bases = 0;
      for (const Step step : piece.steps) {
        bases = add_lengths(bases, chunk.graph.lengths[node_of(step)]);
      }
      pieces_.push_back({piece.path, chunk.number, piece.before, piece.after,
                         whole_step(chunk, piece.steps.front()),
                         whole_step(chunk, piece.steps.back()), piece.first_step,
                         piece.steps.size(), piece.offset, bases});
    }
  }

  void add_lines(const GraphChunk& chunk) {
    size_t line = 0, node = 0;
    chunk.text.for_each_line([&](LineRun::Kind kind, bool) {
      const uint64_t number = chunk.lines[line++];
      const bool is_node = kind == LineRun::kSegment || kind == LineRun::kBlankSegment;
      const auto goes_on = [&](const LineSpan& span) {
        return span.end == number &&
               (!is_node || span.nodes == 0 || span.first_node + span.nodes == chunk.numbers[node]);
      };
      if (spans_.empty() || !goes_on(spans_.back())) spans_.push_back({number, number});
      LineSpan& span = spans_.back();
      ++span.end;
      if (is_node) span.first_node = chunk.numbers[node++] - span.nodes++;
    });
    for (size_t link = 0; link < chunk.text.links.size(); ++link) {
      overlaps_ = overlaps_ || has_overlap(chunk.text.link_tails[link]);
    }
  }

  /// Returns the edges between pieces.
  std::vector<Edge> check_paths() {
    std::ranges::sort(pieces_, {}, [](auto& one) { return std::pair(one.path, one.first_step); });
    std::vector<Edge> borders;
    auto piece = pieces_.begin();
    for (uint32_t path = 0; path < state_.paths.size(); ++path) {
      uint64_t steps = 0, offset = 0;
      for (; piece != pieces_.end() && piece->path == path; ++piece) {
        if (piece->first_step != steps || piece->offset != offset ||
            (steps > 0 && (piece->before != piece[-1].chunk || piece[-1].after != piece->chunk))) {
          corrupt("chunk-pieces", "a piece does not go on from the one before it");
        }
        if (steps > 0) borders.push_back({piece[-1].last, piece->first});
        steps += piece->steps;
        offset = add_lengths(offset, piece->bases);
      }
      if (steps != state_.paths[path].steps) corrupt("chunk-pieces", "a path lacks a piece");
      if (state_.map.first_stage[path + 1] != static_cast<uint64_t>(piece - pieces_.begin())) {
        corrupt("chunk-index", "the index does not have a row for each piece of a path");
      }
    }
    return borders;
  }

  void check_map(std::vector<Edge> borders) {
    ChunkMap expected = tally_.finish(std::move(borders));
    expected.page_stages = state_.map.page_stages;
    expected.first_stage = state_.map.first_stage;
    if (expected != state_.map) corrupt("chunk-map", "the map disagrees with the chunks");
  }

  void check_index() const {
    auto piece = pieces_.begin();
    for (uint64_t page = 0; page < state_.pages.size(); ++page) {
      state_.file.blame(*state_.pages[page], [&] {
        for (const Stage stage : state_.page(page)) {
          if (stage != Stage{piece->chunk, piece->bases}) {
            corrupt("chunk-index", "the index disagrees with the chunks");
          }
          ++piece;
        }
      });
    }
  }

  void check_lines(const HeadText& head) {
    std::ranges::sort(spans_, {}, &LineSpan::first);
    uint64_t lines = 0, nodes = 0;
    for (const LineSpan& span : spans_) {
      if (span.first != lines || (span.nodes > 0 && span.first_node != nodes)) {
        corrupt("chunk-lines", "the chunks' lines do not make one text with the nodes in order");
      }
      lines = span.end;
      nodes += span.nodes;
    }
    if (!head.places.empty() && head.places.back() > lines) {
      corrupt("chunk-lines", "a line lies beyond the text");
    }
    if (head.overlaps != overlaps_) corrupt("chunk-lines", "the mark for overlaps is wrong");
  }

  const ChunkReader& reader_;
  const ChunkReader::State& state_;
  std::vector<bool> is_owned_;
  std::map<uint32_t, std::string> guests_;
  std::vector<PieceFacts> pieces_;
  std::vector<LineSpan> spans_;
  ChunkTally tally_;
  bool overlaps_ = false;
};

}  // namespace

void ChunkReader::validate() const { Check(*this, *state_).run(); }

}  // namespace h1fmt
