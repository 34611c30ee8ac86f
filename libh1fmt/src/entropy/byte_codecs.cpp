#include "entropy/byte_codecs.hpp"

#include <zstd.h>

#include "entropy/text_model.hpp"

namespace h1fmt {
namespace {

/// Of one whole frame. RFC 8878, 3.1.1.1: one that is not a single segment states its window.
bool has_allowed_window(std::string_view frame) {
  constexpr uint8_t kSingleSegment = 0x20, kWindowOf2To31 = (31 - 10) << 3;
  return (frame[4] & kSingleSegment) != 0 || static_cast<uint8_t>(frame[5]) <= kWindowOf2To31;
}

std::string zstd_expand(std::string_view stored, uint64_t raw_size) {
  // A block of four bytes gives at most 128 KiB, so a larger claim needs no memory to refute.
  constexpr uint64_t kBestRatio = 32768;
  if (raw_size / kBestRatio <= stored.size() && stored.starts_with("\x28\xb5\x2f\xfd") &&
      ZSTD_findFrameCompressedSize(stored.data(), stored.size()) == stored.size() &&
      has_allowed_window(stored)) {
    std::string out(raw_size, '\0');
    if (ZSTD_decompress(out.data(), out.size(), stored.data(), stored.size()) == raw_size) {
      return out;
    }
  }
  corrupt("raw-size", "the data is not one zstd frame of the stated size");
}

}  // namespace

std::string decode_text(std::string_view stored, size_t size) {
  RangeDecoder coder(stored);
  std::string text(size, '\0');
  TextModel(size).code(coder, text);
  return text;
}

std::string expand(std::string_view stored, Codec codec, uint64_t raw_size, const Limits& limits) {
  within_limit(raw_size, limits.section_bytes, "decoded bytes");
  within_memory(raw_size, limits, "a section or a plan");
  switch (codec) {
    case Codec::kStored:
      if (stored.size() != raw_size) corrupt("raw-size", "stored data is not of the stated size");
      return std::string(stored);
    case Codec::kZstd:
      return zstd_expand(stored, raw_size);
    case Codec::kTextModel:
      if (!text_model_allows(stored.size(), raw_size)) {
        corrupt("raw-size", "the stated size is more than the text model may give");
      }
      return decode_text(stored, raw_size);
  }
  unsupported("codec", "codec " + std::to_string(static_cast<int>(codec)) + " is unknown");
}

}  // namespace h1fmt
