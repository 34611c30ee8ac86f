// Page faults can take longer than all the decoding of a query, above all in a virtual machine.
// So the heap keeps what blocks free for the blocks after them, and asks for huge pages.
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
namespace {

[[gnu::constructor]] void prepare_heap() {
  constexpr int kReserve = 128 << 20;
  constexpr size_t kHugePage = size_t{2} << 20;
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 2 * kReserve);
  char* const start = static_cast<char*>(sbrk(0));
  // The first allocation grows the heap. The second, never touched, fills it up to a huge page.
  mallopt(M_TOP_PAD, kReserve);
  void* volatile probe = std::malloc(size_t{256} << 10);
  mallopt(M_TOP_PAD, kHugePage);
  const auto first_free = reinterpret_cast<uintptr_t>(probe);
  char* const end = static_cast<char*>(sbrk(0));
  std::free(probe);
  if (end <= start || madvise(start, end - start, MADV_HUGEPAGE) != 0) return;
  [[maybe_unused]] static void* volatile const filler =
      std::malloc(kHugePage - first_free % kHugePage);
}

}  // namespace
#endif
