// Planes to text: spec/tiles.md, "A sample's text".
#include <algorithm>
#include <cstring>
#include <vector>

#include "h1fmt/fields.hpp"
#include "h1fmt/limits.hpp"
#include "tiles/sample_fields.hpp"

namespace h1fmt {
namespace {

/// Text is gathered in a buffer of about this size, which stays in the nearest cache.
constexpr size_t kBufferBytes = 8192;

/// Any sample's column.
char* print_column(char* out, const SampleFields& fields, const CallTexts& calls, size_t sample) {
  *out++ = '\t';
  for (size_t place = 0; place < fields.keys.size(); ++place) {
    const KeyPlanes& key = fields.keys[place];
    const CellShape& shape = key.shape(sample);
    if (shape.is_absent()) {
      if (place == 0) *out++ = '.';
      continue;
    }
    if (place > 0) *out++ = ':';
    out = place == calls.place && shape.is_empty() ? calls.print(out, sample)
                                                   : shape.print(out, key.numbers, sample);
  }
  return out;
}

/// The pieces of all keys in one list, for the samples that have each key's usual shape.
class UsualColumn {
 public:
  /// Returns false if there is no such list, as when GT is not first.
  bool prepare(const SampleFields& fields, const CallTexts& calls) {
    steps_.clear();
    tests_.clear();
    steps_.emplace_back();
    has_call_ = calls.place == 0;
    if (!has_call_ && calls.place != SIZE_MAX) return false;
    for (size_t place = 0; place < fields.keys.size(); ++place) {
      const KeyPlanes& key = fields.keys[place];
      const uint32_t usual = key.usual_shape(fields.samples);
      if (key.shapes) tests_.push_back({key.shapes, usual});
      const CellShape& shape = key.dictionary->shapes[usual];
      if (place == 0 && (shape.is_absent() || (has_call_ && !shape.is_empty()))) return false;
      if (place > 0 && !shape.is_absent() && !add_text(":")) return false;
      const uint32_t* const* numbers = key.numbers;
      for (const CellShape::Piece& piece : shape.pieces()) {
        if (!add_text({piece.text, piece.size})) return false;
        if (!piece.spellings) continue;
        CellShape::Piece& open = steps_.back().piece;
        open.spellings = piece.spellings;
        open.spelled = piece.spelled;
        open.style = piece.style;
        steps_.back().numbers = *numbers++;
        steps_.emplace_back();
      }
    }
    return true;
  }

  bool fits(size_t sample) const {
    uint32_t difference = 0;
    for (const Test& test : tests_) difference |= test.shapes[sample] ^ test.usual;
    return difference == 0;
  }

  [[gnu::always_inline]] char* print(char* out, const CallTexts& calls, size_t sample) const {
    *out++ = '\t';
    if (has_call_) out = calls.print(out, sample);
    const Step* const last = &steps_.back();
    for (const Step* step = steps_.data(); step != last; ++step) {
      const uint32_t number = step->numbers[sample];
      const size_t size = step->piece.size;
      std::memcpy(out, step->piece.text, sizeof step->piece.text);
      out = step->piece.print_number(out + size, number);
    }
    std::memcpy(out, last->piece.text, sizeof last->piece.text);
    return out + last->piece.size;
  }

 private:
  struct Step {
    CellShape::Piece piece;
    const uint32_t* numbers = nullptr;
  };
  struct Test {
    const uint32_t* shapes;
    uint32_t usual;
  };

  bool add_text(std::string_view text) {
    CellShape::Piece& open = steps_.back().piece;
    if (open.size + text.size() > sizeof open.text) return false;
    copy_short(text, open.text + open.size);
    open.size += text.size();
    return true;
  }

  /// The last has only text.
  std::vector<Step> steps_;
  std::vector<Test> tests_;
  bool has_call_ = false;
};

}  // namespace

uint32_t KeyPlanes::usual_shape(size_t samples) const {
  if (!shapes) return only_shape;
  // Boyer and Moore's vote, among a few samples spread over the record.
  uint32_t leader = 0, lead = 0;
  for (size_t sample = 0; sample < samples; sample += samples / 16 + 2) {
    if (lead == 0) leader = shapes[sample];
    lead += shapes[sample] == leader ? 1 : -1;
  }
  return leader;
}

void append_columns(std::string& out, const SampleFields& fields, const CallTexts& given) {
  const CallTexts calls = given;  // A copy cannot be changed by the text that is written.
  size_t longest_call = calls.stride;
  for (size_t i = 0; calls.starts && i < fields.samples; ++i) {
    longest_call = std::max<size_t>(longest_call, calls.starts[i + 1] - calls.starts[i]);
  }
  size_t room = kBufferBytes + longest_call + CellShape::kPieceRoom;
  for (const KeyPlanes& key : fields.keys) room += key.dictionary->room + 1;
  thread_local std::vector<char> buffer;
  thread_local UsualColumn kept;
  if (buffer.size() < room) buffer.resize(room);
  UsualColumn& usual = kept;
  const bool has_usual = usual.prepare(fields, calls);

  char* const start = buffer.data();
  const size_t before = out.size();
  for (size_t sample = 0, samples = fields.samples; sample < samples;) {
    char* end = start;
    for (; sample < samples && end < start + kBufferBytes; ++sample) {
      end = has_usual && usual.fits(sample) ? usual.print(end, calls, sample)
                                            : print_column(end, fields, calls, sample);
    }
    within_limit(out.size() - before + (end - start), fields.most_bytes,
                 "bytes in a record's fields");
    out.append(start, end - start);
  }
}

size_t column_fields(const SampleFields& fields) { return fields.keys.size(); }

void spell_fields(Record& record) {
  if (!record.fields) return;
  std::string& text = record.text.samples;
  text.clear();
  append_columns(text, *record.fields);
  text.erase(0, text.size() == record.fields->samples ? text.size() : 1);
  record.fields.reset();
}

}  // namespace h1fmt
