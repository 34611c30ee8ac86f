// The archive profile's codec for text: bytes predicted from those before, and from a repeat.
// See spec/codecs.md, "The text model".
#pragma once

#include <bit>
#include <string>
#include <string_view>

#include "entropy/mixing.hpp"
#include "entropy/range_coder.hpp"

namespace h1fmt {

/// Follows an earlier place where the text ran the same way, through small differences.
class TextRepeat {
 public:
  explicit TextRepeat(size_t size) : bits_(std::clamp<unsigned>(std::bit_width(size), 8, 22)) {
    for (auto& places : places_) places.resize(size_t{1} << bits_);
  }

  uint8_t expected(const std::string& text) const { return next_ == 0 ? 0 : text[next_]; }
  uint32_t trust() const { return trust_; }
  /// Whether each of the last few bytes was the expected one.
  uint32_t history() const { return history_; }

  /// `end` bytes are known; `recent` and `older` are the last sixteen.
  void advance(const std::string& text, uint32_t end, uint64_t recent, uint64_t older) {
    const bool hit = next_ != 0 && text[next_] == text[end - 1];
    next_ += next_ != 0;
    trust_ = hit ? std::min(trust_ + 1, 255U) : std::min(trust_, 64U) / 4;
    history_ = (history_ * 2 + hit) % 8;
    consider(places_[0][fold(fold(0, recent), older) >> (64 - bits_)], text, end);
    consider(places_[1][fold(0, recent & 0xffffffffff) >> (64 - bits_)], text, end);
  }

 private:
  void consider(uint32_t& place, const std::string& text, uint32_t end) {
    constexpr uint32_t kLongest = 40;
    uint32_t length = 0;
    if (trust_ < kLongest) {
      while (length < std::min(place, kLongest) &&
             text[place - 1 - length] == text[end - 1 - length]) {
        ++length;
      }
    }
    if (length > trust_) {
      next_ = place;
      trust_ = length;
    }
    place = end;
  }

  unsigned bits_;
  std::array<std::vector<uint32_t>, 2> places_;
  uint32_t next_ = 0, trust_ = 0, history_ = 0;
};

class TextModel {
 public:
  explicit TextModel(size_t size) : repeat_(size) {}

  template <class Coder>
  void code(Coder& coder, std::string& text) {
    for (uint32_t i = 0; i < text.size(); ++i) {
      const uint8_t expected = repeat_.expected(text);
      const bool trusted = repeat_.trust() >= kTrusted;
      uint8_t byte = text[i];
      // In a long repeat a byte takes one decision, not eight.
      if (trusted && code_agreement(coder, byte == expected, expected)) {
        byte = expected;
      } else {
        byte = code_byte(coder, byte, expected, trusted);
      }
      text[i] = static_cast<char>(byte);
      older_ = older_ << 8 | recent_ >> 56;
      recent_ = recent_ << 8 | byte;
      const bool in_word = (byte >= '0' && byte <= '9') || (byte >= 'A' && byte <= 'Z') ||
                           (byte >= 'a' && byte <= 'z');
      word_ = in_word ? fold(word_, byte) : byte;
      repeat_.advance(text, i + 1, recent_, older_);
    }
  }

 private:
  static constexpr uint32_t kTrusted = 32;
  static constexpr size_t kInputs = 6;

  template <class Coder>
  bool code_agreement(Coder& coder, bool agrees, uint8_t expected) {
    return agreement_mixer_.code(
        coder, agrees,
        {&by_trust_[repeat_.trust()], &by_text_[0][fold(expected, recent_ & 0xff) >> 48],
         &by_text_[1][fold(fold(0, expected), recent_ & 0xffffffffffff) >> 48]},
        0);
  }

  template <class Coder>
  uint8_t code_byte(Coder& coder, uint8_t byte, uint8_t expected, bool refuted) {
    const uint64_t level = refuted ? 8 : repeat_.trust() / 4;
    const std::array<uint64_t, kInputs> contexts = {
        recent_ & 0xff,
        recent_ & 0xffff,
        recent_ & 0xffffff,
        recent_ & 0xffffffffff,
        word_,
        (level * 8 + repeat_.history()) * 256 + expected};
    unsigned known = 1;  // The bits so far, behind a leading one.
    unsigned node = 1;
    std::array<Counter*, kInputs> buckets{};
    for (int place = 7; place >= 0; --place) {
      if (place % 4 == 3) {
        for (size_t i = 0; i < kInputs; ++i) {
          buckets[i] = maps_[i].bucket(fold(fold(0, contexts[i]), known));
        }
        node = 1;
      }
      std::array<Counter*, kInputs> counters;
      for (size_t i = 0; i < kInputs; ++i) counters[i] = buckets[i] + node - 1;
      const bool on_track = (expected + 256U) >> (place + 1) == known;
      const bool bit = mixer_.code(coder, byte >> place & 1, counters, on_track ? level + 1 : 0);
      known = 2 * known + bit;
      node = 2 * node + bit;
    }
    return static_cast<uint8_t>(known);
  }

  TextRepeat repeat_;
  uint64_t recent_ = 0, older_ = 0, word_ = 0;
  std::array<CounterMap, kInputs> maps_;
  Mixer<kInputs> mixer_{10, 255, 14};
  std::array<Counter, 256> by_trust_;
  std::array<std::vector<Counter>, 2> by_text_{std::vector<Counter>(65536),
                                               std::vector<Counter>(65536)};
  Mixer<3> agreement_mixer_{1, 1023, 14};
};

/// Any bytes decode under the text model, to any length, so only this bounds a reader's work.
inline bool text_model_allows(uint64_t stored_size, uint64_t raw_size) {
  return raw_size <= 1024 * (stored_size + 64);
}

std::string encode_text(std::string_view text);
std::string decode_text(std::string_view stored, size_t size);

}  // namespace h1fmt
