// Which sections this release reads, and since when the format has had them: the table in
// spec/container.md, "Sections".
#include <algorithm>
#include <array>
#include <string_view>

#include "container/framing.hpp"
#include "container/graph_sections.hpp"
#include "container/matrix_sections.hpp"

namespace h1fmt {
namespace {

/// They hold the mapping between a matrix and its graph.
constexpr std::array<std::string_view, 2> kDualSections = {"AMAP", "PART"};

template <class Types>
bool is_among(const Types& types, std::string_view type) {
  return std::ranges::find(types, type) != types.end();
}

}  // namespace

bool SectionEntry::known() const {
  return version == 1 && (is_among(kTileSections, type) || is_among(kMatrixSections, type) ||
                          is_among(kGraphSections, type) || is_among(kDualSections, type) ||
                          type == kDirectoryType);
}

uint8_t SectionEntry::minor_version() const {
  constexpr std::array<std::string_view, 6> kOthers = {"PART", "CPTH", "CTXT",
                                                       "CIDX", "CHNK", "CMAP"};
  return version == 1 && (is_among(kTileSections, type) || is_among(kOthers, type)) ? 1 : 0;
}

}  // namespace h1fmt
