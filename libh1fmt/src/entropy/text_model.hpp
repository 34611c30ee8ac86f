// The archive profile's codec for text: bytes predicted from those before, and from a repeat.
// See spec/codecs.md, "The text model".
#pragma once

#include <string>
#include <string_view>

namespace h1fmt {

std::string encode_text(std::string_view text);
std::string decode_text(std::string_view stored, size_t size);

}  // namespace h1fmt
