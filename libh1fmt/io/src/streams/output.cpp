#include "streams/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <utility>

#include "h1fmt/error.hpp"

namespace h1fmt::io {
namespace {

namespace fs = std::filesystem;

void write_all(int descriptor, std::string_view bytes, const std::string& name) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) write_failure(name);
    if (written > 0) bytes.remove_prefix(written);
  }
}

bool examine(const std::string& path, int standard_descriptor, struct stat& status) {
  return (path == "-" ? ::fstat(standard_descriptor, &status) : ::stat(path.c_str(), &status)) == 0;
}

}  // namespace

void write_failure(const std::string& name) { io_failure("cannot write " + name); }

void Output::announce(bool exists) const {
  if (on_unfinished_file_) on_unfinished_file_(temporary_.c_str(), exists);
}

Output::Output(const std::string& path, const Context& context)
    : name_(path == "-" ? "standard output" : path),
      on_unfinished_file_(context.on_unfinished_file) {
  struct stat status {};
  const bool exists = examine(path, STDOUT_FILENO, status);
  if (path == "-" || path == "/dev/stdout") {
    descriptor_ = ::dup(STDOUT_FILENO);
  } else if (exists && !S_ISREG(status.st_mode)) {
    descriptor_ = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (!exists || ::access(path.c_str(), W_OK) == 0) {
    // A symbolic link stays, and the file that it points to is replaced.
    const fs::path target = exists ? fs::canonical(path) : fs::path(path);
    target_ = target;
    temporary_ =
        target.parent_path() / ("." + target.filename().string().substr(0, 200) + ".XXXXXX");
    announce(true);
    descriptor_ = ::mkostemp(temporary_.data(), O_CLOEXEC);
    if (descriptor_ < 0) announce(false);
    const mode_t mask = ::umask(0);
    ::umask(mask);
    if (descriptor_ >= 0) ::fchmod(descriptor_, exists ? status.st_mode & 0777 : 0666 & ~mask);
  }
  if (descriptor_ < 0) io_failure("cannot create " + name_);
}

Output::~Output() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (temporary_.empty()) return;
  ::unlink(temporary_.c_str());
  announce(false);
}

void Output::write(std::string_view bytes) {
  constexpr size_t kBuffer = size_t{128} << 10;
  if (buffer_.size() + bytes.size() > kBuffer) flush();
  if (bytes.size() > kBuffer / 2 && buffer_.empty()) return write_all(descriptor_, bytes, name_);
  buffer_.append(bytes);
}

void Output::flush() {
  write_all(descriptor_, buffer_, name_);
  buffer_.clear();
}

void Output::commit() {
  flush();
  if (::close(std::exchange(descriptor_, -1)) != 0) write_failure(name_);
  if (temporary_.empty()) return;
  if (::rename(temporary_.c_str(), target_.c_str()) != 0) write_failure(name_);
  announce(false);
  temporary_.clear();
}

Scratch::Scratch() {
  std::string path = current_context().temporary_folder + "/h1.XXXXXX";
  descriptor_ = ::mkostemp(path.data(), O_CLOEXEC);
  if (descriptor_ < 0) io_failure("cannot create " + path + " (set TMPDIR)");
  ::unlink(path.c_str());
}

Scratch::~Scratch() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void Scratch::write(std::string_view bytes) {
  write_all(descriptor_, bytes, "a temporary file (set TMPDIR)");
}

std::shared_ptr<Source> Scratch::into_source(std::string name) {
  return open_descriptor(std::exchange(descriptor_, -1), std::move(name));
}

void refuse_same_file(const std::vector<std::string>& inputs, const std::string& output) {
  struct stat written {};
  if (!examine(output, STDOUT_FILENO, written) || !S_ISREG(written.st_mode)) return;
  for (const std::string& input : inputs) {
    struct stat read {};
    if (examine(input, STDIN_FILENO, read) && read.st_dev == written.st_dev &&
        read.st_ino == written.st_ino) {
      misuse("the input " + input + " and the output " + output + " are the same file");
    }
  }
}

void refuse_binary_to_terminal(const std::string& path) {
  if (path == "-" && ::isatty(STDOUT_FILENO)) {
    misuse("binary output is not written to a terminal: name a file or use a pipe");
  }
}

}  // namespace h1fmt::io
