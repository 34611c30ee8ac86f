#include "io/remote.hpp"

#include <htslib/hfile.h>

#include <cerrno>
#include <cstdio>
#include <mutex>

#include "h1fmt/error.hpp"

namespace h1 {
namespace {

class RemoteSource : public h1fmt::Source {
 public:
  explicit RemoteSource(const std::string& url)
      : url_(url), file_(hopen(url.c_str(), "r"), hclose_abruptly) {
    const off_t end = file_ ? hseek(file_.get(), 0, SEEK_END) : -1;
    if (end < 0) h1fmt::io_failure("cannot open " + url_);
    size_ = end;
  }

  std::string name() const override { return url_; }
  uint64_t size() const override { return size_; }
  std::string read(uint64_t offset, size_t length) const override {
    const std::scoped_lock lock(mutex_);
    std::string bytes(length, '\0');
    errno = 0;
    if (hseek(file_.get(), static_cast<off_t>(offset), SEEK_SET) < 0 ||
        hread(file_.get(), bytes.data(), length) != static_cast<ssize_t>(length)) {
      h1fmt::io_failure("cannot read " + url_);
    }
    return bytes;
  }

 private:
  std::string url_;
  std::unique_ptr<hFILE, void (*)(hFILE*)> file_;
  uint64_t size_ = 0;
  mutable std::mutex mutex_;
};

}  // namespace

std::shared_ptr<h1fmt::Source> open_remote(const std::string& url) {
  return std::make_shared<RemoteSource>(url);
}

}  // namespace h1
