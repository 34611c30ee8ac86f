// PLST: the paths' names and lengths, and how they are batched (spec/paths.md, "PLST").
#include "base/bytes.hpp"
#include "paths/sections.hpp"
#include "tables/table.hpp"

namespace h1fmt {
namespace {

/// Reads a column that some rows lack, row by row.
class SparseCells {
 public:
  SparseCells(const Table& table, std::string_view name, bool is_text)
      : column_(table.find(name, is_text)) {}

  /// The rows must be asked for in order, each of them once.
  bool has(uint32_t row) {
    const bool found =
        column_ != nullptr && next_ < column_->size() && column_->cells.rows[next_] == row;
    next_ += found;
    return found;
  }
  std::string_view string() const { return column_->string(next_ - 1); }
  uint64_t integer() const { return column_->integer(next_ - 1); }
  std::string_view string_or_empty(uint32_t row) { return has(row) ? string() : ""; }

 private:
  const Column* column_;
  size_t next_ = 0;
};

}  // namespace

std::vector<PathInfo> decode_path_table(std::string_view bytes, uint64_t rows,
                                        const Limits& limits) {
  const Table table = Table::decode(bytes, rows, limits);
  if (rows == 0) return {};
  const Column& names = table.full_column("name", true);
  const Column& steps = table.full_column("steps", false);
  SparseCells samples(table, "sample", true), haplotypes(table, "haplotype", true);
  SparseCells starts(table, "start", true), ends(table, "end", true), spans(table, "span", false);
  std::vector<PathInfo> paths(table.rows());
  for (uint32_t row = 0; row < table.rows(); ++row) {
    PathInfo& path = paths[row];
    path.name = names.string(row);
    path.steps = within_limit(steps.integer(row), limits.path_steps, "steps in a path");
    path.is_walk = samples.has(row);
    if (path.is_walk) path.sample = samples.string();
    path.haplotype = haplotypes.string_or_empty(row);
    path.start = starts.string_or_empty(row);
    path.end = ends.string_or_empty(row);
    if (spans.has(row)) {
      const auto start = plain_number(path.start);
      if (!start) corrupt("path-list", "a walk has a span but no number to start from");
      path.end = std::to_string(*start + spans.integer());
    }
  }
  return paths;
}

uint64_t PathList::batch_steps(size_t number) const {
  uint64_t steps = 0;
  for (const PathInfo& path : batch(number)) steps += path.steps;
  return steps;
}

PathList parse_path_list(std::string_view payload, const Limits& limits) {
  ByteReader in(payload);
  PathList list;
  list.codec = static_cast<PathCodec>(in.byte());
  if (list.codec > PathCodec::kHaplotype) unsupported("graph-codec", "the path codec is unknown");
  for (uint64_t batches = in.count(); batches > 0; --batches) {
    const uint64_t paths = within_limit(in.varint(), limits.haplotypes, "paths");
    if (paths == 0) corrupt("path-list", "a batch has no paths");
    list.bounds.push_back(within_limit(list.bounds.back() + paths, limits.haplotypes, "paths"));
  }
  list.paths = decode_path_table(in.rest(), list.bounds.back(), limits);
  for (size_t i = 0; i < list.batches(); ++i) {
    within_limit(list.batch_steps(i), limits.path_steps, "steps in a batch");
    within_memory(kStepBytes * list.batch_steps(i), limits, "a batch of paths");
  }
  return list;
}

}  // namespace h1fmt
