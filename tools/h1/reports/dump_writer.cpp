#include "h1/reports/dump_writer.hpp"

#include <charconv>

namespace h1 {
namespace {

bool is_utf8(std::string_view text) {
  for (size_t i = 0; i < text.size();) {
    const auto first = static_cast<uint8_t>(text[i++]);
    if (first < 0x80) continue;
    const size_t more = first >= 0xf0 ? 3 : first >= 0xe0 ? 2 : 1;
    if (first < 0xc2 || first > 0xf4 || more > text.size() - i) return false;
    uint32_t point = first & (0x3f >> more);
    for (const char next : text.substr(i, more)) {
      if ((next & 0xc0) != 0x80) return false;
      point = point << 6 | (next & 0x3f);
    }
    i += more;
    const uint32_t least = more == 3 ? 0x10000 : more == 2 ? 0x800 : 0x80;
    if (point < least || point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) return false;
  }
  return true;
}

void append_hex(std::string& out, uint8_t byte) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  out += {kDigits[byte >> 4], kDigits[byte & 15]};
}

void append_escaped(std::string& out, char c) {
  constexpr std::string_view kSpecial = "\"\\\b\t\n\f\r", kLetters = "\"\\btnfr";
  if (static_cast<uint8_t>(c) >= ' ' && c != '"' && c != '\\') {
    out += c;
  } else if (const size_t place = kSpecial.find(c); place != std::string_view::npos) {
    out += {'\\', kLetters[place]};
  } else {
    append_hex(out += "\\u00", c);
  }
}

}  // namespace

void DumpWriter::start_value() {
  if (buffer_.size() >= size_t{64} << 10) {
    sink_.write(buffer_);
    buffer_.clear();
  }
  if (needs_comma_) buffer_ += ',';
  needs_comma_ = true;
}

DumpWriter& DumpWriter::open(char bracket) {
  start_value();
  buffer_ += bracket;
  needs_comma_ = false;
  return *this;
}

DumpWriter& DumpWriter::close(char bracket) {
  buffer_ += bracket;
  needs_comma_ = true;
  return *this;
}

DumpWriter& DumpWriter::key(std::string_view name) {
  start_value();
  buffer_.append("\"").append(name).append("\":");
  needs_comma_ = false;
  return *this;
}

DumpWriter& DumpWriter::number(uint64_t value) {
  char digits[20];
  const std::string_view decimal(digits, std::to_chars(digits, digits + 20, value).ptr);
  if (value >= uint64_t{1} << 53) return text(decimal);
  start_value();
  buffer_ += decimal;
  return *this;
}

DumpWriter& DumpWriter::text(std::string_view bytes) {
  start_value();
  if (is_utf8(bytes)) {
    buffer_ += '"';
    for (const char c : bytes) append_escaped(buffer_, c);
    buffer_ += '"';
  } else {
    buffer_ += R"({"hex":")";
    for (const char c : bytes) append_hex(buffer_, c);
    buffer_ += "\"}";
  }
  return *this;
}

DumpWriter& DumpWriter::null() {
  start_value();
  buffer_ += "null";
  return *this;
}

void DumpWriter::finish() { sink_.write(buffer_ += '\n'); }

}  // namespace h1
