#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numeric>
#include <optional>
#include <random>
#include <set>
#include <utility>

#include "h1/draw/draw.hpp"
#include "h1/options/bubbles.hpp"
#include "h1/options/graph.hpp"
#include "h1/options/selection.hpp"
#include "h1fmt/bubbles.hpp"
#include "h1fmt/io/haplotypes.hpp"
#include "h1fmt/io/output.hpp"

namespace h1 {
namespace {

using namespace h1fmt;

bool is_small(const Cohort::Allele& allele) { return allele.type != AlleleType::kStructural; }

template <class Keeps>
void keep_alleles(Cohort& cohort, Keeps keeps) {
  std::vector<Cohort::Allele> alleles;
  StringList alts;
  for (uint32_t allele = 0; allele < cohort.alleles.size(); ++allele) {
    if (!keeps(allele)) continue;
    alleles.push_back(std::move(cohort.alleles[allele]));
    alts.add(cohort.alts[allele]);
  }
  cohort.alleles = std::move(alleles);
  cohort.alts = std::move(alts);
}

/// Keeps every SV and `wanted` small variants, or that share of them if it is below 1. Where there
/// are only SVs, they are sampled.
void sample_alleles(Cohort& cohort, double wanted, uint64_t seed) {
  const uint64_t small = std::ranges::count_if(cohort.alleles, is_small);
  uint64_t left = small > 0 ? small : cohort.alleles.size();
  const auto all = static_cast<double>(left);
  uint64_t to_keep = std::llround(wanted < 1 ? wanted * all : std::min(wanted, all));
  // The standard fixes this generator's output, but not that of its distributions.
  std::mt19937_64 random(seed);
  keep_alleles(cohort, [&](uint32_t allele) {
    if (small > 0 && !is_small(cohort.alleles[allele])) return true;
    const bool kept = random() % left-- < to_keep;
    to_keep -= kept;
    return kept;
  });
}

/// Holds back the messages of work that may not be used.
class HeldMessages {
 public:
  HeldMessages() {
    context_.on_message = [this](io::Severity severity, std::string_view text) {
      held_.emplace_back(severity, text);
    };
  }
  const io::Context& context() const { return context_; }
  void release() const {
    for (const auto& [severity, text] : held_)
      (severity == io::Severity::kNote ? io::note : io::warn)(text);
  }

 private:
  io::Context context_ = io::current_context();
  std::vector<std::pair<io::Severity, std::string>> held_;
};

/// Unless a mode is asked for, every allele gets its bubble only where that stays readable.
DualGraph arch_graph(Cohort cohort, DualOptions shape, bool has_mode) {
  constexpr size_t kFewAlleles = 100;
  if (!has_mode && shape.mode == GraphMode::kExact && cohort.alleles.size() > kFewAlleles) {
    shape.mode = GraphMode::kSv;
  }
  return {std::move(cohort), shape};
}

uint64_t segments_and_alleles(const DualGraph& dual) {
  uint64_t size = 0;
  for (const Backbone& backbone : dual.map().backbones) size += backbone.segments.size();
  for (const Detour& detour : dual.map().detours)
    size += detour.move != Move::kNone && detour.move != Move::kNote;
  return size;
}

class Draw : public Command {
 public:
  Draw() {
    name = "draw";
    summary = "Draw the graph, its haplotypes or the matrix, as SVG, PNG or DOT";
    example =
        "h1 draw cohort.h1m -o backbone.svg --graph sv\n"
        "h1 draw cohort.h1m -o coarse.png --graph coarse --sample 100\n"
        "h1 draw graph.h2p -o haplotypes.png --paths\n"
        "h1 draw cohort.h1m -o matrix.svg --matrix -r chr1:1-20";
    options = {required({"FILE", "", "An .h1m or .h2p file", &file_}),
               required({"-o,--output", "FILE", "The picture to write, or - for standard output",
                         &output_}),
               {"-O,--output-type", "TYPE", "Its format, where its name does not tell", &format_,
                kFormats},
               {"--paths", "",
                "Draw a row for each haplotype (default: where arches are unreadable)", &as_paths_},
               {"--matrix", "", "Draw alleles by haplotypes, not the graph", &as_matrix_}};
    flags_.declare_mode(options);
    declare(options, regions_);
    declare(options, samples_);
    criteria_.declare(options);
    options.insert(
        options.end(),
        {{"--sample", "N", "Keep N small variants at random, or that share if below 1", &sample_},
         {"--seed", "N", "The seed of --sample (default: 1)", &seed_},
         {"--limit", "N", "The most segments and alleles to draw (default: 2500)", &limit_},
         reference_option(flags_.reference)});
    bubbles_.declare(options);
  }

  int run() override {
    io::refuse_same_file({file_, flags_.reference}, output_);
    refuse_as_output(regions_, samples_, output_);
    settle_format();
    if (as_matrix_ && as_paths_) misuse("give --matrix or --paths, not both");
    if ((as_matrix_ || as_paths_) && flags_.resolve().is_set()) {
      misuse(fmt::format("{} takes no --graph, --tile or --reference",
                         as_paths_ ? "--paths" : "--matrix"));
    }
    if (sample_ != kUnsetNumber && !(sample_ >= 0))
      misuse("--sample takes a count, or a share between 0 and 1");
    const io::BubbleChoice bubbles = bubbles_.resolve();
    if (as_paths_ && limit_ != kUsualLimit) misuse("--paths draws any size, and takes no --limit");
    if (as_paths_ && (bubbles.nested || bubbles.max_ref)) {
      misuse("--paths draws a graph's own paths, and takes no --nested or --max-ref");
    }
    if (seed_ != 1 && sample_ == kUnsetNumber) misuse("--seed is for --sample");
    const io::File input(file_);
    name_ = std::filesystem::path(input.name()).filename().string();
    const bool needs_paths = input.has_own_paths() && (as_paths_ || is_open_to_paths());
    const Drawing drawing =
        needs_paths ? draw_own_graph(input) : draw_alleles(input.matrix({bubbles, regions_}));
    io::Output output(output_);
    render(drawing, format_, output);
    output.commit();
    return 0;
  }

 private:
  static constexpr uint64_t kUsualLimit = 2500;
  inline static const std::vector<std::string> kFormats = {"svg", "png", "pdf", "dot"};

  void settle_format() {
    if (format_.empty()) {
      format_ = output_ == "-" ? "svg" : output_.substr(output_.rfind('.') + 1);
      std::ranges::transform(format_, format_.begin(),
                             [](unsigned char c) { return std::tolower(c); });
    }
    if (std::ranges::find(kFormats, format_) == kFormats.end()) {
      misuse("the name " + io::display_name(output_) +
             " does not tell the format: end it in .svg, .png, .pdf or .dot");
    }
    if (format_ == "png" || format_ == "pdf") io::refuse_binary_to_terminal(output_);
  }

  void check_size(uint64_t size, const char* unit, const char* remedies) const {
    if (size <= limit_) return;
    misuse(fmt::format("the drawing would have {} {}, over the --limit of {}; shrink it with {}",
                       grouped(size), unit, grouped(limit_), remedies));
  }

  bool thins_alleles() const {
    const AlleleCriteria criteria = criteria_.resolve();
    return sample_ != kUnsetNumber || criteria.min_af || criteria.max_af || criteria.type;
  }

  /// Whether nothing asks for arches or for the matrix.
  bool is_open_to_paths() const {
    return !as_matrix_ && flags_.mode.empty() && flags_.tile == kUnsetCount && !thins_alleles();
  }

  bool is_unreadable(const DualGraph& dual) const {
    return segments_and_alleles(dual) > limit_ || arches_are_crowded(dual);
  }

  static void tell_of_paths() {
    io::note("arches would be unreadable, so the haplotypes are drawn; --graph draws the arches");
  }

  Drawing draw_own_graph(const io::File& input) {
    if (thins_alleles())
      misuse("--paths draws a graph's own paths whole: leave out the options that choose alleles");
    const io::PathGraph graph(input, {regions_, "", bubbles_.resolve()});
    std::vector<std::string> names;
    for (const PathInfo& path : graph.paths()) {
      const std::string sample = PathName(path).sample;
      names.push_back(graph.has_escaped_names() ? unescape_name(sample) : sample);
    }
    const std::set<std::string> distinct(names.begin(), names.end());
    const std::vector<std::string> samples(distinct.begin(), distinct.end());
    std::set<std::string> chosen;
    for (const uint32_t sample : chosen_samples(samples)) chosen.insert(samples[sample]);
    if (!as_paths_) {
      if (std::optional<Drawing> arches = readable_arches(graph, chosen)) return std::move(*arches);
    }
    if (graph.paths().empty()) invalid(input.name() + " has no paths to draw");
    PathChoice paths{graph.source(), graph.is_reference(), {}, graph.has_escaped_names()};
    for (const std::string& sample : names) paths.is_drawn.push_back(chosen.contains(sample));
    return draw_paths(graph.graph(), paths,
                      fmt::format("{}: {} paths through {} segments", name_, grouped(names.size()),
                                  grouped(graph.graph().node_count())));
  }

  /// Nothing if the graph's paths make the better picture, or the only one.
  std::optional<Drawing> readable_arches(const io::PathGraph& graph,
                                         const std::set<std::string>& chosen) {
    const HeldMessages messages;
    std::optional<MatrixReader> matrix;
    std::optional<std::vector<Region>> regions;
    try {
      regions = io::regions_of(regions_, matrix.emplace(graph.matrix(messages.context())));
    } catch (const Error& error) {
      // Paths need no bases, and their regions may lie on any of them.
      if (error.kind() != ErrorKind::kCorrupt || !error.rule().empty() || graph.paths().empty())
        throw;
      io::note("there are no arches to draw, so the haplotypes are drawn: " + error.cause());
      return std::nullopt;
    }
    std::vector<uint32_t> samples;
    for (uint32_t sample = 0; sample < matrix->samples().size(); ++sample) {
      if (!samples_.is_set() || chosen.contains(matrix->samples()[sample]))
        samples.push_back(sample);
    }
    const DualGraph dual =
        arch_graph(load(*matrix, regions, samples),
                   io::dual_options(*matrix, flags_.resolve(), regions, true), false);
    if (!graph.paths().empty() && is_unreadable(dual)) {
      tell_of_paths();
      return std::nullopt;
    }
    messages.release();
    return draw_arches(dual);
  }

  std::vector<uint32_t> chosen_samples(const std::vector<std::string>& names) const {
    std::vector<uint32_t> all(names.size());
    std::iota(all.begin(), all.end(), 0);
    return samples_.resolve(names).value_or(all);
  }

  /// The alleles that the options choose, of the samples that they choose. Sets the title.
  Cohort load(const MatrixReader& matrix, const std::optional<std::vector<Region>>& regions,
              const std::vector<uint32_t>& samples) {
    std::vector<bool> is_chosen(matrix.samples().size());
    for (const uint32_t sample : samples) is_chosen[sample] = true;
    Cohort::Selection selection = io::selection_of(regions);
    selection.sample = [&](uint32_t sample) -> bool { return is_chosen[sample]; };
    selection.with_missing = true;

    Cohort cohort(matrix, selection);
    const size_t all = cohort.alleles.size();
    const AlleleCriteria criteria = criteria_.resolve();
    keep_alleles(cohort, [&](uint32_t number) {
      const Cohort::Allele& allele = cohort.alleles[number];
      return criteria.accepts(allele.type, allele.carriers.count(), cohort.site_of(number).called);
    });
    if (sample_ != kUnsetNumber) sample_alleles(cohort, sample_, seed_);
    title_ = fmt::format("{}: {}{} alleles", name_,
                         cohort.alleles.size() < all ? grouped(cohort.alleles.size()) + " of " : "",
                         grouped(all));
    return cohort;
  }

  Drawing draw_alleles(const MatrixReader& matrix) {
    const auto regions = io::regions_of(regions_, matrix);
    const std::vector<uint32_t> samples = chosen_samples(matrix.samples());
    Cohort cohort = load(matrix, regions, samples);
    if (as_matrix_) {
      check_size(cohort.alleles.size(), "rows", "-r, --min-af, --max-af, --type or --sample");
      return draw_matrix(cohort, samples, title_);
    }
    if (as_paths_) return draw_walks(std::move(cohort), matrix, regions);
    const DualGraph dual =
        arch_graph(std::move(cohort), io::dual_options(matrix, flags_.resolve(), regions, true),
                   !flags_.mode.empty());
    // Beyond so many samples the rows would have no names, and be no clearer than the arches.
    constexpr size_t kNamedSamples = 499;
    const bool has_rows =
        dual.path_count() > dual.map().backbones.size() && samples.size() <= kNamedSamples;
    if (!has_rows || !is_open_to_paths() || !is_unreadable(dual)) return draw_arches(dual);
    tell_of_paths();
    return draw_walks(dual.cohort(), matrix, regions);
  }

  Drawing draw_arches(const DualGraph& dual) const {
    constexpr std::array kRemedies = {"-r, --graph sv, --max-af, --type or --sample",
                                      "-r, --min-af, or --type sv with --sample",
                                      "--sample, --max-af, --type, -r or a larger --tile"};
    const GraphMode mode = dual.map().mode;
    check_size(segments_and_alleles(dual), "segments and alleles",
               kRemedies[static_cast<size_t>(mode)]);
    return draw_graph(dual, fmt::format("{}, {} graph", title_, mode_name(mode)));
  }

  Drawing draw_walks(Cohort cohort, const MatrixReader& matrix,
                     const std::optional<std::vector<Region>>& regions) const {
    // Without regions a backbone spans just its records, lest they be a speck on a chromosome.
    const DualOptions shape =
        regions ? io::dual_options(matrix, {.mode = GraphMode::kExact}, regions, false)
                : DualOptions();
    const DualGraph dual(std::move(cohort), shape);
    if (dual.exceptions().total() > 0) {
      io::note("calls that the paths do not express: " + dual.exceptions().summary());
    }
    PathChoice paths{dual.paths(), std::vector<bool>(dual.map().backbones.size(), true),
                     std::vector<bool>(dual.path_count(), true), true};
    paths.is_reference.resize(dual.path_count());
    return draw_paths(dual.graph(), paths, title_);
  }

  std::string file_, output_, format_, name_, title_;
  bool as_matrix_ = false, as_paths_ = false;
  ShapeFlags flags_;
  BubbleFlags bubbles_;
  io::RegionChoice regions_;
  io::SampleChoice samples_;
  CriteriaOptions criteria_;
  double sample_ = kUnsetNumber;
  uint64_t seed_ = 1, limit_ = kUsualLimit;
};

const Registered<Draw> draw_command;

}  // namespace
}  // namespace h1
