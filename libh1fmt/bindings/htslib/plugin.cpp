// Lets any program that is built on htslib read `h1m:FILE` as an indexed BCF.
#include <htslib/hts_log.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>
#include <string_view>

#include "h1fmt/io/file.hpp"
#include "hfile_interface.hpp"
#include "streams.hpp"

namespace h1fmt::plugin {
namespace {

constexpr const char* kScheme = "h1m";

std::atomic<bool> has_failed_midway = false;

void report(const char* message) { hts_log(HTS_LOG_ERROR, kScheme, "%s", message); }

void report_midway(const char* message) {
  report(message);
  has_failed_midway = true;
}

/// Some clients, such as `bcftools query`, take an invalid record for the end of the file.
void fail_at_exit() {
  if (!has_failed_midway) return;
  std::fflush(nullptr);
  ::_exit(EXIT_FAILURE);
}

io::Context make_context() {
  io::Context context;
  const char* const folder = std::getenv("TMPDIR");
  if (folder && *folder) context.temporary_folder = folder;
  context.on_message = [](io::Severity severity, std::string_view message) {
    hts_log(severity == io::Severity::kNote ? HTS_LOG_INFO : HTS_LOG_WARNING, kScheme, "%s",
            std::string(message).c_str());
  };
  return context;
}

/// What a name such as `h1m:cohort.h1m.csi` asks for.
struct Request {
  explicit Request(std::string_view name) : path(name.substr(name.find(':') + 1)) {
    // htslib puts an index's extension before what looks like a URL's query.
    constexpr std::string_view kIndex = ".csi";
    const size_t query = std::min(path.find_first_of("?#"), path.size());
    is_index = path.substr(0, query).ends_with(kIndex);
    if (is_index) path.erase(query - kIndex.size(), kIndex.size());
    // Some clients judge a file by its extension, and need the alias `cohort.h1m.bcf`.
    if (path.ends_with(".h1m.bcf") || path.ends_with(".h2p.bcf")) path.erase(path.rfind('.'));
  }

  bool is_url() const { return path.find("://") != path.npos; }

  std::string path;
  bool is_index = false;
};

/// For a remote name with a slash, htslib prefers an index in the working folder to ours.
void refuse_stray_index(std::string_view name) {
  if (name.find('/') == name.npos) return;
  const std::string base(name.substr(name.rfind('/') + 1));
  for (const std::string& index : {base + ".csi", base.substr(0, base.rfind('.')) + ".csi"}) {
    if (::access(index.c_str(), F_OK) != 0) continue;
    misuse("htslib would take " + index + " in the working folder for the index of " +
           io::display_name(name) + ", and find no records: move it away");
  }
}

std::shared_ptr<io::VirtualBcf> open_matrix(const Request& request) {
  const io::Context context = make_context();
  const MatrixReader matrix(io::open_container(request.path, context));
  // Every client heeds a failure to open, and so many bytes are checked in a few milliseconds.
  constexpr uint64_t kBytesCheckedFirst = uint64_t{32} << 20;
  const Container& container = matrix.container();
  if (!request.is_url() && container.source().size() <= kBytesCheckedFirst) {
    for (const SectionEntry& entry : container.sections()) {
      container.blame(entry, [&] { container.read(entry); });
    }
  }
  return std::make_shared<io::VirtualBcf>(matrix, context);
}

/// An index is made from the file as it was last opened, if that is still open.
std::unique_ptr<Stream> open_stream(const char* name, const Request& request) {
  static std::mutex mutex;
  static std::map<std::string, std::weak_ptr<io::VirtualBcf>> opened;
  if (request.is_index) {
    std::unique_lock lock(mutex);
    const std::shared_ptr<io::VirtualBcf> bcf = opened[request.path].lock();
    lock.unlock();
    return std::make_unique<IndexStream>(bcf ? bcf : open_matrix(request), request.path);
  }
  refuse_stray_index(name);
  const std::shared_ptr<io::VirtualBcf> bcf = open_matrix(request);
  const std::scoped_lock lock(mutex);
  std::erase_if(opened, [](const auto& entry) { return entry.second.expired(); });
  opened[request.path] = bcf;
  return std::make_unique<RecordStream>(bcf, report_midway);
}

struct Handle {
  hFILE base;
  Stream* stream;
};
Stream& stream_of(hFILE* file) { return *reinterpret_cast<Handle*>(file)->stream; }

/// No exception may cross into C.
template <class Result, class Action>
Result guarded(Result failure, Action action) noexcept {
  try {
    return action();
  } catch (const std::exception& error) {
    report(error.what());
    errno = EIO;
    return failure;
  }
}

ssize_t read_bytes(hFILE* file, void* buffer, size_t size) {
  return guarded<ssize_t>(-1, [&] {
    uint64_t gap = 0;
    size = stream_of(file).read(static_cast<char*>(buffer), size, gap);
    file->offset += static_cast<off_t>(gap);
    return size;
  });
}

ssize_t refuse_write(hFILE* /*file*/, const void* /*buffer*/, size_t /*size*/) {
  errno = EROFS;
  return -1;
}

/// htslib itself resolves SEEK_CUR.
off_t seek(hFILE* file, off_t offset, int whence) {
  return guarded<off_t>(-1, [&] {
    if (whence == SEEK_END) offset += static_cast<off_t>(stream_of(file).size());
    if (offset < 0) misuse("cannot seek before the start of the file");
    return stream_of(file).seek(offset);
  });
}

int close_file(hFILE* file) {
  const bool has_failed = std::unique_ptr<Stream>(&stream_of(file))->has_failed();
  if (has_failed) errno = EIO;
  return has_failed ? -1 : 0;
}

hFILE* open_file(const char* name, const char* mode) {
  static constexpr hFILE_backend kBackend{read_bytes, refuse_write, seek, nullptr, close_file};
  // A BGZF block is twice as large, and so is read without passing through the buffer.
  constexpr size_t kBufferBytes = 32 << 10;
  return guarded<hFILE*>(nullptr, [&]() -> hFILE* {
    // A writer that died would leave a file that is valid, and short.
    if (std::strpbrk(mode, "wa+")) misuse("h1m: files can only be read; write with 'h1 convert'");
    const Request request(name);
    // htslib tries several names for an index, and itself says when a file is missing.
    errno = ENOENT;
    if (std::string_view(name).ends_with(".tbi")) return nullptr;
    if (!request.is_url() && ::access(request.path.c_str(), F_OK) != 0) return nullptr;
    std::unique_ptr<Stream> stream = open_stream(name, request);
    hFILE* const file = hfile_init(sizeof(Handle), mode, kBufferBytes);
    if (!file) return nullptr;
    file->backend = &kBackend;
    reinterpret_cast<Handle*>(file)->stream = stream.release();
    return file;
  });
}

/// htslib looks for a local file's index with stat(), and saves a remote index to disk.
int is_remote(const char* name) {
  return guarded(1, [&] { return Request(name).is_index ? 0 : 1; });
}

}  // namespace
}  // namespace h1fmt::plugin

int hfile_plugin_init(hFILE_plugin* plugin) {
  using namespace h1fmt::plugin;
  static constexpr hFILE_scheme_handler kHandler{open_file, is_remote, "h1fmt", 50};
  plugin->name = "h1fmt";
  plugin->destroy = fail_at_exit;
  hfile_add_scheme_handler(kScheme, &kHandler);
  return 0;
}
