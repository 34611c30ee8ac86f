// An open file for the bindings. It resolves the options once, into a selection of a matrix or into
// a graph, and every later call narrows that.
#include <algorithm>
#include <filesystem>
#include <mutex>
#include <unordered_map>

#include "arrays/slice.hpp"
#include "h1fmt/io/haplotypes.hpp"
#include "jobs/plan.hpp"
#include "lists/names.hpp"
#include "streams/per_process.hpp"
#include "streams/text_hash.hpp"

namespace h1fmt::io {
namespace {

std::vector<uint32_t> sample_numbers(const std::vector<std::string>& wanted,
                                     const std::vector<std::string>& names) {
  constexpr uint32_t kUnknown = UINT32_MAX;
  // The wanted are often a hundred among half a million, so it is they that are hashed.
  std::unordered_map<std::string_view, size_t> places;
  for (const std::string& name : wanted) {
    if (!places.try_emplace(name, places.size()).second) {
      misuse("sample " + quoted(name) + " is asked for twice");
    }
  }
  std::vector<uint32_t> numbers(wanted.size(), kUnknown);
  for (uint32_t sample = 0; sample < names.size(); ++sample) {
    if (const auto found = places.find(names[sample]); found != places.end()) {
      numbers[found->second] = sample;
    }
  }
  for (size_t i = 0; i < wanted.size(); ++i) {
    if (numbers[i] == kUnknown)
      refuse_name("", "sample", wanted[i], nearest_name(wanted[i], names));
  }
  return numbers;
}

template <class Path>
Path only_one(std::vector<Path> paths, const std::string& name) {
  if (paths.empty()) invalid("there is no path " + quoted(name));
  if (paths.size() > 1) {
    misuse(quoted(name) + " fits " + std::to_string(paths.size()) + " paths, such as " +
           quoted(paths[0].name) + " and " + quoted(paths[1].name) + ": name one, or one region");
  }
  return std::move(paths[0]);
}

void refuse_output_options(const ConvertOptions& options) {
  const std::pair<bool, const char*> uses[] = {
      {options.format || options.profile || options.chunk_nodes, "-O, --profile and --chunk-nodes"},
      {options.compression_level || options.write_index, "--compression-level and --write-index"},
      {options.header_only || options.no_header || options.verify, "-h, -H and --verify"},
      {options.graph.mode || options.graph.tile, "--graph and --tile"},
      {options.strict || options.p_lines, "--strict and --p-lines"},
      {options.markov.has_value(), "--alpha, --no-force-stop and --escape"},
      {options.multiallelics || options.missing_to_ref, "--merge and --missing-to-ref"}};
  for (const auto& [is_set, flags] : uses) {
    if (is_set) misuse(std::string(flags) + " are for writing a file, not for opening one");
  }
}

/// Makes a file's path, which starts at `from`, absolute, since the working folder may change.
/// Returns whether it can be read again.
bool make_lasting(std::string& path, size_t from = 0) {
  const std::string name = path.substr(from);
  std::error_code ignored;
  if (name == "-" || !std::filesystem::is_regular_file(name, ignored)) return is_url(name);
  path.replace(from, path.npos, std::filesystem::absolute(name, ignored));
  return true;
}

/// A section's check covers the checksum of its content, so only the directory is needed.
uint64_t fingerprint_of(const Container& container) {
  std::string checks = std::to_string(container.source().size());
  for (const SectionEntry& section : container.sections()) {
    checks += ' ' + std::to_string(section.header_check);
  }
  return checksum(checks);
}

uint64_t fingerprint_of(Input& text) {
  TextHash hash;
  std::string part(size_t{1} << 20, '\0');
  while (const size_t got = text.read(part.data(), part.size())) hash.add({part.data(), got});
  return hash.value();
}

}  // namespace

struct Dataset::State {
  /// Empty if the file can be read only once.
  std::string path;
  Conversion options;
  uint64_t fingerprint = 0;
  PerProcess<std::mutex> opening;
  std::shared_ptr<const ChosenMatrix> chosen;

  MatrixReader matrix_of(const File& file) const {
    return file.matrix({options.bubbles, options.regions, {}, options.threads});
  }

  void choose(MatrixReader reader) {
    ChosenMatrix made{std::move(reader)};
    if (!options.fields.empty() || options.drops_genotypes || options.drops.any()) {
      Workers workers(options.threads);
      made.reader = spool(select_records(made.reader, options, workers), workers,
                          made.reader.container().source().name());
    } else {
      const std::vector<std::string>& all = made.reader.samples();
      made.selection = options.selection().resolve(made.reader);
      made.edit = options.edit(made.selection.samples(), all.size());
      for (const uint32_t sample : made.selection.samples().value_or(std::vector<uint32_t>())) {
        made.names.push_back(all[sample]);
      }
    }
    chosen = std::make_shared<ChosenMatrix>(std::move(made));
  }

  const ChosenMatrix& matrix(const Context& context) {
    const ContextScope scope(context);
    const std::scoped_lock lock(opening.get());
    if (!chosen) choose(matrix_of(reopen(context)));
    return *chosen;
  }

  File reopen(const Context& context) const {
    if (path.empty()) misuse("paths cannot be read from a pipe: save it as a file");
    File file(path, context);
    if (file.container() && fingerprint_of(*file.container()) != fingerprint) {
      invalid(file.name() + " has changed since it was opened");
    }
    return file;
  }

  /// The file, or a copy of what is chosen of it. Paths are cut to the regions by their request.
  File paths_file(const Context& context) const {
    File file = reopen(context);
    Conversion copy = options;
    copy.regions = {};
    if (copy.selects_all()) return file;
    const bool is_graph =
        file.has_own_paths() || (file.container() && DualGraph::is_in(*file.container()));
    if (!file.has_own_paths()) copy.regions = options.regions;
    copy.format = is_graph ? Format::kPaths : Format::kMatrix;
    copy.graph = {};
    copy.bubbles = {options.bubbles.ref_paths};
    const ContextScope scope(context);
    const Scratch scratch;
    convert(path, scratch.path(), copy);
    return File(scratch.path());
  }

  PathRequest request(const RegionChoice& regions, const std::string& reference = {}) const {
    if (regions.is_set() && options.regions.is_set()) {
      misuse("a path takes the regions that the file was opened with, or the call's, not both");
    }
    return {regions.is_set() ? regions : options.regions, reference, options.bubbles};
  }
};

Dataset::Dataset(const std::string& path, const BubbleChoice& bubbles, unsigned threads,
                 const Context& context)
    : Dataset(path, {.threads = threads, .bubbles = bubbles}, context) {}

Dataset::Dataset(const std::string& path, const ConvertOptions& options, const Context& context)
    : state_(std::make_shared<State>()) {
  const ContextScope scope(context);
  refuse_output_options(options);
  const File file(path);
  if (file.has_own_paths() && !options.graph.reference.empty()) {
    misuse("--reference is for a matrix; this graph has its own bases");
  }
  Conversion& own = state_->options = {options};
  make_lasting(own.samples.file, own.samples.file.starts_with('^'));
  for (std::string* name : {&own.regions.file, &own.sites.targets.file, &own.graph.reference}) {
    make_lasting(*name);
  }
  if (std::string name = path; make_lasting(name)) state_->path = name;
  if (file.has_own_paths() && !state_->path.empty()) {
    state_->fingerprint =
        file.container() ? fingerprint_of(*file.container()) : fingerprint_of(file.input());
    return;
  }
  MatrixReader whole = state_->matrix_of(file);
  state_->fingerprint = fingerprint_of(whole.container());
  state_->choose(std::move(whole));
}

const MatrixReader& Dataset::reader(const Context& context) const {
  return state_->matrix(context).reader;
}

const std::vector<std::string>& Dataset::samples(const Context& context) const {
  const ChosenMatrix& matrix = state_->matrix(context);
  return matrix.selection.samples() ? matrix.names : matrix.reader.samples();
}

MatrixHeader Dataset::header(const Context& context) const {
  return state_->matrix(context).header();
}

uint64_t Dataset::fingerprint() const { return state_->fingerprint; }

Slice Dataset::select(const Query& query, const Context& context) const {
  const ContextScope scope(context);
  const MatrixReader& matrix = reader();
  const Selection& selection = state_->chosen->selection;
  const std::vector<BlockSummary>& index = matrix.index();
  if (query.block && *query.block >= index.size()) misuse("the file has no such block");
  const RegionSet regions = query.regions.resolve(matrix);
  std::optional<std::vector<uint32_t>> chosen = selection.samples();
  if (query.samples) {
    std::vector<uint32_t> numbers = sample_numbers(*query.samples, samples());
    for (uint32_t& number : numbers) number = chosen ? (*chosen)[number] : number;
    chosen = std::move(numbers);
  }

  Slice slice;
  slice.origin_.reset(new Slice::Origin{
      state_->chosen, regions.is_everything() ? selection.regions() : regions, chosen,
      DenseCalls(matrix.samples().size(), chosen), state_->options.threads});
  Shape& shape = slice.shape_;
  shape = {.samples = slice.origin_->dense.samples(), .ploidy = query.ploidy};
  Progress progress("reading " + matrix.container().source().name(), index.size());
  const size_t end = query.block ? *query.block + 1 : index.size();
  for (size_t number = query.block.value_or(0); number < end; ++number) {
    if (!regions.overlaps(index[number]) || !selection.may_have_records(index[number])) continue;
    progress.update(number);
    Block block = matrix.block(number);
    Slice::Piece piece{number};
    for (const uint32_t record : selection.records(block)) {
      if (!regions.overlaps(block, record)) continue;
      piece.chosen.push_back(record);
      piece.rows += block.alleles(record);
      shape.ploidy = std::max(shape.ploidy, block.ploidy(record));
      shape.alleles = std::max(shape.alleles, block.alleles(record) + 1);
    }
    piece.records = piece.chosen.size();
    if (piece.records == 0) continue;
    if (piece.records == block.size()) piece.chosen = std::vector<uint32_t>();
    shape.records += piece.records;
    shape.rows += piece.rows;
    slice.pieces_.push_back(std::make_shared<Slice::Piece>(std::move(piece)));
  }
  within_limit(uint64_t{shape.ploidy} * shape.samples, context.limits.haplotypes, "haplotypes");
  return slice;
}

std::vector<std::string> Dataset::carriers(const std::string& allele,
                                           const Context& context) const {
  const ContextScope scope(context);
  AlleleFinder finder(reader());
  auto named = resolve_alleles(finder, {allele});
  if (named.size() != 1) misuse("name one allele, not a list");
  const Selection& selection = state_->chosen->selection;
  std::unordered_map<size_t, std::vector<uint32_t>> records;
  std::erase_if(named[0], [&](const AlleleHit& hit) {
    if (!records.contains(hit.block))
      records[hit.block] = selection.records(finder.block(hit.block));
    return !std::ranges::binary_search(records[hit.block], hit.record);
  });
  if (named[0].empty()) invalid("there is no allele " + quoted(allele) + " in the records chosen");
  const auto [ploidy, haplotypes] = carriers_of(finder, named[0]);
  std::vector<uint32_t> columns;
  DenseCalls(reader().samples().size(), selection.samples())
      .append_carriers({.ploidy = ploidy, .alleles = {haplotypes}}, 0, ploidy, columns);
  const std::vector<std::string>& all = samples();
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const uint32_t column : columns) {
    names.push_back(all[column / ploidy] + '#' + std::to_string(column % ploidy + 1));
  }
  return names;
}

std::vector<std::string> Dataset::paths(const Context& context) const {
  return path_names(state_->paths_file(context), state_->request({}));
}

std::vector<std::string> Dataset::steps(const std::string& name, const RegionChoice& regions,
                                        const Context& context) const {
  PathSteps path =
      only_one(path_steps(state_->paths_file(context), name, state_->request(regions)), name);
  for (size_t i = 0; i < path.segments.size(); ++i)
    path.segments[i] += path.is_reverse[i] ? '-' : '+';
  return std::move(path.segments);
}

std::string Dataset::sequence(const std::string& name, const RegionChoice& regions,
                              const std::string& reference, const Context& context) const {
  const PathRequest request =
      state_->request(regions, reference.empty() ? state_->options.graph.reference : reference);
  return only_one(path_sequences(state_->paths_file(context), name, request), name).bases;
}

}  // namespace h1fmt::io
