#include "streams/output.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <filesystem>
#include <set>
#include <utility>

#include "h1fmt/error.hpp"
#include "streams/rights.hpp"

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

struct Destination {
  fs::path path;
  /// If the path names one of this process's descriptors.
  int descriptor = -1;
};

/// A symbolic link stays, and what it points to is written, though that may not exist yet.
Destination follow_links(fs::path path) {
  constexpr int kMostLinks = 40;  // As in Linux, whose stat then reports the loop.
  std::error_code error;
  for (int links = 0; links < kMostLinks; ++links) {
    const std::string name = path.filename();
    int number = -1;
    if (std::from_chars(name.data(), name.data() + name.size(), number).ptr ==
            name.data() + name.size() &&
        number >= 0 &&
        (fs::equivalent(path.parent_path(), "/dev/fd", error) || path.parent_path() == "/dev/fd" ||
         path.parent_path() == "/proc/self/fd")) {
      return {path, number};
    }
    const fs::path target = fs::read_symlink(path, error);
    if (error) break;
    path = path.parent_path() / target;
  }
  return {path};
}

/// An output may outlive the scope of its context.
void tell(const std::function<void(Severity, std::string_view)>& on_message,
          void (*say)(std::string_view), const std::string& message) {
  Context context;
  context.on_message = on_message;
  const ContextScope scope(context);
  say(message);
}

}  // namespace

void copy_bytes(const Source& from, Sink& to) {
  constexpr uint64_t kPiece = uint64_t{1} << 20;
  for (uint64_t at = 0; at < from.size(); at += kPiece) {
    to.write(from.read(at, std::min(kPiece, from.size() - at)));
  }
}

void write_failure(const std::string& name) { io_failure("cannot write " + name); }

void Output::announce(bool exists) const {
  if (on_unfinished_file_) on_unfinished_file_(temporary_.c_str(), exists);
}

Output::Output(const std::string& path, const Context& context)
    : name_(path == "-" ? "standard output" : display_name(path)),
      on_unfinished_file_(context.on_unfinished_file),
      on_message_(context.on_message) {
  const Destination destination = path == "-" ? Destination{{}, STDOUT_FILENO} : follow_links(path);
  struct stat status {};
  if (destination.descriptor >= 0) {
    // Opening it again would lose its offset, and whether it appends.
    descriptor_ = ::fcntl(destination.descriptor, F_DUPFD_CLOEXEC, 0);
  } else if (::stat(path.c_str(), &status) != 0) {
    target_ = destination.path;
    // The umask, or the folder's default ACL, then decides as it does for a plain write.
    if (errno == ENOENT) create_temporary(DEFFILEMODE);
  } else if (!S_ISREG(status.st_mode)) {
    descriptor_ = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (::access(path.c_str(), W_OK) == 0) {
    target_ = destination.path;
    create_temporary(S_IRUSR | S_IWUSR);
    if (descriptor_ >= 0 && !copy_rights(target_, status, descriptor_)) {
      tell(on_message_, warn,
           "cannot keep the group or ACL of " + name_ + ", so fewer people may read the new file");
    }
  }
  if (descriptor_ < 0) io_failure("cannot create " + name_);
}

// mkstemp takes no mode, and a later chmod cannot tell what a default ACL would have given.
void Output::create_temporary(unsigned mode) {
  constexpr size_t kLongestStem = 200;  // A name has at most 255 bytes.
  constexpr int kTries = 100;
  const fs::path target = target_;
  const std::string stem = target.filename().string().substr(0, kLongestStem);
  for (int tries = 0; tries < kTries; ++tries) {
    uint32_t random = 0;
    if (::getentropy(&random, sizeof random) != 0) random = ::getpid() * kTries + tries;
    temporary_ = target.parent_path() / fmt::format(".{}.{:08x}", stem, random);
    announce(true);
    descriptor_ = ::open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (descriptor_ >= 0) return;
    const int cause = errno;
    announce(false);
    errno = cause;
    if (cause != EEXIST) return;
  }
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
  // Otherwise a crash could leave the name on a file whose bytes never reached the disk.
  if (!temporary_.empty() && ::fsync(descriptor_) != 0 && errno != EINVAL && errno != ENOTSUP) {
    write_failure(name_);
  }
  if (::close(std::exchange(descriptor_, -1)) != 0) write_failure(name_);
  if (temporary_.empty()) return;
  if (::rename(temporary_.c_str(), target_.c_str()) != 0) write_failure(name_);
  announce(false);
  temporary_.clear();
  remove_stale_indexes();
}

void Output::remove_stale_indexes() const {
  // An index may lie beside a link, or beside its target.
  for (const std::string& index :
       std::set{name_ + ".csi", name_ + ".tbi", target_ + ".csi", target_ + ".tbi"}) {
    std::error_code ignored;
    if (!fs::is_regular_file(index, ignored)) continue;
    if (::unlink(index.c_str()) != 0) {
      tell(on_message_, warn, "cannot remove " + index + ", which no longer fits " + name_);
    } else if (!expects_index_) {
      tell(on_message_, note, "removed " + index + ", the index of the file that was replaced");
    }
  }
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
