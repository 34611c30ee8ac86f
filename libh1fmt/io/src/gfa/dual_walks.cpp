#include "gfa/dual_walks.hpp"

#include <algorithm>
#include <cstring>
#include <optional>
#include <utility>

#include "h1fmt/bubbles.hpp"

namespace h1fmt::gfa {
namespace {

std::string p_line_name(const PathInfo& walk) {
  PathInfo line{.name = walk.label()};
  // A contig's name may itself end in what looks like a range.
  if (PathName(line).contig != walk.name && walk.start == "0") line.name += ":0-" + walk.end;
  return line.name;
}

/// Makes the lines on one backbone. A P line's step is spelled with a comma before it, which the
/// line's first step then loses.
class LineMaker {
 public:
  LineMaker(const DualGraph& dual, uint32_t backbone, bool p_lines, const TakeRecipe& take)
      : dual_(dual), p_lines_(p_lines), take_(take) {
    for (const uint32_t node : dual.map().backbones[backbone].segments) {
      spell(text_, make_step(node));
      starts_.push_back(text_.size());
    }
  }

  void add(const PathInfo& info, const Walk& walk) {
    // GFA has no empty path. This one's haplotype lacks the whole backbone.
    if (info.steps == 0) return;
    within_limit(info.steps, io::current_context().limits.path_steps, "steps in a path");
    add_literal(p_lines_ ? "P\t" + p_line_name(info) + '\t'
                         : "W\t" + info.sample + '\t' + info.haplotype + '\t' + info.name + '\t' +
                               info.start + '\t' + info.end + '\t');
    drops_comma_ = p_lines_;
    uint32_t next = 0;
    for (const uint32_t allele : walk.alleles) {
      const Detour& detour = dual_.map().detours[allele];
      add_segments(next, detour.leaves());
      next = detour.rejoins();
      add_detour(detour);
    }
    add_segments(next, starts_.size() - 1);
    add_literal(p_lines_ ? "\t*\n" : "\n");
  }

  void flush() {
    end_splice(0, 0);
    take_(recipe_, text_, std::exchange(is_new_, false));
    recipe_.splices.clear();
    recipe_.literals.clear();
    spliced_ = 0;
  }

 private:
  static constexpr size_t kRecipeBytes = size_t{1} << 18, kLongestCopy = size_t{1} << 30;

  void spell(std::string& out, Step step) const {
    out += p_lines_ ? ',' : is_reverse(step) ? '<' : '>';
    out += dual_.graph().names[node_of(step)];
    if (p_lines_) out += is_reverse(step) ? '-' : '+';
  }

  void end_splice(uint64_t begin, uint64_t copied) {
    const size_t literal =
        recipe_.literals.size() - std::exchange(spliced_, recipe_.literals.size());
    recipe_.splices.push_back(
        {begin, static_cast<uint32_t>(literal), static_cast<uint32_t>(copied)});
  }

  void flush_if_full() {
    if (recipe_.literals.size() + sizeof(Recipe::Splice) * recipe_.splices.size() > kRecipeBytes)
      flush();
  }

  void add_literal(std::string_view text) {
    recipe_.literals += text;
    flush_if_full();
  }

  void add_segments(size_t first, size_t end) {
    if (first == end) return;
    for (uint64_t at = starts_[first] + std::exchange(drops_comma_, false); at < starts_[end];
         at += kLongestCopy) {
      end_splice(at, std::min<uint64_t>(starts_[end] - at, kLongestCopy));
    }
    flush_if_full();
  }

  void add_detour(const Detour& detour) {
    if (detour.move == Move::kRepeat) {
      for (uint32_t copy = 0; copy < detour.operand; ++copy)
        add_segments(detour.first, detour.rejoins());
      return;
    }
    steps_.clear();
    dual_.append_detour(detour, steps_);
    for (const Step step : steps_) {
      const size_t size = recipe_.literals.size();
      spell(recipe_.literals, step);
      if (std::exchange(drops_comma_, false)) recipe_.literals.erase(size, 1);
      flush_if_full();
    }
  }

  const DualGraph& dual_;
  bool p_lines_;
  const TakeRecipe& take_;
  std::string text_;
  std::vector<uint64_t> starts_ = {0};  ///< Of each segment in the text, and of its end.
  std::vector<Step> steps_;
  Recipe recipe_;
  size_t spliced_ = 0;  ///< The literals that splices have taken.
  bool drops_comma_ = false, is_new_ = true;
};

template <class Item>
std::string_view bytes_of(const Item* items, size_t count) {
  return {reinterpret_cast<const char*>(items), count * sizeof(Item)};
}

}  // namespace

void Recipe::write(std::string_view backbone, Sink& out) const {
  std::string_view rest = literals;
  for (const Splice& splice : splices) {
    out.write(rest.substr(0, splice.literal));
    rest.remove_prefix(splice.literal);
    out.write(backbone.substr(splice.begin, splice.copied));
  }
}

void make_path_lines(const DualGraph& dual, Lines lines, bool p_lines, const TakeRecipe& take) {
  std::optional<LineMaker> maker;
  uint32_t backbone = 0;
  const auto add = [&](const PathInfo& info, const Walk& walk) {
    if (maker && walk.backbone != backbone) maker->flush();
    if (!maker || walk.backbone != backbone)
      maker.emplace(dual, backbone = walk.backbone, p_lines, take);
    maker->add(info, walk);
  };
  if (lines == Lines::kWalks) {
    dual.for_each_walk([&](const Walk& walk) { add(dual.walk_info(walk), walk); });
  } else {
    for (uint32_t number = 0; number < dual.map().backbones.size(); ++number) {
      add(dual.backbone_info(number), {number});
    }
  }
  if (maker) maker->flush();
}

void WalkSpool::add(const Recipe& recipe, std::string_view backbone, bool is_new) {
  const Sizes sizes{is_new ? backbone.size() : 0, recipe.splices.size(), recipe.literals.size()};
  spool_.write(bytes_of(&sizes, 1));
  spool_.write(backbone.substr(0, sizes.backbone));
  spool_.write(bytes_of(recipe.splices.data(), recipe.splices.size()));
  spool_.write(recipe.literals);
}

void WalkSpool::copy_to(Sink& out) {
  uint64_t at = 0;
  const auto next = [&](uint64_t size) { return spool_.read((at += size) - size, size); };
  std::string backbone;
  Recipe recipe;
  while (at < spool_.size()) {
    Sizes sizes{};
    std::memcpy(&sizes, next(sizeof sizes).data(), sizeof sizes);
    if (sizes.backbone > 0) backbone = next(sizes.backbone);
    recipe.splices.resize(sizes.splices);
    const std::string splices = next(sizes.splices * sizeof(Recipe::Splice));
    std::memcpy(recipe.splices.data(), splices.data(), splices.size());
    recipe.literals = next(sizes.literals);
    recipe.write(backbone, out);
  }
}

}  // namespace h1fmt::gfa
