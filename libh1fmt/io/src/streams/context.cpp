#include "h1fmt/io/context.hpp"

#include <fmt/format.h>

#include <mutex>
#include <utility>

namespace h1fmt::io {
namespace {

thread_local const Context* current = nullptr;

void say(Severity severity, std::string_view message) {
  static std::recursive_mutex one_at_a_time;
  const Context& context = current_context();
  if (!context.on_message) return;
  const std::scoped_lock lock(one_at_a_time);
  context.on_message(severity, message);
}

}  // namespace

const Context& current_context() {
  static const Context kDefaults;
  return current ? *current : kDefaults;
}

ContextScope::ContextScope(const Context& context) : outer_(std::exchange(current, &context)) {}

ContextScope::~ContextScope() { current = outer_; }

void note(std::string_view message) { say(Severity::kNote, message); }

void warn(std::string_view message) { say(Severity::kWarning, message); }

std::string Quoter::operator()(std::string_view text) const {
  constexpr size_t kLongest = 80;
  std::string out = "'";
  for (const unsigned char c : text.substr(0, kLongest)) {
    out += c < ' ' || c == 127 ? fmt::format("\\x{:02x}", c) : std::string(1, static_cast<char>(c));
  }
  return out + (text.size() > kLongest ? "...'" : "'");
}

Progress::Progress(std::string label, uint64_t total)
    : context_(current_context()), label_(std::move(label)), total_(total) {}

Progress::~Progress() {
  if (context_.on_progress) context_.on_progress({label_, total_, total_, true});
}

void Progress::update(uint64_t done) {
  if (context_.is_cancelled && context_.is_cancelled()) {
    throw Error(ErrorKind::kCancelled, "cancelled while " + label_);
  }
  if (context_.on_progress) context_.on_progress({label_, done, total_});
}

}  // namespace h1fmt::io
