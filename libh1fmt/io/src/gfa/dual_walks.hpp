// The path lines of a matrix's graph. A walk's text is mostly its backbone's, so it is made, and
// waits its turn, as a recipe: stretches of that text, and the few bytes between them.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "gfa/spool.hpp"
#include "h1fmt/dual.hpp"

namespace h1fmt::gfa {

struct Recipe {
  /// Bytes of `literals`, and then bytes of the backbone's text from `begin` on.
  struct Splice {
    uint64_t begin;
    uint32_t literal, copied;
  };
  std::vector<Splice> splices;
  std::string literals;

  void write(std::string_view backbone, Sink& out) const;
};

/// `is_new` tells that the backbone's text is not that of the call before.
using TakeRecipe = std::function<void(const Recipe&, std::string_view backbone, bool is_new)>;

enum class Lines { kBackbones, kWalks };
void make_path_lines(const DualGraph& dual, Lines lines, bool p_lines, const TakeRecipe& take);

class WalkSpool {
 public:
  void add(const Recipe& recipe, std::string_view backbone, bool is_new);
  void copy_to(Sink& out);

 private:
  struct Sizes {
    uint64_t backbone, splices, literals;
  };
  Spool spool_;
};

}  // namespace h1fmt::gfa
