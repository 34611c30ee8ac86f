#include "h1/memory_meter.hpp"

#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <new>

namespace h1 {
namespace {

/// Set before any thread starts; 0 while nothing is counted.
int64_t most_bytes = 0;
/// Signed, since what was taken before the limit was set may be given back after.
std::atomic<int64_t> held_bytes = 0;
std::atomic<bool> was_reached = false;

[[maybe_unused]] void* take_memory(size_t size, size_t alignment) {
  size = std::max<size_t>(size, 1);
  if (most_bytes > 0) {
    // Telling of the refusal takes some memory too.
    constexpr int64_t kRoomForErrors = 1 << 16;
    const int64_t most = most_bytes + (was_reached ? kRoomForErrors : 0);
    const auto wanted = static_cast<int64_t>(std::min<size_t>(size, most + 1));
    if ((held_bytes += wanted) > most) {
      held_bytes -= wanted;
      was_reached = true;
      throw std::bad_alloc();
    }
  }
  void* const block = alignment == 0 ? std::malloc(size) : memalign(alignment, size);
  if (most_bytes > 0) held_bytes += static_cast<int64_t>(malloc_usable_size(block) - size);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

[[maybe_unused, gnu::noinline]] void give_memory_back(void* block) {
  if (most_bytes > 0) held_bytes -= static_cast<int64_t>(malloc_usable_size(block));
  std::free(block);
}

}  // namespace

void limit_memory(uint64_t bytes) {
  // More than any machine has, and little enough that the sums above cannot overflow.
  most_bytes = static_cast<int64_t>(std::min(bytes, uint64_t{1} << 52));
}

bool memory_limit_was_reached() { return was_reached; }

}  // namespace h1

#ifndef H1_HAS_SANITIZER
// The other forms, for arrays and without exceptions, call these.
void* operator new(size_t size) { return h1::take_memory(size, 0); }
void* operator new(size_t size, std::align_val_t alignment) {
  return h1::take_memory(size, static_cast<size_t>(alignment));
}
void operator delete(void* block) noexcept { h1::give_memory_back(block); }
void operator delete(void* block, size_t /*size*/) noexcept { h1::give_memory_back(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept {
  h1::give_memory_back(block);
}
void operator delete(void* block, size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  h1::give_memory_back(block);
}
#endif
