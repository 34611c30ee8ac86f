// Where the library's bytes come from and go to. Bytes are held in std::string throughout.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <memory>
#include <string>
#include <string_view>

#pragma GCC visibility push(default)
namespace h1fmt {

/// Bytes with random access. Implementations must allow calls from several threads at once.
class Source {
 public:
  virtual ~Source() = default;
  /// What error messages call this source.
  virtual std::string name() const = 0;
  virtual uint64_t size() const = 0;
  /// Returns exactly `length` bytes, or throws. The range lies within `size()`.
  virtual std::string read(uint64_t offset, size_t length) const = 0;
};

std::shared_ptr<Source> open_file(const std::string& path);
/// Takes over an open, seekable file descriptor.
std::shared_ptr<Source> open_descriptor(int descriptor, std::string name);
std::shared_ptr<Source> open_memory(std::string bytes);

/// Bytes written in one forward pass.
class Sink {
 public:
  virtual ~Sink() = default;
  virtual void write(std::string_view bytes) = 0;
};

class StringSink : public Sink {
 public:
  void write(std::string_view more) override { bytes.append(more); }
  std::string bytes;
};

/// Throws if the stream fails. Flushing and closing it are the caller's business.
class StreamSink : public Sink {
 public:
  explicit StreamSink(std::ostream& stream) : stream_(stream) {}
  void write(std::string_view bytes) override;

 private:
  std::ostream& stream_;
};

/// XXH3, 64 bits, seed 0: the format's only checksum.
uint64_t checksum(std::string_view bytes);

}  // namespace h1fmt
#pragma GCC visibility pop
