// GFA text on its way out: line ends, the byte-order mark and the hash.
#pragma once

#include <string>
#include <string_view>

#include "h1fmt/error.hpp"
#include "h1fmt/graph.hpp"
#include "h1fmt/io.hpp"
#include "streams/text_hash.hpp"

namespace h1fmt::gfa {

inline std::string_view line_end(const GraphText& text, bool crlf) {
  return crlf ? "\r\n" : text.carriage_returns ? "\r" : "\n";
}

class TextOutput {
 public:
  /// Takes the text's flags and hash. Both arguments must outlive this.
  TextOutput(Sink& out, const GraphText& text) : out_(out), text_(text) {
    buffer.reserve(2 * kFlushSize);
    if (text.byte_order_mark) buffer = "\xEF\xBB\xBF";
  }

  /// Ends the line before, which waits for this because the last may have no line end.
  void start_line(bool crlf) {
    for (const char letter : waiting_) buffer += letter;
    waiting_ = line_end(text_, crlf);
    flush_if_full();
  }
  void flush_if_full() {
    if (buffer.size() < kFlushSize) return;
    hash_.add(buffer);
    out_.write(buffer);
    buffer.clear();
  }
  void finish() {
    if (text_.final_newline) buffer += waiting_;
    hash_.add(buffer);
    if (text_.hash && *text_.hash != hash_.value()) {
      corrupt("gfa-hash", "the GFA text does not have the hash of the text that was stored");
    }
    out_.write(buffer);
  }

  /// The caller appends each line here.
  std::string buffer;

 private:
  static constexpr size_t kFlushSize = size_t{1} << 16;

  Sink& out_;
  const GraphText& text_;
  io::TextHash hash_;
  std::string_view waiting_;
};

}  // namespace h1fmt::gfa
