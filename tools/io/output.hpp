// Files that appear whole or not at all.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "h1fmt/io.hpp"

namespace h1 {

/// Writes under a temporary name, and renames on `commit`. An error or a signal before that
/// removes the temporary file. `-`, a device or a pipe is written to directly.
class Output : public h1fmt::Sink {
 public:
  explicit Output(const std::string& path);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output() override;

  /// Buffered.
  void write(std::string_view bytes) override;
  void flush();
  void commit();

  /// What messages call it.
  const std::string& name() const { return name_; }
  /// For a library that does its own writing.
  int descriptor() const { return descriptor_; }
  /// Where the bytes are until `commit`; empty if they go straight to their destination.
  const std::string& temporary_path() const { return temporary_; }

 private:
  std::string name_, target_, temporary_, buffer_;
  int descriptor_ = -1;
};

/// A nameless temporary file, in TMPDIR, to write and then read.
class Scratch : public h1fmt::Sink {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() override;
  void write(std::string_view bytes) override;
  /// Ends the writing. `name` is what messages call the source.
  std::shared_ptr<h1fmt::Source> into_source(std::string name);

 private:
  int descriptor_;
};

/// A usage error if `output` is one of `inputs`, under whatever name.
void refuse_same_file(const std::vector<std::string>& inputs, const std::string& output);
/// A usage error if `path` is `-` and standard output is a terminal.
void refuse_binary_to_terminal(const std::string& path);
/// Throws for a failed write, or ends the process quietly if the reader has gone away.
[[noreturn]] void write_failure(const std::string& name);

}  // namespace h1
