// Compresses text as BGZF, which gzip reads and tabix can index.
#pragma once

#include "streams/output.hpp"
#include "streams/workers.hpp"

namespace h1fmt::io {

class BgzfSink : public Sink {
 public:
  BgzfSink(Output& output, Workers& workers);
  BgzfSink(const BgzfSink&) = delete;
  BgzfSink& operator=(const BgzfSink&) = delete;

  void write(std::string_view bytes) override;
  /// Writes the end-of-file block. The output is then ready to commit.
  void finish();

 private:
  void submit();

  Output& output_;
  std::string pending_;
  OrderedJobs<std::string> jobs_;
};

}  // namespace h1fmt::io
