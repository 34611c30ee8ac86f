// Each codec gives back what it was given, and survives damage to what it wrote.
#include <fuzzer/FuzzedDataProvider.h>

#include <algorithm>
#include <charconv>

#include "entropy/byte_codecs.hpp"
#include "entropy/rans.hpp"
#include "gfa/reference.hpp"
#include "h1fmt/fields.hpp"
#include "harness.hpp"
#include "rows/row_codec.hpp"
#include "sequences/dna.hpp"
#include "tables/table.hpp"
#include "tiles/stripe_decoder.hpp"

using namespace fuzz;

namespace {

class Input : public FuzzedDataProvider {
 public:
  Input(const uint8_t* data, size_t size) : FuzzedDataProvider(data, size) {}
  uint32_t below(uint32_t count) { return ConsumeIntegralInRange<uint32_t>(0, count - 1); }
  bool has_more() { return remaining_bytes() > 0; }

  /// Overwrites a few bytes, and may cut the rest off.
  std::string damaged(std::string bytes) const {
    Choices choices(damage_);
    for (size_t i = 0; i + 1 < damage_.size() && !bytes.empty(); i += 2) {
      const size_t at = static_cast<uint8_t>(damage_[i]);
      if (at > 0)
        bytes[(at < 128 ? at - 1 : choices.below(bytes.size())) % bytes.size()] = damage_[i + 1];
    }
    if (choices.below(8) == 0) bytes.resize(choices.below(bytes.size() + 1));
    return bytes;
  }

 private:
  std::string damage_ = ConsumeBytesAsString(6);
};

void check_bytes(Input& input) {
  const auto wanted = static_cast<Codec>(input.below(3));
  const std::string text = input.ConsumeRemainingBytesAsString();
  std::string stored = text;
  const Codec codec = compress(stored, wanted);
  require(expand(stored, codec, text.size(), {}) == text, "bytes come back");
  accepts([&] { expand(input.damaged(stored), wanted, text.size(), kLimits); });
}

void check_dna(Input& input) {
  const auto method = static_cast<DnaMethod>(input.below(3));
  std::string text;
  // A byte is a letter, a base, or a copy from either strand.
  while (input.has_more() && text.size() < 4096) {
    const uint32_t byte = input.below(256);
    if (byte < 240) {
      text += byte < 128 ? static_cast<char>(byte) : kBaseLetters[byte % 4];
      continue;
    }
    std::string copy = text.substr(input.below(text.size() + 1), 16 * (byte % 8 + 1));
    if (byte >= 248) {
      std::ranges::reverse(copy);
      for (char& letter : copy) letter = kBaseLetters[3 - base_code(letter)];
    }
    text += copy;
  }
  const std::string coded = encode_dna(text, method);
  std::string back;
  decode_dna(coded, text.size(), back);
  require(back == text, "DNA comes back");
  accepts([&] { decode_dna(input.damaged(coded), text.size(), back); });
}

void check_counted(Input& input) {
  const unsigned precision = 1 + input.below(2);
  std::vector<uint64_t> values = {0};
  std::vector<uint16_t> contexts = {0};
  while (input.has_more() && values.size() < 4096) {
    const uint32_t form = input.below(256);
    const uint64_t value = form < 128 ? form / 8 : input.ConsumeIntegral<uint64_t>() >> form % 64;
    const size_t copies = form % 8 == 7 ? input.below(256) : 1;
    values.insert(values.end(), copies, value);
    contexts.insert(contexts.end(), copies, input.below(256) * 4);
  }
  const std::string coded =
      encode_counted(values, contexts, Alphabet(values, std::ranges::max(values), precision));
  const auto decode = [&](const std::string& bytes) {
    CountedDecoder decoder(bytes);
    std::vector<uint64_t> back(contexts.size());
    for (size_t i = 0; i < back.size(); ++i) back[i] = decoder.next(contexts[i]);
    return back;
  };
  require(decode(coded) == values, "integers come back");
  accepts([&] { decode(input.damaged(coded)); });
}

/// Lines are rows and tabs part cells. The lines repeat, since the writer plans for long tables.
void check_table(Input& input) {
  constexpr uint32_t kColumns = 8;
  const auto profile = static_cast<Profile>(input.below(3));
  const uint32_t stride = input.below(4), rounds = 1 + input.below(16), kinds = input.below(256);
  const std::string text = input.ConsumeRemainingBytesAsString();
  Table table;
  for (uint32_t column = 0; column < kColumns; ++column) {
    kinds >> column & 1 ? table.add_integer_column("integer") : table.add_text_column("text");
  }
  for (uint32_t round = 0; round < rounds && round * text.size() < 2048; ++round) {
    for (const std::string_view line : split(text, '\n')) {
      const std::vector<std::string_view> cells = split(line, '\t');
      for (uint32_t i = 0; i < std::min<size_t>(cells.size(), kColumns); ++i) {
        uint64_t number = 0;
        std::from_chars(cells[i].data(), cells[i].data() + cells[i].size(), number);
        kinds >> i & 1 ? table.put(i, number * (round + 1)) : table.put(i, cells[i]);
      }
      table.end_row();
    }
  }
  const std::deque<Column> columns = table.columns();
  const std::string coded = table.encode(profile, {}, stride);
  // A column's text has spare bytes after its cells.
  const auto same = [](const Column& a, const Column& b) {
    return a.cells.rows == b.cells.rows &&
           (a.is_text ? a.ends == b.ends && a.text.starts_with(b.text.substr(0, b.text_size()))
                      : a.cells.values == b.cells.values);
  };
  require(std::ranges::equal(columns, Table::decode(coded, table.rows(), {}).columns(), same),
          "a table comes back");
  accepts([&] { Table::decode(input.damaged(coded), table.rows(), kLimits); });
}

void check_rows(Input& input) {
  const auto coding = static_cast<RowCoding>(input.below(3));
  const uint32_t samples = 1 + input.below(200);
  std::deque<Row> rows;
  std::vector<RowToEncode> to_encode;
  std::vector<RowShape> shapes;
  while (input.has_more() && rows.size() < 64) {
    const uint32_t form = input.below(256), width = samples * (form % 4 == 0 ? 1 : 2);
    const uint8_t kind = std::min<uint32_t>(form / 16, kAlleleRow);
    std::vector<uint32_t> members;
    for (uint32_t at = input.below(width); at < width; at += 1 + input.below(256)) {
      for (uint32_t run = 1 + input.below(256); run > 0 && at < width; --run)
        members.push_back(at++);
    }
    to_encode.push_back({&rows.emplace_back(width, members), kind});
    shapes.push_back({width, rows.back().count(), kind});
  }
  const bool is_direct = coding == kDirectRows;
  const std::string coded =
      is_direct ? encode_direct_rows(to_encode) : encode_sorted_rows(to_encode, coding);
  const auto decode = [&](const std::string& bytes) {
    const auto decoder =
        is_direct ? open_direct_rows(bytes, shapes) : open_sorted_rows(bytes, shapes, kLimits);
    std::deque<Row> back;
    for (const RowShape& shape : shapes) {
      const size_t next = back.size();
      decoder->read(next, back.emplace_back());
      require(back.back().count() == shape.count, "a row has its stated count");
    }
    return back;
  };
  require(decode(coded) == rows, "rows come back");
  accepts([&] { decode(input.damaged(coded)); });
}

/// The samples' text is the input's, with its columns dealt out in turn.
void check_stripe(Input& input) {
  const uint32_t samples = 1 + input.below(70), count = 1 + input.below(12);
  const std::string text = input.ConsumeRemainingBytesAsString();
  const std::vector<std::string_view> columns = split(text, '\t');
  std::vector<Record> records(count);
  std::vector<StripeRecord> given;
  size_t next = 0;
  for (Record& record : records) {
    record.text.format = given.size() % 3 == 2 ? "GT:B" : "GT:A:B";
    std::vector<uint32_t> carriers;
    for (uint32_t sample = 0; sample < samples; ++sample) {
      const std::string_view column = columns[next++ % columns.size()];
      record.text.samples.append(sample > 0 ? "\t:" : ":").append(column);
      if (column.size() % 2 == 1) carriers.push_back(sample);
    }
    record.genotypes = {1, {Row(samples, carriers)}};
    given.push_back({record.text.format, record.text.samples, record.genotypes});
  }
  const std::vector<Section> sections = encode_stripe(given, samples, 32);
  const auto decode = [&](size_t damaged, const PlaneKernels& kernels) {
    const auto load = [&](size_t place, const auto& parse) {
      const std::string payload = sections[place].unpack({});
      parse(place == damaged ? input.damaged(payload) : payload);
    };
    const Limits limits{.table_values = uint64_t{1} << 24};
    StripeDecoder decoder({{count, 32}, samples, limits, load},
                          std::make_shared<Chooser>(Choice(), samples), kernels);
    for (uint32_t i = 0; i < count; ++i) decoder.expect(i, records[i].text.format);
    bool is_same = true;
    for (const Record& record : records) {
      Record back = record;
      decoder.read(back);
      spell_fields(back);
      is_same &= back.text.samples == record.text.samples;
    }
    return is_same;
  };
  for (const PlaneKernels* kernels : {&PlaneKernels::portable(), &PlaneKernels::fastest()}) {
    require(decode(SIZE_MAX, *kernels), "a stripe's text comes back");
    for (const size_t damaged : {0, 1}) accepts([&] { decode(damaged, *kernels); });
  }
}

/// Damage to these is the graph harness's part, since they need the sections around them.
void check_paths(Input& input) {
  Choices choices(std::to_string(input.below(256)));
  const uint32_t nodes = 1 + input.below(100);
  Graph graph;
  for (uint32_t node = 0; node < nodes; ++node) graph.add_node(std::to_string(node), "A");
  Paths paths(1);
  while (input.has_more() && paths.size() < 32 && paths.back().size() < 256) {
    const uint32_t byte = input.below(256);
    std::vector<Step>& steps = paths.back();
    if (byte < 200) {
      steps.push_back(byte % (2 * nodes));
      if (steps.size() > 1 && byte % 7 != 0) graph.edges.push_back({steps.end()[-2], steps.back()});
    } else if (byte < 240) {
      const std::vector<Step> earlier = paths[byte % paths.size()];
      steps.insert(steps.end(), earlier.begin() + input.below(earlier.size() + 1), earlier.end());
    } else {
      if (byte % 2 == 0) std::ranges::reverse(steps);
      if (byte % 2 == 0) std::ranges::transform(steps, steps.begin(), flipped);
      paths.emplace_back();
    }
  }
  GraphOptions options = choices.graph_options();
  const auto store = [&](const Paths& some) {
    return store_graph(graph, {}, gfa::source_of(std::vector<PathInfo>(some.size()), some),
                       options);
  };
  // Codebooks that were fitted to the first path must code the others by escapes, or give way.
  if (choices.flag()) options.codebooks = store({paths[0]}).codebooks();
  GraphReader reader = store(paths);
  check_path_queries(reader, choices);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  constexpr std::array kChecks = {check_bytes, check_dna,   check_counted, check_table,
                                  check_rows,  check_paths, check_stripe};
  if (size == 0) return 0;
  Input input(data + 1, size - 1);
  kChecks[data[0] % kChecks.size()](input);
  return 0;
}
