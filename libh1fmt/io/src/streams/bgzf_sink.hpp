// Compresses bytes as BGZF, which gzip reads and tabix can index.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "streams/output.hpp"
#include "streams/workers.hpp"

namespace h1fmt::io {

/// Appends `bytes` as whole blocks; for no bytes, the empty block that ends a file.
void append_bgzf_blocks(std::string& out, std::string_view bytes, int level);

class BgzfSink : public Sink {
 public:
  /// `level` is gzip's, from 0 (stored) to 9; unset, it is 6.
  BgzfSink(Sink& output, Workers& workers, std::optional<int> level = std::nullopt);
  BgzfSink(const BgzfSink&) = delete;
  BgzfSink& operator=(const BgzfSink&) = delete;

  void write(std::string_view bytes) override;
  /// Ends the open block, and hands everything to the output.
  void flush();
  /// Writes the end-of-file block.
  void finish();

 private:
  void submit();

  int level_;
  std::string pending_;
  OrderedJobs<std::string> jobs_;
};

}  // namespace h1fmt::io
