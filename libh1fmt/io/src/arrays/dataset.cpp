#include <algorithm>
#include <filesystem>
#include <mutex>
#include <unordered_map>

#include "arrays/slice.hpp"
#include "h1fmt/io/haplotypes.hpp"
#include "lists/names.hpp"
#include "streams/decoders.hpp"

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

}  // namespace

struct Dataset::State {
  /// Absolute, since the working folder may change; empty if the file can be read only once.
  std::string path;
  MatrixRequest request;
  std::mutex opening;
  std::shared_ptr<const MatrixReader> reader;
};

Dataset::Dataset(const std::string& path, const BubbleChoice& bubbles, unsigned threads,
                 const Context& context)
    : state_(std::make_shared<State>()) {
  const File opened(path, context);
  state_->request = {.bubbles = bubbles, .threads = threads};
  std::error_code ignored;
  if (is_url(path)) {
    state_->path = path;
  } else if (path != "-" && std::filesystem::is_regular_file(path, ignored)) {
    state_->path = std::filesystem::absolute(path, ignored);
  }
  if (!opened.has_own_paths() || state_->path.empty()) {
    state_->reader = std::make_shared<MatrixReader>(opened.matrix(state_->request));
  }
}

File Dataset::reopen(const Context& context) const {
  if (state_->path.empty()) misuse("paths cannot be read from a pipe: save it as a file");
  return File(state_->path, context);
}

const MatrixReader& Dataset::reader(const Context& context) const {
  const std::scoped_lock lock(state_->opening);
  if (!state_->reader) {
    state_->reader = std::make_shared<MatrixReader>(reopen(context).matrix(state_->request));
  }
  return *state_->reader;
}

Slice Dataset::select(const Query& query, const Context& context) const {
  const ContextScope scope(context);
  const MatrixReader& matrix = reader();
  const std::vector<BlockSummary>& index = matrix.index();
  if (query.block && *query.block >= index.size()) misuse("the file has no such block");
  const RegionSet regions = query.regions.resolve(matrix);
  std::optional<std::vector<uint32_t>> chosen;
  if (query.samples) chosen = sample_numbers(*query.samples, samples());

  Slice slice;
  slice.origin_ = std::make_shared<Slice::Origin>(Slice::Origin{
      state_->reader, chosen, DenseCalls(samples().size(), chosen), state_->request.threads});
  Shape& shape = slice.shape_;
  shape = {.samples = slice.origin_->dense.samples(), .ploidy = query.ploidy};
  Progress progress("reading " + matrix.container().source().name(), index.size());
  const size_t end = query.block ? *query.block + 1 : index.size();
  for (size_t number = query.block.value_or(0); number < end; ++number) {
    if (!regions.overlaps(index[number])) continue;
    progress.update(number);
    Block block = matrix.block(number);
    Slice::Piece piece{number};
    for (uint32_t record = 0; record < block.size(); ++record) {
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
  const auto named = resolve_alleles(finder, {allele});
  if (named.size() != 1) misuse("name one allele, not a list");
  const Carriers found = carriers_of(finder, named[0]);
  const std::vector<std::string>& all = samples();
  std::vector<std::string> names;
  found.haplotypes.for_each([&](uint32_t column) {
    names.push_back(all[column / found.ploidy] + '#' + std::to_string(column % found.ploidy + 1));
  });
  return names;
}

std::vector<std::string> Dataset::paths(const Context& context) const {
  return path_names(reopen(context), {.bubbles = state_->request.bubbles});
}

std::vector<std::string> Dataset::steps(const std::string& name, const RegionChoice& regions,
                                        const Context& context) const {
  PathSteps path =
      only_one(path_steps(reopen(context), name, {regions, {}, state_->request.bubbles}), name);
  for (size_t i = 0; i < path.segments.size(); ++i)
    path.segments[i] += path.is_reverse[i] ? '-' : '+';
  return std::move(path.segments);
}

std::string Dataset::sequence(const std::string& name, const RegionChoice& regions,
                              const std::string& reference, const Context& context) const {
  const PathRequest request{regions, reference, state_->request.bubbles};
  return only_one(path_sequences(reopen(context), name, request), name).bases;
}

}  // namespace h1fmt::io
