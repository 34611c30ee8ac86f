#include "streams/workers.hpp"

#include <sched.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

#include "h1fmt/io/context.hpp"

namespace h1fmt::io {
namespace {

/// The cores that this process may use, which under a scheduler are fewer than the machine's.
/// More than four would raise memory for those who did not ask. Under a limit on memory there is
/// one, so that a file's fate does not depend on the machine.
unsigned default_threads() {
  if (current_context().limits.memory != 0) return 1;
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? std::clamp(CPU_COUNT(&cores), 1, 4) : 1;
}

}  // namespace

struct Workers::Pool {
  Pool() = default;
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool() {
    {
      const std::scoped_lock lock(mutex);
      is_closing = true;
    }
    wakes.notify_all();
    for (std::thread& thread : threads) thread.join();
  }

  void serve() {
    const ContextScope scope(context);
    for (;;) {
      std::unique_lock lock(mutex);
      wakes.wait(lock, [&] { return is_closing || !jobs.empty(); });
      if (jobs.empty()) return;
      const std::function<void()> job = std::move(jobs.front());
      jobs.pop_front();
      lock.unlock();
      job();
    }
  }

  /// A job may warn and make temporary files, but progress is the calling thread's business.
  Context context{current_context().limits, current_context().temporary_folder,
                  current_context().on_message};
  std::mutex mutex;
  std::condition_variable wakes;
  std::deque<std::function<void()>> jobs;
  std::vector<std::thread> threads;
  bool is_closing = false;
};

Workers::Workers(unsigned threads)
    : threads_(threads == 0 ? default_threads() : std::min(threads, 256U)),
      pool_(threads_ == 1 ? nullptr : std::make_unique<Pool>()) {}

Workers::~Workers() = default;

void Workers::start(std::function<void()> job) {
  // Threads start with the first jobs, so that a short query pays for none that it leaves idle.
  if (pool_->threads.size() < threads_) pool_->threads.emplace_back(&Pool::serve, pool_.get());
  {
    const std::scoped_lock lock(pool_->mutex);
    pool_->jobs.push_back(std::move(job));
  }
  pool_->wakes.notify_one();
}

}  // namespace h1fmt::io
