#include "h1fmt/io/context.hpp"

#include <fmt/format.h>

#include <mutex>
#include <utility>

#include "streams/decoders.hpp"
#include "streams/per_process.hpp"

namespace h1fmt::io {
namespace {

thread_local const Context* current = nullptr;

void say(Severity severity, std::string_view message) {
  // Never destroyed, since a thread may speak while the process exits.
  static auto& one_at_a_time = *new PerProcess<std::recursive_mutex>;
  const Context& context = current_context();
  if (!context.on_message) return;
  const std::scoped_lock lock(one_at_a_time.get());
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

std::string display_name(std::string_view path) {
  std::string name(path);
  if (!is_url(path)) return name;
  // A colon starts a port or a password. That may hold any character, since few users escape it.
  const size_t colon = name.find_first_of(":/?#[", name.find("//") + 2);
  const size_t at = name.find('@', colon);
  if (at != std::string::npos && name[colon] == ':') {
    const char after_digits = name[name.find_first_not_of("0123456789", colon + 1)];
    const bool is_port = !name.starts_with("s3") && (after_digits == '/' || after_digits == '?');
    if (!is_port) name.erase(colon, name.rfind('@', name.find_first_of("/?#", at)) - colon);
  }
  return name.substr(0, name.find_first_of("?#"));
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
