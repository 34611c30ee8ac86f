#include "gfa/writer.hpp"

#include <algorithm>
#include <cstring>

#include "gfa/chunk_export.hpp"
#include "gfa/text_output.hpp"

namespace h1fmt::gfa {
namespace {

/// Writes a text's lines in order, and stops at each path until that is handed to it.
class TextWriter {
 public:
  TextWriter(Sink& out, const Graph& graph, const GraphText& text)
      : out_(out, text), text_(text), lines_(graph), jumps_(text.jumps) {}

  void add_path(const PathInfo& info, std::span<const Step> steps) {
    const bool listed = advance_to_path();
    start_line();
    size_t jumps = 0;
    while (jumps < jumps_.size() && jumps_[jumps].path == path_) ++jumps;
    const std::string_view plain = info.is_walk ? (steps.empty() ? "*" : "") : "\t*";
    lines_.path(out_.buffer, info, steps, listed ? text_.path_tails[path_] : plain,
                jumps_.first(jumps));
    jumps_ = jumps_.subspan(jumps);
    ++path_;
  }

  void finish() {
    if (advance_to_path()) misuse("the text has lines for more paths than there are");
    out_.finish();
  }

 private:
  void start_line() { out_.start_line(crlf_); }

  void write_link() {
    start_line();
    lines_.link(out_.buffer, text_.links[link_], text_.link_tails[link_]);
    ++link_;
  }

  /// False if the lines run out first.
  bool advance_to_path() {
    for (; run_ < text_.runs.size(); ++run_, done_in_run_ = 0) {
      const LineRun& run = text_.runs[run_];
      crlf_ = run.crlf;
      while (done_in_run_ < run.count) {
        ++done_in_run_;
        if (run.kind == LineRun::kPath) return true;
        write_line(run.kind);
      }
    }
    return false;
  }

  void write_line(LineRun::Kind kind) {
    if (kind == LineRun::kLink) return write_link();
    start_line();
    if (kind == LineRun::kOther) {
      out_.buffer += text_.other_lines[other_++];
      return;
    }
    lines_.segment(out_.buffer, node_, text_.node_tails[node_], kind == LineRun::kBlankSegment);
    while (kind == LineRun::kSegmentAndLinks && link_ < text_.links.size() &&
           node_of(text_.links[link_].from) == node_) {
      write_link();
    }
    ++node_;
  }

  TextOutput out_;
  const GraphText& text_;
  LineWriter lines_;
  std::span<const GraphText::Jump> jumps_;
  bool crlf_ = false;
  uint64_t run_ = 0, done_in_run_ = 0, other_ = 0, node_ = 0, link_ = 0, path_ = 0;
};

}  // namespace

LineWriter::LineWriter(const Graph& graph) : graph_(graph), short_names_(graph.node_count()) {
  for (uint32_t node = 0; node < graph.node_count(); ++node) {
    const std::string_view name = graph.names[node];
    ShortName& entry = short_names_[node];
    name.copy(entry.bytes, sizeof entry.bytes);
    entry.size = static_cast<uint8_t>(std::min(name.size(), sizeof entry));
    longest_name_ = std::max(longest_name_, name.size());
  }
}

/// May scribble on the `sizeof(ShortName)` bytes from `at`.
char* LineWriter::put_name(char* at, uint32_t node) const {
  const ShortName& entry = short_names_[node];
  if (entry.size == sizeof entry) [[unlikely]] {
    const std::string_view name = graph_.names[node];
    return std::copy(name.begin(), name.end(), at);
  }
  const size_t size = entry.size;
  std::memcpy(at, &entry, sizeof entry);
  return at + size;
}

void LineWriter::segment(std::string& out, uint32_t node, std::string_view tail,
                         bool is_blank) const {
  const std::string_view bases = graph_.sequence(node);
  out.append("S\t").append(graph_.names[node]) += '\t';
  out.append(bases.empty() && !is_blank ? "*" : bases).append(tail);
}

void LineWriter::link(std::string& out, Edge edge, std::string_view tail) const {
  out += 'L';
  for (const Step step : {edge.from, edge.to}) {
    out += '\t';
    out += graph_.names[node_of(step)];
    out += '\t';
    out += is_reverse(step) ? '-' : '+';
  }
  out += tail;
}

void LineWriter::steps(std::string& out, std::span<const Step> steps, bool is_walk) const {
  if (steps.empty()) return;
  const size_t widest = longest_name_ + 2, at_once = 1 + 16384 / widest;
  while (!steps.empty()) {
    const auto some = steps.first(std::min(steps.size(), at_once));
    const size_t size = out.size();
    out.resize(size + some.size() * widest + sizeof(ShortName));
    char* at = out.data() + size;
    for (const Step step : some) {
      if (is_walk) *at++ = is_reverse(step) ? '<' : '>';
      at = put_name(at, node_of(step));
      if (is_walk) continue;
      *at++ = is_reverse(step) ? '-' : '+';
      *at++ = ',';
    }
    out.resize(at - out.data());
    steps = steps.subspan(some.size());
  }
  if (!is_walk) out.pop_back();
}

void LineWriter::steps(std::string& out, std::span<const Step> walk, bool is_walk,
                       std::span<const GraphText::Jump> jumps, uint64_t first_step) const {
  size_t done = 0;
  for (const GraphText::Jump& jump : jumps) {
    steps(out, walk.subspan(done, jump.step - first_step - done), false);
    out += ';';
    done = jump.step - first_step;
  }
  steps(out, walk.subspan(done), is_walk);
}

void LineWriter::path(std::string& out, const PathInfo& info, std::span<const Step> walk,
                      std::string_view tail, std::span<const GraphText::Jump> jumps) const {
  append_path_start(out, info);
  steps(out, walk, info.is_walk, jumps, 0);
  append_path_tail(out, tail, walk.size());
}

void append_path_start(std::string& out, const PathInfo& info) {
  if (info.is_walk) {
    out += "W\t" + info.sample + '\t' + info.haplotype + '\t' + info.name + '\t' + info.start +
           '\t' + info.end + '\t';
  } else {
    out += "P\t" + info.name + '\t';
  }
}

void append_path_tail(std::string& out, std::string_view tail, uint64_t steps) {
  if (tail.starts_with("\t\n")) {
    tail.remove_prefix(2);
    const std::string_view overlap = tail.substr(0, tail.find('\t'));
    within_limit(overlap.size() * steps, Limits().section_bytes, "bytes of overlaps");
    out += '\t';
    for (uint64_t i = 2; i < steps; ++i) out.append(overlap) += ',';
  }
  out += tail;
}

void write_gfa(Sink& out, const Graph& graph, const GraphText& text, const PathSource& paths) {
  TextWriter writer(out, graph, text);
  if (paths) {
    paths([&](const PathInfo& info, std::span<const Step> steps) { writer.add_path(info, steps); });
  }
  writer.finish();
}

void write_gfa(Sink& out, GraphReader& reader) {
  if (ChunkReader::is_in(reader.container())) {
    io::Workers one_thread;
    return write_gfa(out, ChunkReader(reader.container()), one_thread);
  }
  const Graph& graph = reader.graph_with_sequences();
  const GraphText& text = reader.text();
  try {
    write_gfa(out, graph, text, reader.path_source());
  } catch (Error& error) {
    const SectionEntry* entry = reader.container().find("GTXT");
    if (error.rule() != "gfa-hash" || entry == nullptr) throw;
    error.locate(entry->offset, entry->type);
    error.name_file(reader.container().source().name());
    throw;
  }
}

void check_text(GraphReader& reader) {
  struct : Sink {
    void write(std::string_view /*bytes*/) override {}
  } nowhere;
  write_gfa(nowhere, reader);
}

}  // namespace h1fmt::gfa
