// Finds alleles by name. A name that spells a site needs only the blocks that cover it; IDs need a
// pass over all of them, which serves every name at once.
#include <algorithm>
#include <charconv>
#include <unordered_map>

#include "h1fmt/alleles.hpp"
#include "h1fmt/query.hpp"
#include "variants/names.hpp"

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

/// The shortest spelling. For an event that has no REF, so its first base is added: the name must
/// fit the reference as that of any other allele must.
std::string lookup_key(uint64_t position, std::string_view ref, std::string_view alt) {
  const AltIdentity identity = identify_spelling(position, ref, alt);
  return identity.key + (is_bases(identity.kind) ? "" : upper_case(ref.substr(0, 1)));
}

/// Looks for many sites at once, in each block that it is shown.
class SiteSearch {
 public:
  SiteSearch(std::span<const std::string> names, std::vector<SiteName> (*read)(std::string_view))
      : hits(names.size()) {
    std::vector<Region> places;
    for (size_t name = 0; name < names.size(); ++name) {
      for (const auto& [contig, position, ref, alts] : read(names[name])) {
        for (const std::string_view alt : split(alts, ',')) {
          // Whatever else a record spells, it covers the first base of the shortest spelling.
          const uint64_t start = identify_spelling(position, ref, alt).position;
          places.push_back({std::string(contig), start, start});
          names_.emplace(std::string(contig) + "\n" + lookup_key(position, ref, alt), name);
        }
      }
    }
    places_ = RegionSet(std::move(places));
  }

  void search(AlleleFinder& finder, size_t number) {
    if (!places_.overlaps(finder.reader().index()[number])) return;
    Block& block = finder.block(number);
    for (size_t record = 0; record < block.size(); ++record) {
      if (!places_.overlaps(block, record)) continue;
      const std::vector<std::string_view> alts = alt_alleles(block.alt(record));
      for (uint32_t allele = 0; allele < alts.size(); ++allele) {
        const std::string key = lookup_key(block.position(record), block.ref(record), alts[allele]);
        auto [name, last] = names_.equal_range(block.contig(record) + "\n" + key);
        for (; name != last; ++name) hits[name->second].push_back({number, record, allele});
      }
    }
  }

  /// By name.
  HitsByName hits;

 private:
  RegionSet places_;
  std::unordered_multimap<std::string, size_t> names_;
};

/// Which ALT alleles of a record an ID stands for: the one that it spells, as GLnexus' 1_60_C_A
/// does, or else all.
class IdReader {
 public:
  IdReader(Block& block, size_t record) {
    for (const std::string_view alt : alt_alleles(block.alt(record))) {
      by_key_[lookup_key(block.position(record), block.ref(record), alt)].push_back(all_.size());
      all_.push_back(all_.size());
    }
  }

  const std::vector<uint32_t>& alleles_of(std::string_view id) const {
    for (const auto& [contig, position, ref, alt] : loose_readings(id)) {
      const auto found = by_key_.find(lookup_key(position, ref, alt));
      if (found != by_key_.end() && id.find(';') == id.npos) return found->second;
    }
    return all_;
  }

 private:
  std::vector<uint32_t> all_;
  std::unordered_map<std::string, std::vector<uint32_t>> by_key_;
};

std::string digits_of(std::string_view text) {
  std::string digits(text);
  std::erase_if(digits, [](char c) { return c < '0' || c > '9'; });
  return digits;
}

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
    std::unordered_map<size_t, IdReader> readers;
    for_each_id(open, [&](std::string_view id, size_t record) {
      for (auto [name, end] = ids.equal_range(id); name != end; ++name) {
        const IdReader& reader = readers.try_emplace(record, open, record).first->second;
        for (const uint32_t allele : reader.alleles_of(id)) {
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

std::vector<AlleleHit> AlleleFinder::first_of_same(std::span<const AlleleHit> hits) {
  std::unordered_map<std::string, AlleleHit> firsts;
  std::vector<AlleleHit> found;
  std::vector<AltIdentity> alts;
  std::string place;
  for (size_t i = 0; i < hits.size(); ++i) {
    const auto& [number, record, allele] = hits[i];
    if (i == 0 || hits[i - 1].block != number || hits[i - 1].record != record) {
      // Only an event needs INFO.
      const bool is_event = block(number).alt(record).find_first_of("<[].") != std::string::npos;
      const Record site = block(number).record(
          record, {.id = false, .genotypes = false, .site_text = is_event, .sample_text = false});
      alts = identify_alts(site);
      place = site.contig + "\n" + record_scope(site, alts);
    }
    const AltIdentity& alt = alts.at(allele);
    const std::string where = is_bases(alt.kind) ? place.substr(0, place.find('\n')) : place;
    found.push_back(firsts.try_emplace(where + "\n" + alt.key, hits[i]).first->second);
  }
  return found;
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
      // An ID with another number, however alike, is another variant.
      for_each_id(block(number), [&, digits = digits_of(name)](std::string_view id, size_t) {
        if (digits_of(id) == digits) nearest.consider(id);
      });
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
