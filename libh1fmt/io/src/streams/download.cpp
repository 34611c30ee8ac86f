#include "streams/download.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <utility>

#include "h1fmt/container.hpp"

namespace h1fmt::io {
namespace {

/// gzip, zstd and our own files.
bool marks_its_end(std::string_view start) {
  return start.starts_with("\x1f\x8b") || start.starts_with("\x28\xb5\x2f\xfd") ||
         looks_like_container(start);
}

}  // namespace

Download::Download(Address address) : address_(std::move(address)), connection_(address_) {
  if (!connection_.is_open()) connection_.fail("open");
  head_ = piece_ = next_piece(kHead);
}

std::string Download::next_piece(size_t size) {
  std::optional<std::string> piece = connection_.read(size);
  if (!piece) {
    // After a last part that is full, htslib asks S3 for one more, and is refused.
    const int cause = errno;
    if (address_.is_read_in_parts() && connection_.size() == received_) return {};
    errno = cause;
    connection_.fail("read");
  }
  received_ += piece->size();
  return std::move(*piece);
}

size_t Download::read_some(char* buffer, size_t size) {
  if (used_ == piece_.size() && !has_ended_) {
    piece_ = next_piece(kPiece - received_ % kPiece);
    used_ = 0;
    has_ended_ = piece_.empty();
    if (has_ended_ && !marks_its_end(head_)) confirm_end();
  }
  const size_t got = piece_.copy(buffer, size, used_);
  used_ += got;
  return got;
}

/// A reply without a length ends when the connection does, be it whole or not.
void Download::confirm_end() {
  if (connection_.size() == received_) return;
  if (received_ > 0) {
    const auto from_last_byte = Connection(address_, fmt::format("{}-", received_ - 1)).read(2);
    if (from_last_byte && from_last_byte->size() == 1) return;
  }
  throw Error(ErrorKind::kIo,
              fmt::format("cannot read {}: the reply ended after {} bytes, and the server "
                          "does not confirm that this is all; download the file first",
                          address_.name, received_));
}

}  // namespace h1fmt::io
