#include <algorithm>
#include <charconv>
#include <set>

#include "h1fmt/query.hpp"
#include "matrix/names.hpp"

namespace h1fmt {
namespace {

struct SiteName {
  std::string_view contig;
  uint64_t position = 0;
  std::string_view ref, alt;
};

/// Every way to read CHROM:POS:REF:ALT, since a contig's name and an ALT may hold colons.
std::vector<SiteName> readings(std::string_view name) {
  std::vector<SiteName> found;
  for (size_t colon = name.find(':'); colon != name.npos; colon = name.find(':', colon + 1)) {
    SiteName site{name.substr(0, colon)};
    const char* const end = name.data() + name.size();
    const auto [after, error] = std::from_chars(name.data() + colon + 1, end, site.position);
    const std::string_view rest(after, end);
    const size_t second = rest.find(':', 1);
    if (error != std::errc() || !rest.starts_with(':') || second == rest.npos) continue;
    site.ref = rest.substr(1, second - 1);
    site.alt = rest.substr(second + 1);
    found.push_back(site);
  }
  return found;
}

void find_site(AlleleFinder& finder, const SiteName& site, std::vector<AlleleHit>& hits) {
  const RegionSet place({{std::string(site.contig), site.position, site.position}});
  const std::vector<BlockSummary>& index = finder.reader().index();
  for (size_t number = 0; number < index.size(); ++number) {
    if (!place.overlaps(index[number])) continue;
    Block& block = finder.block(number);
    for (size_t record = 0; record < block.size(); ++record) {
      if (block.position(record) != site.position || block.contig(record) != site.contig ||
          !equal_ignoring_case(block.ref(record), site.ref)) {
        continue;
      }
      const auto alts = alt_alleles(block.alt(record));
      for (uint32_t allele = 0; allele < alts.size(); ++allele) {
        if (equal_ignoring_case(alts[allele], site.alt) || block.alt(record) == site.alt) {
          hits.push_back({number, record, allele});
        }
      }
    }
  }
}

/// A record may have several IDs, with semicolons between them.
template <class Visit>
void for_each_id(AlleleFinder& finder, Visit visit) {
  for (size_t number = 0; number < finder.reader().index().size(); ++number) {
    Block& block = finder.block(number);
    for (size_t record = 0; record < block.size(); ++record) {
      const std::string_view ids = block.id(record);
      if (ids == "." || block.alleles(record) == 0) continue;
      visit(ids, block, AlleleHit{number, record});
      if (ids.find(';') == ids.npos) continue;
      for (const std::string_view id : split(ids, ';')) visit(id, block, AlleleHit{number, record});
    }
  }
}

}  // namespace

Block& AlleleFinder::block(size_t number) {
  constexpr size_t kMostOpen = 8;
  if (const auto found = open_.find(number); found != open_.end()) return found->second;
  if (open_.size() == kMostOpen) open_.erase(open_.begin());
  return open_.emplace(number, reader_.block(number)).first->second;
}

std::vector<std::vector<AlleleHit>> AlleleFinder::find(std::span<const std::string> names) {
  std::vector<std::vector<AlleleHit>> hits(names.size());
  std::multimap<std::string_view, size_t> ids;
  for (size_t i = 0; i < names.size(); ++i) {
    for (const SiteName& site : readings(names[i])) find_site(*this, site, hits[i]);
    if (hits[i].empty()) ids.emplace(names[i], i);
  }
  if (ids.empty()) return hits;
  for_each_id(*this, [&](std::string_view id, Block& block, AlleleHit hit) {
    for (auto [name, end] = ids.equal_range(id); name != end; ++name) {
      for (hit.allele = 0; hit.allele < block.alleles(hit.record); ++hit.allele) {
        hits[name->second].push_back(hit);
      }
    }
  });
  return hits;
}

std::string AlleleFinder::suggest(std::string_view name) {
  const std::vector<SiteName> sites = readings(name);
  if (sites.empty()) {
    NearestName nearest(name);
    for_each_id(*this, [&](std::string_view id, Block&, AlleleHit) { nearest.consider(id); });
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
