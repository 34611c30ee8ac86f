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

using TakeTask = std::function<void(BatchTask)>;

/// A task's worth of VCF: what stays in the cache, or what is worth handing to another thread.
size_t task_bytes(const Workers& workers) {
  return workers.is_parallel() ? size_t{2} << 20 : size_t{256} << 10;
}

size_t estimated_size(const Record& record, size_t samples) {
  return 64 + record.ref.size() + record.alt.size() + record.text.info.size() +
         record.text.samples.size() + 2 * samples * record.genotypes.ploidy;
}

/// Cuts the records into those of each stripe, or where there are none, into about `bytes` of VCF.
void read_in_parts(Block& block, std::span<const uint32_t> records, const RecordParts& parts,
                   size_t samples, size_t bytes,
                   const std::function<void(size_t first, RecordTask)>& take) {
  // A record takes this much memory, whatever its text.
  constexpr size_t kRecordBytes = 1024;
  const bool has_tiles = block.field_layout() == FieldLayout::kTiles && parts.sample_text;
  const size_t slot_bytes = block.field_layout() == FieldLayout::kTable ? 8 : 2;
  while (!records.empty()) {
    size_t count = 0;
    if (has_tiles) {
      count = std::ranges::lower_bound(records, block.stripe_end(records[0])) - records.begin();
    }
    for (size_t size = 0; !has_tiles && size < bytes && count < records.size(); ++count) {
      size += kRecordBytes + slot_bytes * samples * std::max(block.ploidy(records[count]), 1U);
    }
    take(records[0], block.read_later(records.first(count), parts));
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
  read_in_parts(block, all_records(block), {.planes = true}, block.samples(), size_t{256} << 10,
                [&](size_t first, const RecordTask& task) {
                  task([&](std::vector<Record> records) {
                    if (has_hash) {
                      hash_records(records, block.samples());
                      check.add(first, records);
                    }
                    first += records.size();
                    if (inspect) std::ranges::for_each(records, inspect);
                  });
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

  /// What the records are wanted for.
  enum class Use { kPlanes, kText, kHashing };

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

  void play(Use use, const TakeBatch& take) const {
    if (!workers_.is_parallel()) return share_out(use, [&](const BatchTask& task) { task(take); });
    OrderedJobs<std::vector<Batch>> jobs(workers_, [&](std::vector<Batch> batches) {
      for (Batch& batch : batches) take(std::move(batch));
    });
    share_out(use, [&](BatchTask task) {
      jobs.submit([held = std::move(task)] {
        std::vector<Batch> batches;
        held([&](Batch batch) { batches.push_back(std::move(batch)); });
        return batches;
      });
    });
    jobs.finish();
  }

 private:
  std::string name() const { return reader_.container().source().name(); }

  void read_block(size_t number, Use use, const TakeTask& take) const {
    Block block = reader_.block(number);
    block.check_size();
    const std::vector<uint32_t> records = selection_.records(block);
    if (records.empty()) return;
    RecordParts parts = edit_.parts();
    parts.planes = use == Use::kPlanes;

    // See spec/vcf.md, "Hashes". A block that comes out as it is gets checked as it is printed.
    Batch model;
    const bool is_whole = records.size() == block.size();
    const Choice choice = edit_.choice();
    const bool needs_check = block.text_hash() != 0 && !are_checked_;
    if (needs_check && is_whole && edit_.changes_nothing()) {
      model.check = std::make_shared<TextCheck>(block, name());
    } else if (needs_check && use == Use::kHashing) {
      model.is_unchecked = block.field_layout() == FieldLayout::kTiles &&
                           (!is_whole || !parts.sample_text || choice.samples || choice.keys);
      if (!model.is_unchecked) check_text(block, name());
    }
    block.choose(choice);
    const size_t samples = choice.samples ? choice.samples->size() : block.samples();
    read_in_parts(
        block, records, parts, samples, task_bytes(workers_), [&](size_t first, RecordTask task) {
          take([this, model, first, held = std::move(task)](const TakeBatch& take_batch) mutable {
            held([&](std::vector<Record> read) {
              Batch batch = model;
              batch.first = std::exchange(first, first + read.size());
              batch.records = std::move(read);
              for (Record& record : batch.records) edit_.apply_to_chosen(record);
              take_batch(std::move(batch));
            });
          });
        });
  }

  MatrixReader reader_;
  Workers& workers_;
  Selection selection_;
  Edit edit_;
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
  using Use = MatrixSource::Use;
  const auto source = std::make_shared<const MatrixSource>(reader, workers, selection,
                                                           std::move(edit), are_checked);
  return {std::move(header), [source](const TakeBatch& take) { source->play(Use::kText, take); },
          std::move(keys), [source](const TakeBatch& take) { source->play(Use::kHashing, take); },
          [source](const TakeTask& take) { source->share_out(Use::kPlanes, take); }};
}

void for_each_task(const RecordSource& source, const Workers& workers, const TakeTask& take) {
  if (source.share_out) return source.share_out(take);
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
