// The three ways into a file must agree: by its directory, as a stream, and by salvage.
#include <algorithm>
#include <sstream>

#include "harness.hpp"

using namespace fuzz;

const unsigned fuzz::kRawMutationOdds = 2;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string bytes(as_text(data, size));
  std::vector<Section> listed, streamed, salvaged;
  const bool is_sound = accepts([&] {
    const Container file(open_memory(bytes), kLimits);
    for (const SectionEntry& entry : file.sections()) {
      Section section = file.read(entry);
      if (entry.known()) listed.push_back(std::move(section));
    }
  });
  const bool streams = accepts([&] {
    std::istringstream in(bytes);
    SectionStream stream(in, kLimits);
    while (auto section = stream.next()) streamed.push_back(std::move(*section));
  });
  accepts([&] {
    const Salvage salvage = salvage_sections(open_memory(bytes), kLimits);
    for (const SectionEntry& entry : salvage.sections) salvaged.push_back(salvage.read(entry));
  });
  for (const Section& section : salvaged) {
    accepts([&] { require(section.unpack(kLimits).size() == section.raw_size, "the raw size"); });
  }

  require(streams == is_sound, "a stream and the directory give one verdict");
  if (!is_sound) return 0;
  require(looks_like_container(bytes), "a sound file is recognised");
  const auto same = [](const Section& a, const Section& b) {
    return a.type == b.type && a.codec == b.codec && a.stored == b.stored;
  };
  require(std::ranges::equal(listed, streamed, same), "a stream gives the directory's sections");
  require(std::ranges::equal(listed, salvaged, same), "salvage gives the directory's sections");
  return 0;
}
