// Sorts the files into cohorts by their samples, and reads them side by side in position order. The
// records at each position are matched into groups, and each group becomes one record.
#include "h1fmt/merge.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <queue>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "h1fmt/alleles.hpp"
#include "h1fmt/edit.hpp"
#include "h1fmt/fields.hpp"
#include "variants/merge/input.hpp"
#include "variants/merge/join.hpp"
#include "variants/merge/matching.hpp"
#include "variants/names.hpp"

namespace h1fmt {
namespace {

std::string name_of(const MatrixReader& reader) { return reader.container().source().name(); }

MatrixHeader united_header(const std::vector<MatrixReader>& inputs, const MergeOptions& options) {
  if (inputs.empty()) misuse("a merge needs a file");
  MatrixHeader header = with_vcf_text(inputs[0].header(), inputs[0].index());
  VcfHeader united(header);
  for (const MatrixReader& input : std::span(inputs).subspan(1)) {
    const VcfHeader other(with_vcf_text(input.header(), input.index()));
    for (const std::string& change : united.widen_for(other)) {
      if (options.on_note) options.on_note("widened " + change + ", for " + name_of(input));
    }
    united.add_lines(other);
  }
  header.text = united.text();
  return header;
}

/// A gVCF's record that says of a stretch that it has no variant. Callers of repeats and of copy
/// numbers write their reference calls alike, but say what they looked for.
bool is_reference_block(const Record& record) {
  if (record.span <= record.ref.size()) return false;
  if (record.alt != ".") return record.alt == "<*>" || record.alt == "<NON_REF>";
  const auto has = [&](const char* key) { return info_value(record.text.info, key).data(); };
  return std::ranges::none_of(std::array{"SVTYPE", "SVLEN", "REPID", "RU", "TRID", "PERIOD"},
                              has) &&
         format_place(record.text.format, "CN") == SIZE_MAX &&
         format_place(record.text.format, "REPCN") == SIZE_MAX;
}

/// The records of one cohort at one position, of which no two files may have the same.
void refuse_repeats(std::span<const CohortRecord> records, bool goes_by_id) {
  const auto is_from_first_file = [&](const CohortRecord& part) {
    return part.file.data() == records[0].file.data();
  };
  if (std::ranges::all_of(records, is_from_first_file)) return;
  std::unordered_map<std::string, const CohortRecord*> seen;
  for (const CohortRecord& part : records) {
    const std::vector<AltIdentity> alts = identify_alts(part.record);
    std::string key = upper_case(part.record.ref) + "\n" + record_scope(part.record, alts);
    if (goes_by_id) key.append("\n").append(part.record.id);
    for (const AltIdentity& alt : alts) key.append("\n").append(alt.key);
    const CohortRecord& first = *seen.try_emplace(std::move(key), &part).first->second;
    if (first.file.data() == part.file.data()) continue;
    invalid("cannot merge: " + std::string(first.file) + " and " + std::string(part.file) +
            " have the same samples, and both have the record " +
            name_beside(part.record, first.record));
  }
}

}  // namespace

struct Merge::Plan {
  struct Input {
    std::string name;
    size_t cohort = 0;
    /// Puts its samples in the order of its cohort's first file, if they are not.
    std::optional<Edit> reordering;
  };

  Plan(std::vector<MatrixReader> files, MergeOptions chosen)
      : readers(std::move(files)),
        options(std::move(chosen)),
        header(united_header(readers, options)),
        declarations(header) {
    const bool was_bare = header.samples.empty();
    header.samples.clear();
    find_cohorts();
    if (was_bare && !header.samples.empty() && !header.text.ends_with("\tFORMAT")) {
      header.text += "\tFORMAT";
    }
  }

  void find_cohorts();
  [[noreturn]] void refuse_lack(std::span<const CohortRecord> records,
                                std::span<const size_t> group) const;
  /// Hands over what becomes of the records at one position.
  /// `blocks` has, by cohort, the last of its reference blocks.
  void settle(std::vector<CohortRecord>& records, const JoinRules& rules,
              std::vector<Region>& blocks, const std::function<void(Record)>& take) const;

  std::vector<MatrixReader> readers;
  MergeOptions options;
  MatrixHeader header;
  VcfHeader declarations;
  std::vector<Input> inputs;
  /// By cohort.
  std::vector<size_t> first_files, sample_counts;
};

void Merge::Plan::find_cohorts() {
  struct Seat {
    size_t cohort;
    uint32_t sample;
  };
  std::unordered_map<std::string, Seat> seats;
  std::optional<size_t> bare_cohort;
  bool has_told = false;
  for (size_t file = 0; file < readers.size(); ++file) {
    const std::vector<std::string>& samples = readers[file].samples();
    Input& input = inputs.emplace_back(Input{name_of(readers[file]), first_files.size(), {}});
    const auto known = std::ranges::find_if(
        samples, [&](const std::string& sample) { return seats.contains(sample); });
    if (samples.empty() && !options.force_samples) {
      input.cohort = *(bare_cohort = bare_cohort.value_or(input.cohort));
    } else if (known != samples.end() && !options.force_samples) {
      input.cohort = seats[*known].cohort;
      const MatrixReader& first = readers[first_files[input.cohort]];
      // A caller may give every patient the same names. Files of two versions of VCF come from two
      // callers, so a name that they share is one that somebody chose.
      if (options.on_note && !has_told &&
          VcfHeader(first.header()).version() == VcfHeader(readers[file].header()).version()) {
        has_told = true;
        options.on_note(name_of(first) + " and " + input.name + " both have '" + *known +
                        "', and are taken for one cohort; if they hold different people, give "
                        "--force-samples");
      }
      if (samples == first.samples()) continue;
      std::vector<uint32_t> order(first.samples().size(), UINT32_MAX);
      for (uint32_t sample = 0; sample < samples.size(); ++sample) {
        const auto seat = seats.find(samples[sample]);
        if (seat == seats.end() || seat->second.cohort != input.cohort) continue;
        order[seat->second.sample] = sample;
      }
      if (order.size() != samples.size() || std::ranges::count(order, UINT32_MAX) > 0) {
        invalid("cannot merge: the files must have the same samples, or each its own, but both " +
                name_of(first) + " and " + input.name + " have '" + *known + "', while " +
                first_sample_difference(first, readers[file]) +
                "; --force-samples keeps both under different names");
      }
      input.reordering.emplace(Edit::Options{.samples = std::move(order), .updates_counts = false},
                               samples.size());
    }
    if (input.cohort < first_files.size()) continue;
    first_files.push_back(file);
    sample_counts.push_back(samples.size());
    for (uint32_t sample = 0; sample < samples.size(); ++sample) {
      std::string name = samples[sample];
      while (!seats.try_emplace(name, Seat{input.cohort, sample}).second) {
        name.insert(0, std::to_string(file + 1) + ":");
      }
      header.samples.push_back(std::move(name));
    }
  }
}

void Merge::Plan::refuse_lack(std::span<const CohortRecord> records,
                              std::span<const size_t> group) const {
  size_t lacking = 0;
  while (lacking < group.size() && records[group[lacking]].cohort == lacking) ++lacking;
  const CohortRecord& had = records[group[0]];
  const auto other = std::ranges::find(records, lacking, &CohortRecord::cohort);
  const bool has_other = other != records.end();
  invalid("cannot merge: files with different samples must have the same records, but " +
          std::string(had.file) + " has " +
          name_beside(had.record, has_other ? other->record : had.record) + ", where " +
          inputs[first_files[lacking]].name + " has " +
          (has_other ? name_beside(other->record, had.record) : "none"));
}

void Merge::Plan::settle(std::vector<CohortRecord>& records, const JoinRules& rules,
                         std::vector<Region>& blocks,
                         const std::function<void(Record)>& take) const {
  for (auto begin = records.begin(), end = begin; begin != records.end(); begin = end) {
    while (end != records.end() && end->cohort == begin->cohort) ++end;
    refuse_repeats({begin, end}, options.multiallelics == Multiallelics::kId);
  }
  if (first_files.size() == 1) {
    for (CohortRecord& part : records) take(std::move(part.record));
    return;
  }
  for (const auto& [cohort, file, record] : records) {
    if (!is_reference_block(record)) continue;
    blocks[cohort] = {record.contig, record.position, record.position + record.span - 1};
  }
  std::vector<const CohortRecord*> parts;
  for (const auto& group : match_records(records, options.multiallelics, declarations)) {
    if (options.requires_same_records && group.size() < first_files.size()) {
      refuse_lack(records, group);
    }
    parts.clear();
    for (const size_t member : group) parts.push_back(&records[member]);
    const Record& site = parts[0]->record;
    for (size_t cohort = 0, part = 0; cohort < blocks.size(); ++cohort) {
      const auto& [contig, first, last] = blocks[cohort];
      if (part < parts.size() && parts[part]->cohort == cohort) {
        ++part;
      } else if (site.position <= last && site.contig == contig) {
        rules.warn("reference blocks", {contig, first},
                   "are not split: a sample has no call at the other files' records within its "
                   "own blocks; 'bcftools merge --gvcf' splits them");
      }
    }
    take(join_record(parts, rules));
  }
}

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

Merge::Merge(std::vector<MatrixReader> inputs)
    : Merge(std::move(inputs),
            {.multiallelics = Multiallelics::kNone, .requires_same_records = true}) {}

Merge::Merge(std::vector<MatrixReader> inputs, MergeOptions options)
    : plan_(std::make_shared<Plan>(std::move(inputs), std::move(options))) {}

const MatrixHeader& Merge::header() const { return plan_->header; }

void Merge::run(const std::function<void(Record)>& take) const {
  const Plan& plan = *plan_;
  const ContigRanks ranks = rank_contigs(plan.header, plan.readers);
  std::vector<MergeCursor> cursors;
  using Turn = std::tuple<Place, size_t, size_t>;  // With the cohort, and the file.
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> turns;
  const auto line_up = [&](size_t file) {
    if (!cursors[file].at_end())
      turns.emplace(cursors[file].place(), plan.inputs[file].cohort, file);
  };
  for (const MatrixReader& reader : plan.readers) {
    cursors.emplace_back(reader, ranks, plan.options);
    line_up(cursors.size() - 1);
  }
  const JoinRules rules{plan.sample_counts, plan.declarations, plan.options.missing_to_ref,
                        plan.options.on_warning};
  std::vector<CohortRecord> records;
  std::vector<Region> blocks(plan.first_files.size(), {"", 0, 0});
  while (!turns.empty()) {
    const auto [place, cohort, file] = turns.top();
    turns.pop();
    const Plan::Input& input = plan.inputs[file];
    records.push_back({cohort, input.name, cursors[file].take()});
    if (input.reordering) input.reordering->apply(records.back().record);
    line_up(file);
    if (!turns.empty() && std::get<Place>(turns.top()) == place) continue;
    plan.settle(records, rules, blocks, take);
    records.clear();
  }
}

}  // namespace h1fmt
