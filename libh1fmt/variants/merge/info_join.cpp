#include "variants/merge/info_join.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "variants/info.hpp"

namespace h1fmt {
namespace {

using Values = std::vector<std::string_view>;

/// Adds lists up place by place. A place that none of them knows stays `.`.
class Sum {
 public:
  /// False if a value is no number.
  bool add(const Values& values) {
    sums_.resize(std::max(sums_.size(), values.size()));
    for (size_t i = 0; i < values.size(); ++i) {
      if (is_unknown(values[i])) continue;
      const auto value = to_number<double>(values[i].substr(values[i].starts_with('+')));
      if (!value) return false;
      sums_[i] = sums_[i].value_or(0) + *value;
    }
    return true;
  }

  std::string text() const {
    std::vector<std::string> texts;
    for (const std::optional<double> sum : sums_) texts.push_back(sum ? decimal(*sum) : ".");
    return texts.empty() ? "." : join(texts, ',');
  }

 private:
  std::vector<std::optional<double>> sums_;
};

class InfoJoiner {
 public:
  InfoJoiner(std::span<const CohortRecord* const> parts, std::span<AlleleMove> moves,
             const Record& joined, const JoinRules& rules)
      : parts_(parts), moves_(moves), joined_(joined), rules_(rules) {}

  std::string run() {
    std::vector<Key> keys;
    std::unordered_map<std::string_view, size_t> places;
    for (size_t part = 0; part < parts_.size(); ++part) {
      for (const std::string_view entry : split(parts_[part]->record.text.info, ';')) {
        if (entry.empty() || entry == ".") continue;
        const std::string_view name = entry.substr(0, entry.find('='));
        const size_t place = places.try_emplace(name, keys.size()).first->second;
        if (place == keys.size()) keys.push_back({name, Values(parts_.size())});
        std::string_view& list = keys[place].lists[part];
        if (name != entry && list.data() == nullptr) list = entry.substr(name.size() + 1);
      }
    }
    std::string info;
    for (const Key& key : keys) {
      info.append(info.empty() ? "" : ";").append(key.name);
      const auto has_value = [](std::string_view list) { return list.data() != nullptr; };
      if (std::ranges::any_of(key.lists, has_value)) info.append("=").append(value_of(key));
    }
    return info.empty() ? "." : info;
  }

 private:
  struct Key {
    std::string_view name;
    /// By part; null where it has none.
    Values lists;
  };

  std::string value_of(const Key& key) {
    const bool is_count = key.name == "AC" || key.name == "AN";
    if (is_count && joined_.genotypes.ploidy > 0) return ".";  // The calls will tell.
    auto first = std::ranges::find_if_not(key.lists, is_unknown);
    if (first == key.lists.end()) first = std::ranges::max_element(key.lists);
    const bool is_depth = key.name == "DP" || key.name == "DP4";
    const bool has_gap = ("," + std::string(*first) + ",").find(",.,") != std::string::npos;
    if (!is_count && !is_depth && !has_gap && alleles_stay_) return std::string(*first);

    const std::optional<ByAllele> by = by_allele(rules_.header, KeyKind::kInfo, key.name);
    if (parts_.size() > 1 && (is_count || (is_depth && !by))) return summed(key, by);
    std::string moved = moved_groups(key);
    if (moved.empty() && by) moved = moved_values(key, *by);
    return moved.empty() ? std::string(*first) : moved;
  }

  std::string summed(const Key& key, std::optional<ByAllele> by) {
    Sum sum;
    for (size_t part = 0; part < parts_.size(); ++part) {
      Values values;
      if (!by) values = split(key.lists[part], ',');
      if ((by && !moves_[part].place(by->number, key.lists[part], kUsualPloidy, values)) ||
          !sum.add(values)) {
        rules_.warn("INFO/" + std::string(key.name), joined_,
                    "has values that cannot be added up, and becomes missing");
        return ".";
      }
    }
    return sum.text();
  }

  /// For a key of Number=A, R or G. Empty if its first value is to stay as it is.
  std::string moved_values(const Key& key, ByAllele by) {
    Values moved;
    for (size_t part = 0; part < parts_.size(); ++part) {
      const std::string_view list = key.lists[part];
      if (moves_[part].place(by.number, list, kUsualPloidy, moved)) continue;
      if (by.is_declared && !alleles_stay_ && (by.is_text || !moves_[part].changes_nothing())) {
        rules_.settle_misfit("INFO/" + std::string(key.name), *parts_[part], joined_, by, list);
        moves_[part].place_whole(by.number, list, moved);
      } else if (moved.empty()) {
        break;
      }
    }
    return join(moved, ',');
  }

  /// For a key with several values for each ALT allele, and for RN, which tells how many. Empty if
  /// it is none of those, or does not follow their rule.
  std::string moved_groups(const Key& key) const {
    const std::optional<Declaration> declared = rules_.header.key(KeyKind::kInfo, key.name);
    if (declared && declared->has_fixed_count()) return {};
    std::vector<std::string> groups(joined_.types.size());
    for (size_t part = 0; part < parts_.size(); ++part) {
      const Record& record = parts_[part]->record;
      const std::vector<std::string> own = values_by_alt(record, key.name, key.lists[part]);
      if (own.size() != record.types.size()) return {};
      for (size_t alt = 0; alt < own.size(); ++alt) {
        std::string& group = groups[moves_[part][alt + 1] - 1];
        if (is_unknown(group)) group = own[alt];
      }
    }
    std::erase(groups, "");
    return join(groups, ',');
  }

  std::span<const CohortRecord* const> parts_;
  std::span<AlleleMove> moves_;
  const Record& joined_;
  const JoinRules& rules_;
  bool alleles_stay_ = std::ranges::all_of(moves_, &AlleleMove::changes_nothing);
};

}  // namespace

std::string join_info(std::span<const CohortRecord* const> parts, std::span<AlleleMove> moves,
                      const Record& joined, const JoinRules& rules) {
  std::string info = InfoJoiner(parts, moves, joined, rules).run();
  const auto is_shorter = [&](const CohortRecord* part) { return part->record.span < joined.span; };
  if (std::ranges::any_of(parts, is_shorter) && !info_value(info, "END").empty()) {
    set_info(info, "END", std::to_string(joined.position + joined.span - 1));
  }
  if (joined.genotypes.ploidy > 0) set_counts(info, count_alleles(joined.genotypes), false);
  return info;
}

}  // namespace h1fmt
