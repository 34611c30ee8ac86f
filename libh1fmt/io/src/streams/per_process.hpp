// State that a forked child must not share with its parent, such as a mutex, which a thread that
// the child lacks may hold, or a connection.
#pragma once

#include <unistd.h>

#include <atomic>
#include <memory>

namespace h1fmt::io {

/// A default-made `T` for each process. A child neither uses nor destroys its parent's.
template <class T>
class PerProcess {
 public:
  PerProcess() = default;
  PerProcess(const PerProcess&) = delete;
  PerProcess& operator=(const PerProcess&) = delete;
  ~PerProcess() {
    if (const Owned* owned = owned_; owned->process == ::getpid()) delete owned;
  }

  /// Any thread may call this.
  T& get() {
    Owned* owned = owned_;
    if (owned->process == ::getpid()) return owned->value;
    auto fresh = std::make_unique<Owned>();
    // If another of the child's threads came first, `owned` becomes what that one made.
    return (owned_.compare_exchange_strong(owned, fresh.get()) ? fresh.release() : owned)->value;
  }

 private:
  struct Owned {
    pid_t process = ::getpid();
    T value{};
  };

  std::atomic<Owned*> owned_ = new Owned;
};

}  // namespace h1fmt::io
