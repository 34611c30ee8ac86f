// Loads a matrix's sites and rows, and counts the calls that no graph can express.
#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "pangenome/cohort/change.hpp"
#include "pangenome/cohort/phasing.hpp"

namespace h1fmt {
namespace {

/// Whether a record may give each of several symbolic alleles a stretch of its own, in SVLEN.
bool has_own_stretches(std::string_view alt) {
  return alt.find(',') != alt.npos &&
         std::ranges::any_of(std::array{"<DEL", "<DUP", "<INV", "<CN"},
                             [&](const char* start) { return alt.find(start) != alt.npos; });
}

class Loader {
 public:
  Loader(Cohort& cohort, const Cohort::Selection& selection, const MatrixReader& matrix)
      : cohort_(cohort),
        selection_(selection),
        limits_(matrix.container().limits()),
        phasing_(matrix) {
    for (uint32_t sample = 0; sample < cohort.samples.size(); ++sample) {
      if (!selection.sample || selection.sample(sample)) chosen_.push_back(sample);
    }
  }

  void add(Block& block) {
    for (size_t i = 0; i < block.size(); ++i) {
      if (!selection_.record || selection_.record(block, i)) add(block, i);
    }
    phasing_.end_block();
  }

  void add(Block& block, size_t number) {
    Genotypes calls = block.genotypes(number);
    if (chosen_.size() < cohort_.samples.size()) keep_chosen(calls);
    const bool is_kept =
        !selection_.carried_only || !std::ranges::all_of(calls.alleles, &Row::empty);
    // INFO is the dearest part of a block, and only symbolic alleles need it.
    const std::string_view alt = block.alt(number);
    const bool needs_info =
        has_own_stretches(alt) || (selection_.with_lengths && alt.find("<INS") != alt.npos);
    const Record record = block.record(number, {.id = is_kept && selection_.with_ids,
                                                .genotypes = false,
                                                .site_text = is_kept && needs_info,
                                                .sample_text = false});
    const uint32_t contig = enter_contig(record);
    const uint32_t slots = chosen_.size() * calls.ploidy - calls.absent.count();
    const uint32_t site = within_limit(cohort_.sites.size(), limits_.nodes, "records in a graph");
    cohort_.sites.push_back({contig, calls.ploidy, slots - calls.missing.count(), record.position});
    cohort_.ids.add(record.id);
    cohort_.refs.add(record.ref);
    present_.push_back(slots);
    if (calls.ploidy > 0) note_ploidies(contig, calls);
    Exceptions& exceptions = cohort_.exceptions;
    exceptions.add(Exceptions::kMissing, calls.missing.count(), record.contig, record.position);
    const Phasing::Breaks breaks = phasing_.add(block, number, contig, calls);
    exceptions.add(Exceptions::kUnphased, breaks.unphased, record.contig, record.position);
    exceptions.add(Exceptions::kPhaseSet, breaks.in_other_set, record.contig, record.position);
    if (selection_.with_missing) cohort_.missing.push_back(std::move(calls.missing));

    if (!is_kept) return;
    const auto alts = alt_alleles(record.alt);
    if (alts.size() != calls.alleles.size()) {
      corrupt("allele-map", "a record's ALT does not list as many alleles as it has rows");
    }
    std::vector<Change> changes = changes_of(record, alts);
    std::vector<std::string_view> insertions;
    if (needs_info && selection_.with_insertions) insertions = inserted_bases(record, alts);
    for (size_t i = 0; i < alts.size(); ++i) {
      if (selection_.carried_only && calls.alleles[i].empty()) continue;
      row_bytes_ += calls.alleles[i].memory_bytes();
      if (!insertions.empty()) spell(changes[i], insertions[i]);
      cohort_.alleles.push_back({site, record.types[i], changes[i], std::move(calls.alleles[i])});
      cohort_.alts.add(alts[i]);
    }
    within_limit(cohort_.alleles.size(), limits_.nodes, "alleles in a graph");
    within_limit(row_bytes_, 8 * limits_.section_bytes, "bytes of rows in a graph");
  }

  /// Only now is it known which slots have walks.
  void count_absent() {
    std::vector<uint64_t> walks;
    for (const Cohort::Contig& contig : cohort_.contigs) {
      walks.push_back(std::reduce(contig.ploidies.begin(), contig.ploidies.end(), uint64_t{0}));
    }
    for (size_t i = 0; i < present_.size(); ++i) {
      const Cohort::Site& site = cohort_.sites[i];
      if (site.ploidy == 0 || walks[site.contig] <= present_[i]) continue;
      cohort_.exceptions.add(Exceptions::kAbsent, walks[site.contig] - present_[i],
                             cohort_.contigs[site.contig].name, site.position);
    }
  }

 private:
  void spell(Change& insertion, std::string_view bases) {
    if (bases.empty()) return;
    cohort_.insertions.add(bases);
    insertion.offset = cohort_.insertions.size();
    insertion.length = bases.size();
  }

  uint32_t enter_contig(const Record& record) {
    const Stretch stretch{record.position - (record.position > 0),
                          std::max<uint64_t>(record.position + record.span, 2) - 1};
    const auto [entry, is_new] = numbers_.try_emplace(record.contig, cohort_.contigs.size());
    if (is_new) cohort_.contigs.push_back({record.contig, stretch});
    Stretch& covered = cohort_.contigs[entry->second].covered;
    covered = {std::min(covered.begin, stretch.begin), std::max(covered.end, stretch.end)};
    return entry->second;
  }

  void keep_chosen(Genotypes& calls) {
    const uint32_t width = cohort_.samples.size() * calls.ploidy;
    if (mask_.width() != width) {
      std::vector<uint32_t> columns;
      for (const uint32_t sample : chosen_) {
        for (uint32_t slot = 0; slot < calls.ploidy; ++slot) {
          columns.push_back(sample * calls.ploidy + slot);
        }
      }
      mask_ = Row(width, std::move(columns));
    }
    const auto keep = [&](Row& row) { row = row.empty() ? Row(width) : row & mask_; };
    std::ranges::for_each(calls.alleles, keep);
    keep(calls.missing);
    keep(calls.absent);
  }

  void note_ploidies(uint32_t number, const Genotypes& calls) {
    if (number == last_contig_ && calls.ploidy == last_ploidy_ && calls.absent == last_absent_) {
      return;
    }
    Cohort::Contig& contig = cohort_.contigs[number];
    if (contig.ploidies.empty()) {
      ploidy_entries_ += cohort_.samples.size();
      within_limit(ploidy_entries_, limits_.haplotypes, "paths");
      contig.ploidies.resize(cohort_.samples.size());
    }
    for (const uint32_t sample : chosen_) {
      uint32_t length = calls.ploidy;
      while (length > 0 && calls.absent.contains(sample * calls.ploidy + length - 1)) --length;
      contig.ploidies[sample] = std::max(contig.ploidies[sample], length);
    }
    last_contig_ = number;
    last_ploidy_ = calls.ploidy;
    last_absent_ = calls.absent;
  }

  Cohort& cohort_;
  const Cohort::Selection& selection_;
  const Limits& limits_;
  Phasing phasing_;
  std::vector<uint32_t> chosen_;
  std::vector<uint32_t> present_;  ///< By site: the slots that are not absent.
  std::unordered_map<std::string, uint32_t> numbers_;
  Row mask_, last_absent_;
  uint32_t last_contig_ = 0, last_ploidy_ = 0;
  uint64_t row_bytes_ = 0, ploidy_entries_ = 0;
};

}  // namespace

Cohort::Cohort(const MatrixReader& matrix) : Cohort(matrix, Selection()) {}

Cohort::Cohort(const MatrixReader& matrix, const Selection& selection) : samples(matrix.samples()) {
  Loader loader(*this, selection, matrix);
  for (size_t number = 0; number < matrix.index().size(); ++number) {
    if (selection.block && !selection.block(matrix.index()[number])) continue;
    Block block = matrix.block(number);
    loader.add(block);
  }
  loader.count_absent();
}

}  // namespace h1fmt
