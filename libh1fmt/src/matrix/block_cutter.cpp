#include "h1fmt/block_cutter.hpp"

#include <utility>

#include "h1fmt/fields.hpp"

namespace h1fmt {

BlockCutter::BlockCutter(size_t samples, Profile profile, std::function<void(Job)> submit)
    : samples_(samples), profile_(profile), submit_(std::move(submit)), builder_(profile) {}

void BlockCutter::add(Record&& record) {
  spell_fields(record);
  if (builder_.add(std::move(record))) flush();
}

void BlockCutter::flush() {
  if (builder_.empty()) return;
  submit_([records = builder_.take(), samples = samples_, profile = profile_]() mutable {
    return encode_block(std::move(records), samples, profile);
  });
}

}  // namespace h1fmt
