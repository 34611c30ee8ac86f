// Files that appear whole or not at all.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "h1fmt/io.hpp"
#include "h1fmt/io/context.hpp"

#pragma GCC visibility push(default)
namespace h1fmt::io {

/// Writes under a temporary name, and renames on `commit`; without that, the temporary file is
/// removed. `-`, `/dev/fd/N`, a device or a pipe is written to directly. A new file gets the rights
/// that a plain write would give it, and a replaced one keeps its own.
class Output : public Sink {
 public:
  explicit Output(const std::string& path, const Context& context = current_context());
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output() override;

  /// Buffered.
  void write(std::string_view bytes) override;
  void flush();
  /// Syncs and renames. The .csi or .tbi of a file that this replaces is removed, with a note.
  void commit();
  /// Says that the caller commits a new index after this file, so that the note is needless.
  void expect_index() { expects_index_ = true; }

  /// What messages call it.
  const std::string& name() const { return name_; }
  /// For a library that does its own writing.
  int descriptor() const { return descriptor_; }
  /// Where the bytes are until `commit`; empty if they go straight to their destination.
  const std::string& temporary_path() const { return temporary_; }

 private:
  void announce(bool exists) const;
  void create_temporary(unsigned mode);
  void remove_stale_indexes() const;

  std::string name_, target_, temporary_, buffer_;
  int descriptor_ = -1;
  bool expects_index_ = false;
  std::function<void(const char*, bool)> on_unfinished_file_;
  std::function<void(Severity, std::string_view)> on_message_;
};

/// An Output for a table or other text. It is compressed as BGZF if its name ends in .gz or .bgz,
/// and a name that promises another binary format is refused.
class TextFile : public Sink {
 public:
  explicit TextFile(const std::string& path, const Context& context = current_context());
  ~TextFile() override;

  void write(std::string_view bytes) override;
  void commit();

 private:
  struct [[gnu::visibility("hidden")]] State;
  std::unique_ptr<State> state_;
};

/// A usage error if `output` is one of `inputs`, under whatever name.
void refuse_same_file(const std::vector<std::string>& inputs, const std::string& output);
/// A usage error if `path` is `-` and standard output is a terminal.
void refuse_binary_to_terminal(const std::string& path);

}  // namespace h1fmt::io
#pragma GCC visibility pop
