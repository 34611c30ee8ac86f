#include "streams/draft.hpp"

#include <unistd.h>

#include <utility>

namespace h1fmt::io {

Draft::Draft(Output& output, Holds holds) : output_(output) {
  if (!output.temporary_path().empty()) return;
  if (holds == Holds::kStart) start_.emplace();
  if (holds == Holds::kAll) whole_.emplace();
}

void Draft::write(std::string_view bytes) {
  constexpr size_t kMostHeld = size_t{2} << 20;
  if (whole_) return whole_->write(bytes);
  if (start_ && start_->size() + bytes.size() <= kMostHeld) return void(start_->append(bytes));
  if (start_) release();
  output_.write(bytes);
}

bool Draft::restart() {
  if (start_) start_->clear();
  if (whole_) whole_.emplace();
  if (output_.temporary_path().empty()) return start_ || whole_;
  output_.flush();
  const int file = output_.descriptor();
  if (::ftruncate(file, 0) != 0 || ::lseek(file, 0, SEEK_SET) != 0) write_failure(output_.name());
  return true;
}

std::string Draft::path() {
  output_.flush();
  return whole_ ? whole_->path() : output_.temporary_path();
}

void Draft::release() {
  if (const auto start = std::exchange(start_, {})) output_.write(*start);
  if (whole_) copy_bytes(*whole_->into_source("a temporary file"), output_);
  whole_.reset();
  output_.flush();
}

}  // namespace h1fmt::io
