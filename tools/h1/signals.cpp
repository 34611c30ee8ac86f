#include "h1/signals.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>

namespace h1 {
namespace {

std::array<std::atomic<const char*>, 8> unfinished;

void clean_up_and_die(int signal) {
  for (const auto& slot : unfinished) {
    if (const char* path = slot.load()) ::unlink(path);
  }
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

void set_up_signals() {
  // A file size limit is then a failed write like any other.
  std::signal(SIGXFSZ, SIG_IGN);
  // A reader that has gone away, as `head` does, ends h1 quietly whatever its parent chose.
  std::signal(SIGPIPE, clean_up_and_die);
  for (const int signal :
       {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGABRT, SIGUSR1, SIGUSR2, SIGALRM}) {
    // What the parent chose to ignore, as nohup does, stays ignored.
    if (std::signal(signal, clean_up_and_die) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

void track_unfinished_file(const char* path, bool exists) {
  for (auto& slot : unfinished) {
    const char* expected = exists ? nullptr : path;
    if (slot.compare_exchange_strong(expected, exists ? path : nullptr)) return;
  }
}

}  // namespace h1
