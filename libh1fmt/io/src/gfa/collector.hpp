// Keeps what the parser finds, and turns names into nodes once all the S lines are known.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "gfa/name_table.hpp"
#include "gfa/parser.hpp"
#include "gfa/slabs.hpp"

namespace h1fmt::gfa {

/// The parser adds lines to `document` itself, with the ids of `names` in place of nodes.
class Collector {
 public:
  /// A line that names a segment which no S line defines.
  struct Stray {
    uint64_t line;
    std::string user, segment;
  };

  Document document;

  NameTable& names() { return kept_->names; }
  uint64_t node_count() const { return shelved_nodes_ + document.graph.node_count(); }
  void add_link(Edge ids);
  /// The steps of the document's last path, which it may change.
  void add_steps(std::span<Step> ids);
  /// Moves the document's lines to a temporary file, if they are many.
  void shelve_if_full();

  // Each of these ends the adding.
  uint64_t line_of_node(uint32_t node);
  std::optional<Stray> first_stray();
  /// There must be no stray.
  Streamed finish();

 private:
  struct ShelvedPath {
    Shelf::Place place;
    /// From the first step that came before its S line, the steps are still ids.
    uint64_t first_id;
  };
  /// What the results need once the collector is gone.
  struct Kept {
    NameTable names;
    SlabShelf slabs;
    Shelf steps;
    std::vector<ShelvedPath> paths;

    Step renumber(Step id) const { return make_step(names.node(node_of(id)), is_reverse(id)); }
    void read_steps(size_t path, std::span<Step> out) const;
  };

  void close();
  /// Calls `visit(kind, link)` for each line. `link` has ids, and counts only for an L line.
  template <class Visit>
  void for_each_line(Visit visit);

  std::shared_ptr<Kept> kept_ = std::make_shared<Kept>();
  uint64_t shelved_nodes_ = 0, shelved_bases_ = 0;
  bool has_early_uses_ = false, is_closed_ = false;
};

}  // namespace h1fmt::gfa
