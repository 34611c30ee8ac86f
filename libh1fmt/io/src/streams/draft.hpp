// An output's bytes while they can still be taken back, or read back.
#pragma once

#include <optional>
#include <string>

#include "streams/output.hpp"

namespace h1fmt::io {

/// A file is written under its temporary name, and so is a draft until it is committed. For a pipe,
/// bytes have to be held back.
class Draft : public Sink {
 public:
  enum class Holds {
    kNothing,
    kStart,  ///< The first few megabytes, in memory.
    kAll,    ///< In a temporary file.
  };
  Draft(Output& output, Holds holds);

  void write(std::string_view bytes) override;
  /// Forgets what was written. False if some of it has gone out.
  bool restart();
  /// Where all that was written can be read. It needs a file, or `kAll`.
  std::string path();
  /// Hands everything to the output, which is then ready to commit.
  void release();

 private:
  Output& output_;
  std::optional<std::string> start_;
  std::optional<Scratch> whole_;
};

}  // namespace h1fmt::io
