// h1min: reads and writes .h1m files. One C++17 header; link with -lzstd -lxxhash.
// Copyright (c) 2026 The h1fmt authors. SPDX-License-Identifier: MIT
//
// This is the core level of the format for a matrix: samples, sites and calls. It reads the
// profiles `direct` and `compact`, and writes `direct`; it passes over QUAL, FILTER, INFO and the
// samples' other fields. It follows the specification, spec/ in the h1fmt repository, and keeps its
// names. To use it, read Records, Reader and Writer; dump.cpp is an example.
#pragma once

#include <xxhash.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <deque>
#include <functional>
#include <istream>
#include <map>
#include <numeric>
#include <optional>
#include <ostream>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

namespace h1min {

// ---- Records (matrix.md) ------------------------------------------------------------------------

/// A set of columns, ascending. Column `s * ploidy + j` is slot j of sample s, both from 0.
using Row = std::vector<uint32_t>;

/// The first four are the marks: the slots that are not called; that lie past the end of their
/// sample's call; that lack the usual phase mark; and that are first and yet have a phase mark.
enum RowKind : uint8_t { kMissing, kAbsent, kOtherPhase, kLeadingMark, kAllele };
enum AlleleType : uint8_t { kSnv, kIndel, kStructural, kOtherType };

struct Allele {
  AlleleType type = kOtherType;
  uint32_t count = 0;  ///< AC. A Reader gives it even without rows; a Writer ignores it.
  Row carriers;
};

struct Record {
  std::string contig, id = ".", ref, alt = ".";
  uint64_t position = 0, span = 1;  ///< POS, and how many positions the record covers.
  uint32_t ploidy = 0;              ///< The length of the longest call.
  uint32_t called = 0;              ///< AN. Like AC, it needs no rows, and a Writer ignores it.
  uint64_t phase = 0;  ///< Bit 0: `|` is usual before a called slot. Bit 1: before a missing one.
  std::vector<Allele> alleles;  ///< One for each allele that `alt` names.
  std::array<Row, kAllele> marks;

  uint64_t last() const { return position + span - 1; }
  bool has(RowKind mark, uint32_t column) const {
    return std::binary_search(marks[mark].begin(), marks[mark].end(), column);
  }
  /// What VCF has before a slot: `|`, `/`, or 0 for nothing.
  char mark_before(uint32_t column) const {
    if (has(kAbsent, column) || (column % ploidy == 0 && !has(kLeadingMark, column))) return 0;
    const bool usual = (phase & (has(kMissing, column) ? 2 : 1)) != 0;
    return usual != has(kOtherPhase, column) ? '|' : '/';
  }
};

/// Positions are those of VCF, and both ends are included.
struct Region {
  std::string contig;
  uint64_t first = 0, last = UINT64_MAX;

  bool operator==(const Region& other) const {
    return contig == other.contig && first == other.first && last == other.last;
  }
};

/// What the index says of a block.
struct Summary {
  uint32_t records = 0, alleles = 0;
  std::vector<Region> ranges;
};

/// A size over its limit is refused before any memory is taken for it. Regular data codes to almost
/// nothing, so a small file can take gigabytes under these defaults: lower them for strangers.
struct Limits {
  uint32_t section_bytes = 1U << 31, table_values = 1U << 28;
  uint32_t haplotypes = 1U << 26, block_rows = 1U << 22;
};

/// A file that cannot be read, or a record that cannot be written. The message starts with the name
/// of the specification's rule and a colon. A stream that fails gives std::ios_base::failure.
struct Error : std::runtime_error {
  enum Kind { kCorrupt = 1, kUnsupported = 3 } kind;  ///< The values are exit statuses.
  Error(Kind of_kind, const std::string& message) : std::runtime_error(message), kind(of_kind) {}
};

namespace detail {

// ---- Conventions (README.md) --------------------------------------------------------------------

using Bytes = std::string_view;
using Values = std::vector<uint64_t>;
using Strings = std::vector<std::string>;

static_assert((int64_t{-3} >> 1) == -2, "The specification's >> rounds down.");

inline void check(bool holds, const char* message, Error::Kind kind = Error::kCorrupt) {
  if (!holds) throw Error(kind, message);
}

inline uint32_t within(uint64_t size, uint32_t limit, const char* what) {
  if (size <= limit) return static_cast<uint32_t>(size);
  throw Error(Error::kUnsupported, "limit: " + std::to_string(size) + " are too many " + what);
}

inline unsigned bit_length(uint64_t x) { return x == 0 ? 0 : 1 + bit_length(x >> 1); }
// A difference is kept mod 2^64. Adding it gives a small number only if the true sum is one.
inline uint64_t zigzag(uint64_t d) { return d >> 63 ? ~(d << 1) : d << 1; }
inline uint64_t unzigzag(uint64_t z) { return z & 1 ? ~(z >> 1) : z >> 1; }
inline uint64_t checksum(Bytes bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }
inline uint32_t short_checksum(Bytes bytes) { return static_cast<uint32_t>(checksum(bytes)); }

/// A number's magnitude and the two bits after its leading one: at most 251.
inline uint8_t coarse(uint64_t x) {
  const unsigned dropped = bit_length(x >> 3);
  return static_cast<uint8_t>(4 * dropped + (x >> dropped));
}

/// Hashes one more value into a context. The factor is 2^64 over the golden ratio.
inline uint64_t fold(uint64_t context, uint64_t x) {
  const uint64_t product = (context + x + 1) * 0x9E3779B97F4A7C15;
  return product ^ (product >> 32);
}

/// The numbers from 0 to `size - 1`.
inline Row first_numbers(uint32_t size) {
  Row numbers(size);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

/// Reads fields from bytes that outlive it, and never past their end.
struct Cursor {
  Bytes left;

  Bytes take(uint64_t size) {
    check(size <= left.size(), "payload-size: the bytes end too soon");
    return std::exchange(left, left.substr(size)).substr(0, size);
  }
  Bytes string() { return take(varint()); }
  uint8_t byte() { return static_cast<uint8_t>(take(1)[0]); }
  uint64_t fixed(unsigned size) {
    uint64_t value = 0;
    for (unsigned i = 0; i < size; ++i) value |= uint64_t{byte()} << (8 * i);
    return value;
  }
  uint64_t varint() {
    for (uint64_t value = 0, shift = 0;; shift += 7) {
      const uint64_t group = byte();
      check(shift < 63 || group <= 1, "varint: it has more than 64 bits");
      value |= (group & 127) << shift;
      if (group < 128) return value;
    }
  }
  /// The length of a list whose items each take a byte or more.
  uint64_t count() {
    const uint64_t items = varint();
    check(items <= left.size(), "payload-size: a list is longer than its bytes");
    return items;
  }
  void finish() const { check(left.empty(), "payload-size: bytes are left over"); }
};

/// A bit string. It reads as zeros past its end.
struct Bits {
  Bytes bytes;
  uint64_t at = 0;

  /// At most 64 bits, the lowest first.
  uint64_t take(unsigned size) {
    uint64_t value = 0;
    for (unsigned done = 0, step = 0; done < size; done += step, at += step) {
      const unsigned offset = at % 8;
      const uint64_t byte = at / 8 < bytes.size() ? static_cast<uint8_t>(bytes[at / 8]) : 0;
      step = std::min(8 - offset, size - done);
      value |= ((byte >> offset) & ((1U << step) - 1)) << done;
    }
    return value;
  }
};

// ---- Codecs (codecs.md); the profile `direct` needs only the first ------------------------------

/// Undoes the codec of a section or a plan. The caller has checked `size` against its limit.
inline std::string expand(Bytes stored, uint8_t codec, uint32_t size) {
  check(codec <= 1, "codec: it is that of the profile `archive`, or unknown", Error::kUnsupported);
  if (codec == 0) {
    check(stored.size() == size, "raw-size: the stored and the raw size differ");
    return std::string(stored);
  }
  check(stored.substr(0, 4) == "\x28\xb5\x2f\xfd" &&
            ZSTD_findFrameCompressedSize(stored.data(), stored.size()) == stored.size(),
        "raw-size: there is not exactly one zstd frame");
  // RFC 8878, 3.1.1.1: a frame that is not a single segment states its window.
  constexpr uint8_t kSingleSegment = 0x20, kWindowOf2To31 = (31 - 10) << 3;
  Cursor header{stored.substr(4)};
  check(header.byte() & kSingleSegment || header.byte() <= kWindowOf2To31,
        "raw-size: a zstd window is over 2^31 bytes");
  // A block takes four bytes or more, so a wild claim is refused before it takes memory.
  check(size / ZSTD_BLOCKSIZE_MAX <= stored.size() / 4, "raw-size: a zstd frame is too short");
  std::string raw(size, '\0');
  const size_t found = ZSTD_decompress(raw.data(), size, stored.data(), stored.size());
  check(!ZSTD_isError(found) && found == size, "raw-size: a zstd frame does not give its size");
  return raw;
}

/// Integers as tokens and plain bits. The tokens are coded by rANS, with stored frequencies.
class CountedStream {
 public:
  explicit CountedStream(Cursor stream) : bits_{stream.string()}, words_{stream.left} {
    tokens_.resize(number(256));
    Token before = {UINT64_MAX, 0};
    for (Token& token : tokens_) {
      token.base = before.base + (uint64_t{1} << before.extra) + unzigzag(number());
      token.extra = before.extra + unzigzag(number());
      check(token.extra <= 63, "counted-stream: a token has too many plain bits");
      before = token;
    }
    starts_.resize(number(1024));
    for (Values& starts : starts_) {
      if (const uint64_t listed = number(tokens_.size())) starts = read_table(listed);
    }
    state_ = words_.take(32);
  }

  uint64_t next(uint64_t context) {
    check(context < starts_.size() && !starts_[context].empty(), "counted-stream: no such table");
    const Values& starts = starts_[context];
    const uint64_t slot = state_ % kSlots;
    const size_t t = std::upper_bound(starts.begin(), starts.end(), slot) - starts.begin() - 1;
    state_ = (starts[t + 1] - starts[t]) * (state_ / kSlots) + slot - starts[t];
    if (state_ < 65536) state_ = state_ * 65536 + words_.take(16);
    return tokens_[t].base + bits_.take(static_cast<unsigned>(tokens_[t].extra));
  }

 private:
  static constexpr uint64_t kSlots = 4096;  // The sum of a context's frequencies.
  struct Token {
    uint64_t base, extra;
  };

  /// A bit length in unary, and then the bits below the leading one.
  uint64_t number(uint64_t most = UINT64_MAX) {
    unsigned n = 0;
    while (bits_.take(1) == 0) check(++n <= 64, "counted-stream: a number has over 64 bits");
    const uint64_t value = n <= 1 ? n : (uint64_t{1} << (n - 1)) + bits_.take(n - 1);
    check(value <= most, "counted-stream: there are too many tokens or contexts");
    return value;
  }

  /// Gives each token's first slot, and then kSlots. What is stored is the square roots of the
  /// tokens' shares, which take half the bits and lose little.
  Values read_table(uint64_t listed) {
    Values roots, starts = {0};
    uint64_t root = 0, total = 0, spare = kSlots;
    while (roots.size() < listed) {
      roots.push_back(root += unzigzag(number()));
      check(root <= 65535, "counted-stream: a root is out of range");
      total += root * root;
      spare -= root > 0;
    }
    check(root > 0, "counted-stream: a context's last root is 0");
    for (const uint64_t r : roots)
      starts.push_back(starts.back() + (r > 0) + r * r * spare / total);
    // The commonest token gets the slots that rounding has left over.
    const size_t commonest = std::max_element(roots.begin(), roots.end()) - roots.begin();
    for (size_t t = commonest + 1; t < starts.size(); ++t) starts[t] += kSlots - starts.back();
    return starts;
  }

  Bits bits_, words_;
  std::vector<Token> tokens_;
  std::vector<Values> starts_;  // By context; empty where it has no table.
  uint64_t state_ = 0;
};

/// An arithmetic decoder. Any bytes decode to something, so its caller checks the values.
class RangeDecoder {
 public:
  explicit RangeDecoder(Bytes bytes) : bytes_{bytes} {
    for (int i = 0; i < 4; ++i) shift_in();
  }

  /// `chance` is that of a 1, from 1 to 65535, out of 65536.
  bool bit(uint64_t chance) {
    const uint64_t bound = (range_ * chance) >> 16;
    const bool result = code_ < bound;
    narrow(result ? 0 : bound, result ? bound : range_ - bound);
    return result;
  }

  /// One of `count` equally likely values; `count` is from 1 to 65536.
  uint64_t uniform(uint64_t count) {
    const uint64_t share = range_ / count, value = std::min(code_ / share, count - 1);
    narrow(value * share, share);
    return value;
  }

 private:
  void shift_in() { code_ = (code_ * 256 + bytes_.take(8)) & UINT32_MAX; }
  void narrow(uint64_t skipped, uint64_t kept) {
    code_ -= skipped;
    for (range_ = kept; range_ < (1U << 24); range_ *= 256) shift_in();
  }

  Bits bytes_;
  uint64_t range_ = UINT32_MAX, code_ = 0;
};

/// The chance of a 1, out of 2^22: the mean of all the bits at first, then of about the last 255.
struct Counter {
  int32_t p = 1 << 21, seen = 0;

  int level() const { return (seen > 1) + (seen > 2) + (seen > 4) + (seen > 12) + (seen > 48); }
  void learn(bool bit) {
    const int64_t gap = (bit ? (1 << 22) - 1 : 0) - p;
    p += static_cast<int32_t>((gap * (131072 / (2 * seen + 3))) >> 16);
    seen += seen < 255;
  }
};

/// The logistic function: from log-odds in 256ths, within +-2815, to a chance out of 65536.
inline int64_t squash(int64_t x) {
  static constexpr std::array<int, 23> kKnots = {
      32768, 40793, 47911, 53581, 57724, 60565, 62428, 63615, 64357, 64816, 65097, 65269,
      65374, 65438, 65476, 65500, 65514, 65523, 65528, 65531, 65533, 65534, 65535};
  if (x < 0) return 65536 - squash(-x);
  return (kKnots[x / 128] * (128 - x % 128) + kKnots[x / 128 + 1] * (x % 128) + 64) / 128;
}

/// The inverse of `squash`.
inline int64_t stretch(int chance) {
  static const std::vector<int16_t> upper_half = [] {
    std::vector<int16_t> table;
    for (int16_t x = 0; table.size() < 32768; ++x) table.resize(squash(x) - 32767, x);
    return table;
  }();
  return chance >= 32768 ? upper_half[chance - 32768] : -upper_half[32767 - chance];
}

/// Integers and flags, each predicted under several contexts at once. The specification's
/// CounterMaps and Mixer are parts of it, since nothing else here needs them.
class NumberModel {
 public:
  Values contexts;  ///< The caller sets these before each call.

  /// The first `depth` bits below a number's leading one are modelled, and the others are plain.
  NumberModel(Bytes stream, unsigned n, unsigned depth)
      : contexts(n), decoder_(stream), inputs_(n), depth_(depth) {
    for (Input& input : inputs_) input.weights.fill(65536 / n);
  }

  bool flag(unsigned kind) {
    choose_buckets(0);
    return mix(kind, 15 + kind);
  }

  uint64_t number(uint64_t maximum) {
    const unsigned longest = bit_length(maximum), n = bit_length(longest);
    const auto length = static_cast<unsigned>(digits(longest, n, n, 128 + n, 0));
    if (length <= 1) return length;
    const uint64_t one = uint64_t{1} << (length - 1);
    return one + digits(std::min(maximum - one, one - 1), length - 1, depth_, length, 7);
  }

 private:
  // Sets 0 to 6 are for the bits of a length, 7 to 14 for those of a number, and 15 on for flags.
  static constexpr size_t kSets = 30, kLevels = 6;
  using Bucket = std::array<Counter, 15>;  // A binary tree, four decisions deep.
  struct Input {
    std::unordered_map<uint64_t, Bucket> map;
    Bucket* bucket = nullptr;
    std::array<int64_t, kSets * kLevels> weights;  // A counter that has seen more may count more.
  };

  void choose_buckets(uint64_t group) {
    for (size_t i = 0; i < inputs_.size(); ++i) {
      auto& map = inputs_[i].map;
      const uint64_t key = (fold(contexts[i], group) >> 32) | 1;
      if (map.size() == (1U << 17) && map.count(key) == 0) map.clear();
      inputs_[i].bucket = &map[key];
    }
  }

  /// Decodes a bit by a weighted sum of what one counter of each bucket expects, and learns.
  bool mix(unsigned node, size_t set) {
    int64_t sum = 0;
    for (const Input& input : inputs_) {
      const Counter& counter = (*input.bucket)[node];
      sum += input.weights[set * kLevels + counter.level()] * stretch(counter.p >> 6);
    }
    const int64_t chance = squash(std::clamp<int64_t>(sum >> 16, -2815, 2815));
    const bool bit = decoder_.bit(chance);
    for (Input& input : inputs_) {
      Counter& counter = (*input.bucket)[node];
      const int64_t gradient = stretch(counter.p >> 6) * ((bit ? 65536 : 0) - chance);
      input.weights[set * kLevels + counter.level()] += (gradient + (1 << 13)) >> 14;
      counter.learn(bit);
    }
    return bit;
  }

  /// `n` bits, the highest first. One that would lead above `maximum` is 0, and is not coded.
  uint64_t digits(uint64_t maximum, unsigned n, unsigned modelled, unsigned tag, unsigned sets) {
    uint64_t result = 0;
    for (unsigned done = 0, node = 1; n > 0 && done < modelled; ++done) {
      if (done % 4 == 0) choose_buckets(((result >> n) * 16 + done / 4) * 256 + tag);
      const uint64_t place = uint64_t{1} << --n;
      const bool bit = result + place <= maximum && mix(node - 1, sets + std::min(done, 7U));
      result += bit ? place : 0;
      node = done % 4 == 3 ? 1 : 2 * node + bit;
    }
    while (n > 0) {
      const unsigned k = std::min(n, 12U);
      n -= k;
      result += decoder_.uniform(std::min((maximum - result) >> n, (uint64_t{1} << k) - 1) + 1)
                << n;
    }
    return result;
  }

  RangeDecoder decoder_;
  std::vector<Input> inputs_;
  unsigned depth_;
};

// ---- Tables (tables.md) -------------------------------------------------------------------------

/// Values, each at a row of its table. A text column has cells instead.
struct Field {
  Row rows;
  Values values;
  std::vector<uint8_t> residuals;  // How far each value is from its base, if that is 2 or more.
  Strings cells;

  size_t entries_up_to(uint32_t row) const {
    if (row < rows.size() && rows[row] == row) return row + 1;  // Most fields have every row.
    return std::upper_bound(rows.begin(), rows.end(), row) - rows.begin();
  }
};

/// What has been decoded, and so may predict what follows. Each table adds to it, so tables that
/// share one have those before them as their context. A deque never moves what it holds.
struct Known {
  std::deque<Field> fields, texts;
};

/// Reads a field at a distance.
struct Tap {
  const Field* field = nullptr;
  uint64_t lag = 0, view = 0;

  uint64_t at(uint32_t row) const {
    const size_t n = row < lag ? 0 : field->entries_up_to(static_cast<uint32_t>(row - lag));
    if (n == 0) return 0;
    if (view == 2 && !field->residuals.empty()) return field->residuals[n - 1];
    return view == 0 ? field->values[n - 1] : coarse(field->values[n - 1]);
  }
};

inline uint64_t context_of(const std::vector<Tap>& taps, uint32_t row) {
  uint64_t context = 0;
  for (const Tap& tap : taps) context = fold(context, tap.at(row));
  return context;
}

/// Decodes the last of the known fields, which has its rows and no values yet.
struct FieldDecoder {
  Cursor &plan, &streams;
  Known& known;
  Bytes scales;  // Each entry's decimals if the field is a slot of a text column, and else empty.
  Field& field = known.fields.back();
  const unsigned first = plan.byte(), coding = first % 4, base = first / 4 % 8;
  const bool is_signed = first & 32, guesses = first & 64;
  Tap a = {}, b = {};
  uint64_t novel = 0;

  void decode() {
    check(base <= 5 && first < 128, "field-plan: a field's first byte is out of range");
    if (base >= 2) a = read_tap();
    if (base >= 3) b = read_tap();
    if (coding == 2) return decode_modelled();
    if (coding == 3) return decode_counted();
    const uint64_t constant = coding == 0 ? plan.varint() : 0;
    Cursor varints{coding == 1 ? read_stream() : Bytes()};
    for (const uint32_t row : field.rows) append(row, coding == 0 ? constant : varints.varint());
    varints.finish();
  }

  Bytes read_stream() { return streams.take(plan.varint()); }

  Tap read_tap() {
    const uint64_t back = plan.varint(), packed = plan.varint(), lag = packed / 4;
    // With a lag, a tap on this very field reaches only values that are decoded.
    check(back < known.fields.size() && lag <= UINT32_MAX && packed % 4 <= 2 && (back || lag),
          "field-plan: a tap is out of range");
    return {&known.fields[known.fields.size() - 1 - back], lag, packed % 4};
  }

  std::vector<Tap> read_tap_list(unsigned most) {
    std::vector<Tap> taps(plan.byte());
    check(taps.size() <= most, "field-plan: a tap list is too long");
    for (Tap& tap : taps) tap = read_tap();
    return taps;
  }

  /// From symbol to value.
  void append(uint32_t row, uint64_t symbol) {
    const uint64_t d = is_signed ? unzigzag(symbol) : symbol;
    if (base <= 1) return field.values.push_back(base == 0 ? d : d == 0 ? novel++ : d - 1);
    uint64_t x = a.at(row);
    const uint64_t y = base == 2 ? 0 : b.at(row);
    if (base == 5) {  // A ratio, rounded to the entry's decimals, as AF is of AC and AN.
      for (char i = 0; !scales.empty() && i < scales[field.values.size()]; ++i) x *= 10;
      field.values.push_back(d + (y == 0 ? 0 : (x + y / 2) / y));
    } else {
      field.values.push_back(d + (base == 4 ? x - y : x + y));
    }
    field.residuals.push_back(coarse(zigzag(d)));
  }

  /// With guesses, a flag first says whether the symbol is one that its context has had before.
  void decode_modelled() {
    const uint64_t bound = plan.varint();
    const unsigned depth = plan.byte(), n = plan.byte();
    check(n >= 1 && n <= 4, "field-plan: a field has too few or too many contexts");
    std::vector<std::vector<Tap>> lists(n);
    for (std::vector<Tap>& taps : lists) taps = read_tap_list(3);
    NumberModel model(read_stream(), n, depth);
    const auto in_full = [&](const Values& contexts) {
      constexpr unsigned kSignFlag = 8;  // Kinds 0 to 7 are the histories of a guess.
      model.contexts = contexts;
      const uint64_t size = model.number(bound);
      return !is_signed || size == 0 ? size : 2 * size - model.flag(kSignFlag);
    };
    struct Guess {
      uint64_t key, symbol;
      unsigned history;  // Whether it was right, the last three times.
    };
    const unsigned k = std::min(18U, bit_length(field.rows.size()) + 1);
    std::vector<std::optional<Guess>> table(size_t{1} << k);
    Values contexts(n);
    for (const uint32_t row : field.rows) {
      for (unsigned i = 0; i < n; ++i) contexts[i] = context_of(lists[i], row);
      std::optional<Guess>& guess = table[contexts.back() >> (64 - k)];
      if (!guesses || !guess || guess->key != contexts.back()) {
        guess = Guess{contexts.back(), in_full(contexts), 0};
        append(row, guess->symbol);
        continue;
      }
      for (unsigned i = 0; i < n; ++i) model.contexts[i] = fold(contexts[i], guess->symbol);
      const bool hit = model.flag(guess->history);
      const uint64_t symbol = hit ? guess->symbol : in_full(contexts);
      if (guess->history % 2 == 0) guess->symbol = symbol;
      guess->history = (guess->history * 2 + hit) % 8;
      append(row, symbol);
    }
  }

  /// With guesses, 0 stands for the last symbol in the same context.
  void decode_counted() {
    const std::vector<Tap> selector = read_tap_list(1);
    const std::vector<Tap> guess_taps = guesses ? read_tap_list(3) : std::vector<Tap>();
    CountedStream stream({read_stream()});
    Values last(guesses ? 4096 : 0);
    for (const uint32_t row : field.rows) {
      const uint64_t context = selector.empty() ? 0 : selector[0].at(row);
      uint64_t symbol = stream.next(std::min<uint64_t>(context, 63));
      if (guesses) {
        uint64_t& guess = last[context_of(guess_taps, row) >> 52];
        symbol = guess = symbol == 0 ? guess : symbol - 1;
      }
      append(row, symbol);
    }
  }
};

/// One step of a shape, which is a cell's text with gaps.
struct Piece {
  /// The values are the bytes that a shape has for them. Any higher byte stands for itself.
  enum Kind : uint8_t { kEnd, kByte, kInteger, kNumber, kCopy } kind = kByte;
  char byte = 0;
  unsigned width = 1, scale = 0;  // The scale has 128 added if zeros at the end are trimmed.
  const Field* source = nullptr;

  Piece(Cursor& shape, const Known& known) {
    const uint8_t first = shape.byte();
    if (first <= kCopy) kind = first == kInteger ? kNumber : static_cast<Kind>(first);
    byte = static_cast<char>(first == kByte ? shape.byte() : first);
    if (first == kNumber) {
      width = shape.byte();
      scale = shape.byte();
      check(width >= 1 && width <= 18 && scale % 128 <= 18, "shape: a number is too wide");
    } else if (first == kCopy) {
      const uint64_t back = shape.varint();
      check(back >= 1 && back <= known.texts.size(), "shape: it copies an unknown column");
      source = &known.texts[known.texts.size() - back];
    }
  }

  std::string print(uint64_t value) const {
    size_t decimals = scale % 128;
    for (; scale >= 128 && decimals > 0 && value % 10 == 0; --decimals) value /= 10;
    std::string text = std::to_string(value);
    if (text.size() < width + decimals) text.insert(0, width + decimals - text.size(), '0');
    return decimals == 0 ? text : text.insert(text.size() - decimals, 1, '.');
  }

  const std::string& copy(uint32_t row) const {
    const size_t n = source->entries_up_to(row);
    check(n > 0 && source->rows[n - 1] == row && !source->cells[n - 1].empty(),
          "shape: it copies a cell that is empty or not there");
    return source->cells[n - 1];
  }
};

/// Decodes a table whole, into `known`, and finds its columns by name.
class Table {
 public:
  Table(Bytes payload, uint64_t rows, Known& known, const Limits& limits)
      : rows_(within(rows, limits.table_values, "rows")), known_(known), limits_(limits) {
    streams_ = {payload};
    const uint32_t plan_size = within(streams_.varint(), limits.section_bytes, "bytes of a plan");
    const uint8_t codec = streams_.byte();
    const std::string plan = expand(streams_.string(), codec, plan_size);
    plan_ = {plan};
    const uint64_t count = plan_.varint();
    check(count <= 4096, "table-layout: a table has over 4096 columns");
    columns_.resize(count);
    const std::vector<Row> rows_of = read_layouts();
    std::vector<bool> met(count);
    for (uint64_t i = 0, number = UINT64_MAX; i < count; ++i) {
      Column& column = columns_[number = read_column_number(number, met)];
      column.name = plan_.string();
      column.kind = plan_.byte();
      check(column.kind <= 1, "table-layout: a column is of an unknown kind");
      column.field = column.kind ? &read_texts(rows_of[number]) : &read_field(rows_of[number]);
    }
    plan_.finish();
    streams_.finish();
  }

  // These have a cell in every row, and last as long as `known`.
  const Values& integers(Bytes name) const { return find(name, 0).values; }
  const Strings& texts(Bytes name) const { return find(name, 1).cells; }

 private:
  struct Column {
    std::string name;
    uint8_t kind = 0;
    const Field* field = nullptr;
  };
  struct Shape {
    Cursor pieces;
    std::string scales;  // Those of its numbers.
  };

  const Field& find(Bytes name, uint8_t kind) const {
    const auto is_named = [&](const Column& column) { return column.name == name; };
    const auto found = std::find_if(columns_.begin(), columns_.end(), is_named);
    check(found != columns_.end() && found->kind == kind && found->field->rows.size() == rows_,
          "table-columns: a column is not there, is of the wrong kind, or lacks a cell");
    return *found->field;
  }

  uint64_t read_column_number(uint64_t before, std::vector<bool>& met) {
    const uint64_t number = before + 1 + unzigzag(plan_.varint());
    check(number < met.size() && !met[number], "table-layout: a column is unknown or repeated");
    met[number] = true;
    return number;
  }

  /// Gives, for each column, the rows that have a cell in it.
  std::vector<Row> read_layouts() {
    std::vector<Values> layouts(within(plan_.count(), limits_.table_values, "layouts"));
    for (Values& layout : layouts) {
      std::vector<bool> met(columns_.size());
      for (uint64_t left = plan_.varint(), number = UINT64_MAX; left > 0; --left) {
        layout.push_back(number = read_column_number(number, met));
      }
    }
    const Values& chosen = read_field(first_numbers(rows_)).values;
    for (uint32_t row = 0, cells = values_; row < rows_; ++row) {
      check(chosen[row] < layouts.size(), "table-layout: a row's layout does not exist");
      cells = within(uint64_t{cells} + layouts[chosen[row]].size(), limits_.table_values, "cells");
    }
    std::vector<Row> rows_of(columns_.size());
    for (uint32_t row = 0; row < rows_; ++row) {
      for (const uint64_t column : layouts[chosen[row]]) rows_of[column].push_back(row);
    }
    return rows_of;
  }

  const Field& read_field(Row rows, Bytes scales = {}) {
    values_ = within(values_ + rows.size(), limits_.table_values, "values of a table");
    known_.fields.emplace_back().rows = std::move(rows);
    FieldDecoder{plan_, streams_, known_, scales}.decode();
    return known_.fields.back();
  }

  /// A text column is a field of shapes, then one of its cells' first numbers, and so on.
  const Field& read_texts(const Row& rows) {
    uint64_t size = within(plan_.varint(), limits_.section_bytes, "bytes of text");
    text_size_ = within(text_size_ + size, limits_.section_bytes, "bytes of text");
    std::vector<Shape> shapes(within(plan_.count(), limits_.table_values, "shapes"));
    size_t slot_count = 0;
    for (Shape& shape : shapes) {
      shape.pieces = plan_;
      for (Piece piece(plan_, known_); piece.kind != Piece::kEnd; piece = Piece(plan_, known_)) {
        if (piece.kind == Piece::kNumber) shape.scales += static_cast<char>(piece.scale % 128);
        check(shape.scales.size() <= 32, "shape: it has over 32 numbers");
      }
      slot_count = std::max(slot_count, shape.scales.size());
    }
    const Values& chosen = read_field(rows).values;
    for (const uint64_t n : chosen) check(n < shapes.size(), "shape: a cell names none");

    std::vector<const uint64_t*> slots;  // The next number of each.
    for (size_t slot = 0; slot < slot_count; ++slot) {
      Row having;
      std::string scales;
      for (size_t i = 0; i < rows.size(); ++i) {
        if (shapes[chosen[i]].scales.size() <= slot) continue;
        having.push_back(rows[i]);
        scales += shapes[chosen[i]].scales[slot];
      }
      slots.push_back(read_field(std::move(having), scales).values.data());
    }

    Strings cells(rows.size());
    for (size_t i = 0; i < rows.size(); size -= cells[i++].size()) {
      Cursor shape = shapes[chosen[i]].pieces;
      size_t slot = 0;
      for (Piece piece(shape, known_); piece.kind != Piece::kEnd; piece = Piece(shape, known_)) {
        if (piece.kind == Piece::kByte) cells[i] += piece.byte;
        if (piece.kind == Piece::kNumber) cells[i] += piece.print(*slots[slot++]++);
        if (piece.kind == Piece::kCopy) cells[i] += piece.copy(rows[i]);
        check(cells[i].size() <= size, "column-size: a column's text is over its size");
      }
    }
    check(size == 0, "column-size: a column's text is short of its size");
    return known_.texts.emplace_back(Field{rows, {}, {}, std::move(cells)});
  }

  uint32_t rows_;
  Known& known_;
  Limits limits_;
  Cursor plan_, streams_;  // Used only while the constructor runs.
  std::vector<Column> columns_;
  uint64_t values_ = 0, text_size_ = 0;
};

// ---- Rows (matrix.md, "ROWS") -------------------------------------------------------------------

/// What a block's other sections say of a row that is not empty.
struct StoredRow {
  RowKind kind;
  uint32_t width, count;
  uint32_t record = 0, allele = 0;  // Whose it is.

  unsigned column_bits() const { return bit_length(width - 1); }
  uint64_t list_bits() const { return uint64_t{count} * column_bits(); }
};

/// Gives a block's stored rows in turn. One that is not wanted is passed cheaply, and comes empty.
class RowDecoder {
 public:
  /// The payload must outlive this.
  RowDecoder(Cursor payload, const std::vector<StoredRow>& rows, const Limits& limits) {
    const uint8_t coding = payload.byte();
    check(coding <= 1, "row-coding: it is that of `archive`, or unknown", Error::kUnsupported);
    uint64_t size = 0;
    if (coding == 0) {
      forms_ = bits_ = {payload.left};
      for (const StoredRow& row : rows) size += 1 + (bits_.take(1) ? row.width : row.list_bits());
      check((size + 7) / 8 == payload.left.size(), "payload-size: the rows have another size");
    } else {
      std::set<uint32_t> widths;
      for (const StoredRow& row : rows) size += widths.insert(row.width).second ? row.width : 0;
      within(size, limits.haplotypes, "columns in a block");
      threshold_ = payload.varint();
      stream_.emplace(Cursor{payload.string()});
    }
  }

  Row next(const StoredRow& stored, bool wanted) {
    return stream_ ? next_sorted(stored, wanted) : next_direct(stored, wanted);
  }

 private:
  /// Coding 0 has a bit for each row that says whether it is a bitmap or a list, and then the rows.
  Row next_direct(const StoredRow& stored, bool wanted) {
    const bool is_bitmap = forms_.take(1);
    const unsigned column_bits = stored.column_bits();
    Row row;
    if (!wanted) bits_.at += is_bitmap ? stored.width : stored.list_bits();
    for (uint32_t column = 0; wanted && is_bitmap && column < stored.width; ++column) {
      if (bits_.take(1)) row.push_back(column);
    }
    while (wanted && !is_bitmap && row.size() < stored.count) {
      const auto column = static_cast<uint32_t>(bits_.take(column_bits));
      check(column < stored.width && (row.empty() || row.back() < column),
            "row-list: a row does not ascend, or leaves its width");
      row.push_back(column);
    }
    check(!wanted || row.size() == stored.count, "row-count: a bitmap does not have its count");
    return row;
  }

  /// Haplotypes that agree on the last few rows tend to agree on the next. So coding 1 has a row,
  /// or its complement if that is smaller, as runs in the order that those before it have sorted.
  Row next_sorted(const StoredRow& stored, bool wanted) {
    Row& order = orders_[{stored.kind, stored.width}];
    if (order.empty()) order = first_numbers(stored.width);
    const uint32_t m = std::min(stored.count, stored.width - stored.count);
    const bool sorts = m >= (stored.kind == kAllele ? threshold_ : 1);
    Row minority, majority;
    auto at = order.begin();
    // To sort, the gaps close up at the front of the order, and the runs go behind them.
    const auto pass_gap = [&](ptrdiff_t gap) {
      if (sorts && !minority.empty()) std::copy(at, at + gap, at - minority.size());
      at += gap;
    };
    for (uint32_t ones = m, zeros = stored.width - m; ones > 0;) {
      const auto [gap, length] = next_run(stored, ones == m, zeros, ones);
      pass_gap(gap);
      minority.insert(minority.end(), at, at + length);
      at += length;
      zeros -= gap;
      ones -= length;
    }
    pass_gap(order.end() - at);
    if (sorts) std::copy(minority.begin(), minority.end(), order.end() - m);
    if (!wanted) return {};
    std::sort(minority.begin(), minority.end());
    if (m == stored.count) return minority;
    const Row all = first_numbers(stored.width);
    majority.resize(stored.count);
    std::set_difference(all.begin(), all.end(), minority.begin(), minority.end(), majority.begin());
    return majority;
  }

  /// A gap and the run after it, within the zeros and ones that are left.
  std::array<uint32_t, 2> next_run(const StoredRow& stored, bool first, uint32_t zeros,
                                   uint32_t ones) {
    // Contexts come in groups of 16: one for first gaps, six for later gaps, and from group 8 on
    // three for lengths. The marks have the same again, after those of the alleles.
    constexpr unsigned kGroup = 16, kLengths = 8 * kGroup, kMarks = 11 * kGroup;
    const unsigned c = stored.kind == kAllele ? 0 : kMarks, size = bit_length(ones);
    const unsigned room = std::min(bit_length(stored.width) - bit_length(zeros), 5U);
    const uint32_t gap = first ? part(zeros, c + std::min(size, 4U))
                               : 1 + part(zeros - 1, c + kGroup * (1 + room) + std::min(size, 4U));
    if (gap == zeros) return {gap, ones};
    const unsigned after = first ? 0 : 1 + (gap > 2);
    return {gap, 1 + part(ones - 1, c + kLengths + kGroup * after + std::min(size, 15U))};
  }

  /// A number from 0 to `all`, which has the code 0 so that it is one token whatever its value.
  uint32_t part(uint32_t all, unsigned context) {
    const uint64_t n = all == 0 ? 0 : stream_->next(context);
    check(n <= all, "row-runs: a gap or a run is longer than what is left");
    return n == 0 ? all : static_cast<uint32_t>(n - 1);
  }

  Bits forms_, bits_;
  uint64_t threshold_ = 0;  // A rarer allele is not worth sorting by.
  std::optional<CountedStream> stream_;
  std::map<std::pair<RowKind, uint32_t>, Row> orders_;  // By kind and width.
};

// ---- The container (container.md) ---------------------------------------------------------------

inline constexpr Bytes kMagic = "\x89H1F\r\n\x1a\n", kEndMagic = "H1FE";
inline constexpr uint64_t kFileHeaderSize = 16, kSectionHeaderSize = 28, kTrailerSize = 16;

/// A section, as the directory lists it.
struct Entry {
  uint64_t offset;
  std::string type;
  uint8_t version;
  bool required;
  uint64_t stored_size, header_check;

  uint64_t end() const { return offset + kSectionHeaderSize + stored_size; }
  bool is_in(const std::set<Bytes>& types) const { return version == 1 && types.count(type); }
};

/// The frame of a file: finds its sections, and gives their bytes once their checksums match.
struct Container {
  std::istream& in;
  Limits limits;
  std::vector<Entry> entries = {};
  uint64_t latest = 0;  // The offset of the section that was read last.

  /// The caller has checked that these bytes are in the file, and within a limit.
  std::string read(uint64_t offset, uint64_t size) {
    std::string bytes(size, '\0');
    in.seekg(static_cast<std::streamoff>(offset));
    if (in.read(bytes.data(), static_cast<std::streamsize>(size))) return bytes;
    throw std::ios_base::failure("the file cannot be read");
  }

  /// A checksum is verified before what it covers, so that damage never passes for a new feature.
  void open() {
    if (!in.seekg(0, std::ios::end)) throw std::ios_base::failure("cannot open, or cannot seek");
    const auto size = static_cast<uint64_t>(in.tellg());
    const std::string header = read(0, std::min(size, kFileHeaderSize));
    check(header.substr(0, 8) == kMagic.substr(0, header.size()), "magic: this is no h1fmt file");
    check(size >= kFileHeaderSize, "truncated: the file ends inside its header");
    check(is_sealed(header), "header-checksum: the file's header is damaged");
    check(header[8] == 1, "major-version: it is not 1", Error::kUnsupported);
    check(header[10] == 1, "file-kind: the file is not an .h1m", Error::kUnsupported);
    check(size >= kFileHeaderSize + kTrailerSize, "truncated: the file has no trailer");
    const uint64_t end = size - kTrailerSize;
    const std::string trailer = read(end, kTrailerSize);
    check(is_sealed(trailer.substr(0, 12)) && trailer.substr(12) == kEndMagic,
          "truncated: the file does not end in a trailer");

    const uint64_t start = Cursor{trailer}.fixed(8);
    check(start >= kFileHeaderSize && start <= end && end - start >= kSectionHeaderSize,
          "directory: the trailer points outside the sections");
    const uint64_t own_check = Cursor{read(start + 24, 4)}.fixed(4);
    const std::string directory =
        payload({start, "DIRC", 1, true, end - start - kSectionHeaderSize, own_check});
    Cursor fields{directory};
    uint64_t offset = kFileHeaderSize;
    for (uint64_t left = fields.varint(); left > 0; --left, offset = entries.back().end()) {
      entries.push_back({offset, std::string(fields.take(4)), fields.byte(), fields.byte() != 0,
                         within(fields.varint(), limits.section_bytes, "bytes"), fields.fixed(4)});
      check(entries.back().end() <= start && entries.back().type != "DIRC",
            "directory: an entry runs past it, or is another directory");
    }
    fields.finish();
    check(offset == start, "directory: its entries end before it");
  }

  /// Whether bytes end in the short checksum of those before.
  static bool is_sealed(Bytes bytes) {
    const size_t size = bytes.size() - 4;
    return Cursor{bytes.substr(size)}.fixed(4) == short_checksum(bytes.substr(0, size));
  }

  /// Unless it `decodes`, this only verifies the section.
  std::string payload(const Entry& entry, bool decodes = true) {
    const std::string header = read(latest = entry.offset, kSectionHeaderSize);
    check(is_sealed(header), "section-header: it is damaged");
    Cursor fields{header};
    const Bytes type = fields.take(4);
    for (const char c : type) check(c >= '!' && c <= '~', "section-header: unprintable type");
    const uint8_t version = fields.byte(), required = fields.byte(), codec = fields.take(2)[0];
    const uint64_t size = within(fields.fixed(4), limits.section_bytes, "stored bytes");
    const uint64_t raw_size = fields.fixed(4), stored_checksum = fields.fixed(8);
    check(type == entry.type && version == entry.version && size == entry.stored_size &&
              ((required != 0) == entry.required || type == "DIRC") &&
              fields.fixed(4) == entry.header_check,
          "directory: it does not agree with a section's header");
    const std::string stored = read(entry.offset + kSectionHeaderSize, size);
    check(checksum(stored) == stored_checksum, "section-checksum: the section is damaged");
    return decodes ? expand(stored, codec, within(raw_size, limits.section_bytes, "bytes")) : "";
  }

  /// Runs `action`, and adds to any Error where in the file it arose.
  void locate_errors(const std::function<void()>& action) const {
    try {
      action();
    } catch (const Error& error) {
      const std::string place = ", in the section at offset " + std::to_string(latest);
      throw Error(error.kind, error.what() + (latest ? place : ""));
    }
  }
};

// ---- Blocks (matrix.md); what the Reader checks here, the Writer checks too ---------------------

/// The sections of a block, in their order. Bit i of its `parts` stands for the one after the i-th.
inline constexpr std::array<Bytes, 9> kBlockTypes = {"BLCK", "SITE", "CNTS", "ROWS", "ALLE",
                                                     "IDEN", "INFO", "FRMT", "GRID"};
enum Part { kBlck, kSite, kCnts, kRows, kAlle, kIden, kInfo, kFrmt, kGrid };
using BlockEntries = std::array<const Entry*, kBlockTypes.size()>;  // Null for one it lacks.
inline constexpr std::array<Bytes, kAllele> kMarks = {"missing", "absent", "other_phase",
                                                      "leading_mark"};

/// Returns the width of the record's rows.
inline uint32_t check_site(const Record& record, uint64_t samples, const Limits& limits) {
  const uint32_t width = within(samples * record.ploidy, limits.haplotypes, "haplotypes");
  check(record.position >> 62 == 0 && record.span >= 1 && record.span >> 62 == 0 &&
            record.phase <= 3 && (samples > 0 || record.ploidy == 0),
        "site-values: a position, span, phase or ploidy is out of range");
  return width;
}

inline void check_alt(const Record& record) {
  const size_t commas = std::count(record.alt.begin(), record.alt.end(), ',');
  check(record.alleles.size() == (record.alt.empty() || record.alt == "." ? 0 : commas + 1),
        "alt-count: ALT does not name as many alleles as the record has");
}

inline void check_calls(const Record& record) {
  Row taken = record.marks[kMissing];
  const auto add = [&](const Row& row) { taken.insert(taken.end(), row.begin(), row.end()); };
  add(record.marks[kAbsent]);
  for (const Allele& allele : record.alleles) add(allele.carriers);
  if (!std::is_sorted(taken.begin(), taken.end())) std::sort(taken.begin(), taken.end());
  check(std::unique(taken.begin(), taken.end()) == taken.end(), "calls: a slot is in two rows");
  for (const uint32_t slot : record.marks[kAbsent]) {
    check((slot + 1) % record.ploidy == 0 || record.has(kAbsent, slot + 1),
          "calls: a call goes on after an absent slot");
  }
  for (const uint32_t slot : record.marks[kLeadingMark]) {
    check(slot % record.ploidy == 0 && !record.has(kAbsent, slot), "calls: a stray leading mark");
  }
}

/// Widens a range to cover a record. One that covers nothing yet is from UINT64_MAX to 0.
inline void cover(Region& range, const Record& record) {
  range.first = std::min(range.first, record.position);
  range.last = std::max(range.last, record.last());
}

inline Summary read_summary(Cursor& payload, const Limits& limits) {
  Summary summary;
  summary.records = within(payload.varint(), limits.block_rows, "records of a block");
  summary.alleles = within(payload.varint(), limits.block_rows, "alleles of a block");
  const uint64_t ranges = payload.varint();
  check(ranges >= 1 && ranges <= summary.records, "block-summary: too few or too many ranges");
  while (summary.ranges.size() < ranges) {
    Region range{std::string(payload.string()), payload.varint(), payload.varint()};
    check((range.last += range.first) >= range.first, "block-summary: a range ends beyond 2^64");
    summary.ranges.push_back(std::move(range));
  }
  return summary;
}

/// A block's tables, decoded and checked: records that lack only their rows and contigs' names.
struct Block {
  Container& file;
  const BlockEntries& entries;
  const Summary& summary;
  std::vector<Record> records = {};
  Values ranges = {};                      // Each record's, in the summary.
  std::array<Values, kAllele> marks = {};  // Each record's counts.
  std::vector<StoredRow> stored = {};

  void read(uint64_t samples) {
    read_own_summary();
    Known known, counts_known;  // SITE is the context of ALLE, and both are that of IDEN.
    const auto table = [&](Part part, uint32_t rows, Known& context) {
      return Table(file.payload(*entries[part]), rows, context, file.limits);
    };
    read_sites(table(kSite, summary.records, known), samples);
    read_counts(table(kCnts, summary.alleles, counts_known), samples);
    const Table alleles = table(kAlle, summary.records, known);
    const Strings &refs = alleles.texts("REF"), &alts = alleles.texts("ALT");
    for (size_t i = 0; i < records.size(); ++i) {
      records[i].ref = refs[i];
      records[i].alt = alts[i];
      check_alt(records[i]);
    }
    if (!entries[kIden]) return;
    const Table identifiers = table(kIden, summary.records, known);
    const Strings& ids = identifiers.texts("ID");
    for (size_t i = 0; i < records.size(); ++i) records[i].id = ids[i];
  }

  void read_own_summary() {
    const std::string bytes = file.payload(*entries[kBlck]);
    Cursor payload{bytes};
    const Summary own = read_summary(payload, file.limits);
    check(own.records == summary.records && own.alleles == summary.alleles &&
              own.ranges == summary.ranges,
          "index: it has another summary of a block");
    unsigned parts = 0;
    for (size_t i = kSite; i < entries.size(); ++i) parts |= entries[i] ? 1U << (i - 1) : 0;
    check(payload.byte() == parts, "section-order: a block names other sections than it has");
    payload.fixed(8);  // The text hash.
    payload.finish();
  }

  void read_sites(const Table& sites, uint64_t samples) {
    const Values &positions = sites.integers("position"), &spans = sites.integers("span");
    const Values &ploidies = sites.integers("ploidy"), &phases = sites.integers("phase");
    const Values& alleles = sites.integers("alleles");
    ranges = sites.integers("contig");
    for (size_t kind = 0; kind < kAllele; ++kind) marks[kind] = sites.integers(kMarks[kind]);
    std::vector<Region> covered;
    for (const Region& range : summary.ranges) covered.push_back({range.contig, UINT64_MAX, 0});
    uint64_t alleles_left = summary.alleles;
    records.resize(summary.records);
    for (size_t i = 0; i < records.size(); ++i) {
      Record& record = records[i];
      record.position = positions[i];
      record.span = spans[i];
      record.ploidy = within(ploidies[i], file.limits.haplotypes, "slots of a call");
      record.phase = phases[i];
      const uint32_t width = record.called = check_site(record, samples, file.limits);
      for (const RowKind kind : {kMissing, kAbsent, kOtherPhase, kLeadingMark}) {
        check(marks[kind][i] <= (kind == kAbsent ? record.called : width),
              "site-values: a mark has more slots than there are");
        if (kind <= kAbsent) record.called -= static_cast<uint32_t>(marks[kind][i]);
      }
      check(ranges[i] < covered.size(), "site-values: a record's range does not exist");
      cover(covered[ranges[i]], record);
      check(alleles[i] <= alleles_left, "block-summary: the records have more alleles");
      record.alleles.resize(alleles[i]);
      alleles_left -= alleles[i];
    }
    check(alleles_left == 0 && covered == summary.ranges, "block-summary: it is of other records");
  }

  void read_counts(const Table& alleles, uint64_t samples) {
    const uint64_t *type = alleles.integers("type").data(), *k = alleles.integers("count").data();
    for (uint32_t i = 0; i < records.size(); ++i) {
      Record& record = records[i];
      const auto width = static_cast<uint32_t>(samples * record.ploidy);
      for (const RowKind kind : {kMissing, kAbsent, kOtherPhase, kLeadingMark}) {
        const auto count = static_cast<uint32_t>(marks[kind][i]);
        if (count > 0) stored.push_back({kind, width, count, i});
      }
      for (uint32_t a = 0, left = record.called; a < record.alleles.size(); ++a, ++type, ++k) {
        check(*type <= kOtherType && *k <= left, "count-values: a type or a count is too large");
        record.alleles[a] = {static_cast<AlleleType>(*type), static_cast<uint32_t>(*k), {}};
        left -= record.alleles[a].count;
        if (*k > 0) stored.push_back({kAllele, width, record.alleles[a].count, i, a});
      }
    }
  }
};

}  // namespace detail

// ---- Reader -------------------------------------------------------------------------------------

/// Reads only the sections that a call needs, and verifies each before it uses it. So a call may
/// throw after it has visited sound records. For several threads, open a Reader for each.
class Reader {
 public:
  using Visit = std::function<void(const Record&)>;
  enum Parts { kSites, kSitesAndRows };  ///< kSites leaves every Row empty, and is much faster.

  /// `in` is binary, can seek, and outlives the Reader.
  explicit Reader(std::istream& in, const Limits& limits = {}) : file_{in, limits} {
    file_.locate_errors([&] { open(); });
  }
  Reader(Reader&&) = default;  // A copy would point into the original.

  const std::vector<std::string>& samples() const { return samples_; }
  const std::vector<Summary>& index() const { return index_; }

  /// Visits, in file order, the records that overlap a region, or all of them without one. A long
  /// deletion that starts before the region is among them.
  void read(const std::optional<Region>& region, const Visit& visit, Parts parts = kSitesAndRows) {
    for (size_t i = 0; i < blocks_.size(); ++i) {
      const auto is_wanted = [&](const Region& range) {
        return overlaps(region, range.contig, range.first, range.last);
      };
      if (std::none_of(index_[i].ranges.begin(), index_[i].ranges.end(), is_wanted)) continue;
      detail::Block block{file_, blocks_[i], index_[i]};
      file_.locate_errors([&] { block.read(samples_.size()); });
      visit_records(block, region, visit, parts);
    }
  }

  /// Verifies every checksum of the file, and every rule of the core level.
  void validate() {
    for (const auto& entry : file_.entries)
      file_.locate_errors([&] { file_.payload(entry, false); });
    read(std::nullopt, [](const Record&) {});
  }

 private:
  static bool overlaps(const std::optional<Region>& region, const std::string& contig,
                       uint64_t first, uint64_t last) {
    return !region || (first <= region->last && region->first <= last && contig == region->contig);
  }

  void open() {
    using namespace detail;
    file_.open();
    static const std::set<Bytes> kMatrix = {"SMPL", "HEAD", "BLCK", "SITE", "CNTS", "ROWS", "ALLE",
                                            "IDEN", "INFO", "FRMT", "STRP", "TILE", "GRID", "INDX"};
    static const std::set<Bytes> kGraph = {"GRPH", "GSEQ", "PLST", "BOOK", "PATH", "PIDX", "GTXT",
                                           "AMAP", "PART", "CPTH", "CTXT", "CIDX", "CHNK", "CMAP"};
    std::vector<const Entry*> sections;
    for (const Entry& entry : file_.entries) {
      if (entry.is_in(kMatrix)) sections.push_back(&entry);
      check(!entry.required || entry.is_in(kMatrix) || entry.is_in(kGraph),
            "required-section: the file needs one that is not known", Error::kUnsupported);
    }
    size_t at = 0;
    const auto comes = [&](Bytes type) {
      return at < sections.size() && sections[at]->type == type;
    };
    const auto take = [&](Bytes type) { return comes(type) ? sections[at++] : nullptr; };
    const Entry* const smpl = take("SMPL");
    take("HEAD");
    while (comes("BLCK") || comes("STRP")) {
      // Since format 1.1, the samples' other fields may come in stripes before their block.
      const bool has_stripes = comes("STRP");
      while (comes("STRP") || comes("TILE")) ++at;
      BlockEntries& block = blocks_.emplace_back();
      for (size_t i = 0; i < block.size(); ++i) block[i] = take(kBlockTypes[i]);
      check(block[kBlck] && block[kSite] && block[kCnts] && block[kRows] && block[kAlle] &&
                has_stripes == (block[kGrid] != nullptr) &&
                (!block[kFrmt] || (block[kInfo] && !has_stripes)),
            "section-order: a block lacks a section, or has one too many");
    }
    const Entry* const indx = take("INDX");
    check(smpl && indx && at == sections.size(), "section-order: one is missing or out of place");

    const std::string names = file_.payload(*smpl);
    Cursor payload{names};
    const uint32_t count = within(payload.varint(), file_.limits.haplotypes, "samples");
    Known known;
    samples_ = Table(payload.left, count, known, file_.limits).texts("name");

    const std::string summaries = file_.payload(*indx);
    payload = {summaries};
    check(payload.varint() == blocks_.size(), "index: it lists other blocks than there are");
    while (index_.size() < blocks_.size()) index_.push_back(read_summary(payload, file_.limits));
    payload.finish();
  }

  /// Only one record at a time has its rows.
  void visit_records(detail::Block& block, const std::optional<Region>& region, const Visit& visit,
                     Parts parts) {
    std::string payload;
    std::optional<detail::RowDecoder> rows;
    auto next = block.stored.begin();
    for (uint32_t i = 0; i < block.records.size(); ++i) {
      Record record = std::move(block.records[i]);
      const std::string& contig = block.summary.ranges[block.ranges[i]].contig;
      if (!overlaps(region, contig, record.position, record.last())) continue;
      record.contig = contig;
      const auto add_rows = [&] {
        if (!rows) payload = file_.payload(*block.entries[detail::kRows]);
        if (!rows) rows.emplace(detail::Cursor{payload}, block.stored, file_.limits);
        // A sorted row depends on those before it, so the decoder must pass them all.
        for (; next != block.stored.end() && next->record < i; ++next) rows->next(*next, false);
        for (; next != block.stored.end() && next->record == i; ++next) {
          Row& row = next->kind == kAllele ? record.alleles[next->allele].carriers
                                           : record.marks[next->kind];
          row = rows->next(*next, true);
        }
        detail::check_calls(record);
      };
      if (parts == kSitesAndRows) file_.locate_errors(add_rows);
      visit(record);
    }
  }

  detail::Container file_;
  std::vector<std::string> samples_;
  std::vector<detail::BlockEntries> blocks_;
  std::vector<Summary> index_;
};

// ---- Writer -------------------------------------------------------------------------------------

/// A record as a line of VCF, with `.` for QUAL, FILTER and INFO (vcf.md, "A record's line").
inline std::string vcf_line(const Record& record, size_t samples) {
  std::vector<size_t> alleles(samples * record.ploidy);
  for (size_t a = 0; a < record.alleles.size(); ++a) {
    for (const uint32_t column : record.alleles[a].carriers) alleles.at(column) = a + 1;
  }
  std::string line = record.contig + '\t' + std::to_string(record.position) + '\t' + record.id +
                     '\t' + record.ref + '\t' + record.alt + "\t.\t.\t." + (samples ? "\tGT" : "");
  for (uint32_t sample = 0, column = 0; sample < samples; column = ++sample * record.ploidy) {
    line += '\t';
    for (; column < (sample + 1) * record.ploidy && !record.has(kAbsent, column); ++column) {
      if (const char mark = record.mark_before(column)) line += mark;
      line += record.has(kMissing, column) ? "." : std::to_string(alleles[column]);
    }
  }
  return line + '\n';
}

namespace detail {

inline std::string fixed(uint64_t value, unsigned size) {
  std::string bytes;
  for (unsigned i = 0; i < size; ++i) bytes += static_cast<char>(value >> (8 * i));
  return bytes;
}

inline std::string varints(const Values& values) {
  std::string bytes;
  for (uint64_t value : values) {
    for (; value >= 128; value >>= 7) bytes += static_cast<char>(value | 128);
    bytes += static_cast<char>(value);
  }
  return bytes;
}

inline std::string with_length(Bytes bytes) { return varints({bytes.size()}).append(bytes); }
inline std::string sealed(const std::string& bytes) { return bytes + fixed(checksum(bytes), 4); }

/// The simplest table: every row has every column, every field is varints, and each cell is a shape
/// of plain bytes. What is regular in that is left to zstd.
inline std::string table_of(const std::map<Bytes, Values>& integers,
                            const std::map<Bytes, Strings>& texts) {
  // Columns are numbered in turn, so each step is 0. There is one layout, and its field is 0.
  const size_t columns = integers.size() + texts.size();
  std::string plan = varints({columns, 1, columns}) + std::string(columns + 2, '\0'), streams;
  constexpr uint64_t kVarints = 1, kEachIsNew = 4;  // Coding 1; and coding 0 with base 1.
  for (const auto& [name, values] : integers) {
    const std::string stream = varints(values);
    plan += '\0' + with_length(name) + varints({0, kVarints, stream.size()});
    streams += stream;
  }
  for (const auto& [name, cells] : texts) {
    std::string shapes;
    uint64_t size = 0;
    for (const std::string& cell : cells) {
      for (const char c : cell) {
        if (static_cast<uint8_t>(c) <= Piece::kCopy) shapes += char{Piece::kByte};
        shapes += c;
      }
      shapes += char{Piece::kEnd};
      size += cell.size();
    }
    plan += '\0' + with_length(name) + varints({1, size, cells.size()}) + shapes;
    plan += varints({kEachIsNew, 0});
  }
  return varints({plan.size(), 0}) + with_length(plan) + streams;
}

/// The payload of ROWS in coding 0, with each row in its shorter form.
inline std::string direct_rows(const std::vector<Record>& records, uint32_t samples) {
  std::vector<bool> head(8), bits;  // The coding is the first byte.
  const auto add = [&](const Row& row, uint32_t width) {
    if (row.empty()) return;
    const size_t start = bits.size(), size = bit_length(width - 1);
    head.push_back(size * row.size() >= width);
    if (head.back()) bits.resize(start + width);
    for (const uint32_t column : row) {
      if (head.back()) bits[start + column] = true;
      for (size_t i = 0; !head.back() && i < size; ++i) bits.push_back((column >> i) & 1);
    }
  };
  for (const Record& record : records) {
    for (const Row& row : record.marks) add(row, samples * record.ploidy);
    for (const Allele& allele : record.alleles) add(allele.carriers, samples * record.ploidy);
  }
  bits.insert(bits.begin(), head.begin(), head.end());
  std::string bytes((bits.size() + 7) / 8, '\0');
  for (size_t i = 0; i < bits.size(); ++i) bytes[i / 8] |= static_cast<char>(bits[i] << (i % 8));
  return bytes;
}

}  // namespace detail

/// Writes the profile `direct` in one forward pass, so `out` may be a pipe. Records may come in any
/// order. Their spans and types are the caller's to set: see `describe` in dump.cpp.
class Writer {
 public:
  /// `out` is binary, and outlives the Writer.
  Writer(std::ostream& out, const std::vector<std::string>& samples)
      : out_(out), samples_(detail::within(samples.size(), Limits().haplotypes, "samples")) {
    using namespace detail;
    write(sealed(std::string(kMagic) + varints({1, 0, 1, 0})));  // Version 1.0, a matrix, direct.
    write_section("SMPL", varints({samples_}) + table_of({}, {{"name", samples}}));
  }

  /// A record that would break a rule is an Error, and leaves the Writer as it was.
  void add(Record record) {
    using namespace detail;
    const uint32_t width = check_site(record, samples_, Limits());
    within(record.alleles.size(), Limits().block_rows, "alleles of a record");
    size_t size = record.ref.size() + record.alt.size() + record.id.size();
    const auto check_row = [&](const Row& row) {
      const auto fall = std::adjacent_find(row.begin(), row.end(), std::greater_equal<>());
      check(fall == row.end() && (row.empty() || row.back() < width),
            "row-list: a row does not ascend, or leaves its width");
      size += sizeof(Row) + row.size() * sizeof(uint32_t);
    };
    for (const Row& row : record.marks) check_row(row);
    for (const Allele& allele : record.alleles) {
      check(allele.type <= kOtherType, "count-values: an allele's type does not exist");
      check_row(allele.carriers);
    }
    check_alt(record);
    check_calls(record);
    if (records_.size() == kBlockRecords || held_ + size > kBlockBytes) write_block();
    records_.push_back(std::move(record));
    held_ += size;
  }

  /// Call this once, last. Without it the file has no trailer, and readers call it truncated.
  void finish() {
    using namespace detail;
    write_block();
    write_section("INDX", varints({blocks_}) + summaries_);
    const std::string trailer = sealed(fixed(offset_, 8)).append(kEndMagic);
    write_section("DIRC", varints({sections_}) + entries_);
    write(trailer);
    if (!out_.flush()) throw std::ios_base::failure("the file cannot be written");
  }

 private:
  // A block is cut at whichever comes first, which keeps it within the default limits too.
  static constexpr size_t kBlockRecords = 4096, kBlockBytes = 16 << 20;

  void write_block() {
    using namespace detail;
    if (records_.empty()) return;
    std::map<Bytes, Values> sites, counts = {{"type", {}}, {"count", {}}};
    std::map<Bytes, Strings> alleles, ids;
    std::map<Bytes, size_t> range_of;
    std::vector<Region> ranges;
    std::string hashes;  // With these, a reader that prints VCF checks that it is what was meant.
    for (const Record& record : records_) {
      const auto [range, is_new] = range_of.try_emplace(record.contig, ranges.size());
      if (is_new) ranges.push_back({record.contig, UINT64_MAX, 0});
      cover(ranges[range->second], record);
      sites["contig"].push_back(range->second);
      sites["position"].push_back(record.position);
      sites["span"].push_back(record.span);
      sites["alleles"].push_back(record.alleles.size());
      sites["ploidy"].push_back(record.ploidy);
      sites["phase"].push_back(record.phase);
      for (size_t i = 0; i < kAllele; ++i) sites[kMarks[i]].push_back(record.marks[i].size());
      for (const Allele& allele : record.alleles) {
        counts["type"].push_back(allele.type);
        counts["count"].push_back(allele.carriers.size());
      }
      alleles["REF"].push_back(record.ref);
      alleles["ALT"].push_back(record.alt);
      ids["ID"].push_back(record.id);
      hashes += fixed(checksum(vcf_line(record, samples_)), 8);
    }
    std::string summary = varints({records_.size(), counts["type"].size(), ranges.size()});
    for (const Region& range : ranges) {
      summary += with_length(range.contig) + varints({range.first, range.last - range.first});
    }
    constexpr char kSiteToIden = 0b11111;
    write_section("BLCK", summary + kSiteToIden + fixed(checksum(hashes), 8));
    write_section("SITE", table_of(sites, {}));
    write_section("CNTS", table_of(counts, {}));
    write_section("ROWS", direct_rows(records_, samples_));
    write_section("ALLE", table_of({}, alleles));
    write_section("IDEN", table_of({}, ids));
    summaries_ += summary;
    ++blocks_;
    records_.clear();
    held_ = 0;
  }

  void write_section(const std::string& type, const std::string& payload) {
    using namespace detail;
    within(payload.size(), Limits().section_bytes, "bytes of a section");
    // Rows stay as they are, so that one can be read alone. zstd fails where it would gain nothing.
    std::string packed(type == "ROWS" ? 0 : payload.size(), '\0');
    const size_t size = ZSTD_compress(packed.data(), packed.size(), payload.data(), payload.size(),
                                      ZSTD_CLEVEL_DEFAULT);
    const bool codec = !ZSTD_isError(size);
    const Bytes stored = codec ? Bytes(packed.data(), size) : payload;
    const std::string start = type + varints({1, 1});  // Version 1, and required.
    const std::string header = sealed(start + fixed(codec, 2) + fixed(stored.size(), 4) +
                                      fixed(payload.size(), 4) + fixed(checksum(stored), 8));
    entries_ += start + varints({stored.size()}) + header.substr(24);
    ++sections_;
    write(header);
    write(stored);
  }

  void write(detail::Bytes bytes) {
    offset_ += bytes.size();
    if (out_.write(bytes.data(), static_cast<std::streamsize>(bytes.size()))) return;
    throw std::ios_base::failure("the file cannot be written");
  }

  std::ostream& out_;
  uint32_t samples_;
  std::vector<Record> records_;      // Those of the next block.
  std::string summaries_, entries_;  // For the index and the directory.
  uint64_t held_ = 0, blocks_ = 0, sections_ = 0, offset_ = 0;
};

}  // namespace h1min
