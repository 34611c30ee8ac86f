// Threads: one pool, and queues that keep their jobs' results in order.
#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <future>
#include <memory>
#include <utility>

namespace h1fmt::io {

class Workers {
 public:
  /// With one thread, every job runs at once in the caller. 0 asks for a default.
  explicit Workers(unsigned threads = 1);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  unsigned threads() const { return threads_; }
  bool is_parallel() const { return threads_ > 1; }
  /// The job must not throw.
  void start(std::function<void()> job);

 private:
  struct Pool;

  unsigned threads_;
  std::unique_ptr<Pool> pool_;
};

/// Runs jobs side by side, and hands their results, or their errors, to the calling thread in the
/// order of submission. Output is therefore the same at any thread count.
template <class Result>
class OrderedJobs {
 public:
  /// At most `ahead` jobs for each thread wait or run at a time, which bounds memory.
  OrderedJobs(Workers& workers, std::function<void(Result)> consume, double ahead = 1)
      : workers_(workers),
        consume_(std::move(consume)),
        most_(std::max<size_t>(2, ahead * workers.threads())) {}
  OrderedJobs(const OrderedJobs&) = delete;
  OrderedJobs& operator=(const OrderedJobs&) = delete;
  /// After an error, running jobs may still refer to their submitter's variables.
  ~OrderedJobs() {
    for (const auto& result : results_) result.wait();
  }

  template <class Job>
  void submit(Job job) {
    if (!workers_.is_parallel()) return consume_(job());
    while (results_.size() >= most_) consume_first();
    // The job's captures are freed as it ends, not when its result is taken.
    auto task = std::make_shared<std::packaged_task<Result()>>(
        [held = std::move(job)]() mutable { return Job(std::move(held))(); });
    results_.push_back(task->get_future());
    workers_.start([task] { (*task)(); });
  }

  void finish() {
    while (!results_.empty()) consume_first();
  }

 private:
  void consume_first() {
    std::future<Result> first = std::move(results_.front());
    results_.pop_front();
    consume_(first.get());
  }

  Workers& workers_;
  std::function<void(Result)> consume_;
  size_t most_;
  std::deque<std::future<Result>> results_;
};

}  // namespace h1fmt::io
