// `dump`: a file's content as the JSON of spec/dump.md.
#include "h1/command.hpp"
#include "h1/reports/dump_writer.hpp"
#include "h1fmt/dual.hpp"
#include "h1fmt/io/check.hpp"
#include "h1fmt/io/file.hpp"
#include "h1fmt/io/output.hpp"

namespace h1 {
namespace {

void dump_set(DumpWriter& out, const char* name, const h1fmt::Row& row) {
  out.key(name).open('[');
  row.for_each([&](uint32_t column) { out.number(column); });
  out.close(']');
}

void dump_unphased(DumpWriter& out, const h1fmt::Genotypes& calls, uint32_t width) {
  out.key("unphased").open('[');
  const auto consider = [&](uint32_t column) {
    const bool has_mark = column % calls.ploidy != 0 || calls.leading_mark.contains(column);
    if (has_mark && !calls.absent.contains(column) && !calls.is_phased(column)) out.number(column);
  };
  if (calls.phased && (calls.missing_phased || calls.missing.empty())) {
    calls.other_phase.for_each(consider);
  } else {
    for (uint32_t column = 0; column < width; ++column) consider(column);
  }
  out.close(']');
}

void dump_record(DumpWriter& out, const h1fmt::Record& record, size_t samples) {
  const h1fmt::Genotypes& calls = record.genotypes;
  out.open('{').key("contig").text(record.contig);
  out.key("position").number(record.position).key("span").number(record.span);
  out.key("id").text(record.id).key("ref").text(record.ref).key("alt").text(record.alt);
  out.key("ploidy").number(calls.ploidy).key("alleles").open('[');
  for (size_t i = 0; i < record.types.size(); ++i) {
    out.open('{').key("type").number(static_cast<uint8_t>(record.types[i]));
    dump_set(out, "carriers", calls.alleles[i]);
    out.close('}');
  }
  out.close(']');
  dump_set(out, "missing", calls.missing);
  dump_set(out, "absent", calls.absent);
  dump_set(out, "leading_mark", calls.leading_mark);
  dump_unphased(out, calls, samples * calls.ploidy);
  out.close('}');
}

void dump_matrix(DumpWriter& out, const h1fmt::MatrixReader& matrix) {
  out.open('{').key("samples").open('[');
  for (const std::string& sample : matrix.samples()) out.text(sample);
  out.close(']').key("records").open('[');
  for (size_t number = 0; number < matrix.index().size(); ++number) {
    h1fmt::Block block = matrix.block(number);
    for (size_t i = 0; i < block.size(); ++i) {
      dump_record(out, block.record(i, {.site_text = false, .sample_text = false}),
                  matrix.samples().size());
    }
  }
  out.close(']').close('}');
}

void dump_path(DumpWriter& out, const h1fmt::PathInfo& path, std::span<const h1fmt::Step> steps) {
  out.open('{').key("name").text(path.name).key("walk");
  if (path.is_walk) {
    out.open('{').key("sample").text(path.sample).key("haplotype").text(path.haplotype);
    out.key("start").text(path.start).key("end").text(path.end).close('}');
  } else {
    out.null();
  }
  out.key("steps").open('[');
  for (const h1fmt::Step step : steps) out.number(step);
  out.close(']').close('}');
}

void dump_graph(DumpWriter& out, const h1fmt::Graph& graph, const h1fmt::PathSource& paths) {
  out.open('{').key("nodes").open('[');
  for (uint32_t node = 0; node < graph.node_count(); ++node) {
    out.open('{').key("name").text(graph.names[node]).key("length");
    graph.lengths[node] == h1fmt::kUnknownLength ? out.null() : out.number(graph.lengths[node]);
    out.key("sequence").text(graph.sequence(node)).close('}');
  }
  out.close(']').key("edges").open('[');
  for (const h1fmt::Edge edge : graph.edges)
    out.open('[').number(edge.from).number(edge.to).close(']');
  out.close(']').key("paths").open('[');
  paths([&](const auto& path, auto steps) { dump_path(out, path, steps); });
  out.close(']').close('}');
}

void dump_map(DumpWriter& out, const h1fmt::AlleleMap& map) {
  out.open('{').key("mode").number(static_cast<uint8_t>(map.mode)).key("tile").number(map.tile);
  out.key("backbones").open('[');
  for (const h1fmt::Backbone& backbone : map.backbones) {
    out.open('{').key("contig").text(backbone.contig).key("start").number(backbone.cuts.front());
    out.key("nodes").number(backbone.node_count).close('}');
  }
  out.close(']').key("alleles").open('[');
  for (const h1fmt::Detour& detour : map.detours) {
    out.open('[').number(static_cast<uint8_t>(detour.move));
    if (detour.move != h1fmt::Move::kNone) {
      out.number(detour.backbone).number(detour.first).number(detour.count);
    }
    if (detour.has_node() || detour.move == h1fmt::Move::kRepeat) out.number(detour.operand);
    out.close(']');
  }
  out.close(']').close('}');
}

void dump_file(DumpWriter& out, const h1fmt::Container& file) {
  out.open('{').key("matrix");
  if (h1fmt::MatrixReader::holds_matrix(file)) {
    dump_matrix(out, h1fmt::MatrixReader(file));
  } else {
    out.null();
  }
  out.key("graph");
  if (file.header().kind != h1fmt::FileKind::kPaths) {
    out.null().key("map").null();
  } else if (h1fmt::DualGraph::is_in(file)) {
    const h1fmt::DualGraph dual(file);
    dump_graph(out, dual.graph(), dual.paths());
    dump_map(out.key("map"), dual.map());
  } else {
    h1fmt::GraphReader reader(file);
    dump_graph(out, reader.graph_with_sequences(), reader.path_source());
    out.key("map").null();
  }
  out.close('}').finish();
}

class Dump : public Command {
 public:
  Dump() {
    name = "dump";
    summary = "Check a file, and print its content as canonical JSON";
    example = "h1 dump cohort.h1m";
    options = {required({"FILE", "", "An .h1m or .h2p file", &input_}), threads_option(threads_)};
  }

  int run() override {
    const h1fmt::Container file = io::open_container(input_);
    io::require_valid(file, thread_count(threads_));
    io::Output output("-");
    DumpWriter out(output);
    dump_file(out, file);
    output.commit();
    return 0;
  }

 private:
  std::string input_;
  uint64_t threads_ = 0;
};

const Registered<Dump> dump_command;

}  // namespace
}  // namespace h1
