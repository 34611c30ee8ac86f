// Any text, read as each kind of list, gives what the data has, or is refused.
#include <algorithm>
#include <set>

#include "h1fmt/io/selection.hpp"
#include "harness.hpp"

using namespace fuzz;

namespace {

const std::vector<std::string> kSamples = {
    "S1", "S2", "IND1", "IND2", "IND3", "1", "2", "F1_S1", "a b", "a,b", "sample", "M\xC3\xBCller"};
const std::vector<std::string> kContigs = {"chr1", "chr2", "1", "X", "MT", "HLA-A*01:01"};

/// A name that is no sample is the user's mistake, and so is not *corrupt*.
template <class Action>
void attempt(Action action) {
  try {
    accepts(action);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kUsage) throw;
  }
}

void check_samples(const std::vector<uint32_t>& chosen) {
  const std::set<uint32_t> distinct(chosen.begin(), chosen.end());
  require(
      distinct.size() == chosen.size() && (chosen.empty() || *distinct.rbegin() < kSamples.size()),
      "a list gives samples of the data, each once");
}

void check_regions(const std::vector<Region>& regions) {
  for (const Region& region : regions) {
    require(std::ranges::count(kContigs, region.contig) == 1 && region.first <= region.last,
            "a region is on a contig of the data, and not empty");
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string text(as_text(data, size)), path = file_of(text);
  Choices choices(text);
  const io::Context context{kLimits};
  const io::SampleChoice samples{{}, choices.flag() ? path : "^" + path, choices.flag()};
  attempt([&] { check_samples(samples.resolve(kSamples, context).value()); });
  attempt([&] {
    for (const auto& group : io::read_groups(path, kSamples, context)) check_samples(group.members);
  });
  attempt([&] { check_regions(io::RegionChoice{{}, path}.parse(kContigs, context)); });
  attempt([&] { check_regions(io::RegionChoice{{text}}.parse(kContigs, context)); });
  attempt([&] { io::read_file_list(path, context); });
  return 0;
}
