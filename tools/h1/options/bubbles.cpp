#include "h1/options/bubbles.hpp"

namespace h1 {

void BubbleFlags::declare_reference(std::vector<Option>& options) {
  options.push_back({"--ref-path", "NAME",
                     "The path or sample that gives a graph its coordinates; may be repeated "
                     "(default: the header's RS tag, else the first path's)",
                     &choice_.ref_paths});
}

void BubbleFlags::declare(std::vector<Option>& options) {
  declare_reference(options);
  options.push_back({"--nested", "", "Add a record for each of a graph's bubbles inside another",
                     &choice_.nested});
  options.push_back({"--max-ref", "N",
                     "Replace a graph's records with a REF of over N bases by those inside them",
                     &max_ref_});
}

io::BubbleChoice BubbleFlags::resolve() const {
  io::BubbleChoice choice = choice_;
  if (max_ref_ != kUnsetCount) choice.max_ref = max_ref_;
  return choice;
}

}  // namespace h1
