// Any bytes are inflated or refused, alike by both ways of reading. Our own BGZF gives its bytes
// back, and once it is cut or damaged it gives them all the same, or an error.
#include <algorithm>
#include <optional>

#include "harness.hpp"
#include "streams/bgzf_sink.hpp"
#include "streams/input.hpp"

using namespace fuzz;

namespace {

/// A few kilobytes can stand for gigabytes.
constexpr size_t kMostBytes = size_t{1} << 20;

std::optional<std::string> inflated(io::ByteStream& stream, bool defers, Choices& choices) {
  std::string text;
  const bool is_sound = accepts([&] {
    for (size_t got = 1; got > 0 && text.size() < kMostBytes;) {
      const size_t size = defers ? (64 + choices.below(128)) << 10 : 1 + choices.below(9000);
      const io::DeferredBytes later = defers ? stream.defer(size) : io::DeferredBytes();
      std::string piece(defers ? later.size : size, '\0');
      if (later.size > 0) later.fill(piece.data());
      got = defers ? later.size : stream.read(piece.data(), size);
      text.append(piece, 0, got);
    }
  });
  return is_sound ? std::optional(text) : std::nullopt;
}

/// With each layer that the bytes call for: BGZF, gzip, zstd and UTF-16.
std::optional<std::string> as_input(std::string_view bytes, bool defers, Choices& choices) {
  std::optional<io::Input> input;
  if (!accepts([&] { input.emplace(file_of(bytes)); })) return std::nullopt;
  return inflated(input->stream(), defers, choices);
}

std::optional<std::string> as_bgzf(std::string_view bytes, Choices& choices) {
  const auto stored = std::make_shared<io::StoredBytes>(file_of(bytes), "input");
  return inflated(*io::inflate_bgzf(stored, "input"), choices.flag(), choices);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view bytes = as_text(data, size);
  Choices choices(bytes);
  const io::Context context{kLimits};
  const io::ContextScope scope(context);
  const auto read = as_input(bytes, false, choices), deferred = as_input(bytes, true, choices);
  const auto is_cut_off = [](const auto& text) { return text && text->size() >= kMostBytes; };
  require(read == deferred || is_cut_off(read) || is_cut_off(deferred), "both ways agree");

  std::string packed;
  std::vector<size_t> starts{0};
  for (std::string_view rest = bytes; !rest.empty();) {
    const size_t length = 1 + choices.below(rest.size());
    io::append_bgzf_blocks(packed, rest.substr(0, length), static_cast<int>(choices.below(10)));
    rest.remove_prefix(length);
    starts.push_back(packed.size());
  }
  io::append_bgzf_blocks(packed, "", 6);
  require(as_bgzf(packed, choices) == bytes, "BGZF gives its bytes back");
  const size_t place = 1 + choices.below(packed.size() - 1);
  require(!as_bgzf(packed.substr(0, place), choices), "BGZF that is cut short is refused");
  // A flip before a block's size can make a sound gzip file, whose header skips that block.
  constexpr size_t kSizeOffset = 16;
  if (place - std::ranges::upper_bound(starts, place)[-1] < kSizeOffset) return 0;
  packed[place] = static_cast<char>(packed[place] ^ 1 << choices.below(8));
  require(as_bgzf(packed, choices).value_or(std::string(bytes)) == bytes,
          "damage never gives other bytes");
  return 0;
}
