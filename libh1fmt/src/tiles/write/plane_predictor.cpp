// Finds, for each class of call, the one or two taps whose weighted sum comes nearest the values.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "tiles/write/plane_writer.hpp"

namespace h1fmt {
namespace {

/// Weights are in 256ths.
constexpr unsigned kWeightShift = 8;
constexpr int32_t kOne = 1 << kWeightShift;

struct Line {
  /// Places among the sample's numeric features; a weight of 0 leaves its term out.
  std::array<size_t, 2> terms{};
  std::array<int32_t, 2> weights{};
  int64_t constant = 0;
  float bits = 0;
};

/// The cells of one class, and the search among them.
class LineSearch {
 public:
  LineSearch(const PlaneSample& sample, std::span<const PlaneSample::Feature* const> features,
             std::span<const uint32_t> cells, float stands_for)
      : count_(features.size()), size_(cells.size()), columns_((count_ + 1) * size_) {
    for (size_t term = 0; term <= count_; ++term) {
      const std::vector<uint32_t>& values = term < count_ ? features[term]->values : sample.values;
      for (size_t i = 0; i < size_; ++i) column(term)[i] = static_cast<float>(values[cells[i]]);
      means_.push_back(std::accumulate(column(term), column(term) + size_, 0.0) /
                       static_cast<double>(size_));
      // A term has to earn its bytes in the plan, and the time that a reader spends on it.
      constexpr float kTermBits = 24, kTermBitsPerCell = 0.01F;
      if (term == count_) break;
      costs_.push_back((kTermBits + features[term]->bits) / stands_for +
                       kTermBitsPerCell * static_cast<float>(size_));
    }
  }

  Line best(std::span<const size_t> usable) {
    best_ = {.bits = residual_bits({})};
    consider({}, true);
    std::vector<std::pair<float, size_t>> singles;
    for (const size_t a : usable) {
      const double variance = covariance(a, a);
      if (variance == 0) continue;
      float bits = consider({{a, a}, {kOne, 0}}, false);
      bits = std::min(bits, consider({{a, a}, {-kOne, 0}}, true));
      bits = std::min(bits, consider({{a, a}, {weight(means_[count_] / means_[a]), 0}}, false));
      bits =
          std::min(bits, consider({{a, a}, {weight(covariance(a, count_) / variance), 0}}, true));
      singles.emplace_back(bits, a);
    }
    std::ranges::sort(singles);
    // One of a good pair is nearly always among the best alone.
    constexpr size_t kLeaders = 3;
    for (size_t i = 0; i < std::min(kLeaders, singles.size()); ++i) {
      for (size_t j = i + 1; j < singles.size(); ++j)
        try_pair(singles[i].second, singles[j].second);
    }
    return best_;
  }

 private:
  float* column(size_t term) { return &columns_[term * size_]; }

  static int32_t weight(double real) {
    return static_cast<int32_t>(std::lround(std::clamp(real, -4096.0, 4096.0) * kOne));
  }

  double covariance(size_t a, size_t b) {
    double sum = 0;
    for (size_t i = 0; i < size_; ++i)
      sum += (column(a)[i] - means_[a]) * (column(b)[i] - means_[b]);
    return sum;
  }

  void try_pair(size_t a, size_t b) {
    for (const auto& weights : {std::array{kOne, kOne}, {kOne, -kOne}, {-kOne, kOne}}) {
      consider({{a, b}, weights}, false);
    }
    const double aa = covariance(a, a), ab = covariance(a, b), bb = covariance(b, b);
    const double ay = covariance(a, count_), by = covariance(b, count_);
    const double determinant = aa * bb - ab * ab;
    if (determinant <= 1e-9 * aa * bb) return;
    const double first = (ay * bb - by * ab) / determinant,
                 second = (by * aa - ay * ab) / determinant;
    consider({{a, b}, {weight(first), weight(second)}}, true);
    consider({{a, b}, {weight(std::round(first)), weight(std::round(second))}}, true);
  }

  /// About what the residuals would take, if small ones are cheap and 0 is cheapest.
  float residual_bits(const Line& line) {
    const float *const a = column(line.terms[0]), *const b = column(line.terms[1]);
    const float* const values = column(count_);
    const float first = static_cast<float>(line.weights[0]) / kOne;
    const float second = static_cast<float>(line.weights[1]) / kOne;
    const auto constant = static_cast<float>(line.constant);
    // A float's bits, read as an integer, are nearly its logarithm times 2^23.
    int64_t sum = 0;
    for (size_t i = 0; i < size_; ++i) {
      const float miss = values[i] - std::max(first * a[i] + second * b[i] + constant, 0.0F);
      sum += std::bit_cast<int32_t>(1 + 2 * std::abs(miss)) - std::bit_cast<int32_t>(1.0F);
    }
    return static_cast<float>(sum) / (1 << 23);
  }

  float consider(Line line, bool has_constant) {
    if (has_constant) {
      std::array<double, 15> misses{};
      for (size_t i = 0; i < misses.size(); ++i) {
        const size_t at = i * size_ / misses.size();
        misses[i] = column(count_)[at] - (double{column(line.terms[0])[at]} * line.weights[0] +
                                          double{column(line.terms[1])[at]} * line.weights[1]) /
                                             kOne;
      }
      std::ranges::nth_element(misses, misses.begin() + misses.size() / 2);
      line.constant = std::llround(std::clamp(misses[misses.size() / 2], -1e9, 1e9));
    }
    line.bits = residual_bits(line);
    for (size_t i = 0; i < 2; ++i) line.bits += line.weights[i] != 0 ? costs_[line.terms[i]] : 0;
    if (line.bits < best_.bits) best_ = line;
    return line.bits;
  }

  size_t count_, size_;
  /// Each feature, and then the values.
  std::vector<float> columns_, costs_;
  std::vector<double> means_;
  Line best_;
};

}  // namespace

PlanePredictor fit_predictor(const PlaneSample& sample, std::vector<uint32_t>& predictions) {
  constexpr size_t kClasses = PlanePredictor::kClasses, kFewestCells = 12;
  std::vector<const PlaneSample::Feature*> features;
  for (const PlaneSample::Feature& feature : sample.features) {
    if (feature.is_number) features.push_back(&feature);
  }
  const auto class_of = [&](size_t cell) {
    return std::min<size_t>(sample.calls[cell], kClasses - 1);
  };
  std::array<std::vector<uint32_t>, kClasses> members;
  for (size_t i = 0; i < sample.values.size(); ++i) members[class_of(i)].push_back(i);
  std::array<size_t, kClasses> order{};
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](size_t kind) { return members[kind].size(); });

  // The commonest class picks its terms first, and a class that is hardly there follows it.
  std::array<Line, kClasses> lines;
  std::vector<size_t> usable(features.size()), used;
  std::iota(usable.begin(), usable.end(), 0);
  for (const size_t kind : order) {
    const std::vector<uint32_t>& all = members[kind];
    lines[kind] = lines[order[0]];
    if (all.size() < kFewestCells) continue;
    std::vector<uint32_t> cells(std::min(all.size(), std::clamp<size_t>(all.size() / 8, 32, 256)));
    for (size_t i = 0; i < cells.size(); ++i) cells[i] = all[i * all.size() / cells.size()];
    const float stands_for =
        sample.weight * static_cast<float>(all.size()) / static_cast<float>(cells.size());
    LineSearch search(sample, features, cells, stands_for);
    for (const bool may_add : {true, false}) {
      lines[kind] = search.best(may_add ? usable : used);
      std::vector<size_t> wanted = used;
      for (size_t i = 0; i < 2; ++i) {
        const size_t term = lines[kind].terms[i];
        if (lines[kind].weights[i] != 0 && std::ranges::count(wanted, term) == 0)
          wanted.push_back(term);
      }
      if (wanted.size() > PlanePredictor::kMostTerms) continue;
      used = wanted;
      break;
    }
  }

  PlanePredictor predictor;
  const auto is_whole = [](const Line& line) {
    return line.weights[0] % kOne == 0 && line.weights[1] % kOne == 0;
  };
  predictor.shift = std::ranges::all_of(lines, is_whole) ? 0 : kWeightShift;
  for (const size_t term : used) predictor.terms.push_back(features[term]->tap);
  for (size_t kind = 0; kind < kClasses; ++kind) {
    const Line& line = lines[kind];
    for (size_t i = 0; i < 2; ++i) {
      if (line.weights[i] == 0) continue;
      const size_t term = std::ranges::find(used, line.terms[i]) - used.begin();
      predictor.weights[term][kind] = line.weights[i] / (kOne >> predictor.shift);
    }
    // The half makes the shift round to the nearest.
    predictor.constants[kind] =
        line.constant * (1 << predictor.shift) + (is_whole(line) ? 0 : kOne / 2);
    predictor.is_used |= predictor.constants[kind] != 0 || !used.empty();
  }
  predictions.resize(sample.values.size());
  for (size_t i = 0; i < predictions.size(); ++i) {
    uint32_t sum = predictor.constants[class_of(i)];
    for (size_t term = 0; term < used.size(); ++term) {
      sum += predictor.weights[term][class_of(i)] * features[used[term]]->values[i];
    }
    predictions[i] = predictor.finish(sum);
  }
  return predictor;
}

}  // namespace h1fmt
