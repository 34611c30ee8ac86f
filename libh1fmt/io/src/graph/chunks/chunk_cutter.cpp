// The lines, and then the pieces of the paths, are dealt into a bucket for each chunk.
#include "graph/chunks/chunk_cutter.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "gfa/packing.hpp"
#include "h1fmt/io/context.hpp"

namespace h1fmt::io {
namespace {

using gfa::Packer;
using gfa::Unpacker;

class Cutter {
 public:
  explicit Cutter(const ChunkPlan& plan) : plan_(plan) {}

  /// Returns the lines that go in no chunk.
  HeadText deal_lines(const GraphText& whole, const gfa::Slabs& slabs) {
    head_.text = {.path_tails = whole.path_tails,
                  .jumps = whole.jumps,
                  .byte_order_mark = whole.byte_order_mark,
                  .final_newline = whole.final_newline,
                  .carriage_returns = whole.carriage_returns,
                  .hash = whole.hash};
    Progress progress("cutting the graph", slabs.nodes);
    slabs.play([&](const gfa::Slab& slab) {
      deal_slab(slab);
      progress.update(nodes_);
    });
    lines_.close();
    return std::move(head_);
  }

  /// Returns the edges by which the paths go from chunk to chunk.
  std::vector<Edge> deal_paths(const gfa::Document& document, NodeLengths& lengths,
                               ChunkWriter& writer) {
    std::set<Edge> borders;
    uint32_t path = 0;
    std::vector<Step> local;
    Progress progress("cutting the paths", document.path_infos.size());
    document.paths([&](const PathInfo&, std::span<const Step> steps) {
      uint64_t offset = 0;
      uint32_t before = kNoChunk;
      for (size_t first = 0; first < steps.size(); first += local.size()) {
        const auto [stage, after] = take_piece(steps.subspan(first), lengths, local);
        record_.bytes.clear();
        record_.number(path).number(first).number(offset).number(before).number(after);
        pieces_.append(stage.chunk, record_.number(local.size()).steps(local).bytes);
        writer.add_stage(path, stage);
        if (first > 0) borders.insert({steps[first - 1], steps[first]});
        offset = add_lengths(offset, stage.bases);
        before = stage.chunk;
      }
      progress.update(++path);
    });
    pieces_.close();
    return {borders.begin(), borders.end()};
  }

  /// For any thread, once all is dealt.
  GraphChunk collect(uint32_t number) const {
    GraphChunk chunk;
    chunk.number = number;
    collect_lines(lines_.get(number), chunk);
    const std::string bucket = pieces_.get(number);
    for (Unpacker in(bucket); !in.at_end();) {
      PathPiece piece{static_cast<uint32_t>(in.number()), in.number(), in.number(),
                      static_cast<uint32_t>(in.number()), static_cast<uint32_t>(in.number())};
      piece.steps.resize(in.number());
      in.steps(piece.steps);
      chunk.pieces.push_back(std::move(piece));
    }
    return chunk;
  }

 private:
  /// Finds the node's run, which is mostly the last one's.
  const ChunkPlan::Run& run_of(uint32_t node) {
    if (!run_.has(node)) run_ = plan_.run_of(node);
    return run_;
  }

  void deal_slab(const gfa::Slab& slab) {
    const GraphText& text = slab.text;
    uint32_t node = 0;
    size_t link = 0, other = 0;
    text.for_each_line([&](LineRun::Kind kind, bool crlf) {
      const std::string_view line = kind == LineRun::kOther ? text.other_lines[other++] : "";
      if (kind == LineRun::kPath ||
          (kind == LineRun::kOther && (nodes_ == 0 || belongs_in_head(line)))) {
        if (kind == LineRun::kOther) head_.text.other_lines.add(line);
        head_.text.add_lines(kind, crlf);
        head_.places.push_back(line_count_);
        return;
      }
      record_.bytes.clear();
      record_.number(kind).number(crlf).number(line_count_++);
      uint32_t chunk = 0;
      if (kind == LineRun::kOther) {
        // Assemblers follow each S line with their own records about it.
        chunk = run_of(nodes_ - 1).chunk;
        record_.text(line);
      } else if (kind == LineRun::kLink) {
        chunk = pack_link(slab, link++);
      } else {
        chunk = run_of(nodes_).chunk;
        record_.number(nodes_++).text(slab.graph.names[node]).text(slab.graph.sequence(node));
        record_.number(slab.graph.lengths[node]).text(text.node_tails[node]);
        ++node;
      }
      lines_.append(chunk, record_.bytes);
    });
  }

  /// Returns the chunk in which the link starts.
  uint32_t pack_link(const gfa::Slab& slab, size_t link) {
    const auto [from, to] = slab.text.links[link];
    const ChunkPlan::Run start = run_of(node_of(from)), end = run_of(node_of(to));
    const bool leaves = start.chunk != end.chunk;
    record_.text(slab.text.link_tails[link]).number(start.in_chunk(from)).number(leaves);
    record_.number(leaves ? to : end.in_chunk(to));
    if (leaves) record_.text(slab.end_name(link));
    head_.overlaps = head_.overlaps || has_overlap(slab.text.link_tails[link]);
    return start.chunk;
  }

  /// The first piece of `steps`, in its chunk's numbers, and the chunk that follows it.
  std::pair<Stage, uint32_t> take_piece(std::span<const Step> steps, NodeLengths& lengths,
                                        std::vector<Step>& local) const {
    ChunkPlan::Run run = plan_.run_of(node_of(steps[0]));
    Stage stage{run.chunk};
    local.clear();
    for (const Step step : steps) {
      if (!run.has(node_of(step))) {
        run = plan_.run_of(node_of(step));
        if (run.chunk != stage.chunk) return {stage, run.chunk};
      }
      local.push_back(run.in_chunk(step));
      stage.bases = add_lengths(stage.bases, lengths[node_of(step)]);
    }
    return {stage, kNoChunk};
  }

  static void collect_lines(std::string_view bucket, GraphChunk& chunk) {
    GraphText& text = chunk.text;
    struct Guest {
      std::string_view name;
      std::vector<size_t> links;
    };
    std::map<uint32_t, Guest> guests;
    for (Unpacker in(bucket); !in.at_end();) {
      const auto kind = static_cast<LineRun::Kind>(in.number());
      text.add_lines(kind, in.number() != 0);
      chunk.lines.push_back(in.number());
      if (kind == LineRun::kOther) {
        text.other_lines.add(in.text());
      } else if (kind == LineRun::kLink) {
        text.link_tails.add(in.text());
        const auto from = static_cast<Step>(in.number());
        const bool leaves = in.number() != 0;
        text.links.push_back({from, static_cast<Step>(in.number())});
        if (!leaves) continue;
        Guest& guest = guests[node_of(text.links.back().to)];
        guest.name = in.text();
        guest.links.push_back(text.links.size() - 1);
      } else {
        chunk.numbers.push_back(in.number());
        const std::string_view name = in.text(), bases = in.text();
        chunk.graph.add_node(name, bases, in.number());
        text.node_tails.add(in.text());
      }
    }
    chunk.own_nodes = chunk.graph.node_count();
    for (const auto& [number, guest] : guests) {
      chunk.numbers.push_back(number);
      const uint32_t node = chunk.graph.add_node(guest.name, {});
      for (const size_t link : guest.links) {
        text.links[link].to = make_step(node, is_reverse(text.links[link].to));
      }
    }
  }

  const ChunkPlan& plan_;
  gfa::Buckets lines_, pieces_;
  HeadText head_;
  uint32_t nodes_ = 0;
  uint64_t line_count_ = 0;
  ChunkPlan::Run run_;
  Packer record_;
};

}  // namespace

GraphSummary write_chunks(ContainerWriter& out, const gfa::Document& document,
                          const gfa::Slabs& slabs, const ChunkPlan& plan, NodeLengths& lengths,
                          const GraphOptions& options, Workers& workers) {
  Cutter cutter(plan);
  ChunkWriter writer(out, plan.chunks(), &document.path_infos,
                     cutter.deal_lines(document.text, slabs), options);
  std::vector<Edge> borders = cutter.deal_paths(document, lengths, writer);
  Progress progress("coding chunks", plan.chunks());
  uint32_t done = 0;
  using Packed = std::shared_ptr<const ChunkWriter::Packed>;
  OrderedJobs<Packed> jobs(workers, [&](const Packed& packed) {
    writer.add(*packed);
    progress.update(++done);
  });
  for (uint32_t number = 0; number < plan.chunks(); ++number) {
    jobs.submit([&, number] { return writer.pack(cutter.collect(number)); });
  }
  jobs.finish();
  return writer.finish(std::move(borders));
}

}  // namespace h1fmt::io
