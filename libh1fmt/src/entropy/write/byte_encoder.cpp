#include <zstd.h>

#include <algorithm>
#include <bit>
#include <memory>
#include <utility>

#include "entropy/byte_codecs.hpp"
#include "entropy/text_model.hpp"

namespace h1fmt {
namespace {

/// Whether three bytes in four are of a kind, going by a sample.
bool is_mostly(std::string_view bytes, bool (*is_of_kind)(char)) {
  constexpr size_t kLooks = 256;
  size_t found = 0;
  for (size_t i = 0; i < kLooks; ++i) found += is_of_kind(bytes[i * (bytes.size() / kLooks)]);
  return 4 * found > 3 * kLooks;
}

bool is_printable(char byte) { return byte >= ' ' && byte <= '~'; }
bool is_base(char byte) {
  return std::string_view("ACGTacgt").find(byte) != std::string_view::npos;
}

std::string zstd_compress(std::string_view bytes) {
  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(),
                                                                     ZSTD_freeCCtx);
  if (!context) throw std::bad_alloc();
  const auto set = [&](ZSTD_cParameter parameter, int value) {
    ZSTD_CCtx_setParameter(context.get(), parameter, value);
  };
  constexpr size_t kLongNumbers = size_t{64} << 10, kLongDna = size_t{16} << 10;
  // A longer search pays on text, but not on the direct profile's long runs of numbers.
  set(ZSTD_c_compressionLevel,
      bytes.size() < kLongNumbers || is_mostly(bytes, is_printable) ? 7 : 3);
  if (bytes.size() >= kLongDna && is_mostly(bytes, is_base)) {
    // In four letters short matches are everywhere, and hide the long ones that similar alleles
    // share. Level 19 finds those too, and saves an eighth more, in twenty times the time.
    set(ZSTD_c_strategy, ZSTD_lazy2);
    set(ZSTD_c_minMatch, 7);
    set(ZSTD_c_searchLog, 6);
    set(ZSTD_c_enableLongDistanceMatching, 1);
    set(ZSTD_c_ldmMinMatch, 32);
    set(ZSTD_c_ldmHashRateLog, 1);
    set(ZSTD_c_ldmHashLog, std::min<int>(std::bit_width(bytes.size()) - 1, 18));
  }
  std::string out(ZSTD_compressBound(bytes.size()), '\0');
  const size_t size =
      ZSTD_compress2(context.get(), out.data(), out.size(), bytes.data(), bytes.size());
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
