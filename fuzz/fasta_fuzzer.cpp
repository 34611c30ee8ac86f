// FASTA that is accepted gives only letters, and the same again once it is written another way.
#include <algorithm>
#include <map>

#include "harness.hpp"
#include "streams/fasta.hpp"

using namespace fuzz;

namespace {

using Sequences = std::map<std::string, std::string>;

Sequences sequences_of(std::string_view text) {
  std::map<std::string, StringSink> sinks;
  io::Input input(file_of(text));
  io::read_fasta(input, [&](const std::string& name) { return &sinks[name]; });
  Sequences found;
  for (const auto& [name, sink] : sinks) found[name] = sink.bytes;
  return found;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view text = as_text(data, size);
  Choices choices(text);
  const io::Context context{kLimits};
  const io::ContextScope scope(context);
  Sequences found;
  if (!accepts([&] { found = sequences_of(text); })) return 0;

  const std::string line_end = std::vector{"\n", "\r\n", "\r"}[choices.below(3)];
  const size_t width = 1 + choices.below(80);
  // The comment puts the end of the reader's first piece at any place of what follows.
  constexpr size_t kPieceBytes = size_t{1} << 18;
  std::string again = ";" + std::string(kPieceBytes - 2 - choices.below(size + 1), ' ') + line_end;
  if (choices.below(8) > 0) again = ";comment" + line_end;
  for (const auto& [name, bases] : found) {
    require(std::ranges::all_of(bases, [](uint8_t c) { return std::isalpha(c) != 0; }),
            "a sequence has only letters");
    again.append(">").append(name).append(name.empty() ? "" : " a title").append(line_end);
    for (size_t at = 0; at < bases.size(); at += width) again.append(bases, at, width) += line_end;
  }
  require(sequences_of(again) == found, "the layout of the lines changes nothing");
  return 0;
}
