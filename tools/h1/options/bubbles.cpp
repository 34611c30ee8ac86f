#include "h1/options/bubbles.hpp"

namespace h1 {

void BubbleFlags::declare_reference(std::vector<Option>& options) {
  options.push_back({"--ref-path", "NAME",
                     "The path or sample that gives a graph its coordinates (default: the header's "
                     "RS tag, else the first path's)",
                     &choice_.ref_paths});
}

void BubbleFlags::declare(std::vector<Option>& options) { declare_reference(options); }

io::BubbleChoice BubbleFlags::resolve() const { return choice_; }

}  // namespace h1
