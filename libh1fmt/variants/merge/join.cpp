// Unites the records' alleles first, which gives each record a move from its alleles' numbers to
// the new ones. The calls, and every value that goes by allele, then follow that move.
#include "variants/merge/join.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>
#include <optional>
#include <set>
#include <unordered_map>
#include <utility>

#include "h1fmt/alleles.hpp"
#include "h1fmt/error.hpp"
#include "h1fmt/fields.hpp"
#include "h1fmt/limits.hpp"
#include "variants/info.hpp"
#include "variants/merge/calls.hpp"
#include "variants/merge/info_join.hpp"
#include "variants/names.hpp"

namespace h1fmt {
namespace {

using Pieces = std::vector<std::string_view>;

/// The pieces of several lists, each once, in the order of first mention.
class Union {
 public:
  explicit Union(char separator) : separator_(separator) {}

  void add(std::string_view text) {
    if (std::exchange(last_, text) == text) return;
    for (const std::string_view piece : split(text, separator_)) {
      if (piece != "." && !piece.empty() && seen_.insert(piece).second) pieces.push_back(piece);
    }
  }
  std::string text() const { return pieces.empty() ? "." : join(pieces, separator_); }

  Pieces pieces;

 private:
  char separator_;
  std::string_view last_;
  std::set<std::string_view> seen_;
};

class Joiner {
 public:
  Joiner(std::span<const CohortRecord* const> parts, const JoinRules& rules)
      : parts_(parts), rules_(rules) {}

  Record join() {
    const Record& first = parts_[0]->record;
    joined_.contig = first.contig;
    joined_.position = first.position;
    joined_.text.line_end = first.text.line_end;
    joined_.text.line_end.erase(0, first.text.line_end.find_first_not_of(' '));
    join_alleles();
    std::vector<CohortCalls> cohorts;
    cohorts.reserve(rules_.sample_counts.size());
    for (const size_t samples : rules_.sample_counts) cohorts.push_back({samples});
    for (size_t i = 0; i < parts_.size(); ++i) {
      cohorts[parts_[i]->cohort].calls = &parts_[i]->record.genotypes;
      cohorts[parts_[i]->cohort].move = &moves_[i];
    }
    joined_.genotypes = join_calls(cohorts, joined_.types.size(), rules_.missing_to_ref);
    join_site_text();
    join_sample_text();
    return std::move(joined_);
  }

 private:
  /// The longest REF, which all others must start. Callers of events often write N for it.
  void choose_ref() {
    const CohortRecord* longest = nullptr;
    for (const CohortRecord* part : parts_) {
      const std::string_view ref = part->record.ref;
      if (equal_ignoring_case(ref, "N") &&
          std::ranges::none_of(identify_alts(part->record), is_bases, &AltIdentity::kind)) {
        continue;
      }
      const std::string_view other = longest ? longest->record.ref : ref;
      if (!equal_ignoring_case(ref.substr(0, other.size()), other.substr(0, ref.size()))) {
        invalid("cannot merge: the files disagree on the reference: " + std::string(longest->file) +
                " has " + name_beside(longest->record, part->record) + ", and " +
                std::string(part->file) + " has " + name_beside(part->record, longest->record));
      }
      if (!longest || ref.size() > other.size()) longest = part;
    }
    joined_.ref = (longest ? longest : parts_[0])->record.ref;
  }

  void join_alleles() {
    const Record& first = parts_[0]->record;
    for (const CohortRecord* part : parts_)
      joined_.span = std::max(joined_.span, part->record.span);
    const auto is_like_first = [&](const CohortRecord* part) {
      return part->record.ref == first.ref && part->record.alt == first.alt;
    };
    // Two events may be spelled alike, and differ in what INFO says of them.
    if (first.alt.find('<') == first.alt.npos && std::ranges::all_of(parts_, is_like_first)) {
      joined_.ref = first.ref;
      joined_.alt = first.alt;
      joined_.types = first.types;
      std::vector<uint32_t> same(first.types.size() + 1);
      std::iota(same.begin(), same.end(), 0);
      moves_.assign(parts_.size(), AlleleMove(same, same.size()));
      return;
    }
    choose_ref();
    std::vector<std::string> alts;
    std::unordered_map<std::string, uint32_t> numbers;
    std::vector<std::vector<uint32_t>> maps;
    for (const CohortRecord* part : parts_) {
      const Record& record = part->record;
      const Pieces own = alt_alleles(record.alt);
      std::vector<AltIdentity> identities = identify_alts(record);
      std::vector<uint32_t>& map = maps.emplace_back(1, 0);
      for (size_t i = 0; i < own.size(); ++i) {
        const auto [entry, is_new] =
            numbers.try_emplace(std::move(identities[i].key), alts.size() + 1);
        map.push_back(entry->second);
        if (!is_new) continue;
        alts.emplace_back(own[i]);
        if (is_bases(identities[i].kind)) alts.back().append(joined_.ref, record.ref.size());
        joined_.types.push_back(record.types[i]);
      }
    }
    if (!alts.empty()) joined_.alt = h1fmt::join(alts, ',');
    for (std::vector<uint32_t>& map : maps) moves_.emplace_back(std::move(map), alts.size() + 1);
  }

  void join_site_text() {
    RecordText& text = joined_.text;
    Union ids(';'), filters(';');
    for (const CohortRecord* part : parts_) {
      const RecordText& own = part->record.text;
      ids.add(part->record.id);
      filters.add(own.filter);
      if (to_number<double>(own.qual) > to_number<double>(text.qual)) text.qual = own.qual;
    }
    if (filters.pieces.size() > 1) std::erase(filters.pieces, "PASS");
    joined_.id = ids.text();
    text.filter = filters.text();
    text.info = join_info(parts_, moves_, joined_, rules_);
  }

  /// VCF 4.5's LAA, and Hail's LA beside LGT, name some alleles by their numbers; the local
  /// fields go by that list.
  void append_local_alleles(std::string& out, size_t part, std::string_view list) const {
    const AlleleMove& move = moves_[part];
    for (const std::string_view value : split(list, ',')) {
      const std::optional<uint32_t> allele = to_number<uint32_t>(value);
      out += allele && *allele < move.old_alleles() ? std::to_string(move[*allele])
                                                    : std::string(value);
      out += ',';
    }
    out.pop_back();
  }

  void append_moved(std::string& out, size_t part, size_t sample, std::string_view key, ByAllele by,
                    std::string_view list) {
    const Genotypes& calls = parts_[part]->record.genotypes;
    uint32_t ploidy = calls.ploidy;
    while (ploidy > 0 && calls.absent.contains(sample * calls.ploidy + ploidy - 1)) --ploidy;
    moved_.clear();
    if (!moves_[part].place(by.number, list, ploidy > 0 ? ploidy : kUsualPloidy, moved_)) {
      if (!by.is_declared) return void(out += list);
      rules_.settle_misfit("FORMAT/" + std::string(key), *parts_[part], joined_, by, list);
      moves_[part].place_whole(by.number, list, moved_);
    }
    if (moved_.empty()) moved_.emplace_back(".");
    for (const std::string_view value : moved_) out.append(value).push_back(',');
    out.pop_back();
    within_limit(out.size(), Limits().section_bytes, "bytes in a record");
  }

  /// One cohort's sample columns, each behind a tab, with their fields in the order of `keys`.
  void append_samples(std::string& out, size_t part, const Pieces& keys) {
    const RecordText& text = parts_[part]->record.text;
    const size_t samples = rules_.sample_counts[parts_[part]->cohort];
    const Pieces own_keys = split(text.format, ':');
    const bool moves = !moves_[part].changes_nothing();
    for (const std::string_view key : own_keys) {
      if (parts_[part]->record.ref.size() == joined_.ref.size()) break;
      if (rules_.header.key(KeyKind::kFormat, key).value_or(Declaration()).number != "M") continue;
      rules_.warn(
          "FORMAT/" + std::string(key), joined_,
          "has no values for the bases by which REF grows; '-m none' keeps such records apart");
    }
    if (own_keys == keys && !moves) {
      out.append(text.samples.empty() ? samples : 1, '\t').append(text.samples);
      return;
    }
    std::vector<std::pair<size_t, std::optional<ByAllele>>> sources;
    std::unordered_map<std::string_view, size_t> places;
    for (size_t i = 0; i < own_keys.size(); ++i) places.try_emplace(own_keys[i], i);
    for (const std::string_view key : keys) {
      sources.emplace_back(places.contains(key) ? places[key] : SIZE_MAX,
                           moves ? by_allele(rules_.header, KeyKind::kFormat, key) : std::nullopt);
    }
    const Pieces cells = text.samples.empty() ? Pieces(samples) : split(text.samples, '\t');
    for (size_t sample = 0; sample < cells.size(); ++sample) {
      const Pieces fields = split(cells[sample], ':');
      for (size_t i = 0; i < keys.size(); ++i) {
        const auto& [own, by] = sources[i];
        const bool is_there = own < std::min(fields.size(), own_keys.size());
        out += i == 0 ? '\t' : ':';
        if (keys[i] == "GT") {
          // A call that is spelled oddly is in the rows too, which have the new numbers.
          if (is_there && !moves) out += fields[own];
        } else if (!is_there) {
          out += '.';
        } else if (by) {
          append_moved(out, part, sample, keys[i], *by, fields[own]);
        } else if (moves && (keys[i] == "LAA" || (keys[i] == "LA" && places.contains("LGT")))) {
          append_local_alleles(out, part, fields[own]);
        } else {
          out += fields[own];
        }
      }
    }
  }

  void join_sample_text() {
    RecordText& text = joined_.text;
    Union format(':');
    if (joined_.genotypes.ploidy > 0) format.add("GT");
    for (const CohortRecord* part : parts_) {
      // VCF 4.5, section 1.6.2: it precedes all keys but GT.
      if (format_place(part->record.text.format, "LAA") != SIZE_MAX) format.add("LAA");
    }
    bool has_text = false;
    for (const CohortRecord* part : parts_) {
      if (rules_.sample_counts[part->cohort] > 0) format.add(part->record.text.format);
      has_text |= !part->record.text.samples.empty();
    }
    text.format = format.text();
    if (text.format == "GT" && !has_text) return;

    const Pieces keys = split(text.format, ':');
    std::string unknown;
    for (const std::string_view key : keys) {
      unknown.append(unknown.empty() ? "\t" : ":").append(key == "GT" ? "" : ".");
    }
    for (size_t cohort = 0, part = 0; cohort < rules_.sample_counts.size(); ++cohort) {
      const size_t samples = rules_.sample_counts[cohort];
      if (part == parts_.size() || parts_[part]->cohort != cohort) {
        for (size_t sample = 0; sample < samples; ++sample) text.samples += unknown;
        continue;
      }
      if (samples > 0) append_samples(text.samples, part, keys);
      ++part;
    }
    text.samples.erase(0, 1);
    if (text.samples.find_first_not_of('\t') == std::string::npos) text.samples.clear();
  }

  std::span<const CohortRecord* const> parts_;
  const JoinRules& rules_;
  Record joined_;
  /// By part.
  std::vector<AlleleMove> moves_;
  Pieces moved_;
};

}  // namespace

void JoinRules::warn(const std::string& subject, const Record& first,
                     const std::string& what) const {
  if (!on_warning || !warned_of.insert(subject).second) return;
  on_warning(subject + ", first at " + first.contig + ":" + std::to_string(first.position) + ", " +
             what);
}

void JoinRules::settle_misfit(const std::string& key, const CohortRecord& part,
                              const Record& joined, ByAllele by, std::string_view list) const {
  const std::string misfit = std::to_string(std::ranges::count(list, ',') + 1) +
                             " values, which does not fit Number=" + by.number;
  if (by.is_text) {
    return warn(
        key, joined,
        "has " + misfit + "; each of its record's alleles gets all the text, with %2C for a comma");
  }
  invalid("cannot merge: " + std::string(part.file) + " has " + name_beside(part.record, joined) +
          ", which becomes " + name_beside(joined, part.record) + ", but its " + key + " has " +
          misfit);
}

Record join_record(std::span<const CohortRecord* const> parts, const JoinRules& rules) {
  return Joiner(parts, rules).join();
}

}  // namespace h1fmt
