#include "pangenome/bubbles/copy_matching.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace h1fmt {
namespace {

/// How many of the reference's copies a pass is tried with, which keeps the work near linear.
constexpr size_t kMostCopies = 32;
/// A chain should have as many calls as it can, then the fewest changes, then the least shift.
constexpr int64_t kCallWorth = int64_t{1} << 36, kSameWorth = int64_t{1} << 16;

/// A pass directly inside another, as the reference's direction sees it.
struct Child {
  uint32_t site;
  bool backwards;
  uint32_t rank;  ///< Among its siblings.
  uint32_t pass;

  auto kind() const { return std::pair(site, backwards); }
};

std::vector<Child> children_of(std::span<const Pass> passes, uint32_t parent, bool turned) {
  std::vector<Child> children;
  for (uint32_t i = parent + 1; i < passes[parent].end; i = passes[i].end) {
    children.push_back({passes[i].site, passes[i].backwards != turned, 0, i});
  }
  if (turned) std::ranges::reverse(children);
  for (uint32_t rank = 0; rank < children.size(); ++rank) children[rank].rank = rank;
  return children;
}

std::vector<Child> by_kind(std::vector<Child> children) {
  std::ranges::stable_sort(children, {}, &Child::kind);
  return children;
}

std::span<const Child> of_kind(const std::vector<Child>& sorted, std::pair<uint32_t, bool> kind) {
  return {std::ranges::lower_bound(sorted, kind, {}, &Child::kind),
          std::ranges::upper_bound(sorted, kind, {}, &Child::kind)};
}

/// The heaviest series of pairs that ascend on both sides, by a Fenwick tree over one side.
class Chain {
 public:
  struct Link {
    int64_t worth;
    uint32_t theirs, own;
    size_t before;
  };

  explicit Chain(size_t ranks) : best_(ranks + 1) {}

  /// Pairs come by ascending `own`, and for each by descending `theirs`.
  void offer(uint32_t theirs, uint32_t own, int64_t worth) {
    const size_t before = best_below(theirs);
    worth += links_[before].worth;
    bool is_kept = false;
    for (size_t i = theirs + 1; i < best_.size() && links_[best_[i]].worth < worth; i += i & -i) {
      best_[i] = links_.size();
      is_kept = true;
    }
    if (is_kept) links_.push_back({worth, theirs, own, before});
  }

  template <class Visit>
  void for_each_link(Visit visit) const {
    for (size_t i = best_below(best_.size() - 1); i != 0; i = links_[i].before) visit(links_[i]);
  }

 private:
  size_t best_below(size_t rank) const {
    size_t best = 0;
    for (size_t i = rank; i > 0; i -= i & -i) {
      if (links_[best_[i]].worth > links_[best].worth) best = best_[i];
    }
    return best;
  }

  std::vector<Link> links_ = {{}};  ///< The first is the empty chain.
  std::vector<size_t> best_;
};

class Matcher {
 public:
  Matcher(const PassingWalk& reference, const PassingWalk& walk)
      : reference_(reference),
        walk_(walk),
        partners_(reference.passes.size(), kNoPass),
        is_used_(walk.passes.size()) {}

  std::vector<uint32_t> run() && {
    partners_[0] = 0;
    for (uint32_t pass = 0; pass < partners_.size(); ++pass) {
      if (partners_[pass] != kNoPass && reference_.passes[pass].end > pass + 1) match_inside(pass);
    }
    return std::move(partners_);
  }

 private:
  void pair(const Child& theirs, const Child& own) {
    partners_[theirs.pass] = own.pass;
    is_used_[own.pass] = true;
  }

  void match_inside(uint32_t parent) {
    const uint32_t partner = partners_[parent];
    const bool turned = reference_.passes[parent].backwards != walk_.passes[partner].backwards;
    const auto theirs = children_of(reference_.passes, parent, false);
    const auto own = children_of(walk_.passes, partner, turned);
    if (std::ranges::equal(theirs, own, {}, &Child::kind, &Child::kind)) {
      for (const Child& child : theirs) pair(child, own[child.rank]);
      return;
    }
    const auto their_kinds = by_kind(theirs), own_kinds = by_kind(own);
    Chain chain(theirs.size());
    for (const Child& child : own) offer_copies(child, their_kinds, own_kinds, chain);
    chain.for_each_link([&](const Chain::Link& link) { pair(theirs[link.theirs], own[link.own]); });
    pair_the_rest(their_kinds, own_kinds, false);
    pair_the_rest(their_kinds, own_kinds, true);
  }

  void offer_copies(const Child& child, const std::vector<Child>& their_kinds,
                    const std::vector<Child>& own_kinds, Chain& chain) const {
    const auto copies = of_kind(their_kinds, child.kind());
    const auto own = of_kind(own_kinds, child.kind());
    const int64_t nth = std::ranges::lower_bound(own, child.rank, {}, &Child::rank) - own.begin();
    const size_t count = std::min(copies.size(), kMostCopies);
    const size_t middle = nth * copies.size() / own.size();
    const size_t first = std::min(middle - std::min(middle, count / 2), copies.size() - count);
    const Pass& pass = walk_.passes[child.pass];
    for (auto i = static_cast<int64_t>(first + count); i-- > static_cast<int64_t>(first);) {
      const Pass& like = reference_.passes[copies[i].pass];
      int64_t worth = kSameWorth - std::min(std::abs(i - nth), kSameWorth - 1);
      if (like.is_through == pass.is_through) worth += kCallWorth;
      if (is_same_pass(reference_, like, walk_, pass)) worth += kSameWorth;
      chain.offer(copies[i].rank, child.rank, worth);
    }
  }

  /// Passes that have moved, or with `inverted` those that run the other way, and so from the end.
  void pair_the_rest(const std::vector<Child>& their_kinds, const std::vector<Child>& own_kinds,
                     bool inverted) {
    for (auto next = their_kinds.begin(); next != their_kinds.end();) {
      const auto kind = next->kind();
      const auto own = of_kind(own_kinds, {kind.first, kind.second != inverted});
      const auto nth = [&](ptrdiff_t i) { return own[inverted ? std::ssize(own) - 1 - i : i]; };
      for (ptrdiff_t i = 0; next != their_kinds.end() && next->kind() == kind; ++next) {
        while (i < std::ssize(own) && is_used_[nth(i).pass]) ++i;
        if (i < std::ssize(own) && partners_[next->pass] == kNoPass) pair(*next, nth(i));
      }
    }
  }

  const PassingWalk &reference_, &walk_;
  std::vector<uint32_t> partners_;
  std::vector<bool> is_used_;
};

std::span<const Step> steps_of(const PassingWalk& walk, const Pass& pass) {
  return walk.steps.subspan(pass.first, pass.last - pass.first + 1);
}

}  // namespace

std::vector<uint32_t> match_passes(const PassingWalk& reference, const PassingWalk& walk) {
  return Matcher(reference, walk).run();
}

std::vector<Step> steps_like(const PassingWalk& walk, const Pass& pass, const Pass& like) {
  const auto own = steps_of(walk, pass);
  std::vector<Step> steps(own.begin(), own.end());
  if (pass.backwards != like.backwards) {
    std::transform(own.rbegin(), own.rend(), steps.begin(), flipped);
  }
  return steps;
}

bool is_same_pass(const PassingWalk& reference, const Pass& like, const PassingWalk& walk,
                  const Pass& pass) {
  const auto theirs = steps_of(reference, like), own = steps_of(walk, pass);
  if (pass.backwards == like.backwards) return std::ranges::equal(theirs, own);
  return std::equal(theirs.begin(), theirs.end(), own.rbegin(), own.rend(),
                    [](Step a, Step b) { return a == flipped(b); });
}

}  // namespace h1fmt
