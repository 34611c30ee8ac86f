// Opens a file or a pipe, undoes its compression and encoding, and tells what it holds.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "h1fmt/container.hpp"
#include "h1fmt/io/context.hpp"
#include "streams/decoders.hpp"
#include "streams/workers.hpp"

namespace h1fmt::io {

enum class InputFormat { kContainer, kVcf, kBcf, kGfa, kEmpty, kOther };

class Input {
 public:
  /// `-` is standard input.
  explicit Input(const std::string& path);
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;

  /// What messages call it.
  const std::string& name() const { return name_; }
  /// Where the same bytes can be read again; empty for a pipe or a URL.
  std::string lasting_path() const { return path_ != "-" && stored_size() > 0 ? path_ : ""; }
  /// By content.
  InputFormat format() const { return format_; }

  /// Fills `buffer` with plain bytes, or UTF-8 where the file is UTF-16. Less than `size` only at
  /// the end; a compressed stream that was cut short throws instead.
  size_t read(char* buffer, size_t size);
  std::string read_all();
  /// The same bytes, for a caller that can have its workers inflate them.
  ByteStream& stream() { return *stream_; }

  /// For progress: the stored bytes read so far, and in all (0 if that is not known).
  uint64_t stored_done() const { return stored_->done(); }
  uint64_t stored_size() const { return stored_->size(); }

  /// Random access to an .h1m or .h2p. A pipe is first copied to a temporary file.
  std::shared_ptr<Source> into_source();
  Container into_container();

 private:
  std::string path_, name_;
  std::shared_ptr<StoredBytes> stored_;
  std::shared_ptr<ByteStream> stream_;
  InputFormat format_;
};

/// Throws the error for an input that is none of the formats that a command takes.
[[noreturn]] void refuse_format(const Input& input);

}  // namespace h1fmt::io
