#include "passes/weights.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "passes/pass.h"

namespace coterie {
namespace {

// A small graph gets a mark for this many edges, but at least two.
constexpr Offset kEdgesForMark = 50;

// Of the weights as they were given. Those of a mutual pair add up in its edge.
struct Extremes {
  Weight least = std::numeric_limits<Weight>::max();
  Weight most = 0;
  Weight heaviest_pair = 0;

  void add(const Extremes& other) {
    *this = {std::min(least, other.least), std::max(most, other.most),
             std::max(heaviest_pair, other.heaviest_pair)};
  }
};

Extremes find_extremes(const Lists& lists) {
  Extremes found;
  for (Offset at = lists.offset(0); at < lists.end(); ++at) {
    const Weight given =
        lists.arcs() == nullptr ? lists.weights()[at] : sent_weight(lists.arcs()[at]);
    if (given > 0) found.add({given, given, lists.weights()[at]});
  }
  return found;
}

std::vector<float> sum_powers(const GraphSource& graph, Context& context, const int& power) {
  const NodeRange share = graph.share();
  std::vector<float> sums = filled<float>(share.size());
  for_chunks(context, graph.pieces(), [&](NodeRange range) {
    const Piece piece = graph.read(range);
    const Lists& lists = piece.lists();
    for (Node row = 0; row < lists.rows(); ++row) {
      double sum = 0;
      for (Offset at = lists.offset(row); at < lists.offset(row + 1); ++at) {
        const double weight = lists.value(at);
        double term = weight;
        for (int times = 1; times < power; ++times) term *= weight;
        sum += term;
      }
      sums[range.begin - share.begin + row] = static_cast<float>(sum);
    }
  });
  return sums;
}
const Pass kSumPowers("sum weights", sum_powers);

}  // namespace

void cut_into_marks(const std::vector<Weight>& sorted, Offset edges, WeightScale& scale) {
  Offset marks = std::clamp<Offset>(edges / kEdgesForMark, 2, Weighting::kMostMarks);
  for (auto first = sorted.begin(); first != sorted.end(); --marks) {
    const auto last =
        std::upper_bound(first, sorted.end(), first[(sorted.end() - first - 1) / marks]);
    if (first != sorted.begin()) scale.cuts.push_back(*first);
    scale.shares.push_back(static_cast<double>(last - first) / static_cast<double>(sorted.size()));
    first = last;
  }
}

std::optional<WeightScale> measure_weights(const GraphSource& graph, Context& context) {
  std::vector<Extremes> extremes(graph.pieces().size());
  const std::vector<Weight> sample = sample_edge_ends(
      graph, context, [](Node, Node, Weight raw) { return raw; },
      [&](NodeRange range, const Lists& lists) { extremes[range.index] = find_extremes(lists); });
  WeightScale scale;
  Extremes all;
  for (const Extremes& part : extremes) all.add(part);
  if (all.most <= all.least) return std::nullopt;
  scale.largest = all.heaviest_pair;

  scale.median = std::max(sample[sample.size() / 2], std::numeric_limits<Weight>::min());
  double sum = 0;
  double squares = 0;
  for (const Weight weight : sample) {
    const double strength = std::log1p(double{weight} / scale.median);
    sum += strength;
    squares += strength * strength;
  }
  // Rounded, so that the last bits of the weights do not reach it.
  constexpr double kGainParts = 1024;
  scale.gain = std::ceil(kGainParts * sum / std::max(squares, 1e-30)) / kGainParts;
  cut_into_marks(sample, graph.edges(), scale);
  return scale;
}

std::vector<float> sum_weights(const GraphSource& graph, int power, Context& context) {
  return kSumPowers(graph, context, power);
}

Volumes::Volumes(const GraphSource& graph, int power, Context& context)
    : graph_(graph), total_(static_cast<double>(graph.edge_ends())) {
  if (!graph.is_weighted() && !graph.reading().is_one_way()) return;
  sums_ = sum_weights(graph, power, context);
  total_ = std::accumulate(sums_.begin(), sums_.end(), 0.0);
}

void Volumes::leave_out(const std::vector<Node>& nodes, int power, Context& context) {
  if (nodes.empty()) return;
  for (Node node = static_cast<Node>(sums_.size()); node < graph_.nodes(); ++node)
    sums_.push_back(static_cast<float>(graph_.degree(node)));
  for (const NodeRange range : graph_.pieces_of(nodes)) {
    context.checkpoint();
    const Piece piece = graph_.read(range);
    const Lists& lists = piece.lists();
    for (Node i = range.begin; i < range.end; ++i) {
      for (Offset end = lists.offset(piece.row(nodes[i]));
           end < lists.offset(piece.row(nodes[i]) + 1); ++end) {
        float& sum = sums_[lists.entries()[end]];
        sum = std::max(sum - static_cast<float>(std::pow(lists.value(end), power)), 0.0F);
      }
    }
  }
  for (const Node node : nodes) sums_[node] = 0;
  total_ = std::accumulate(sums_.begin(), sums_.end(), 0.0);
  for (const Node node : nodes) sums_[node] = kLeftOut;
}

}  // namespace coterie
