// A file on http(s) or S3, from start to end.
#pragma once

#include <string>

#include "streams/connection.hpp"
#include "streams/decoders.hpp"

namespace h1fmt::io {

/// The whole file in one request. It throws rather than end early.
class Download : public ByteStream {
 public:
  static constexpr size_t kHead = size_t{64} << 10;
  /// The most that is read at once. It divides the size of S3's parts.
  static constexpr size_t kPiece = size_t{256} << 10;

  explicit Download(const std::string& url) : Download(Address(url)) {}
  explicit Download(Address address);

  const Address& address() const { return address_; }
  /// The first `kHead` bytes, or all of a shorter file.
  const std::string& head() const { return head_; }
  /// For a caller that goes on by ranges. Nothing more can be read from this.
  Connection take_connection() { return std::move(connection_); }

 private:
  size_t read_some(char* buffer, size_t size) override;
  std::string next_piece(size_t size);
  void confirm_end();

  Address address_;
  Connection connection_;
  std::string head_, piece_;
  size_t used_ = 0;
  uint64_t received_ = 0;
  bool has_ended_ = false;
};

}  // namespace h1fmt::io
