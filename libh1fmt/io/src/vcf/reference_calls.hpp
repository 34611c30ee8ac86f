// Nearly all of a panel is one text, "\t0|0\t0|0...": parsing compares with it, and writing copies
// it.
#pragma once

#include <cstdint>
#include <string>

namespace h1fmt::io {

/// The sample columns of a record without carriers. Valid until the thread's next call.
inline const std::string& reference_calls(size_t samples, uint32_t ploidy, bool phased) {
  thread_local std::string texts[2];
  thread_local size_t counts[2] = {0, 0};
  std::string& text = texts[phased];
  if (counts[phased] == samples && text.size() == 2 * samples * ploidy) return text;
  counts[phased] = samples;
  text.assign(2 * samples * ploidy, '0');
  for (size_t slot = 0; slot < samples * ploidy; ++slot) {
    text[2 * slot] = slot % ploidy == 0 ? '\t' : phased ? '|' : '/';
  }
  return text;
}

}  // namespace h1fmt::io
