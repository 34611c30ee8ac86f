#include "border.hpp"

#include <mutex>
#include <new>
#include <utility>

#include "h1fmt/version.hpp"

namespace h1fmt::c {
namespace {

thread_local h1fmt_callbacks callbacks;
thread_local io::Context settings;
thread_local std::string last_error;

/// Workers may speak at any time, but R and others can be called only on their own thread.
class Messages {
 public:
  void add(io::Severity severity, std::string_view text) {
    const std::scoped_lock lock(mutex_);
    waiting_.emplace_back(severity, text);
  }

  void deliver() {
    std::unique_lock lock(mutex_);
    const auto taken = std::exchange(waiting_, {});
    lock.unlock();
    for (const auto& [severity, text] : taken) {
      if (!callbacks.on_message) return;
      callbacks.on_message(callbacks.data, severity == io::Severity::kWarning, text.c_str());
    }
  }

 private:
  std::mutex mutex_;
  std::vector<std::pair<io::Severity, std::string>> waiting_;
};

void run(const std::function<void()>& work, Messages& messages) {
  io::Context context = settings;
  context.on_message = [&](auto severity, auto text) { messages.add(severity, text); };
  context.on_progress = [&](const io::ProgressReport& report) {
    messages.deliver();
    if (callbacks.on_progress) callbacks.on_progress(callbacks.data, report.done, report.total);
  };
  context.is_cancelled = [] {
    return callbacks.is_cancelled && callbacks.is_cancelled(callbacks.data) != 0;
  };
  const io::ContextScope scope(context);
  work();
}

}  // namespace

h1fmt_status guarded(const std::function<void()>& work) noexcept {
  Messages messages;
  h1fmt_status status = H1FMT_IO;
  try {
    run(work, messages);
    status = H1FMT_OK;
  } catch (const Error& error) {
    last_error = error.what();
    status = static_cast<h1fmt_status>(error.kind());
  } catch (const std::bad_alloc&) {
    last_error = "out of memory";
  } catch (const std::exception& error) {
    last_error = error.what();
  }
  messages.deliver();
  return status;
}

std::vector<std::string> strings_of(const char* const* list) {
  std::vector<std::string> strings;
  for (; list && *list; ++list) strings.emplace_back(*list);
  return strings;
}

io::ConvertOptions options_of(const char* const* list) {
  io::ConvertOptions options;
  for (const std::string& option : strings_of(list)) {
    const size_t equals = option.find('=');
    options.set(option.substr(0, equals), equals == option.npos ? "" : option.substr(equals + 1));
  }
  return options;
}

}  // namespace h1fmt::c

using namespace h1fmt::c;

const char* h1fmt_version(void) { return h1fmt::version(); }

const char* h1fmt_last_error(void) { return last_error.c_str(); }

void h1fmt_set_callbacks(const h1fmt_callbacks* chosen) {
  callbacks = chosen ? *chosen : h1fmt_callbacks();
}

h1fmt_status h1fmt_set_limits(const char* limits) {
  return guarded([&] { settings.limits = h1fmt::io::parse_limits(given(limits)); });
}

h1fmt_status h1fmt_set_temporary_folder(const char* path) {
  return guarded([&] { settings.temporary_folder = given(path); });
}

size_t h1fmt_strings_count(const h1fmt_strings* strings) {
  return strings ? strings->items.size() : 0;
}

const char* h1fmt_string(const h1fmt_strings* strings, size_t number) {
  return number < h1fmt_strings_count(strings) ? strings->items[number].c_str() : nullptr;
}

void h1fmt_strings_free(h1fmt_strings* strings) { delete strings; }
