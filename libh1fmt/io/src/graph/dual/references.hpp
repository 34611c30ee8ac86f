// The bases of contigs, from a FASTA or from a stored graph, until a backbone needs them.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "gfa/spool.hpp"
#include "h1fmt/dual.hpp"

namespace h1fmt::io {

class References {
 public:
  /// With `spools` the bases wait in a temporary file, and else in memory.
  explicit References(bool spools) : spools_(spools) {}

  void add(const std::string& contig, Reference reference);
  /// A contig has the sequence of its own name; failing that, the only one whose name differs
  /// from it by a PanSN prefix. One that has none is an error.
  void add_fasta(const std::string& path, const std::set<std::string>& contigs,
                 bool tells_of_others);

  bool empty() const { return entries_.empty(); }
  std::vector<std::string> contigs() const;
  /// 0 if there are no bases for it.
  uint64_t length(const std::string& contig) const;
  /// Once for each contig, and only after all have been added.
  std::optional<Reference> take(const std::string& contig);

 private:
  struct Entry : Sink {
    void write(std::string_view bases) override;

    Reference held;
    gfa::Spool* spool = nullptr;
    uint64_t offset = 0, length = 0;
  };
  Entry& open(const std::string& contig);

  bool spools_;
  gfa::Spool spool_;
  std::map<std::string, Entry> entries_;
};

}  // namespace h1fmt::io
