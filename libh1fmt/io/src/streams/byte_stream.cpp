#include <fcntl.h>
#include <htslib/hfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "h1fmt/error.hpp"
#include "streams/decoders.hpp"
#include "streams/download.hpp"

namespace h1fmt::io {

size_t ByteStream::read(char* buffer, size_t size) {
  size_t done = ahead_.copy(buffer, size, ahead_used_);
  ahead_used_ += done;
  for (size_t got = 1; done < size && got > 0; done += got)
    got = read_some(buffer + done, size - done);
  return done;
}

DeferredBytes ByteStream::defer(size_t size) {
  if (ahead_used_ == ahead_.size()) {
    if (DeferredBytes deferred = defer_some(size); deferred.size > 0) return deferred;
  }
  std::string bytes(ahead_used_ < ahead_.size() ? ahead_.size() - ahead_used_ : size, '\0');
  bytes.resize(ahead_used_ < ahead_.size() ? read(bytes.data(), bytes.size())
                                           : read_some(bytes.data(), size));
  const size_t length = bytes.size();
  return {length, [bytes = std::move(bytes)](char* out) { bytes.copy(out, bytes.size()); }};
}

std::string_view ByteStream::peek(size_t size) {
  ahead_.erase(0, std::exchange(ahead_used_, 0));
  for (size_t got = 1; ahead_.size() < size && got > 0;) {
    const size_t have = ahead_.size();
    ahead_.resize(size);
    got = read_some(&ahead_[have], size - have);
    ahead_.resize(have + got);
  }
  return std::string_view(ahead_).substr(0, size);
}

bool is_url(std::string_view path) {
  return std::ranges::any_of(
      std::initializer_list<std::string_view>{"http://", "https://", "s3://", "s3+http://",
                                              "s3+https://", "gs://", "ftp://"},
      [&](std::string_view scheme) { return path.starts_with(scheme); });
}

StoredBytes::StoredBytes(const std::string& path, std::string name) : name_(std::move(name)) {
  if (is_url(path)) {
    download_ = std::make_shared<Download>(path);
    return;
  }
  // Opened here, since htslib would take a name such as `data:1.vcf` for a URL.
  const int descriptor =
      path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) io_failure("cannot open " + name_);
  struct stat status {};
  if (::fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode)) size_ = status.st_size;
  file_ = hdopen(descriptor, "r");
  if (!file_) io_failure("cannot open " + name_);
}

StoredBytes::~StoredBytes() {
  if (file_) hclose_abruptly(file_);
}

size_t StoredBytes::read_some(char* buffer, size_t size) {
  const ssize_t got =
      download_ ? static_cast<ssize_t>(download_->read(buffer, size)) : hread(file_, buffer, size);
  if (got < 0) io_failure("cannot read " + name_);
  done_ += got;
  return got;
}

}  // namespace h1fmt::io
