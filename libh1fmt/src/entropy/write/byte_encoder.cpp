#include <zstd.h>

#include <utility>

#include "entropy/byte_codecs.hpp"
#include "entropy/text_model.hpp"

namespace h1fmt {
namespace {

std::string zstd_compress(std::string_view bytes) {
  // Levels 16 to 19 save a fifth on long alleles, in forty times the time: `archive` is for that.
  constexpr int kLevel = 7;
  std::string out(ZSTD_compressBound(bytes.size()), '\0');
  const size_t size = ZSTD_compress(out.data(), out.size(), bytes.data(), bytes.size(), kLevel);
  if (ZSTD_isError(size)) throw Error(ErrorKind::kIo, ZSTD_getErrorName(size));
  out.resize(size);
  return out;
}

}  // namespace

std::string encode_text(std::string_view text) {
  RangeEncoder coder;
  std::string copy(text);
  TextModel(text.size()).code(coder, copy);
  return coder.finish();
}

Codec compress(std::string& bytes, Codec codec) {
  if (codec == Codec::kStored) return codec;
  std::string packed = codec == Codec::kZstd ? zstd_compress(bytes) : encode_text(bytes);
  if (codec == Codec::kTextModel && !text_model_allows(packed.size(), bytes.size())) {
    return compress(bytes, Codec::kZstd);
  }
  if (packed.size() >= bytes.size()) return Codec::kStored;
  bytes = std::move(packed);
  return codec;
}

}  // namespace h1fmt
