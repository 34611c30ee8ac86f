#include <algorithm>
#include <charconv>
#include <unordered_map>
#include <unordered_set>

#include "h1fmt/query.hpp"
#include "matrix/names.hpp"

namespace h1fmt {
namespace {

using HitsByName = std::vector<std::vector<AlleleHit>>;

struct SiteName {
  std::string_view contig;
  uint64_t position = 0;
  std::string_view ref, alt;
};

/// Takes a number from the front of `text`.
bool take_position(std::string_view& text, uint64_t& position) {
  const auto [after, error] = std::from_chars(text.data(), text.data() + text.size(), position);
  text.remove_prefix(after - text.data());
  return error == std::errc() && position < kPositionLimit;
}

/// Every way to read CHROM:POS:REF:ALT, since a contig's name and an ALT may hold colons.
std::vector<SiteName> readings(std::string_view name) {
  std::vector<SiteName> found;
  for (size_t colon = name.find(':'); colon != name.npos; colon = name.find(':', colon + 1)) {
    SiteName site{name.substr(0, colon)};
    std::string_view rest = name.substr(colon + 1);
    if (!take_position(rest, site.position) || !rest.starts_with(':')) continue;
    const size_t second = rest.find(':', 1);
    if (second == rest.npos) continue;
    site.ref = rest.substr(1, second - 1);
    site.alt = rest.substr(second + 1);
    found.push_back(site);
  }
  return found;
}

/// Every way to read the spellings of other tools: gnomAD's 1-5-T-A, GTEx's chr1_5_T_A_b38, EPACTS'
/// 1:5_T/A, HGVS' chr1:g.5T>A, and any mixture of their marks.
std::vector<SiteName> loose_readings(std::string_view name) {
  constexpr std::string_view kMarks = ":-_/>| \t";
  for (const std::string_view build : {"_b37", "_b38"}) {
    if (name.ends_with(build)) name.remove_suffix(build.size());
  }
  std::vector<SiteName> found;
  for (size_t mark = name.find_first_of(kMarks); mark != name.npos;
       mark = name.find_first_of(kMarks, mark + 1)) {
    SiteName site{name.substr(0, mark)};
    std::string_view rest = name.substr(mark + 1);
    if (rest.starts_with("g.") || rest.starts_with("m.")) rest.remove_prefix(2);
    if (!take_position(rest, site.position)) continue;
    if (rest.find_first_of(kMarks) == 0) rest.remove_prefix(1);
    const size_t last = rest.find_first_of(kMarks);
    if (last == 0 || last == rest.npos || last + 1 == rest.size()) continue;
    site.ref = rest.substr(0, last);
    site.alt = rest.substr(last + 1);
    if (site.ref.find_first_of("0123456789") == site.ref.npos) found.push_back(site);
  }
  return found;
}

/// A record may have several IDs, with semicolons between them.
template <class Visit>
void for_each_id(Block& block, Visit visit) {
  for (size_t record = 0; record < block.size(); ++record) {
    const std::string_view ids = block.id(record);
    if (ids == "." || block.alleles(record) == 0) continue;
    visit(ids, record);
    if (ids.find(';') == ids.npos) continue;
    for (const std::string_view id : split(ids, ';')) visit(id, record);
  }
}

/// Looks for many sites at once, in each block that it is shown.
class SiteSearch {
 public:
  SiteSearch(std::span<const std::string> names, std::vector<SiteName> (*read)(std::string_view))
      : hits(names.size()) {
    std::vector<Region> places;
    for (size_t name = 0; name < names.size(); ++name) {
      for (const auto& [contig, position, ref, alt] : read(names[name])) {
        places.push_back({std::string(contig), position, position});
        positions_.insert(position);
        names_.emplace(key(contig, position, ref, alt), name);
      }
    }
    places_ = RegionSet(std::move(places));
  }

  void search(AlleleFinder& finder, size_t number) {
    if (!places_.overlaps(finder.reader().index()[number])) return;
    Block& block = finder.block(number);
    for (size_t record = 0; record < block.size(); ++record) {
      if (!positions_.contains(block.position(record))) continue;
      const auto note = [&](std::string_view alt, uint32_t first, uint32_t end) {
        auto [name, last] = names_.equal_range(
            key(block.contig(record), block.position(record), block.ref(record), alt));
        for (; name != last; ++name) {
          for (uint32_t allele = first; allele < end; ++allele) {
            hits[name->second].push_back({number, record, allele});
          }
        }
      };
      const std::vector<std::string_view> alts = alt_alleles(block.alt(record));
      for (uint32_t allele = 0; allele < alts.size(); ++allele)
        note(alts[allele], allele, allele + 1);
      if (alts.size() > 1) note(block.alt(record), 0, alts.size());
    }
  }

  /// By name.
  HitsByName hits;

 private:
  static std::string key(std::string_view contig, uint64_t position, std::string_view ref,
                         std::string_view alt) {
    return std::string(contig) + "\n" + std::to_string(position) + "\n" + upper_case(ref) + "\n" +
           upper_case(alt);
  }

  RegionSet places_;
  std::unordered_set<uint64_t> positions_;
  std::unordered_multimap<std::string, size_t> names_;
};

}  // namespace

Block& AlleleFinder::block(size_t number) {
  constexpr size_t kMostOpen = 8;
  const auto found = std::ranges::find(open_, number, &decltype(open_)::value_type::first);
  if (found != open_.end()) {
    open_.splice(open_.begin(), open_, found);
  } else {
    open_.emplace_front(number, reader_.block(number));
    if (open_.size() > kMostOpen) open_.pop_back();
  }
  return open_.front().second;
}

const Genotypes& AlleleFinder::genotypes(const AlleleHit& hit) {
  Block& open = block(hit.block);
  if (hit.allele >= open.alleles(hit.record)) misuse("the record has no such allele");
  // Asking a block for the same record again would decode its rows from the start.
  if (const std::pair record(hit.block, hit.record); last_record_ != record) {
    last_calls_ = open.genotypes(hit.record);
    last_record_ = record;
  }
  return last_calls_;
}

HitsByName AlleleFinder::find(std::span<const std::string> names) {
  const size_t blocks = reader_.index().size();
  const auto is_site = [](const std::string& name) { return !readings(name).empty(); };
  SiteSearch sites(names, readings);
  // If all names look like sites, the blocks at those places will most likely do.
  const bool tries_sites_first = std::ranges::all_of(names, is_site);
  for (size_t number = 0; tries_sites_first && number < blocks; ++number)
    sites.search(*this, number);

  std::unordered_multimap<std::string_view, size_t> ids;
  for (size_t name = 0; name < names.size(); ++name) {
    if (sites.hits[name].empty()) ids.emplace(names[name], name);
  }
  if (ids.empty()) return std::move(sites.hits);
  HitsByName by_id(names.size());
  SiteSearch loose(names, loose_readings);
  for (size_t number = 0; number < blocks; ++number) {
    if (!tries_sites_first) sites.search(*this, number);
    loose.search(*this, number);
    Block& open = block(number);
    for_each_id(open, [&](std::string_view id, size_t record) {
      for (auto [name, end] = ids.equal_range(id); name != end; ++name) {
        for (uint32_t allele = 0; allele < open.alleles(record); ++allele) {
          by_id[name->second].push_back({number, record, allele});
        }
      }
    });
  }
  for (size_t name = 0; name < names.size(); ++name) {
    if (sites.hits[name].empty()) {
      sites.hits[name] = std::move((by_id[name].empty() ? loose.hits : by_id)[name]);
    }
  }
  return std::move(sites.hits);
}

std::string AlleleFinder::suggest(std::string_view name) {
  std::vector<SiteName> sites = readings(name);
  if (sites.empty()) {
    sites = loose_readings(name);
    // An ID such as del_12_a_left may read as a site too.
    std::erase_if(sites, [](const SiteName& site) {
      return site.ref.find_first_not_of("ACGTN") != site.ref.npos;
    });
  }
  if (sites.empty()) {
    NearestName nearest(name);
    for (size_t number = 0; number < reader_.index().size(); ++number) {
      for_each_id(block(number), [&](std::string_view id, size_t) { nearest.consider(id); });
    }
    return nearest.best();
  }
  const SiteName& site = sites[0];
  NearestName contig(site.contig);
  for (const BlockSummary& summary : reader_.index()) {
    for (const ContigRange& range : summary.ranges) contig.consider(range.contig);
  }
  constexpr uint64_t kReach = 100000;
  const RegionSet around(
      {{contig.best(), site.position - std::min(site.position, kReach), site.position + kReach}});
  std::pair<uint64_t, bool> least = {UINT64_MAX, true};
  std::string best;
  for_each_record(reader_, around, [&](Block& block, size_t record) {
    const uint64_t position = block.position(record);
    for (const std::string_view alt : alt_alleles(block.alt(record))) {
      const std::pair distance(
          std::max(position, site.position) - std::min(position, site.position),
          !equal_ignoring_case(alt, site.alt));
      if (distance >= least) continue;
      least = distance;
      best = contig.best() + ":" + std::to_string(position) + ":";
      best.append(block.ref(record)).append(":").append(alt);
    }
  });
  return best;
}

}  // namespace h1fmt
