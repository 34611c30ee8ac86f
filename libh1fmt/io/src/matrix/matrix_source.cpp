// The records of a stored matrix as batches and as tasks, with their blocks' hashes checked.
#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>

#include "h1fmt/io/context.hpp"
#include "matrix/records.hpp"
#include "vcf/vcf_line.hpp"

namespace h1fmt::io {

namespace {

/// A task's worth of VCF: what stays in the cache, or what is worth handing to another thread.
size_t task_bytes(const Workers& workers) {
  return workers.is_parallel() ? size_t{2} << 20 : size_t{256} << 10;
}

size_t estimated_size(const Record& record, size_t samples) {
  return 64 + record.ref.size() + record.alt.size() + record.text.info.size() +
         record.text.samples.size() + 2 * samples * record.genotypes.ploidy;
}

/// About the memory that a record of the block takes, or its text.
size_t record_bytes(Block& block, size_t record, size_t samples) {
  constexpr size_t kSiteBytes = 1024;
  const size_t slot_bytes = block.field_layout() == FieldLayout::kNone ? 2 : 8;
  return kSiteBytes + slot_bytes * samples * std::max(block.ploidy(record), 1U);
}

/// How many of the records, from the first on, take about `bytes`.
size_t records_within(size_t bytes, Block& block, std::span<const uint32_t> records,
                      size_t samples) {
  size_t count = 0;
  for (size_t size = 0; size < bytes && count < records.size(); ++count) {
    size += record_bytes(block, records[count], samples);
  }
  return count;
}

using TakeRecords = std::function<void(size_t first, std::vector<Record>&)>;

/// A few records at a time, each time into the same ones, which so stay in the cache.
void read_in_place(Block& block, std::span<const uint32_t> records, const RecordParts& parts,
                   size_t samples, const TakeRecords& take) {
  // Wide records make text that is written in one piece, and larger pieces are written faster.
  constexpr size_t kBytes = size_t{256} << 10, kMostRecords = 96;
  for (std::vector<Record> batch; !records.empty();) {
    const size_t count = records_within(
        kBytes, block, records.first(std::min(records.size(), kMostRecords)), samples);
    batch.resize(count);
    for (size_t i = 0; i < count; ++i) block.read(records[i], batch[i], parts);
    take(records[0], batch);
    records = records.subspan(count);
  }
}

std::vector<uint32_t> all_records(const Block& block) {
  std::vector<uint32_t> records(block.size());
  std::iota(records.begin(), records.end(), 0);
  return records;
}

}  // namespace

void check_text(Block& block, const std::string& file,
                const std::function<void(Record&)>& inspect) {
  block.choose({});
  const bool has_hash = block.text_hash() != 0;
  block.check_size();
  TextCheck check(block, file);
  read_in_place(block, all_records(block), {.planes = true}, block.samples(),
                [&](size_t first, std::vector<Record>& records) {
                  if (has_hash) {
                    hash_records(records, block.samples());
                    check.add(first, records);
                  }
                  if (inspect) std::ranges::for_each(records, inspect);
                });
}

namespace {

class MatrixSource {
 public:
  MatrixSource(MatrixReader reader, Workers& workers, Selection selection, Edit edit,
               bool are_checked)
      : reader_(std::move(reader)),
        workers_(workers),
        selection_(std::move(selection)),
        edit_(std::move(edit)),
        are_checked_(are_checked) {}

  void share_out(Use use, const TakeTask& take) const {
    Progress progress("reading " + name(), reader_.index().size());
    OrderedJobs<std::vector<BatchTask>> jobs(workers_, [&](std::vector<BatchTask> tasks) {
      for (BatchTask& task : tasks) take(std::move(task));
    });
    for (size_t number = 0; number < reader_.index().size(); ++number) {
      if (!selection_.may_have_records(reader_.index()[number])) continue;
      if (workers_.is_parallel()) {
        jobs.submit([this, use, number] {
          std::vector<BatchTask> tasks;
          read_block(number, use, [&](BatchTask task) { tasks.push_back(std::move(task)); });
          return tasks;
        });
      } else {
        read_block(number, use, take);
      }
      progress.update(number + 1);
    }
    jobs.finish();
  }

 private:
  std::string name() const { return reader_.container().source().name(); }

  void read_block(size_t number, Use use, const TakeTask& take) const {
    const auto shared = std::make_shared<Block>(reader_.block(number));
    Block& block = *shared;
    block.check_size();
    const std::vector<uint32_t> records = selection_.records(block);
    if (records.empty()) return;
    const Edit& edit = use == Use::kSites ? to_sites_ : edit_;
    RecordParts parts = edit.parts();
    parts.planes = use == Use::kPlanes;

    // See spec/vcf.md, "Hashes". A block that comes out as it is gets checked as it is printed.
    Batch model;
    const bool is_whole = records.size() == block.size();
    const Choice choice = edit.choice();
    const bool needs_check = block.text_hash() != 0 && !are_checked_;
    if (needs_check && is_whole && edit.changes_nothing()) {
      model.check = std::make_shared<TextCheck>(block, name());
    } else if (needs_check && use == Use::kHashing) {
      model.is_unchecked = block.field_layout() == FieldLayout::kTiles &&
                           (!is_whole || !parts.sample_text || choice.samples || choice.keys);
      if (!model.is_unchecked) check_text(block, name());
    }
    block.choose(choice);
    const size_t samples = choice.samples ? choice.samples->size() : block.samples();
    const auto hand_over = [&edit, model](const TakeBatch& take_batch, size_t first,
                                          std::vector<Record>& read) {
      for (Record& record : read) edit.apply_to_chosen(record);
      Batch batch{std::move(read), model.check, first, model.is_unchecked};
      take_batch(std::move(batch));
      // NOLINTNEXTLINE(bugprone-use-after-move): the taker may have left them.
      read = std::move(batch.records);
    };
    const bool has_tiles = block.field_layout() == FieldLayout::kTiles && parts.sample_text;
    const auto in_one_task = [&](std::span<const uint32_t> left, size_t bytes) -> size_t {
      if (!has_tiles) return records_within(bytes, block, left, samples);
      return std::ranges::lower_bound(left, block.stripe_end(left[0])) - left.begin();
    };
    // A thread holds what it makes of a task, so a large block is cut into several.
    if (!workers_.is_parallel() ||
        in_one_task(records, 8 * task_bytes(workers_)) == records.size()) {
      return take([=](const TakeBatch& take_batch) {
        read_in_place(*shared, records, parts, samples,
                      std::bind_front(hand_over, std::cref(take_batch)));
      });
    }
    for (std::span<const uint32_t> left = records; !left.empty();) {
      const size_t count = in_one_task(left, task_bytes(workers_));
      take([hand_over, first = size_t{left[0]}, task = block.read_later(left.first(count), parts)](
               const TakeBatch& take_batch) mutable {
        task([&](std::vector<Record> read) {
          hand_over(take_batch, std::exchange(first, first + read.size()), read);
        });
      });
      left = left.subspan(count);
    }
  }

  MatrixReader reader_;
  Workers& workers_;
  Selection selection_;
  Edit edit_, to_sites_{{.drops_genotypes = true}, reader_.samples().size()};
  bool are_checked_;
};

}  // namespace

void Batch::check_text_hash() const {
  if (check) check->add(first, records);
}

RecordSource read_matrix(const MatrixReader& reader, Workers& workers, const Selection& selection,
                         Edit edit, bool are_checked) {
  MatrixHeader header = with_vcf_text(reader.header(), reader.index());
  edit.apply(header);
  auto keys = [reader, regions = selection.regions(), edit] {
    UsedKeys used = used_keys(reader, regions);
    edit.apply(used);
    return used;
  };
  const auto matrix = std::make_shared<const MatrixSource>(reader, workers, selection,
                                                           std::move(edit), are_checked);
  const RecordSource tasks{.share_out = std::bind_front(&MatrixSource::share_out, matrix)};
  return {std::move(header),
          [tasks, &workers](const TakeBatch& take) { play_for(Use::kText, tasks, workers, take); },
          std::move(keys), tasks.share_out};
}

void play_for(Use use, const RecordSource& source, Workers& workers, const TakeBatch& take) {
  if (!source.share_out) return source.play(take);
  if (!workers.is_parallel())
    return source.share_out(use, [&](const BatchTask& task) { task(take); });
  OrderedJobs<std::vector<Batch>> jobs(workers, [&](std::vector<Batch> batches) {
    for (Batch& batch : batches) take(std::move(batch));
  });
  source.share_out(use, [&](BatchTask task) {
    jobs.submit([held = std::move(task)] {
      std::vector<Batch> batches;
      held([&](Batch batch) { batches.push_back(std::move(batch)); });
      return batches;
    });
  });
  jobs.finish();
}

void for_each_task(const RecordSource& source, const Workers& workers, const TakeTask& take) {
  if (source.share_out) return source.share_out(Use::kPlanes, take);
  const size_t samples = source.header.samples.size();
  source.play([&](Batch whole) {
    std::vector<Record> records = std::move(whole.records);
    whole.records.clear();
    for (auto begin = records.begin(), end = begin; begin != records.end(); begin = end) {
      for (size_t bytes = 0; end != records.end() && bytes < task_bytes(workers); ++end) {
        bytes += estimated_size(*end, samples);
      }
      Batch part = whole;
      part.first += begin - records.begin();
      part.records.assign(std::make_move_iterator(begin), std::make_move_iterator(end));
      take([held = std::move(part)](const TakeBatch& take_batch) mutable {
        take_batch(std::move(held));
      });
    }
  });
}

}  // namespace h1fmt::io
