// The file is chunk by chunk, and the text line by line and path by path. So each chunk is decoded
// once and dealt into buckets, from which the text is then put together.
#include "gfa/chunk_export.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "gfa/packing.hpp"
#include "gfa/shelf.hpp"
#include "gfa/text_output.hpp"
#include "gfa/writer.hpp"
#include "h1fmt/io/context.hpp"

namespace h1fmt::gfa {
namespace {

constexpr uint64_t kBucketLines = 1 << 14;

/// A chunk's names, each in a cell of one width: a byte for its length, and then the name.
/// With them a piece can wait as a byte for each step, which is a fraction of its text.
struct NameCells {
  static constexpr size_t kWidest = 32;

  /// 0 if a name is too long.
  static size_t width_for(const GraphChunk& chunk) {
    size_t width = 0;
    for (uint32_t node = 0; node < chunk.own_nodes; ++node) {
      width = std::max(width, 1 + chunk.graph.names[node].size());
    }
    return width <= kWidest ? width : 0;
  }

  /// With room after the last cell, so that every name can be moved as `kWidest` bytes.
  static std::string of(const GraphChunk& chunk, size_t width) {
    std::string cells(width * chunk.own_nodes + kWidest, '\0');
    for (uint32_t node = 0; node < chunk.own_nodes; ++node) {
      const std::string_view name = chunk.graph.names[node];
      cells[node * width] = static_cast<char>(name.size());
      name.copy(&cells[node * width + 1], name.size());
    }
    return cells;
  }

  /// As LineWriter::steps.
  static void spell(std::string& out, const char* cells, size_t width, std::span<const Step> steps,
                    bool is_walk) {
    const size_t size = out.size();
    out.resize(size + steps.size() * (width + 1) + kWidest);
    char* at = out.data() + size;
    for (const Step step : steps) {
      const char* cell = cells + node_of(step) * width;
      const size_t length = static_cast<uint8_t>(*cell);
      if (is_walk) *at++ = is_reverse(step) ? '<' : '>';
      std::memcpy(at, cell + 1, kWidest);
      at += length;
      if (is_walk) continue;
      *at++ = is_reverse(step) ? '-' : '+';
      *at++ = ',';
    }
    out.resize(at - out.data() - !is_walk);
  }
};

/// Lines that follow one another in the text, with S lines for consecutive nodes.
struct Passage {
  uint64_t first_line = 0, lines = 0, first_node = 0, nodes = 0;
  bool ends_in_crlf = false;
  std::string_view text;  ///< Without its last line end.
};

struct ShelvedPiece {
  uint64_t first_step, steps;
  uint32_t chunk;
  /// The chunk's name cells spell it if this is not 0. Else `bytes` are its text.
  size_t width;
  std::string_view bytes;
};

/// One chunk's share of the buckets.
struct Dealt {
  std::vector<std::pair<uint64_t, std::string>> passages, pieces;
  std::string name_cells;
};

class Export {
 public:
  Export(const ChunkReader& reader, const Omissions& omissions)
      : reader_(reader),
        omissions_(omissions),
        head_(reader.head()),
        kept_(omissions.kept_paths.value_or(std::vector<bool>(reader.paths().size(), true))) {
    if (omissions.header) head_.text.byte_order_mark = false;
    if (omissions.header || omissions.sequences || std::ranges::count(kept_, false) > 0) {
      head_.text.hash.reset();
    }
  }

  void deal_chunks(io::Workers& workers) {
    ChunkParts parts;
    parts.first_path = std::ranges::find(kept_, true) - kept_.begin();
    parts.end_path = kept_.rend() - std::find(kept_.rbegin(), kept_.rend(), true);
    io::Progress progress("reading " + reader_.container().source().name(), reader_.chunk_count());
    io::OrderedJobs<Dealt> jobs(workers, [&](const Dealt& dealt) {
      for (const auto& [key, bytes] : dealt.passages) passages_.append(key, bytes);
      for (const auto& [path, bytes] : dealt.pieces) pieces_.append(path, bytes);
      name_places_.push_back(names_.put(dealt.name_cells));
      progress.update(name_places_.size());
    });
    for (uint32_t number = 0; number < reader_.chunk_count(); ++number) {
      jobs.submit([this, number, parts] {
        GraphChunk chunk = reader_.chunk(number, parts);
        if (omissions_.sequences) drop_sequences(chunk.graph, chunk.text);
        const LineWriter writer(chunk.graph);
        Dealt dealt;
        deal_lines(chunk, writer, dealt);
        deal_pieces(chunk, writer, dealt);
        return dealt;
      });
    }
    jobs.finish();
    passages_.close();
    pieces_.close();
    names_.close();
  }

  void write(Sink& sink) {
    io::Progress progress("writing GFA", head_.places.size());
    TextOutput out(sink, head_.text);
    size_t line = 0, other = 0;
    uint32_t path = 0;
    head_.text.for_each_line([&](LineRun::Kind kind, bool crlf) {
      progress.update(line);
      for (const uint64_t place = head_.places[line++]; lines_done_ < place;) {
        if (!write_passage(out)) corrupt("chunk-lines", "a line lies beyond the text");
      }
      if (kind == LineRun::kPath) {
        if (kept_[path]) write_path(out, path, crlf);
        ++path;
        return;
      }
      const std::string_view text = head_.text.other_lines[other++];
      if (omissions_.header && is_header(text)) return;
      out.start_line(crlf);
      out.buffer += text;
    });
    while (write_passage(out)) continue;
    if (nodes_done_ != reader_.node_count()) corrupt("chunk-nodes", "a node is in no chunk");
    out.finish();
  }

 private:
  void deal_lines(const GraphChunk& chunk, const LineWriter& writer, Dealt& dealt) const {
    Passage open;
    std::string text;
    const auto close = [&] {
      if (open.lines == 0) return;
      Packer packed;
      packed.number(open.first_line).number(open.lines).number(open.first_node).number(open.nodes);
      packed.number(open.ends_in_crlf).text(text);
      dealt.passages.emplace_back(open.first_line / kBucketLines, std::move(packed.bytes));
      text.clear();
    };
    auto number = chunk.lines.begin();
    auto head_place = head_.places.begin();
    uint32_t node = 0, link = 0, other = 0;
    chunk.text.for_each_line([&](LineRun::Kind kind, bool crlf) {
      const uint64_t line = *number++;
      const bool is_node = kind == LineRun::kSegment || kind == LineRun::kBlankSegment;
      const bool follows_head = head_place != head_.places.end() && *head_place <= line;
      if (follows_head) head_place = std::upper_bound(head_place, head_.places.end(), line);
      if (open.lines == 0 || line != open.first_line + open.lines || follows_head ||
          line % kBucketLines == 0 ||
          (is_node && open.nodes > 0 && chunk.numbers[node] != open.first_node + open.nodes)) {
        close();
        open = {line};
      } else {
        for (const char letter : line_end(head_.text, open.ends_in_crlf)) text += letter;
      }
      ++open.lines;
      open.ends_in_crlf = crlf;
      if (is_node) {
        open.first_node = chunk.numbers[node] - open.nodes++;
        writer.segment(text, node, chunk.text.node_tails[node], kind == LineRun::kBlankSegment);
        ++node;
      } else if (kind == LineRun::kLink) {
        writer.link(text, chunk.text.links[link], chunk.text.link_tails[link]);
        ++link;
      } else {
        text += chunk.text.other_lines[other++];
      }
    });
    close();
  }

  /// The jumps of a path before the steps from `first` up to `end`.
  std::span<const GraphText::Jump> jumps(uint64_t path, uint64_t first, uint64_t end) const {
    const std::vector<GraphText::Jump>& all = head_.text.jumps;
    return {std::lower_bound(all.begin(), all.end(), GraphText::Jump{path, first}),
            std::lower_bound(all.begin(), all.end(), GraphText::Jump{path, end})};
  }

  void deal_pieces(const GraphChunk& chunk, const LineWriter& writer, Dealt& dealt) const {
    const size_t width = NameCells::width_for(chunk);
    for (const PathPiece& piece : chunk.pieces) {
      if (!kept_[piece.path]) continue;
      const uint64_t steps = piece.steps.size();
      const auto inner = jumps(piece.path, piece.first_step + 1, piece.first_step + steps);
      // Reading the names back costs about as much as spelling a step for each 16 of them.
      const bool as_text = width == 0 || !inner.empty() || 16 * steps < chunk.own_nodes;
      Packer body, packed;
      if (as_text) {
        writer.steps(body.bytes, piece.steps, reader_.paths()[piece.path].is_walk, inner,
                     piece.first_step);
      } else {
        body.steps(piece.steps);
        if (dealt.name_cells.empty()) dealt.name_cells = NameCells::of(chunk, width);
      }
      packed.number(piece.first_step).number(steps).number(chunk.number);
      packed.number(as_text ? 0 : width).text(body.bytes);
      dealt.pieces.emplace_back(piece.path, std::move(packed.bytes));
    }
  }

  /// False if none is left.
  bool write_passage(TextOutput& out) {
    if (waiting_.empty()) {
      if (next_bucket_ == passages_.size()) return false;
      bucket_ = passages_.get(next_bucket_++);
      for (Unpacker in(bucket_); !in.at_end();) {
        waiting_.push_back(
            {in.number(), in.number(), in.number(), in.number(), in.number() != 0, in.text()});
      }
      std::ranges::sort(waiting_, std::greater(), &Passage::first_line);
    }
    if (waiting_.empty() || waiting_.back().first_line != lines_done_ ||
        (waiting_.back().nodes > 0 && waiting_.back().first_node != nodes_done_)) {
      corrupt("chunk-lines", "the chunks' lines do not make one text with the nodes in order");
    }
    const Passage& passage = waiting_.back();
    out.start_line(passage.ends_in_crlf);
    out.buffer += passage.text;
    lines_done_ += passage.lines;
    nodes_done_ += passage.nodes;
    waiting_.pop_back();
    return true;
  }

  void write_path(TextOutput& out, uint32_t path, bool crlf) {
    const PathInfo& info = reader_.paths()[path];
    const std::string bucket = pieces_.get(path);
    std::vector<ShelvedPiece> pieces;
    for (Unpacker in(bucket); !in.at_end();) {
      pieces.push_back(
          {in.number(), in.number(), static_cast<uint32_t>(in.number()), in.number(), in.text()});
    }
    std::ranges::sort(pieces, {}, &ShelvedPiece::first_step);
    out.start_line(crlf);
    append_path_start(out.buffer, info);
    uint64_t done = 0;
    for (const ShelvedPiece& piece : pieces) {
      if (piece.first_step != done) {
        corrupt("chunk-pieces", "a piece does not go on from the one before it");
      }
      if (done > 0 && !info.is_walk) out.buffer += jumps(path, done, done + 1).empty() ? ',' : ';';
      if (piece.width == 0) {
        out.buffer += piece.bytes;
      } else {
        steps_.resize(piece.steps);
        Unpacker(piece.bytes).steps(steps_);
        NameCells::spell(out.buffer, names_.get(name_places_[piece.chunk]).data(), piece.width,
                         steps_, info.is_walk);
      }
      done += piece.steps;
      out.flush_if_full();
    }
    if (done != info.steps) corrupt("chunk-pieces", "a path lacks a piece");
    append_path_tail(out.buffer, head_.text.path_tails[path], info.steps);
  }

  const ChunkReader& reader_;
  const Omissions& omissions_;
  HeadText head_;
  std::vector<bool> kept_;

  Buckets passages_, pieces_;
  Shelf names_;
  std::vector<Shelf::Place> name_places_;  ///< By chunk.

  std::string bucket_;
  std::vector<Passage> waiting_;  ///< Those of `bucket_`, the next one last.
  uint64_t next_bucket_ = 0, lines_done_ = 0, nodes_done_ = 0;
  std::vector<Step> steps_;
};

}  // namespace

void write_gfa(Sink& out, const ChunkReader& reader, io::Workers& workers,
               const Omissions& omissions) {
  Export text(reader, omissions);
  text.deal_chunks(workers);
  try {
    text.write(out);
  } catch (Error& error) {
    if (error.rule().empty()) throw;
    const SectionEntry& entry = reader.container().require("CTXT");
    error.locate(entry.offset, entry.type);
    error.name_file(reader.container().source().name());
    throw;
  }
}

}  // namespace h1fmt::gfa
