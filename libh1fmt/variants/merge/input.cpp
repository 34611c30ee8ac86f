#include "variants/merge/input.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "base/bytes.hpp"
#include "h1fmt/edit.hpp"

namespace h1fmt {

ContigRanks rank_contigs(const MatrixHeader& header, const std::vector<MatrixReader>& inputs) {
  std::vector<std::string> names;
  ContigRanks numbers;
  const auto number_of = [&](const std::string& name) {
    const auto [entry, is_new] = numbers.try_emplace(name, names.size());
    if (is_new) names.push_back(name);
    return entry->second;
  };
  for (const std::string& name : contig_names(header, {})) number_of(name);
  std::set<std::pair<size_t, size_t>> follows;  // In some file, the second comes next to the first.
  std::set<size_t> used;
  for (const MatrixReader& input : inputs) {
    std::optional<size_t> previous;
    for (const std::string& name : contig_names({}, input.index())) {
      const size_t contig = number_of(name);
      used.insert(contig);
      if (previous) follows.emplace(*previous, contig);
      previous = contig;
    }
  }
  // A topological sort. Where files disagree, the contig that waits for the fewest goes first.
  std::vector<size_t> awaited(names.size());
  for (const auto& [before, after] : follows) ++awaited[after];
  std::set<std::pair<size_t, size_t>> waiting;
  for (const size_t contig : used) waiting.emplace(awaited[contig], contig);
  ContigRanks ranks;
  while (!waiting.empty()) {
    const size_t contig = waiting.extract(waiting.begin()).value().second;
    ranks.emplace(names[contig], ranks.size());
    for (auto edge = follows.lower_bound({contig, 0});
         edge != follows.end() && edge->first == contig; ++edge) {
      const size_t after = edge->second;
      if (waiting.erase({awaited[after], after}) > 0) waiting.emplace(--awaited[after], after);
    }
  }
  return ranks;
}

MergeCursor::MergeCursor(const MatrixReader& reader, const ContigRanks& ranks,
                         const MergeOptions& options)
    : reader_(&reader), ranks_(&ranks), options_(&options) {
  for (size_t block = 0; block < reader.index().size(); ++block) {
    for (const ContigRange& range : reader.index()[block].ranges) {
      visits_.push_back({ranks.at(range.contig), block, &range});
    }
  }
  // A block may list one contig twice; its records are then visited once, from the earlier start.
  std::ranges::sort(visits_, {}, [](const Visit& visit) {
    return std::tuple(visit.rank, visit.block, visit.range->first);
  });
  const auto same = [](const Visit& a, const Visit& b) {
    return a.rank == b.rank && a.block == b.block;
  };
  visits_.erase(std::unique(visits_.begin(), visits_.end(), same), visits_.end());
  if (!at_end()) place_ = {visits_[0].rank, visits_[0].range->first};
}

void MergeCursor::begin_visit() {
  const Visit& visit = visits_[visit_];
  if (!block_) {
    block_ = reader_->block(visit.block);
    block_->check_size();
    const std::string* contig = nullptr;
    for (size_t record = 0, rank = 0; record < block_->size(); ++record) {
      const std::string* own = &block_->contig(record);
      if (std::exchange(contig, own) != own) rank = ranks_->at(*own);
      order_.emplace_back(rank, record);
    }
    if (!std::ranges::is_sorted(order_)) std::ranges::sort(order_);
  }
  next_ = std::ranges::lower_bound(order_, std::pair(visit.rank, size_t{0})) - order_.begin();
  // The index has the least position, which a sorted file has first.
  const Place least = std::exchange(place_, {visit.rank, block_->position(order_[*next_].second)});
  move_to(least);
}

void MergeCursor::move_to(Place next) {
  if (next < place_) {
    const std::string& contig = visits_[visit_].range->contig;
    invalid("cannot merge: " + reader_->container().source().name() + " is not sorted: " + contig +
            ":" + std::to_string(next.second) + " comes after " + contig + ":" +
            std::to_string(place_.second));
  }
  place_ = next;
}

void MergeCursor::account_for(Record& record, size_t number) {
  const size_t block = visits_[visit_].block;
  Unfinished& state = unfinished_[block];
  if (state.records_left == 0) {
    state.records_left = block_->size();
    if (options_->hash_line && block_->text_hash() != 0) {
      state.check.emplace(*block_, reader_->container().source().name());
    }
  }
  if (state.check) {
    record.text_hash = options_->hash_line(record, reader_->samples().size());
    state.check->add(number, {&record, 1});
  }
  if (--state.records_left > 0) return;
  unfinished_.erase(block);
  if (options_->on_block) options_->on_block();
}

Record MergeCursor::take() {
  if (!next_) begin_visit();
  const Visit& visit = visits_[visit_];
  const size_t number = order_[(*next_)++].second;
  Record record = block_->record(number);
  account_for(record, number);
  if (*next_ < order_.size() && order_[*next_].first == visit.rank) {
    move_to({visit.rank, block_->position(order_[*next_].second)});
    return record;
  }
  next_.reset();
  if (++visit_ == visits_.size() || visits_[visit_].block != visit.block) {
    block_.reset();
    order_ = decltype(order_)();
  }
  if (!at_end()) move_to({visits_[visit_].rank, visits_[visit_].range->first});
  return record;
}

}  // namespace h1fmt
