// Conversions between a matrix and a graph.
#include <fmt/core.h>

#include "gfa/dual_text.hpp"
#include "gfa/reference.hpp"
#include "h1/dual_commands.hpp"
#include "h1/graph_convert.hpp"
#include "h1/open_matrix.hpp"
#include "io/report.hpp"

namespace h1 {

using namespace h1fmt;

namespace {

MatrixReader encode(const RecordSource& source, Profile profile, bool verify, Workers& workers,
                    const std::string& name) {
  Scratch scratch;
  MatrixWriter writer(scratch, source.header, profile);
  write_matrix(source, writer, workers, verify);
  writer.finish();
  return MatrixReader(Container(scratch.into_source(name), configured_limits()));
}

void copy_matrix(const MatrixReader& matrix, ContainerWriter& file) {
  MatrixWriter writer(file, matrix.header(), matrix.container().header().profile);
  for (size_t block = 0; block < matrix.index().size(); ++block)
    writer.add_block(matrix.encoded_block(block));
  writer.finish();
}

bool selects_all(const MatrixReader& matrix, const Conversion& conversion) {
  return !conversion.regions.is_set() && conversion.edit(matrix.samples()).changes_nothing();
}

bool can_copy_blocks(const MatrixReader& matrix, const Conversion& conversion) {
  return selects_all(matrix, conversion) && !conversion.verify &&
         matrix.container().header().profile == conversion.profile();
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
  const Container written(scratch.into_source(output.name()), configured_limits());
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
    return move == Move::kNode && cohort.alleles[allele].change.symbolic;
  });
  report("alleles left out of the graph", [&](uint32_t allele, Move move) {
    const std::string_view alt = cohort.alts[allele];
    return move == Move::kNone && alt != "*" && alt != "<*>" && alt != "<NON_REF>";
  });
}

template <class Action>
auto about_file(const std::string& name, Action action) {
  try {
    return action();
  } catch (Error& error) {
    error.name_file(name);
    throw;
  }
}

/// Checks the options before any work is done. Returns the profile in which to hold the matrix.
Profile plan(OutputFormat format, const Conversion& conversion, const DualFlags& flags,
             const MarkovFlags& markov) {
  if (conversion.drops_part("sequences") && !flags.reference.empty())
    misuse("--drop sequences excludes --reference");
  if (conversion.write_index) misuse("--write-index needs a .vcf.gz or .bcf file as the output");
  if (format != OutputFormat::kGfa) refuse_binary_to_terminal(conversion.output);
  if (format != OutputFormat::kPaths) return Profile::kDirect;
  if (flags.p_lines || conversion.header_only || conversion.no_header)
    misuse("--p-lines, -h and -H are for text output");
  return markov.for_profile(conversion.profile()).profile;
}

DualGraph build(const MatrixReader& matrix, const DualOptions& options) {
  return about_file(matrix.container().source().name(),
                    [&] { return DualGraph(Cohort(matrix), options); });
}

void save(const MatrixReader& matrix, const DualGraph& dual, OutputFormat format,
          const Conversion& conversion, const DualFlags& flags, const MarkovFlags& markov,
          Workers& workers) {
  const std::string name = matrix.container().source().name();
  const Exceptions& exceptions = dual.exceptions();
  if (flags.strict && exceptions.total() > 0) {
    invalid(name + ": --strict: no path can express these calls: " + exceptions.summary());
  }
  if (format == OutputFormat::kPaths) {
    save_dual(matrix, dual, markov.for_profile(conversion.profile()), conversion);
  } else {
    const Conversion as_it_is{.output = conversion.output,
                              .header_only = conversion.header_only,
                              .no_header = conversion.no_header};
    convert_graph({gfa::document_of(dual, flags.p_lines), name}, format, as_it_is, markov, workers);
  }
  report_alleles(dual);
  if (exceptions.total() == 0) return;
  if (format == OutputFormat::kPaths) {
    note(fmt::format("exceptions, kept beside the paths: {}", exceptions.summary()));
  } else {
    warn(fmt::format("exceptions, which GFA cannot carry: {}", exceptions.summary()));
  }
}

}  // namespace

void write_dual(const MatrixReader& origin, OutputFormat format, const Conversion& conversion,
                const DualFlags& flags, const MarkovFlags& markov, Workers& workers) {
  const Profile profile = plan(format, conversion, flags, markov);
  const Container& file = origin.container();
  const bool is_whole = selects_all(origin, conversion);
  const bool keeps_blocks =
      format == OutputFormat::kPaths ? can_copy_blocks(origin, conversion) : is_whole;
  const MatrixReader matrix = keeps_blocks
                                  ? origin
                                  : encode(select_records(origin, conversion, workers), profile,
                                           conversion.verify, workers, file.source().name());
  const DualGraph dual =
      is_whole && !flags.reshapes() && DualGraph::is_in(file)
          ? DualGraph(file)
          : build(matrix, dual_options(origin, flags, regions_of(conversion.regions, origin),
                                       !conversion.drops_part("sequences")));
  save(matrix, dual, format, conversion, flags, markov, workers);
}

void write_dual(Input& input, OutputFormat format, const Conversion& conversion,
                const DualFlags& flags, const MarkovFlags& markov, Workers& workers) {
  const Profile profile = plan(format, conversion, flags, markov);
  if (conversion.regions.is_set()) {
    return write_dual(open_matrix(input, workers), format, conversion, flags, markov, workers);
  }
  const MatrixReader matrix = encode(select_records(input, conversion, workers, false), profile,
                                     conversion.verify, workers, input.name());
  save(matrix, build(matrix, dual_options(matrix, flags, {}, true)), format, conversion, flags,
       markov, workers);
}

bool takes_matrix_whole(const MatrixReader& matrix, const Conversion& conversion) {
  return DualGraph::is_in(matrix.container()) && can_copy_blocks(matrix, conversion) &&
         !conversion.header_only && !conversion.no_header && !conversion.write_index;
}

void save_matrix(const MatrixReader& matrix, const std::string& path) {
  refuse_binary_to_terminal(path);
  Output output(path);
  ContainerWriter file(output, {FileKind::kMatrix, matrix.container().header().profile});
  copy_matrix(matrix, file);
  file.finish();
  output.commit();
}

MatrixReader matrix_of(const LoadedGraph& graph, const std::string& ref_path, Workers& workers) {
  return about_file(graph.name, [&] {
    const gfa::Anchored anchored = gfa::anchor(graph, ref_path, true);
    BubbleFinder finder(graph.graph, anchored.paths, anchored);
    MatrixReader matrix =
        spool(from_records(finder.header(), [&](const auto& take) { finder.run(take); }), workers,
              graph.name);
    const auto report = [&](uint64_t count, const char* what) {
      if (count > 0) warn(fmt::format("{}: {}: {}", graph.name, what, count));
    };
    if (anchored.sites_only) {
      note(graph.name + " has no paths, and so no haplotypes; its sites come from its rGFA tags");
    }
    report(anchored.unused_links, "links left out because they turn back or lead nowhere");
    report(finder.report().unaligned_paths,
           "paths that share no unique segment with the reference, and are missing throughout");
    if (const uint64_t nested = finder.report().nested_records; nested > 0) {
      note(fmt::format("{}: records nested in a bubble (LV=1), for paths that end inside it: {}",
                       graph.name, nested));
    }
    report(finder.report().conflicts, "calls missing because two paths of one haplotype disagree");
    return matrix;
  });
}

void select_regions(LoadedGraph& graph, const RegionOptions& regions, const std::string& ref_path) {
  const gfa::Anchored anchored =
      about_file(graph.name, [&] { return gfa::anchor(graph, ref_path, false); });
  graph = {gfa::subgraph(graph, anchored, regions.parse(gfa::region_names(anchored))), graph.name};
}

}  // namespace h1
