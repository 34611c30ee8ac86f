#include "io/workers.hpp"

#include <htslib/thread_pool.h>
#include <sched.h>

#include <algorithm>

#include "h1fmt/error.hpp"

namespace h1 {
namespace {

/// The cores that this process may use, which under a scheduler are fewer than the machine's.
/// More than four would raise memory for those who did not ask.
unsigned default_threads() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? std::clamp(CPU_COUNT(&cores), 1, 4) : 1;
}

void* run_job(void* job) {
  const std::unique_ptr<std::function<void()>> owned(static_cast<std::function<void()>*>(job));
  (*owned)();
  return nullptr;
}

}  // namespace

Workers::Workers(unsigned threads)
    : threads_(threads == 0 ? default_threads() : std::min(threads, 256U)) {
  if (threads_ == 1) return;
  pool_ = hts_tpool_init(static_cast<int>(threads_));
  // The queues of results bound the jobs, so this size is never reached.
  if (pool_) queue_ = hts_tpool_process_init(pool_, static_cast<int>(64 * threads_), 1);
  if (!queue_) h1fmt::io_failure("cannot start threads");
}

Workers::~Workers() {
  if (!pool_) return;
  hts_tpool_process_flush(queue_);
  hts_tpool_process_destroy(queue_);
  hts_tpool_destroy(pool_);
}

void Workers::start(std::function<void()> job) {
  auto* const owned = new std::function<void()>(std::move(job));
  if (hts_tpool_dispatch(pool_, queue_, run_job, owned) != 0) run_job(owned);
}

}  // namespace h1
