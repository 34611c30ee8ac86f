// Bytes to write and then read, which go to a temporary file once they are many.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "streams/output.hpp"

namespace h1fmt::io {

class Spool : public Sink {
 public:
  void write(std::string_view bytes) override;
  uint64_t size() const { return size_; }

  // The first of these calls ends the writing.
  std::string read(uint64_t offset, size_t length);
  void copy_to(Sink& out);

 private:
  static constexpr size_t kHeldBytes = size_t{1} << 20;

  std::string held_;
  uint64_t size_ = 0;
  std::optional<Scratch> scratch_;
  std::shared_ptr<Source> spilled_;
};

}  // namespace h1fmt::io
