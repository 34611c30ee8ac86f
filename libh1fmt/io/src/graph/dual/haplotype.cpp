// A haplotype of a matrix is a walk in the matrix's graph. To print one, only the alleles that its
// sample carries are loaded, and a small graph is built from those. Lists of paths and their steps
// name the nodes of the whole graph, so they read or build that, a part at a time.
#include "graph/dual/haplotype.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "graph/dual/dual_options.hpp"
#include "graph/dual/dual_source.hpp"
#include "h1fmt/edit.hpp"
#include "lists/names.hpp"

namespace h1fmt::io {

namespace {

/// `SAMPLE`, `SAMPLE#1` or `SAMPLE#1#CONTIG`; the backbone has no sample.
struct Wanted {
  std::optional<uint32_t> sample, slot;
  std::string contig;
};

/// A path's label has its contig escaped, and may have a range after it.
std::string contig_named(const MatrixReader& matrix, std::string_view text) {
  const std::vector<std::string> contigs = contig_names(matrix.header(), matrix.index());
  const std::string label = unescape_name(text);
  const size_t colon = label.find_last_not_of("0123456789-*");
  const bool has_range =
      colon != label.npos && label[colon] == ':' && label.find('-', colon) != label.npos;
  const std::string without_range = has_range ? label.substr(0, colon) : label;
  for (const std::string& name : {std::string(text), label, without_range}) {
    if (std::ranges::find(contigs, name) != contigs.end()) return name;
  }
  return std::string(text);
}

Wanted parse_haplotype(const MatrixReader& matrix, std::string_view name) {
  const std::vector<std::string>& samples = matrix.samples();
  // A sample's name may have a # of its own, so the longest that fits is taken.
  for (size_t end = name.size(); end != name.npos && end > 0; end = name.rfind('#', end - 1)) {
    const std::string_view stem = name.substr(0, end);
    auto found = std::ranges::find(samples, stem);
    if (found == samples.end()) found = std::ranges::find(samples, unescape_name(stem));
    const bool is_backbone = found == samples.end() && stem.starts_with("REF") &&
                             stem.find_first_not_of('_', 3) == stem.npos;
    if (found == samples.end() && !is_backbone) continue;
    Wanted wanted;
    if (!is_backbone) wanted.sample = found - samples.begin();
    if (end == name.size()) return wanted;
    const std::string_view rest = name.substr(end + 1), digits = rest.substr(0, rest.find('#'));
    uint32_t number = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), number).ptr !=
            digits.data() + digits.size() ||
        (number == 0) != is_backbone) {
      invalid("there is no haplotype " + quoted(name) + "; a sample's are numbered from 1");
    }
    wanted.slot = number - !is_backbone;
    if (digits.size() < rest.size())
      wanted.contig = contig_named(matrix, rest.substr(digits.size() + 1));
    return wanted;
  }
  const std::string_view sample = name.substr(0, name.rfind('#'));
  refuse_name("", "sample", sample, nearest_name(sample, samples));
}

const char* change_name(const Detour& detour) {
  switch (detour.move) {
    case Move::kSkip:
      return "del";
    case Move::kInvert:
      return "inv";
    case Move::kRepeat:
      return "dup";
    default:
      return detour.count == 0 ? "ins" : "sub";
  }
}

void print_segments(const DualGraph& dual, const Walk& walk, const std::string& name, Sink& out) {
  const Cohort& cohort = dual.cohort();
  const std::string start = name + '\t' + dual.map().backbones[walk.backbone].contig;
  for_each_segment(dual, walk, [&](Stretch stretch, std::optional<uint32_t> allele) {
    const uint64_t first = stretch.begin + (stretch.begin < stretch.end);
    out.write(fmt::format("{}\t{}\t{}\t", start, first, stretch.end));
    out.write(allele ? fmt::format("alt\t{}\t{}\t{}\n", change_name(dual.map().detours[*allele]),
                                   cohort.ids[cohort.alleles[*allele].site], cohort.label(*allele))
                     : "ref\t.\t.\t.\n");
  });
}

/// Returns how many insertions had no sequence, and stand as N or, if of unknown length, not at
/// all.
uint64_t print_sequence(const DualGraph& dual, const Walk& walk, const std::string& title,
                        Sink& out) {
  constexpr size_t kWidth = 60;
  const Graph& graph = dual.graph();
  std::vector<Step> steps;
  dual.append_steps(walk, steps);
  out.write('>' + title + '\n');
  std::string bases;
  uint64_t unspelled = 0;
  for (const Step step : steps) {
    append_bases(bases, graph, step);
    if (graph.sequence(node_of(step)).empty()) {
      const uint64_t length = graph.lengths[node_of(step)];
      if (length != kUnknownLength) {
        bases.append(within_limit(length, Limits().section_bytes, "bases in an insertion"), 'N');
      }
      ++unspelled;
    }
    size_t done = 0;
    for (; done + kWidth <= bases.size(); done += kWidth) {
      out.write(std::string_view(bases).substr(done, kWidth));
      out.write("\n");
    }
    bases.erase(0, done);
  }
  if (!bases.empty()) out.write(bases + '\n');
  return unspelled;
}

class HaplotypePrinter {
 public:
  HaplotypePrinter(const MatrixReader& matrix, Wanted wanted, bool fasta, Sink& out)
      : matrix_(matrix), wanted_(std::move(wanted)), fasta_(fasta), out_(out) {}

  void print(const std::optional<std::vector<Region>>& regions, const DualOptions& options,
             bool titles_range) {
    Cohort::Selection selection = selection_of(regions);
    selection.sample = [&](uint32_t sample) { return sample == wanted_.sample; };
    selection.carried_only = true;
    selection.with_ids = !fasta_;
    selection.with_lengths = fasta_;
    const DualGraph dual(Cohort(matrix_, selection), options);
    std::vector<bool> has_walks(dual.map().backbones.size());
    dual.for_each_walk([&](const Walk& walk) {
      has_walks[walk.backbone] = true;
      print_walk(dual, walk, titles_range);
    });
    // Where no record has a call, every haplotype is the reference.
    for (uint32_t backbone = 0; backbone < has_walks.size(); ++backbone) {
      if (has_walks[backbone]) continue;
      const uint32_t slots = wanted_.sample ? ploidy_on(dual.map().backbones[backbone].contig) : 1;
      for (uint32_t slot = 0; slot < slots; ++slot) {
        print_walk(dual, {backbone, wanted_.sample.value_or(0), slot}, titles_range);
      }
    }
    if (dual.exceptions().total() > 0) {
      note("calls of this sample that its paths do not express: " + dual.exceptions().summary());
    }
  }

  uint64_t printed = 0, unspelled = 0;

 private:
  /// The sample's ploidy at the contig's first call, or else at the file's.
  uint32_t ploidy_on(const std::string& contig) const {
    for (const bool anywhere : {false, true}) {
      for (size_t number = 0; number < matrix_.index().size(); ++number) {
        const auto& ranges = matrix_.index()[number].ranges;
        if (!anywhere && std::ranges::count(ranges, contig, &ContigRange::contig) == 0) continue;
        Block block = matrix_.block(number);
        for (size_t i = 0; i < block.size(); ++i) {
          if (block.ploidy(i) == 0 || (!anywhere && block.contig(i) != contig)) continue;
          const Genotypes calls = block.genotypes(i);
          uint32_t slots = calls.ploidy;
          while (slots > 0 &&
                 calls.absent.contains(wanted_.sample.value_or(0) * calls.ploidy + slots - 1))
            --slots;
          return slots;
        }
      }
    }
    return 0;
  }

  void print_walk(const DualGraph& dual, const Walk& walk, bool titles_range) {
    if (wanted_.slot && walk.slot != *wanted_.slot) return;
    const Backbone& backbone = dual.map().backbones[walk.backbone];
    const std::string name = wanted_.sample ? haplotype_name(dual.cohort(), walk.sample, walk.slot)
                                            : dual.backbone_sample() + "#0";
    if (printed++ == 0 && !fasta_)
      out_.write("#HAPLOTYPE\tCHROM\tSTART\tEND\tKIND\tCHANGE\tID\tALLELE\n");
    if (!fasta_) return print_segments(dual, walk, name, out_);
    if (dual.graph().sequence(backbone.segments[0]).empty()) {
      misuse(matrix_.container().source().name() + " has no bases for " + quoted(backbone.contig) +
             ": --fasta needs --reference");
    }
    std::string title = escape_name(name + '#' + backbone.contig);
    if (titles_range)
      title += fmt::format(":{}-{}", backbone.cuts.front() + 1, backbone.cuts.back());
    unspelled += print_sequence(dual, walk, title, out_);
  }

  const MatrixReader& matrix_;
  Wanted wanted_;
  bool fasta_;
  Sink& out_;
};

/// Shows each part of the graph that a matrix gives as GFA.
void visit_graph(const MatrixReader& matrix, const PathRequest& request,
                 const std::function<void(const DualGraph&)>& visit) {
  const auto regions = regions_of(request.regions, matrix);
  const bool is_stored =
      !regions && request.reference.empty() && DualGraph::is_in(matrix.container());
  DualSource source = is_stored ? DualSource(matrix, matrix.container())
                                : shaped_graph(matrix, matrix, {request.reference}, regions, true,
                                               selection_of(regions));
  source.play([&](const DualGraph& dual, size_t) { visit(dual); });
}

}  // namespace

std::string haplotype_name(const Cohort& cohort, uint32_t sample, uint32_t slot) {
  return cohort.samples[sample] + '#' + std::to_string(slot + 1);
}

void for_each_segment(const DualGraph& dual, const Walk& walk,
                      const std::function<void(Stretch, std::optional<uint32_t>)>& visit) {
  const std::vector<uint64_t>& cuts = dual.map().backbones[walk.backbone].cuts;
  uint64_t next = cuts.front();
  for (const uint32_t allele : walk.alleles) {
    const Detour& detour = dual.map().detours[allele];
    if (next < cuts[detour.leaves()]) visit({next, cuts[detour.leaves()]}, std::nullopt);
    next = cuts[detour.rejoins()];
    visit({cuts[detour.first], next}, allele);
  }
  if (next < cuts.back()) visit({next, cuts.back()}, std::nullopt);
}

void print_haplotype(const MatrixReader& matrix, const std::string& name,
                     const RegionChoice& region_options, const std::string& reference, bool fasta,
                     Sink& out) {
  const Wanted wanted = parse_haplotype(matrix, name);
  auto regions = regions_of(region_options, matrix);
  if (!wanted.contig.empty() && regions) {
    std::erase_if(*regions, [&](const Region& region) { return region.contig != wanted.contig; });
  } else if (!wanted.contig.empty()) {
    regions = regions_of({{"{" + wanted.contig + "}"}}, matrix);
  }
  DualOptions options = dual_options(matrix, {reference, GraphMode::kExact}, regions, fasta);
  HaplotypePrinter printer(matrix, wanted, fasta, out);
  if (!regions) printer.print(regions, options, false);
  const DualOptions limits{.spans = options.spans};
  for (const Region& region : regions.value_or(std::vector<Region>())) {
    options.spans = {{region.contig, stretch_of(region, limits)}};
    printer.print(std::vector{region}, options, region.first > 0);
  }
  if (printer.printed == 0 && !matrix.index().empty()) {
    invalid(matrix.container().source().name() + " has no haplotype " + quoted(name) +
            (regions ? " there" : ""));
  }
  if (printer.unspelled > 0) {
    warn(fmt::format("insertions without a sequence, spelled as N if their length is known: {}",
                     printer.unspelled));
  }
}

std::vector<PathInfo> list_haplotypes(const MatrixReader& matrix, const std::string& through,
                                      const PathRequest& request) {
  std::vector<PathInfo> backbones, walks;
  bool is_found = through.empty();
  visit_graph(matrix, request, [&](const DualGraph& dual) {
    const auto node = through.empty() ? std::nullopt : dual.graph().find_node(through);
    if (!through.empty() && !node) return;
    is_found = true;
    std::vector<Step> steps;
    const auto is_listed = [&](const Walk& walk) {
      if (!node) return true;
      steps.clear();
      dual.append_steps(walk, steps);
      return std::ranges::find(steps, *node, node_of) != steps.end();
    };
    for (uint32_t number = 0; number < dual.map().backbones.size(); ++number) {
      if (is_listed({number})) backbones.push_back(dual.backbone_info(number));
    }
    dual.for_each_walk([&](const Walk& walk) {
      if (is_listed(walk)) walks.push_back(dual.walk_info(walk));
    });
  });
  if (!is_found) misuse(matrix.container().source().name() + " has no segment " + quoted(through));
  backbones.insert(backbones.end(), walks.begin(), walks.end());
  return backbones;
}

std::vector<PathSteps> haplotype_steps(const MatrixReader& matrix, const std::string& name,
                                       const PathRequest& request) {
  const Wanted wanted = parse_haplotype(matrix, name);
  std::vector<PathSteps> paths;
  visit_graph(matrix, request, [&](const DualGraph& dual) {
    const auto add = [&](const Walk& walk) {
      const std::string& contig = dual.map().backbones[walk.backbone].contig;
      if (!wanted.contig.empty() && contig != wanted.contig) return;
      PathSteps& path = paths.emplace_back();
      path.name =
          (wanted.sample ? dual.walk_info(walk) : dual.backbone_info(walk.backbone)).label();
      std::vector<Step> steps;
      dual.append_steps(walk, steps);
      for (const Step step : steps) {
        path.segments.emplace_back(dual.graph().names[node_of(step)]);
        path.is_reverse.push_back(is_reverse(step));
      }
    };
    if (!wanted.sample) {
      for (uint32_t number = 0; number < dual.map().backbones.size(); ++number) add({number});
      return;
    }
    dual.for_each_walk([&](const Walk& walk) {
      if (walk.sample == wanted.sample && walk.slot == wanted.slot.value_or(walk.slot)) add(walk);
    });
  });
  if (paths.empty())
    invalid(matrix.container().source().name() + " has no haplotype " + quoted(name));
  return paths;
}

}  // namespace h1fmt::io
