#include "model/weight_marks.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

#include "passes/weights.h"

namespace coterie {
namespace {

// Nodes differ if their mean scores vary by this many standard errors more than chance allows.
constexpr double kLeastSurprise = 4;
// All effects are refitted at once, which overshoots unless each takes only a share of its step.
constexpr int kEffectSteps = 6;
constexpr float kStepShare = 0.6F;

// The standard normal quantile, by bisection.
float normal_quantile(double share) {
  constexpr int kHalvings = 30;
  double low = -8;
  double high = 8;
  for (int step = 0; step < kHalvings; ++step) {
    const double middle = (low + high) / 2;
    (std::erfc(-middle / std::sqrt(2.0)) / 2 < share ? low : high) = middle;
  }
  return static_cast<float>(low);
}

// For each node, the sum of value(node, neighbour, raw weight) over its edges.
template <class Value>
std::vector<float> sum_by_node(const GraphSource& graph, Context& context, const Value& value) {
  std::vector<float> sums = filled<float>(graph.nodes());
  for_chunks(context, graph.pieces(), [&](NodeRange range) {
    const Piece piece = graph.read(range);
    const Lists& lists = piece.lists();
    for (Node row = 0; row < lists.rows(); ++row) {
      double sum = 0;
      for (Offset end = lists.offset(row); end < lists.offset(row + 1); ++end)
        sum += value(range.begin + row, lists.entries()[end], lists.weights()[end]);
      sums[range.begin + row] = static_cast<float>(sum);
    }
  });
  return sums;
}

}  // namespace

WeightMarks::WeightMarks(const GraphSource& graph, Context& context)
    : plain_(graph.reading().weighting) {
  if (graph.edges() == 0) return;
  const auto sample = [&](const auto& value) {
    return sample_edge_ends(graph, context, value, [](NodeRange, const Lists&) {});
  };
  const std::vector<Weight> weights = sample([](Node, Node, Weight raw) { return raw; });
  for (std::size_t rank = 0; rank < kRanks; ++rank)
    rank_cuts_[rank] = weights[(2 * rank + 1) * weights.size() / kRanks / 2];
  for (int passed = 0; passed <= kRanks; ++passed)
    normal_scores_.push_back(normal_quantile((passed + 0.5) / (kRanks + 1)));
  fit_effects(graph, context);
  if (!has_effects()) return;
  const std::vector<Weight> residuals =
      sample([&](Node from, Node to, Weight raw) { return residual(from, to, raw); });
  WeightScale scale;
  cut_into_marks(residuals, graph.edges(), scale);
  adjusted_.emplace(std::move(scale));
}

// Equal weights are spread over their ranks by a hash of the edge. Otherwise the residuals of a
// common weight would be nothing but the effects themselves.
float WeightMarks::normal_score(Node from, Node to, Weight raw) const {
  int below = 0;
  int up_to = 0;
  for (int step = kRanks / 2; step > 0; step /= 2) {
    below += rank_cuts_[below + step - 1] < raw ? step : 0;
    up_to += rank_cuts_[up_to + step - 1] <= raw ? step : 0;
  }
  below += rank_cuts_[below] < raw;
  up_to += rank_cuts_[up_to] <= raw;
  std::uint64_t hash = static_cast<std::uint64_t>(std::min(from, to)) << 32 |
                       static_cast<std::uint64_t>(std::max(from, to));
  for (int round = 0; round < 2; ++round) hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15ULL;
  const std::uint64_t tied = up_to - below + 1;
  return normal_scores_[below + ((hash >> 32) * tied >> 32)];
}

Weight WeightMarks::residual(Node from, Node to, Weight raw) const {
  return normal_score(from, to, raw) - (effects_[from] + effects_[to]);
}

void WeightMarks::fit_effects(const GraphSource& graph, Context& context) {
  const std::vector<float> totals = sum_by_node(
      graph, context, [&](Node from, Node to, Weight raw) { return normal_score(from, to, raw); });
  const std::vector<float> squares = sum_by_node(
      graph, context,
      [&](Node from, Node to, Weight raw) { return std::pow(normal_score(from, to, raw), 2.0F); });
  // Two edges of one node share its effect, so their covariance is the variance of the effects.
  const auto ends = static_cast<double>(graph.edge_ends());
  const double mean = std::accumulate(totals.begin(), totals.end(), 0.0) / ends;
  const double variance = std::accumulate(squares.begin(), squares.end(), 0.0) / ends - mean * mean;
  double products = 0;
  double pairs = 0;
  double noise = 0;
  for (Node node = 0; node < graph.nodes(); ++node) {
    const double degree = graph.degree(node);
    if (degree < 2) continue;
    const double total = totals[node] - degree * mean;
    const double square = squares[node] - 2 * mean * totals[node] + degree * mean * mean;
    products += (total * total - square) / degree;
    pairs += degree - 1;
    noise += 2 * (degree - 1) / degree;
  }
  if (!(products > kLeastSurprise * variance * std::sqrt(noise))) return;
  const double of_effects = products / pairs;
  const auto ridge = static_cast<float>(std::max(variance - 2 * of_effects, 0.0) / of_effects);

  effects_ = filled<float>(graph.nodes());
  for (int step = 0; step < kEffectSteps; ++step) {
    const std::vector<float> around =
        sum_by_node(graph, context, [&](Node, Node to, Weight) { return effects_[to]; });
    for_each_index(context, graph.nodes(), [&](Node node) {
      const auto degree = static_cast<float>(graph.degree(node));
      if (degree == 0) return;
      const float left = totals[node] - degree * static_cast<float>(mean) - around[node];
      effects_[node] += kStepShare * (left / (degree + ridge) - effects_[node]);
    });
  }
}

Buffer<Weight> WeightMarks::adjusted_weights(const Graph& graph, Context& context) const {
  if (!has_effects()) return {};
  Buffer<Weight> weights(graph.edge_ends());
  for_chunks(context, node_chunks(graph), [&](NodeRange range) {
    for (Node node = range.begin; node < range.end; ++node) {
      for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end)
        weights[end] = std::exp(residual(node, graph.entries()[end], graph.weights()[end]));
    }
  });
  return weights;
}

}  // namespace coterie
