#include "h1fmt/io.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include <cerrno>
#include <ostream>
#include <utility>

#include "h1fmt/error.hpp"

#ifdef H1FMT_XXH_DISPATCH
#include <xxh_x86dispatch.h>
#endif

namespace h1fmt {
namespace {

class FileSource : public Source {
 public:
  FileSource(int descriptor, std::string name, uint64_t size)
      : descriptor_(descriptor), name_(std::move(name)), size_(size) {}
  FileSource(const FileSource&) = delete;
  FileSource& operator=(const FileSource&) = delete;
  ~FileSource() override { ::close(descriptor_); }

  std::string name() const override { return name_; }
  uint64_t size() const override { return size_; }
  std::string read(uint64_t offset, size_t length) const override {
    std::string bytes(length, '\0');
    for (size_t done = 0; done < length;) {
      errno = 0;
      const ssize_t got =
          ::pread(descriptor_, &bytes[done], length - done, static_cast<off_t>(offset + done));
      if (got <= 0 && errno != EINTR) io_failure("cannot read " + name_);
      if (got > 0) done += got;
    }
    return bytes;
  }

 private:
  int descriptor_;
  std::string name_;
  uint64_t size_;
};

class MemorySource : public Source {
 public:
  explicit MemorySource(std::string bytes) : bytes_(std::move(bytes)) {}
  std::string name() const override { return "(memory)"; }
  uint64_t size() const override { return bytes_.size(); }
  std::string read(uint64_t offset, size_t length) const override {
    return bytes_.substr(offset, length);
  }

 private:
  std::string bytes_;
};

}  // namespace

std::shared_ptr<Source> open_file(const std::string& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) io_failure("cannot open " + path);
  return open_descriptor(descriptor, path);
}

std::shared_ptr<Source> open_descriptor(int descriptor, std::string name) {
  struct stat status {};
  const bool examined = ::fstat(descriptor, &status) == 0;
  if (!examined || !S_ISREG(status.st_mode)) {
    ::close(descriptor);
    if (examined) errno = S_ISDIR(status.st_mode) ? EISDIR : ESPIPE;
    io_failure("cannot read " + name);
  }
  return std::make_shared<FileSource>(descriptor, std::move(name), status.st_size);
}

std::shared_ptr<Source> open_memory(std::string bytes) {
  return std::make_shared<MemorySource>(std::move(bytes));
}

void StreamSink::write(std::string_view bytes) {
  if (!stream_.write(bytes.data(), static_cast<std::streamsize>(bytes.size()))) {
    io_failure("cannot write to the stream");
  }
}

uint64_t checksum(std::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

}  // namespace h1fmt
