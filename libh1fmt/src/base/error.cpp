#include "h1fmt/error.hpp"

#include <cerrno>
#include <system_error>
#include <utility>

#include "h1fmt/limits.hpp"

namespace h1fmt {

Error::Error(ErrorKind kind, std::string cause, std::string rule)
    : kind_(kind), cause_(std::move(cause)), rule_(std::move(rule)) {
  compose();
}

void Error::locate(uint64_t offset, const std::string& section) {
  if (offset_) return;
  offset_ = offset;
  section_ = section;
  compose();
}

void Error::name_file(const std::string& file) {
  if (file_.empty()) file_ = file;
  compose();
}

void Error::compose() {
  message_ = file_.empty() ? "" : file_ + ": ";
  if (offset_) {
    message_ += "offset " + std::to_string(*offset_);
    message_ += section_.empty() ? ": " : ", section " + section_ + ": ";
  }
  if (!rule_.empty()) message_ += kind_ == ErrorKind::kCorrupt ? "corrupt: " : "unsupported: ";
  message_ += cause_;
  if (!rule_.empty()) message_ += " [" + rule_ + "]";
}

void corrupt(const char* rule, const std::string& cause) {
  throw Error(ErrorKind::kCorrupt, cause, rule);
}

void unsupported(const char* rule, const std::string& cause) {
  throw Error(ErrorKind::kUnsupported, cause, rule);
}

void invalid(const std::string& cause) { throw Error(ErrorKind::kCorrupt, cause); }

void misuse(const std::string& cause) { throw Error(ErrorKind::kUsage, cause); }

void io_failure(const std::string& action) {
  const int code = errno == 0 ? EIO : errno;
  throw Error(ErrorKind::kIo, action + ": " + std::generic_category().message(code));
}

uint64_t within_limit(uint64_t value, uint64_t limit, const char* what) {
  if (limit > UINT32_MAX) limit = UINT32_MAX;
  if (value > limit) {
    unsupported("limit", std::to_string(value) + " " + what + " are over the limit of " +
                             std::to_string(limit));
  }
  return value;
}

void within_memory(uint64_t bytes, const Limits& limits, const char* what) {
  if (limits.memory == 0 || bytes <= limits.memory) return;
  unsupported("limit", std::string(what) + " needs " + std::to_string(bytes) +
                           " bytes of memory, over the limit of " + std::to_string(limits.memory));
}

}  // namespace h1fmt
