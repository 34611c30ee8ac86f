#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "h1fmt/edit.hpp"
#include "matrix/join_samples.hpp"
#include "matrix/names.hpp"

namespace h1fmt {
namespace {

std::string name_of(const MatrixReader& reader) { return reader.container().source().name(); }

std::string name_of(const Record& record) {
  constexpr size_t kLongest = 40;
  return record.contig + ":" + std::to_string(record.position) + ":" +
         record.ref.substr(0, kLongest) + ":" + record.alt.substr(0, kLongest);
}

bool same_site(const Record& a, const Record& b) {
  return a.contig == b.contig && a.position == b.position && a.span == b.span &&
         equal_ignoring_case(a.ref, b.ref) && equal_ignoring_case(a.alt, b.alt);
}

/// A file's records, one at a time.
class Cursor {
 public:
  explicit Cursor(const MatrixReader& reader) : reader_(&reader) { take(); }

  const MatrixReader& reader() const { return *reader_; }
  const std::optional<Record>& current() const { return current_; }
  Record take() {
    Record taken = current_ ? std::move(*current_) : Record();
    current_.reset();
    if ((!block_ || record_ == block_->size()) && next_block_ < reader_->index().size()) {
      block_ = reader_->block(next_block_++);
      record_ = 0;
    }
    if (block_ && record_ < block_->size()) current_ = block_->record(record_++);
    return taken;
  }

 private:
  const MatrixReader* reader_;
  std::optional<Block> block_;
  std::optional<Record> current_;
  size_t next_block_ = 0, record_ = 0;
};

/// An order of contigs that keeps each file's own, and else follows the header.
std::map<std::string, size_t> rank_contigs(const MatrixHeader& header,
                                           const std::vector<MatrixReader>& inputs) {
  std::vector<std::vector<std::string>> waiting;
  std::map<std::string, size_t> declared, ranks;
  for (const std::string& name : contig_names(header, {})) declared.emplace(name, declared.size());
  for (const MatrixReader& input : inputs) {
    waiting.push_back(contig_names({}, input.index()));
    for (const std::string& name : waiting.back()) declared.emplace(name, declared.size());
    std::ranges::reverse(waiting.back());
  }
  std::map<std::string, size_t> buried;  // In how many files another contig comes first.
  for (const auto& names : waiting) {
    for (size_t i = 0; i + 1 < names.size(); ++i) ++buried[names[i]];
  }
  for (;;) {
    std::optional<std::tuple<size_t, size_t, std::string>> next;
    for (const auto& names : waiting) {
      if (names.empty()) continue;
      const std::tuple candidate(buried[names.back()], declared[names.back()], names.back());
      if (!next || candidate < *next) next = candidate;
    }
    if (!next) return ranks;
    ranks.emplace(std::get<2>(*next), ranks.size());
    for (auto& names : waiting) {
      while (!names.empty() && ranks.contains(names.back())) {
        names.pop_back();
        if (!names.empty()) --buried[names.back()];
      }
    }
  }
}

}  // namespace

std::string first_sample_difference(const MatrixReader& a, const MatrixReader& b) {
  const auto [in_a, in_b] = std::ranges::mismatch(a.samples(), b.samples());
  if (in_a == a.samples().end() && in_b == b.samples().end()) return "";
  const auto tell = [](const MatrixReader& reader, auto sample) {
    return (sample == reader.samples().end() ? "absent" : "'" + *sample + "'") + " in " +
           name_of(reader);
  };
  return "sample " + std::to_string(in_a - a.samples().begin() + 1) + " is " + tell(a, in_a) +
         " and " + tell(b, in_b);
}

Merge::Merge(std::vector<MatrixReader> inputs) : inputs_(std::move(inputs)) {
  if (inputs_.empty()) misuse("a merge needs a file");
  header_ = with_vcf_text(inputs_[0].header(), inputs_[0].index());
  const std::set<std::string> first(header_.samples.begin(), header_.samples.end());
  std::set<std::string> all = first;
  std::vector<std::string> joined = header_.samples;
  std::string difference;
  for (const MatrixReader& input : std::span(inputs_).subspan(1)) {
    add_header_lines(header_, with_vcf_text(input.header(), input.index()).text);
    const std::vector<std::string>& samples = input.samples();
    if (difference.empty() && std::set<std::string>(samples.begin(), samples.end()) != first) {
      difference = first_sample_difference(inputs_[0], input);
    }
    all.insert(samples.begin(), samples.end());
    joined.insert(joined.end(), samples.begin(), samples.end());
  }
  has_same_samples_ = difference.empty();
  if (has_same_samples_) return;
  const auto is_bare = [](const MatrixReader& input) { return input.samples().empty(); };
  if (all.size() != joined.size() || std::ranges::any_of(inputs_, is_bare)) {
    invalid("cannot merge: the files must have the same samples, or each its own, but " +
            difference);
  }
  header_.samples = std::move(joined);
}

void Merge::run(const std::function<void(Record)>& take) const {
  has_same_samples_ ? interleave_records(take) : join_samples(take);
}

void Merge::interleave_records(const std::function<void(Record)>& take) const {
  const std::map<std::string, size_t> ranks = rank_contigs(header_, inputs_);
  const auto place = [&](const Record& record) {
    return std::pair(ranks.at(record.contig), record.position);
  };
  std::vector<Cursor> cursors(inputs_.begin(), inputs_.end());
  std::vector<Edit> reorderings;
  for (const MatrixReader& input : inputs_) {
    Edit::Options options{.updates_counts = false};
    if (input.samples() != header_.samples) {
      std::map<std::string_view, uint32_t> numbers;
      for (const std::string& sample : input.samples()) numbers.emplace(sample, numbers.size());
      options.samples.emplace();
      for (const std::string& sample : header_.samples) options.samples->push_back(numbers[sample]);
    }
    reorderings.emplace_back(std::move(options), input.samples().size());
  }

  std::vector<std::pair<const Cursor*, Record>> at_this_place;
  for (;;) {
    Cursor* next = nullptr;
    for (Cursor& cursor : cursors) {
      if (cursor.current() && (!next || place(*cursor.current()) < place(*next->current()))) {
        next = &cursor;
      }
    }
    if (!next) return;
    Record record = next->take();
    if (next->current() && place(*next->current()) < place(record)) {
      invalid("cannot merge: " + name_of(next->reader()) + " is not sorted like the others: " +
              name_of(*next->current()) + " follows " + name_of(record));
    }
    if (!at_this_place.empty() && place(at_this_place[0].second) != place(record)) {
      at_this_place.clear();
    }
    for (const auto& [cursor, earlier] : at_this_place) {
      if (cursor == next || !same_site(earlier, record)) continue;
      invalid("cannot merge: " + name_of(cursor->reader()) + " and " + name_of(next->reader()) +
              " have the same samples, and both have the record " + name_of(record));
    }
    at_this_place.emplace_back(next, Record{.contig = record.contig,
                                            .position = record.position,
                                            .ref = record.ref,
                                            .alt = record.alt,
                                            .span = record.span});
    reorderings[next - cursors.data()].apply(record);
    take(std::move(record));
  }
}

void Merge::join_samples(const std::function<void(Record)>& take) const {
  std::vector<Cursor> cursors(inputs_.begin(), inputs_.end());
  std::vector<size_t> sample_counts;
  for (const MatrixReader& input : inputs_) sample_counts.push_back(input.samples().size());
  for (uint64_t number = 1;; ++number) {
    const std::optional<Record>& first = cursors[0].current();
    for (const Cursor& cursor : cursors) {
      const std::optional<Record>& other = cursor.current();
      if (first && other ? same_site(*first, *other) : !first && !other) continue;
      const auto tell = [](const Cursor& at) {
        return (at.current() ? name_of(*at.current()) : "absent") + " in " + name_of(at.reader());
      };
      invalid("cannot merge: files with different samples must have the same records, but record " +
              std::to_string(number) + " is " + tell(cursors[0]) + " and " + tell(cursor));
    }
    if (!first) return;
    std::vector<Record> parts;
    parts.reserve(cursors.size());
    for (Cursor& cursor : cursors) parts.push_back(cursor.take());
    take(join_record(std::move(parts), sample_counts));
  }
}

}  // namespace h1fmt
