// Answers the calls of a case of conformance/codecs with the reference library. The calls come on
// standard input without their results, and each gets a line of output.
#include <algorithm>
#include <iostream>
#include <map>
#include <memory>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "entropy/number_model.hpp"
#include "entropy/range_coder.hpp"
#include "entropy/rans.hpp"
#include "entropy/text_model.hpp"
#include "paths/haplotype_model.hpp"
#include "paths/markov.hpp"
#include "rows/row_codec.hpp"
#include "sequences/dna.hpp"
#include "tables/table.hpp"
#include "tiles/plane_row.hpp"

namespace {

using namespace h1fmt;

struct Call {
  std::string name;
  std::vector<std::string> words;

  /// A negative number comes mod 2^64.
  uint64_t operator[](size_t place) const { return std::stoull(words.at(place)); }
  std::string bytes() const {
    std::string decoded;
    for (size_t i = 0; i + 1 < words.at(0).size(); i += 2) {
      decoded += static_cast<char>(std::stoi(words[0].substr(i, 2), nullptr, 16));
    }
    return decoded;
  }
};

template <class Numbers = std::vector<int64_t>>
std::string listed(const Numbers& numbers) {
  std::string text;
  for (const auto number : numbers) text += (text.empty() ? "" : " ") + std::to_string(number);
  return text;
}

/// One plane in one tile, all of whose cells are live. It needs a stream.
class Plane {
 public:
  Plane(const std::string& stored, size_t rows)
      : plan_(read_plan(stored, rows)), tables_(StoredTables::read(plan_), plan_.bits) {}

  void open_tile(const std::string& tile, size_t width) {
    ByteReader stream(ByteReader(tile).string());
    cursor_.lanes = plan_.lanes;
    cursor_.states.fill(kLaneFloor);
    for (size_t lane = 0; lane < std::min<size_t>(plan_.lanes, width); ++lane) {
      cursor_.states.at(lane) += stream.varint();
    }
    words_ = stream.rest();
    words_.append(8 * PlaneRow::kStretch, '\0');  // The kernels may read past the end.
    cursor_.words = words_.data();
  }

  std::vector<uint32_t> row(const Call& call) {
    const PlaneKernels& kernels = PlaneKernels::fastest();
    const size_t width = call.words.size();
    PlaneRow::Stretch calls{}, symbols{};
    for (size_t cell = 0; cell < width; ++cell) calls.at(cell) = call[cell];
    const PlaneRow::Stretch previous = values_;
    PlaneRow model(kernels);
    model.start(plan_,
                {.record = record_,
                 .label = plan_.labels.empty() ? 0 : plan_.labels.at(record_),
                 .calls = calls.data(),
                 .previous = previous.data()},
                width, [](PlaneTap) -> const uint32_t* { return nullptr; });
    ++record_;
    model.model(0, width);
    kernels.decode(tables_, model.contexts(), width, cursor_, symbols.data());
    kernels.unfold(symbols.data(), plan_.keys.empty() ? 0 : 1, model.predictions(),
                   model.contexts(), plan_.context_count(), width, values_.data());
    if (!plan_.keys.empty()) {
      const uint32_t* const places = model.guess_places(0, width);
      for (size_t cell = 0; cell < width; ++cell) {
        if (symbols[cell] == 0) values_[cell] = guesses_[places[cell]];
        guesses_[places[cell]] = values_[cell];
      }
    }
    return {values_.data(), values_.data() + width};
  }

 private:
  static PlanePlan read_plan(const std::string& stored, size_t rows) {
    ByteReader in(stored);
    return PlanePlan::read(in, 0, rows);
  }

  PlanePlan plan_;
  DecodingTables tables_;
  std::string words_;
  LaneCursor cursor_;
  uint32_t record_ = 0;
  PlaneRow::Stretch values_{};
  std::map<uint32_t, uint32_t> guesses_;
};

class Machine {
 public:
  explicit Machine(const std::vector<Call>& calls) {
    for (const Call& call : calls) {
      if (call.name != "row") continue;
      shapes_.push_back({.width = static_cast<uint32_t>(call[1]),
                         .count = static_cast<uint32_t>(call[2]),
                         .kind = static_cast<uint8_t>(call[0])});
    }
  }

  std::string answer(const Call& call) {
    const std::string& name = call.name;
    if (name == "zigzag") return std::to_string(zigzag(call[0]));
    if (name == "coarse") return std::to_string(coarse(call[0]));
    if (name == "fold") return std::to_string(fold(call[0], call[1]));
    if (name == "squash") return listed({mixing_tables().squash.at(call[0] + kMaxLogOdds)});
    if (name == "stretch") return listed({mixing_tables().stretch.at(call[0])});
    if (name == "next") return std::to_string(counted_.value().next(call[0]));
    if (name == "bit") return listed({decoder_.bit(call[0])});
    if (name == "uniform") return listed({decoder_.uniform(call[0])});
    if (name == "learn") return learn(call[0] != 0, call[1], call[2]);
    if (name == "decode") {
      const std::array<Counter*, 2> counters = {&counters_[call[1]], &counters_[call[2]]};
      return listed({mixer_.value().code(decoder_, false, counters, call[0])});
    }
    if (name == "number") {
      return std::to_string(numbers_.value().code(decoder_, 0, call[0], {call[1], call[2]}));
    }
    if (name == "flag") {
      return listed({numbers_.value().code_flag(decoder_, false, call[0], {call[1], call[2]})});
    }
    if (name == "text") return decode_text(call.bytes(), call[1]);
    if (name == "column") return column(call.words.at(0));
    if (name == "row") {
      Row row;
      rows_->read(next_row_++, row);
      return listed(row.to_list());
    }
    if (name == "cells") return listed(plane_.value().row(call));
    if (name == "dna") {
      std::string bases;
      decode_dna(call.bytes(), call[1], bases);
      return bases;
    }
    if (name == "path" || name == "markov-path") return path(call);
    name == "graph" ? set_graph(call) : open(call);
    return "";
  }

 private:
  void open(const Call& call) {
    const std::string& name = call.name;
    input_ = call.bytes();
    decoder_ = RangeDecoder(input_);
    if (name == "counted-stream") {
      counted_.emplace(input_);
    } else if (name == "mixer") {
      constexpr size_t kWeightSets = 16;
      mixer_.emplace(kWeightSets, call[1], call[2]);
    } else if (name == "number-model") {
      numbers_.emplace(call[1]);
    } else if (name == "table") {
      table_ = Table::decode(input_, call[1], {});
    } else if (name == "rows") {
      rows_ = input_.at(0) == kDirectRows ? open_direct_rows(input_, shapes_)
                                          : open_sorted_rows(input_, shapes_, {});
    } else if (name == "plane") {
      plane_.emplace(input_, call[1]);
    } else if (name == "tile") {
      plane_.value().open_tile(input_, call[1]);
    } else if (name == "book") {
      books_ = Codebooks::parse(input_, edges_);
    } else if (name == "haplotypes") {
      haplotypes_.emplace(edges_).start_batch(0);
    } else if (name != "range-decoder") {
      throw std::invalid_argument("there is no call " + name);
    }
  }

  void set_graph(const Call& call) {
    std::vector<Edge> edges;
    for (size_t i = 1; i < call.words.size(); i += 2) {
      edges.push_back({static_cast<Step>(call[i]), static_cast<Step>(call[i + 1])});
    }
    edges_ = EdgeMap(call[0], edges);
  }

  std::string learn(bool bit, uint32_t memory, uint64_t times) {
    for (; times > 0; --times) counter_.learn(bit, memory, mixing_tables());
    return listed({counter_.state / (kMaxSeen + 1), counter_.seen(), counter_.chance()});
  }

  std::string column(const std::string& name) const {
    std::vector<std::string> cells(table_.rows(), "-");
    for (const Column& column : table_.columns()) {
      for (size_t i = 0; column.name == name && i < column.size(); ++i) {
        cells[column.cells.rows[i]] =
            column.is_text ? std::string(column.string(i)) : std::to_string(column.integer(i));
      }
    }
    std::string text;
    for (const std::string& cell : cells) text += (text.empty() ? "" : " ") + cell;
    return text;
  }

  std::string path(const Call& call) {
    std::vector<Step> steps(call[call.words.size() - 1]);
    if (call.name == "path") {
      haplotypes_.value().decode(decoder_, steps);
    } else {
      books_.value().decode(call.bytes(), edges_, steps);
    }
    return listed(steps);
  }

  std::string input_;
  RangeDecoder decoder_{""};
  std::optional<CountedDecoder> counted_;
  Counter counter_;
  std::map<uint64_t, Counter> counters_;
  std::optional<Mixer<2>> mixer_;
  std::optional<NumberModel<2>> numbers_;
  Table table_;
  std::vector<RowShape> shapes_;
  std::unique_ptr<RowDecoder> rows_;
  size_t next_row_ = 0;
  std::optional<Plane> plane_;
  EdgeMap edges_;
  std::optional<Codebooks> books_;
  std::optional<HaplotypeModel> haplotypes_;
};

}  // namespace

int main() try {
  std::vector<Call> calls;
  for (std::string line; std::getline(std::cin, line);) {
    std::istringstream words(line);
    words >> calls.emplace_back().name;
    for (std::string word; words >> word;) calls.back().words.push_back(word);
  }
  Machine machine(calls);
  for (const Call& call : calls) std::cout << machine.answer(call) << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
