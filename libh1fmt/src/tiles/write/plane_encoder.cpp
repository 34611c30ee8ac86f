// Counts a plane's tokens, groups its contexts into tables, and writes each tile's rANS stream.
#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "entropy/write/cost_estimate.hpp"
#include "tiles/plane_kernels.hpp"
#include "tiles/write/plane_writer.hpp"

namespace h1fmt {
namespace {

using Counts = std::vector<uint32_t>;

/// What a table with these counts, and the tokens coded with it, would take.
float table_bits(std::span<const uint32_t> counts) {
  // More than its bits, since a reader has to build the table and keep it in its cache.
  constexpr float kTableBits = 60, kEntryBits = 3;
  float total = 0, bits = kTableBits;
  for (const uint32_t count : counts) total += static_cast<float>(count);
  for (const uint32_t count : counts) {
    if (count == 0) continue;
    const auto real = static_cast<float>(count);
    // log2(1 + x) is near x / ln 2 for a token that has nearly all of the table.
    const float rest = (total - real) / real;
    bits += real * (rest < 0.25F ? 1.4427F * rest * (1 - rest * (0.5F - rest / 3))
                                 : static_cast<float>(portable_log2(total / real)));
    bits += kEntryBits + rough_log2(real) / 2;
  }
  return bits;
}

/// Neighbouring contexts share a table wherever that is smaller.
std::vector<Counts> group_contexts(const Counts& counts, size_t contexts, StoredTables& stored) {
  const size_t tokens = stored.tokens.size();
  std::vector<Counts> tables(1, Counts(tokens));
  Counts joined(tokens);
  float open_bits = 0;
  for (size_t context = 0; context < contexts; ++context) {
    const auto own = std::span(counts).subspan(context * tokens, tokens);
    if (std::ranges::any_of(own, [](uint32_t count) { return count > 0; })) {
      std::ranges::transform(own, tables.back(), joined.begin(), std::plus());
      const float own_bits = table_bits(own), joined_bits = table_bits(joined);
      const bool joins = open_bits == 0 || joined_bits < open_bits + own_bits;
      joins ? tables.back().swap(joined) : void(tables.emplace_back(own.begin(), own.end()));
      open_bits = joins ? joined_bits : own_bits;
    }
    stored.table_of.push_back(tables.size() - 1);
  }
  for (const Counts& table : tables) {
    std::vector<uint32_t>& roots = stored.roots.emplace_back();
    for (const uint32_t count : table) roots.push_back(std::lround(std::sqrt(count)));
  }
  return tables;
}

/// Sets the fewest bits of frequency that cost next to nothing, and returns the stream's bits.
double choose_bits(PlanePlan& plan, const StoredTables& stored, std::span<const Counts> tables) {
  const auto stream_bits = [&](unsigned bits) {
    double sum = 0;
    for (size_t table = 0; table < tables.size(); ++table) {
      const Counts frequencies = plane_frequencies(stored.roots[table], bits);
      for (size_t token = 0; token < frequencies.size(); ++token) {
        if (frequencies[token] == 0) continue;
        sum += tables[table][token] *
               (bits + stored.tokens[token].bits - portable_log2(frequencies[token]));
      }
    }
    return sum;
  };
  const double least = stream_bits(PlanePlan::kMostBits);
  const double allowed = 1.003 * least + 16.0 * static_cast<double>(tables.size());
  plan.bits = PlanePlan::kMostBits;
  while (plan.bits > PlanePlan::kFewestBits && stream_bits(plan.bits - 1) < allowed) --plan.bits;
  return least;
}

class TileEncoder {
 public:
  /// `cells` has each cell's context times the number of tokens, plus its token.
  TileEncoder(const PlanePlan& plan, const StoredTables& stored, const PlaneSymbols& plane,
              const uint32_t* cells)
      : plan_(plan), plane_(plane), cells_(cells) {
    const size_t tokens = stored.tokens.size();
    for (const PlaneToken& token : stored.tokens) {
      if (token.bits > 0) first_wide_ = std::min(first_wide_, token.high << token.bits);
    }
    for (size_t context = 0; context < stored.table_of.size(); ++context) {
      const size_t table = stored.table_of[context];
      if (context > 0 && table == stored.table_of[context - 1]) {
        for (size_t i = 0; i < tokens; ++i) codes_.push_back(codes_[codes_.size() - tokens]);
        continue;
      }
      const Counts frequencies = plane_frequencies(stored.roots[table], plan.bits);
      for (uint16_t token = 0, start = 0; token < tokens; start += frequencies[token++]) {
        codes_.push_back(
            {start, static_cast<uint16_t>(frequencies[token]), stored.tokens[token].bits});
        most_extra_bits_ = std::max(most_extra_bits_, codes_.back().extra_bits);
      }
    }
    codes_.resize(codes_.size() + tokens, {0, static_cast<uint16_t>(1U << plan.bits), 0});
  }

  /// rANS is last in, first out, so this takes the decoder's steps backwards.
  std::string encode(size_t first, size_t width) {
    const size_t rows = plane_.symbols.size() / plane_.pitch, lanes = plan_.lanes;
    words_.resize(rows * width * (1 + (most_extra_bits_ + 15) / 16) + 1);
    uint16_t* word = words_.data() + words_.size();
    std::array<uint32_t, kMostLanes> states{};
    states.fill(kLaneFloor);
    // Without a branch, which would be a guess.
    const auto make_room = [&](uint32_t state, uint64_t bound) {
      const uint64_t is_high = (bound - 1 - state) >> 63;
      word[-1] = static_cast<uint16_t>(state);
      word -= is_high;
      return state >> (16 * is_high);
    };
    const Code* const codes = codes_.data();
    const unsigned bits = plan_.bits, extra_steps = (most_extra_bits_ + 15) / 16;
    for (size_t row = rows; row-- > 0;) {
      for (size_t round = (width + lanes - 1) / lanes; round-- > 0;) {
        const size_t at = row * plane_.pitch + first + round * lanes;
        const size_t count = std::min(lanes, width - round * lanes);
        const uint32_t* const cells = cells_ + at;
        const uint32_t* const symbols = plane_.symbols.data() + at;
        uint32_t any_extra = 0;
        for (size_t i = 0; extra_steps > 0 && i < count; ++i) any_extra |= symbols[i];
        // Where most cells are as predicted, most rounds have no symbol with extra bits.
        for (unsigned step = any_extra < first_wide_ ? 0 : extra_steps; step-- > 0;) {
          for (size_t i = count; i-- > 0;) {
            const unsigned extra = codes[cells[i]].extra_bits;
            const unsigned length = step == 0 ? std::min(extra, 16U) : std::max(extra, 16U) - 16;
            states[i] = make_room(states[i], uint64_t{1} << (32 - length)) << length |
                        (symbols[i] >> (16 * step) & ((1U << length) - 1));
          }
        }
        for (size_t i = count; i-- > 0;) {
          const Code code = codes[cells[i]];
          const uint32_t state = make_room(states[i], uint64_t{code.frequency} << (32 - bits));
          states[i] = state + state / code.frequency * ((1U << bits) - code.frequency) + code.start;
        }
      }
    }
    std::string out;
    for (size_t i = 0; i < std::min(lanes, width); ++i) put_varint(out, states[i] - kLaneFloor);
    const size_t begin = out.size(), count = words_.data() + words_.size() - word;
    out.resize(begin + 2 * count);
    char* const bytes = out.data() + begin;
    for (size_t i = 0; i < count; ++i) {
      bytes[2 * i] = static_cast<char>(word[i]);
      bytes[2 * i + 1] = static_cast<char>(word[i] >> 8);
    }
    return out;
  }

 private:
  struct Code {
    uint16_t start, frequency;
    uint32_t extra_bits;
  };

  const PlanePlan& plan_;
  const PlaneSymbols& plane_;
  const uint32_t* cells_;
  std::vector<Code> codes_;
  uint32_t most_extra_bits_ = 0, first_wide_ = UINT32_MAX;
  std::vector<uint16_t> words_;
};

}  // namespace

std::vector<std::string> encode_plane(PlanePlan& plan, const PlaneSymbols& plane,
                                      uint64_t& entries) {
  const size_t size = plane.symbols.size(), contexts = plan.context_count();
  const uint32_t* const symbols = plane.symbols.data();
  const uint16_t* const cell_contexts = plane.contexts.data();
  const auto has_value = [&](size_t i) { return cell_contexts[i] != contexts; };
  size_t at = 0;
  while (at < size && !has_value(at)) ++at;
  plan.only_symbol = at < size ? symbols[at] : 0;
  while (at < size && (symbols[at] == plan.only_symbol || !has_value(at))) ++at;
  if (at == size) {
    plan.contexts.clear();
    return {};
  }

  const TokenChoice choice(plane.symbols, 1);
  StoredTables stored{choice.tokens()};
  const size_t tokens = stored.tokens.size();
  // Four counts in turn, so that a run of one token does not wait for its own last count.
  constexpr size_t kWays = 4;
  const size_t ways = size > kWays * (contexts + 1) * tokens ? kWays : 1;
  Counts counts(ways * (contexts + 1) * tokens);
  const auto cells = std::make_unique_for_overwrite<uint32_t[]>(size);
  for (size_t i = 0; i < size; ++i) {
    const uint32_t cell = cell_contexts[i] * tokens + choice.token(symbols[i]);
    cells[i] = cell;
    ++counts[cell * ways + (i & (ways - 1))];
  }
  for (size_t cell = 0; cell < (contexts + 1) * tokens; ++cell) {
    counts[cell] = std::reduce(&counts[cell * ways], &counts[cell * ways] + ways);
  }
  const double bits = choose_bits(plan, stored, group_contexts(counts, contexts, stored));
  plan.tables = stored.write();
  entries += stored.roots.size() << plan.bits;

  // More lanes decode faster, but each wastes about three bytes of each tile.
  const size_t tiles = (plane.samples + plane.tile_width - 1) / plane.tile_width;
  const double tile_worth = (bits / 8 + static_cast<double>(size) / 8) / static_cast<double>(tiles);
  plan.lanes = tile_worth > 3000 ? 32 : tile_worth > 1500 ? 16 : 8;
  TileEncoder encoder(plan, stored, plane, cells.get());
  std::vector<std::string> streams;
  for (size_t first = 0; first < plane.samples; first += plane.tile_width) {
    streams.push_back(encoder.encode(first, std::min(plane.tile_width, plane.samples - first)));
  }
  return streams;
}

}  // namespace h1fmt
