#include "graph/from_matrix.hpp"

#include <fmt/format.h>

#include "gfa/dual_text.hpp"
#include "graph/graph_convert.hpp"
#include "streams/naming.hpp"

namespace h1fmt::io {

namespace {

MatrixReader encode(const RecordSource& source, Profile profile, bool verify, Workers& workers,
                    const std::string& name) {
  Scratch scratch;
  MatrixWriter writer(scratch, source.header, profile);
  write_matrix(source, writer, workers, verify);
  writer.finish();
  return MatrixReader(Container(scratch.into_source(name), current_context().limits));
}

void write_h2p(const MatrixReader& matrix, const DualGraph& dual, const GraphOptions& options,
               Sink& out) {
  ContainerWriter file(out, {FileKind::kPaths, options.profile});
  copy_matrix(matrix, file);
  dual.write(file, options);
  file.finish();
}

void save_dual(const MatrixReader& matrix, const DualGraph& dual, const GraphOptions& options,
               const Conversion& conversion) {
  Output output(conversion.output);
  if (!conversion.verify) {
    write_h2p(matrix, dual, options, output);
    return output.commit();
  }
  Scratch scratch;
  write_h2p(matrix, dual, options, scratch);
  const Container written(scratch.into_source(output.name()), current_context().limits);
  GraphReader(written).validate();
  validate_dual(written);
  constexpr uint64_t kPiece = 1 << 20;
  const Source& bytes = written.source();
  for (uint64_t at = 0; at < bytes.size(); at += kPiece) {
    output.write(bytes.read(at, std::min(kPiece, bytes.size() - at)));
  }
  output.commit();
}

/// Alleles, carried or not, that the graph has in part or not at all.
void report_alleles(const DualGraph& dual) {
  const Cohort& cohort = dual.cohort();
  const auto report = [&](const char* what, auto applies) {
    uint64_t count = 0;
    uint32_t first = 0;
    for (uint32_t allele = cohort.alleles.size(); allele-- > 0;) {
      if (!applies(allele, dual.map().detours[allele].move)) continue;
      ++count;
      first = allele;
    }
    if (count > 0)
      note(fmt::format("{}: {}, such as {}", what, count, quoted(cohort.label(first))));
  };
  report("alleles whose node has no sequence", [&](uint32_t allele, Move move) {
    return move == Move::kNode && dual.graph().sequence(dual.map().detours[allele].operand).empty();
  });
  report("alleles left out of the graph", [&](uint32_t allele, Move move) {
    const std::string_view alt = cohort.alts[allele];
    return move == Move::kNone && alt != "*" && alt != "<*>" && alt != "<NON_REF>";
  });
}

/// The profile in which to hold the matrix: on the way to GFA, the quickest.
Profile held_profile(const Conversion& conversion) {
  return conversion.target == Format::kPaths ? conversion.settled_profile() : Profile::kDirect;
}

DualGraph build(const MatrixReader& matrix, const DualOptions& options, const Drops& drops) {
  return about_file(matrix.container().source().name(), [&] {
    return DualGraph(Cohort(matrix, {.with_insertions = !drops.sequences}), options);
  });
}

void save(const MatrixReader& matrix, const DualGraph& dual, const Conversion& conversion,
          Workers& workers) {
  const std::string name = matrix.container().source().name();
  const Exceptions& exceptions = dual.exceptions();
  if (conversion.strict && exceptions.total() > 0) {
    invalid(name + ": --strict: no path can express these calls: " + exceptions.summary());
  }
  if (conversion.target == Format::kPaths) {
    save_dual(matrix, dual, conversion.graph_options(), conversion);
  } else {
    const Conversion as_it_is{
        {.header_only = conversion.header_only, .no_header = conversion.no_header},
        conversion.output,
        conversion.target};
    convert_graph({gfa::document_of(dual, conversion.p_lines), name}, as_it_is, workers);
  }
  report_alleles(dual);
  if (exceptions.total() == 0) return;
  if (conversion.target == Format::kPaths) {
    note(fmt::format("exceptions, kept beside the paths: {}", exceptions.summary()));
  } else {
    warn(fmt::format("exceptions, which GFA cannot carry: {}", exceptions.summary()));
  }
}

}  // namespace

void write_dual(const MatrixReader& origin, const Conversion& conversion, Workers& workers) {
  const Profile profile = held_profile(conversion);
  const Container& file = origin.container();
  const bool is_whole = conversion.selects_all(origin);
  const bool keeps_blocks =
      conversion.target == Format::kPaths ? conversion.can_copy_blocks(origin) : is_whole;
  const MatrixReader matrix = keeps_blocks
                                  ? origin
                                  : encode(select_records(origin, conversion, workers), profile,
                                           conversion.verify, workers, file.source().name());
  const DualGraph dual =
      is_whole && !conversion.graph.is_set() && DualGraph::is_in(file)
          ? DualGraph(file)
          : build(matrix,
                  dual_options(origin, conversion.graph, regions_of(conversion.regions, origin),
                               !conversion.drops.sequences),
                  conversion.drops);
  save(matrix, dual, conversion, workers);
}

void write_dual(Input& input, const Conversion& conversion, Workers& workers) {
  const Profile profile = held_profile(conversion);
  if (conversion.regions.is_set()) {
    return write_dual(spool(read_variants(input, workers), workers, input.name()), conversion,
                      workers);
  }
  const MatrixReader matrix = encode(select_records(input, conversion, workers), profile,
                                     conversion.verify, workers, input.name());
  save(matrix, build(matrix, dual_options(matrix, conversion.graph, {}, true), conversion.drops),
       conversion, workers);
}

}  // namespace h1fmt::io
