// The two things that the plugin serves, a BCF and its index, as htslib reads them.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "h1fmt/io/bcf.hpp"

namespace h1fmt::plugin {

/// Both calls throw where a system call would fail.
class Stream {
 public:
  virtual ~Stream() = default;
  /// Adds to `gap` the offsets that lie unused between these bytes and the next.
  virtual size_t read(char* buffer, size_t size, uint64_t& gap) = 0;
  /// Returns where reading goes on, which is past a gap that starts at `offset`.
  virtual uint64_t seek(uint64_t offset) = 0;
  virtual uint64_t size() = 0;
  /// Whether the reader has been given an invalid record in place of real ones.
  virtual bool has_failed() const { return false; }
};

class RecordStream : public Stream {
 public:
  /// `on_failure` is told, once, why a slot could not be made.
  RecordStream(std::shared_ptr<io::VirtualBcf> bcf, void (*on_failure)(const char*))
      : bcf_(std::move(bcf)), on_failure_(on_failure) {}

  size_t read(char* buffer, size_t size, uint64_t& gap) override;
  uint64_t seek(uint64_t offset) override;
  uint64_t size() override;
  bool has_failed() const override { return has_failed_; }

 private:
  struct Slot {
    size_t number;
    std::string bytes;
  };

  const std::string& slot(size_t number);

  std::shared_ptr<io::VirtualBcf> bcf_;
  void (*on_failure_)(const char*);
  bool has_failed_ = false;
  uint64_t offset_ = 0;
  std::deque<Slot> recent_;
};

class IndexStream : public Stream {
 public:
  IndexStream(std::shared_ptr<const io::VirtualBcf> bcf, std::string name)
      : bcf_(std::move(bcf)), name_(std::move(name)) {}

  size_t read(char* buffer, size_t size, uint64_t& gap) override;
  uint64_t seek(uint64_t offset) override { return offset_ = offset; }
  uint64_t size() override { return bytes().size(); }

 private:
  /// htslib opens an index once only to see that it is there, so it is made when it is read.
  const std::string& bytes();

  std::shared_ptr<const io::VirtualBcf> bcf_;
  std::string name_;
  std::optional<std::string> bytes_;
  uint64_t offset_ = 0;
};

}  // namespace h1fmt::plugin
