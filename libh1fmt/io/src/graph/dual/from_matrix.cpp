#include "graph/dual/from_matrix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "gfa/dual_text.hpp"
#include "graph/dual/dual_source.hpp"
#include "graph/graph_files.hpp"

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

/// What the graph has in part or not at all, summed over its parts.
class Losses {
 public:
  void add(const DualGraph& dual) {
    exceptions_.add(dual.exceptions());
    const Cohort& cohort = dual.cohort();
    for (uint32_t allele = 0; allele < cohort.alleles.size(); ++allele) {
      const Detour& detour = dual.map().detours[allele];
      const std::string_view alt = cohort.alts[allele];
      const bool is_unspelled =
          detour.move == Move::kNode && dual.graph().sequence(detour.operand).empty();
      const bool is_left_out =
          detour.move == Move::kNone && alt != "*" && alt != "<*>" && alt != "<NON_REF>";
      if (!is_unspelled && !is_left_out) continue;
      Alleles& alleles = alleles_[is_left_out];
      if (alleles.count++ == 0) alleles.first = cohort.label(allele);
    }
  }

  void refuse_exceptions(const std::string& file) const {
    if (exceptions_.total() == 0) return;
    invalid(file + ": --strict: no path can express these calls: " + exceptions_.summary());
  }

  void report(Format target) const {
    for (const auto& [what, count, first] : alleles_) {
      if (count > 0) note(fmt::format("{}: {}, such as {}", what, count, quoted(first)));
    }
    if (exceptions_.total() == 0) return;
    if (target == Format::kPaths) {
      note(fmt::format("exceptions, kept beside the paths: {}", exceptions_.summary()));
    } else {
      warn(fmt::format("exceptions, which GFA cannot carry: {}", exceptions_.summary()));
    }
  }

 private:
  struct Alleles {
    const char* what;
    uint64_t count = 0;
    std::string first;
  };
  Exceptions exceptions_;
  std::array<Alleles, 2> alleles_ = {
      {{"alleles whose node has no sequence"}, {"alleles left out of the graph"}}};
};

using CheckPart = std::function<void(const DualGraph&, size_t number)>;

void save_paths(DualSource& source, const Conversion& conversion, const CheckPart& check) {
  conversion.save([&](Draft& out) { source.write(out, conversion.graph_options(), check); },
                  [](const std::string& path) {
                    const Container written = open_container(path);
                    for (const DualPart& part : dual_parts(written))
                      GraphReader(part.sections).validate();
                    validate_dual(written);
                  });
}

/// Nothing is written before the last part has been built.
void save_lines(DualSource& source, const Conversion& conversion, const CheckPart& check,
                Workers& workers) {
  gfa::DualWriter writer(conversion.p_lines);
  save_text(conversion, workers, [&](Sink& out) {
    source.play([&](const DualGraph& part, size_t number) {
      check(part, number);
      const bool is_last = number + 1 == source.size();
      if (is_last && !conversion.no_header) out.write(gfa::header_line(part, conversion.p_lines));
      if (conversion.header_only) return;
      is_last ? writer.finish(part, out) : writer.add(part);
    });
  });
}

/// The profile in which to hold the matrix: on the way to GFA, the quickest.
Profile held_profile(const Conversion& conversion) {
  return conversion.target == Format::kPaths ? conversion.settled_profile() : Profile::kDirect;
}

void save(DualSource source, const Conversion& conversion, Workers& workers) {
  Losses losses;
  const CheckPart check = [&](const DualGraph& part, size_t number) {
    losses.add(part);
    if (conversion.strict && number + 1 == source.size()) {
      losses.refuse_exceptions(source.matrix().container().source().name());
    }
  };
  if (conversion.target == Format::kPaths) {
    save_paths(source, conversion, check);
  } else {
    save_lines(source, conversion, check, workers);
  }
  losses.report(conversion.target);
}

}  // namespace

void write_dual(const MatrixReader& origin, const Conversion& conversion, Workers& workers) {
  const Profile profile = held_profile(conversion);
  const Container& file = origin.container();
  const bool is_whole = conversion.selects_all();
  const bool keeps_blocks = conversion.target == Format::kPaths ? conversion.can_copy_blocks(origin)
                                                                : is_whole && !conversion.verify;
  const MatrixReader matrix = keeps_blocks
                                  ? origin
                                  : encode(select_records(origin, conversion, workers), profile,
                                           conversion.verify, workers, file.source().name());
  if (is_whole && !conversion.graph.is_set() && DualGraph::is_in(file)) {
    return save(DualSource(matrix, file), conversion, workers);
  }
  save(shaped_graph(matrix, origin, conversion.graph, regions_of(conversion.regions, origin),
                    !conversion.drops.sequences),
       conversion, workers);
}

void write_dual(Input& input, const Conversion& conversion, Workers& workers) {
  const Profile profile = held_profile(conversion);
  if (conversion.regions.is_set()) {
    return write_dual(spool(read_variants(input, workers), workers, input.name()), conversion,
                      workers);
  }
  const MatrixReader matrix = encode(select_records(input, conversion, workers), profile,
                                     conversion.verify, workers, input.name());
  save(shaped_graph(matrix, matrix, conversion.graph, {}, !conversion.drops.sequences), conversion,
       workers);
}

}  // namespace h1fmt::io
