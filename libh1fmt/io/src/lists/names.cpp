#include "lists/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "h1fmt/io/context.hpp"
#include "lists/lists.hpp"

namespace h1fmt::io {
namespace {

/// The plain letter of each character from U+00C0 to U+017F; `?` where there is none.
constexpr std::string_view kUnaccented =
    "aaaaaa?ceeeeiiii?nooooo?ouuuuy??aaaaaa?ceeeeiiii?nooooo?ouuuuy?y"
    "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiii??jjkk?llllllllll"
    "nnnnnnn??oooooo??rrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzzs";
static_assert(kUnaccented.size() == 0x180 - 0xc0);

/// Cyrillic and Greek letters, typographic marks and blanks, and below each what it looks like.
constexpr std::u32string_view kTwins =
    U"авекмнорстухіјѕαβεζηικμνορτυχ\u2010\u2011\u2012\u2013\u2014\u2212\u2018\u2019\u00b4`"
    U"\u00a0\u2007\u2009\u202f\u3000";
constexpr std::string_view kTwinsInAscii = "abekmhopctyxijsabezhikmnoptyx------''''     ";
static_assert(kTwins.size() == kTwinsInAscii.size());

/// Combining accents, the soft hyphen, marks of no width, and the byte order mark.
bool is_invisible(char32_t c) {
  return (c >= 0x300 && c <= 0x36f) || c == 0xad || (c >= 0x200b && c <= 0x200f) ||
         (c >= 0x202a && c <= 0x202e) || c == 0x2060 || c == 0xfeff;
}

char32_t plain_form(char32_t c) {
  constexpr char32_t kToLowerCase = 0x20, kFullWidthOffset = 0xfee0, kCyrillicExtraOffset = 0x50;
  if (c >= U'！' && c <= U'～') c -= kFullWidthOffset;
  if ((c >= 'A' && c <= 'Z') || (c >= U'Α' && c <= U'Ω') || (c >= U'А' && c <= U'Я')) {
    c += kToLowerCase;
  }
  if (c >= U'Ѐ' && c <= U'Џ') c += kCyrillicExtraOffset;
  if (c >= 0xc0 && c < 0x180 && kUnaccented[c - 0xc0] != '?') return kUnaccented[c - 0xc0];
  const size_t twin = kTwins.find(c);
  return twin == kTwins.npos ? c : kTwinsInAscii[twin];
}

/// 1 for 01 and 1.0.
std::string_view plain_number(std::string_view text) {
  const size_t point = std::min(text.find('.'), text.size());
  if (!is_digits(text.substr(0, point))) return text;
  if (text.find_first_not_of('0', point + 1) == text.npos) text = text.substr(0, point);
  return text.substr(std::min(text.find_first_not_of('0'), point - 1));
}

}  // namespace

std::u32string code_points(std::string_view text, bool& is_utf8) {
  std::u32string out;
  while (!text.empty()) {
    const auto lead = static_cast<unsigned char>(text[0]);
    // The first byte has as many leading ones as the character has bytes; the others start with 10.
    size_t length = std::countl_one(lead);
    const auto continues = [](char c) { return (c & 0xc0) == 0x80; };
    if (length < 2 || length > std::min<size_t>(4, text.size()) ||
        !std::ranges::all_of(text.substr(1, length - 1), continues)) {
      is_utf8 &= length == 0;
      length = 1;
    }
    char32_t c = length == 1 ? lead : lead & (0x7f >> length);
    for (size_t i = 1; i < length; ++i) c = c << 6 | (text[i] & 0x3f);
    out += c;
    text.remove_prefix(length);
  }
  return out;
}

std::string appearance(std::string_view name) {
  bool is_utf8 = true;
  std::string key;
  char gap = 0;
  for (const char32_t written : code_points(plain_number(name), is_utf8)) {
    const char32_t c = plain_form(written);
    if (is_invisible(c)) continue;
    if (c == ' ' || c == '_' || c == '.' || (c == '-' && !key.empty())) {
      gap = static_cast<char>(c);
      continue;
    }
    // 1.1 is not 11.
    if (gap && c >= '0' && c <= '9' && !key.empty() && is_digits({&key.back(), 1})) key += gap;
    gap = 0;
    key += c < 0x80 ? std::string(1, static_cast<char>(c)) : fmt::format("<{}>", uint32_t{c});
  }
  // Rh- is not Rh.
  return gap == '-' ? key + gap : key;
}

std::string contig_stem(std::string_view name) {
  std::string stem = lower_case(std::string(name.substr(name.rfind('#') + 1)));
  if (stem.starts_with("chr")) stem.erase(0, 3);
  return stem == "mt" ? "m" : std::string(plain_number(stem));
}

void SkippedNames::add(std::string_view name) {
  if (seen_.contains(name)) return;
  seen_.emplace(name);
  in_order_.emplace_back(name);
}

std::string SkippedNames::describe(const char* kind) const {
  constexpr size_t kShown = 5;
  const size_t count = in_order_.size();
  std::string text =
      fmt::format("skipped {} {}{} that the data lacks: ", count, kind, count == 1 ? "" : "s");
  for (size_t i = 0; i < std::min(count, kShown); ++i) {
    text += (i > 0 ? ", " : "") + quoted(in_order_[i]);
  }
  return count > kShown ? text + ", ..." : text;
}

}  // namespace h1fmt::io
