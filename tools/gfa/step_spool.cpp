#include "gfa/step_spool.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <string>

#include "h1fmt/error.hpp"

namespace h1fmt::gfa {
namespace {

constexpr size_t kStepsInMemory = size_t{1} << 20;

int open_temporary() {
  const char* const chosen = std::getenv("TMPDIR");
  const std::string folder = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  std::string name = folder + "/h1-steps-XXXXXX";
  const int file = mkstemp(name.data());
  if (file < 0) io_failure("cannot make a temporary file in " + folder + " (see TMPDIR)");
  unlink(name.c_str());
  return file;
}

}  // namespace

StepSpool::~StepSpool() {
  if (file_ >= 0) close(file_);
}

void StepSpool::append(std::span<const Step> steps) {
  if (recent_.size() + steps.size() <= kStepsInMemory) {
    recent_.reserve(kStepsInMemory);
    recent_.insert(recent_.end(), steps.begin(), steps.end());
    return;
  }
  spill(recent_);
  recent_.clear();
  spill(steps);
}

void StepSpool::spill(std::span<const Step> steps) {
  if (file_ < 0) file_ = open_temporary();
  for (auto rest = std::as_bytes(steps); !rest.empty();) {
    const ssize_t done = write(file_, rest.data(), rest.size());
    if (done < 0 && errno == EINTR) continue;
    if (done <= 0) io_failure("cannot write the paths to a temporary file (see TMPDIR)");
    rest = rest.subspan(done);
  }
  spilled_ += steps.size();
}

void StepSpool::read(uint64_t first, std::span<Step> steps) const {
  if (first >= spilled_) {
    std::copy_n(recent_.data() + (first - spilled_), steps.size(), steps.begin());
    return;
  }
  auto offset = static_cast<off_t>(first * sizeof(Step));
  for (auto rest = std::as_writable_bytes(steps); !rest.empty();) {
    const ssize_t done = pread(file_, rest.data(), rest.size(), offset);
    if (done < 0 && errno == EINTR) continue;
    if (done <= 0) io_failure("cannot read the paths back from a temporary file");
    rest = rest.subspan(done);
    offset += done;
  }
}

}  // namespace h1fmt::gfa
