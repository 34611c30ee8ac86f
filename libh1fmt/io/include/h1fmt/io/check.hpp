// Whether an .h1m or .h2p file is sound, and what can be saved of one that is not.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "h1fmt/container.hpp"
#include "h1fmt/io/context.hpp"

#pragma GCC visibility push(default)
namespace h1fmt::io {

/// Every damaged section; or, if there is none, the first rule that the file breaks; or nothing.
/// Each is *corrupt* or *unsupported*. It throws only if the file cannot be read.
/// A sound file gets a warning if spans or types differ from its text, or text hashes are missing.
std::vector<Error> validate(const std::string& path, unsigned threads = 0,
                            const Context& context = current_context());

/// Checks the same rules, and throws at the first fault.
void require_valid(const Container& file, unsigned threads = 0,
                   const Context& context = current_context());

struct Recovery {
  /// As in "records: 20, in blocks: 2".
  std::string saved;
  /// A phrase for each thing that is gone.
  std::vector<std::string> losses;
  /// Where each stretch of damaged bytes begins and ends.
  std::vector<std::pair<uint64_t, uint64_t>> gaps;
};

/// Writes what is whole in a cut or damaged file.
Recovery recover(const std::string& input, const std::string& output,
                 const Context& context = current_context());

}  // namespace h1fmt::io
#pragma GCC visibility pop
