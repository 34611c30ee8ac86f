#include "graph/dual/references.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "streams/fasta.hpp"

namespace h1fmt::io {
namespace {

/// The CONTIG of `SAMPLE#HAPLOTYPE#CONTIG` or `SAMPLE#CONTIG`; any other name whole.
std::string_view contig_part(std::string_view name) { return name.substr(name.rfind('#') + 1); }

/// Whether two names with one CONTIG can mean one sequence: what both say of it must agree.
bool agree(std::string_view a, std::string_view b) {
  const auto first = split(a, '#'), second = split(b, '#');
  const auto shared = static_cast<ptrdiff_t>(std::min(first.size(), second.size())) - 1;
  return std::equal(first.begin(), first.begin() + shared, second.begin());
}

std::string listed(const std::vector<std::string>& names, size_t most = 30) {
  std::string list;
  for (size_t i = 0; i < std::min(names.size(), most); ++i) {
    list.append(i > 0 ? ", " : "").append(quoted(names[i]));
  }
  if (names.size() > most) list += fmt::format(" and {} more", names.size() - most);
  return names.empty() ? "none" : list;
}

/// Pairs the contigs with a FASTA's sequences, as those come.
class NameMatcher {
 public:
  explicit NameMatcher(const std::set<std::string>& contigs) : contigs_(contigs) {
    for (const std::string& contig : contigs) by_part_[contig_part(contig)].push_back(contig);
  }

  /// The contig that is to have this sequence unless a later one proves it wrong; null for none.
  const std::string* add(const std::string& name) {
    names_.push_back(name);
    if (const auto own = contigs_.find(name); own != contigs_.end()) {
      exact_.insert(name);
      return &*own;
    }
    const auto alike = by_part_.find(contig_part(name));
    if (alike == by_part_.end()) return nullptr;
    const std::string* taker = nullptr;
    for (const std::string& contig : alike->second) {
      if (exact_.contains(contig) || !agree(contig, name)) continue;
      candidates_[contig].push_back(name);
      if (candidates_[contig].size() == 1) taker = &contig;
    }
    return taker;
  }

  /// Returns the names that serve no contig.
  std::vector<std::string> finish(const std::string& file) {
    std::map<std::string, std::string> served;
    for (const std::string& contig : contigs_) {
      if (exact_.contains(contig)) continue;
      const std::vector<std::string>& names = candidates_[contig];
      if (names.empty()) {
        invalid(
            fmt::format("{} has no sequence {}; it has {}", file, quoted(contig), listed(names_)));
      }
      if (names.size() > 1) {
        invalid(
            fmt::format("{} has no sequence {}, and several that could be it: {}; keep one of them",
                        file, quoted(contig), listed(names)));
      }
      refuse_sharing(file, contig, names[0]);
      served[names[0]] = contig;
    }
    if (!served.empty()) {
      const auto& [name, contig] = *served.begin();
      note(fmt::format(
          "{}: {} is taken for the contig {}{}", file, quoted(name), quoted(contig),
          served.size() > 1 ? fmt::format(", and likewise {} more", served.size() - 1) : ""));
    }
    std::erase_if(names_,
                  [&](auto& name) { return exact_.contains(name) || served.contains(name); });
    return std::move(names_);
  }

 private:
  void refuse_sharing(const std::string& file, const std::string& contig, const std::string& name) {
    for (const std::string& other : by_part_[contig_part(contig)]) {
      if (other == contig || !agree(other, name)) continue;
      invalid(fmt::format("{} has no sequence {}, and its {} could as well be {}", file,
                          quoted(contig), quoted(name), quoted(other)));
    }
  }

  const std::set<std::string>& contigs_;
  std::map<std::string_view, std::vector<std::string>> by_part_;
  std::map<std::string, std::vector<std::string>> candidates_;
  std::set<std::string> exact_;
  std::vector<std::string> names_;
};

}  // namespace

void References::Entry::write(std::string_view bases) {
  length += bases.size();
  if (spool != nullptr) return spool->write(bases);
  held.bases.append(bases);
}

References::Entry& References::open(const std::string& contig) {
  Entry& entry = entries_[contig] = Entry();
  entry.spool = spools_ ? &spool_ : nullptr;
  entry.offset = spool_.size();
  return entry;
}

void References::add(const std::string& contig, Reference reference) {
  Entry& entry = open(contig);
  entry.held.start = reference.start;
  if (spools_) return entry.write(reference.bases);
  entry.length = reference.bases.size();
  entry.held = std::move(reference);
}

void References::add_fasta(const std::string& path, const std::set<std::string>& contigs,
                           bool tells_of_others) {
  Input input(path);
  NameMatcher matcher(contigs);
  read_fasta(input, [&](const std::string& name) -> Sink* {
    const std::string* contig = matcher.add(name);
    return contig != nullptr ? &open(*contig) : nullptr;
  });
  const std::vector<std::string> others = matcher.finish(input.name());
  if (!tells_of_others || others.empty()) return;
  note(fmt::format("{}: contigs left out because they have no records: {}", input.name(),
                   listed(others, 5)));
}

std::vector<std::string> References::contigs() const {
  std::vector<std::string> names;
  names.reserve(entries_.size());
  for (const auto& entry : entries_) names.push_back(entry.first);
  return names;
}

uint64_t References::length(const std::string& contig) const {
  const auto entry = entries_.find(contig);
  return entry == entries_.end() ? 0 : entry->second.length;
}

std::optional<Reference> References::take(const std::string& contig) {
  const auto found = entries_.find(contig);
  if (found == entries_.end()) return std::nullopt;
  Entry& entry = found->second;
  if (spools_) entry.held.bases = spool_.read(entry.offset, entry.length);
  return std::move(entry.held);
}

}  // namespace h1fmt::io
