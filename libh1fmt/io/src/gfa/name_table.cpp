#include "gfa/name_table.hpp"

#include <algorithm>
#include <functional>

#include "h1fmt/limits.hpp"

namespace h1fmt::gfa {

std::string NameTable::name(uint32_t id) const {
  return id < kFirstOther ? prefix_ + std::to_string(id) : std::string(others_[id - kFirstOther]);
}

void NameTable::define(uint32_t id, uint32_t node) {
  if (id >= kFirstOther) {
    other_nodes_[id - kFirstOther] = node;
    return;
  }
  if (id / kPageSize >= pages_.size()) pages_.resize(id / kPageSize + 1);
  Page& page = pages_[id / kPageSize];
  if (page.count == 0) page = {node, static_cast<uint16_t>(id % kPageSize)};
  if (id % kPageSize - page.begin == page.count && node - page.first_node == page.count) {
    ++page.count;
    return;
  }
  if (!page.rest) {
    page.rest = std::make_unique<std::array<uint32_t, kPageSize>>();
    page.rest->fill(kUndefined);
  }
  (*page.rest)[id % kPageSize] = node;
}

void NameTable::learn_prefix(std::string_view name) {
  prefix_ = name.substr(0, name.find_last_not_of("0123456789") + 1);
  has_prefix_ = true;
}

uint32_t& NameTable::slot_of(std::string_view name) {
  for (size_t at = std::hash<std::string_view>()(name);; ++at) {
    uint32_t& slot = slots_[at & (slots_.size() - 1)];
    if (slot == kUndefined || others_[slot] == name) return slot;
  }
}

uint32_t NameTable::other(std::string_view name) {
  if (2 * others_.size() >= slots_.size()) {
    slots_.assign(std::max<size_t>(2 * slots_.size(), kPageSize), kUndefined);
    for (uint32_t place = 0; place < others_.size(); ++place) slot_of(others_[place]) = place;
  }
  uint32_t& slot = slot_of(name);
  if (slot == kUndefined) {
    slot = within_limit(others_.size() + 1, kFirstOther, "segments") - 1;
    others_.add(name);
    other_nodes_.push_back(kUndefined);
  }
  return slot;
}

}  // namespace h1fmt::gfa
