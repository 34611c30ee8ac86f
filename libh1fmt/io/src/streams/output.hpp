// What the converters write to, beside the public Output.
#pragma once

#include <memory>
#include <string>

#include "h1fmt/io/output.hpp"

namespace h1fmt::io {

/// A nameless file in the context's temporary folder, to write and then read.
class Scratch : public Sink {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() override;

  void write(std::string_view bytes) override;
  /// A name by which this process can open it.
  std::string path() const { return "/dev/fd/" + std::to_string(descriptor_); }
  /// Ends the writing. `name` is what messages call the source.
  std::shared_ptr<Source> into_source(std::string name);

 private:
  int descriptor_;
};

void copy_bytes(const Source& from, Sink& to);

[[noreturn]] void write_failure(const std::string& name);

}  // namespace h1fmt::io
