#include "blocks/ways.h"

#include <algorithm>

#include "coterie/parallel.h"
#include "model/logs.h"
#include "passes/pass.h"

namespace coterie {
namespace {

// Squares over degrees are added in this unit, as integers, so that their order does not matter.
constexpr double kSquareUnit = 0x1p-16;
// For each label: the edge ends with each way, their squares over the degree, and the nodes.
constexpr Offset kWaySums = 2 * kWays + 1;

Sums sum_ways(const GraphSource& graph, Context& context, const Labels& labels, const int& k) {
  const auto add = [&](NodeRange range, Offset* totals) {
    const Piece piece = graph.read(range);
    const Lists& lists = piece.lists();
    for (Node row = 0; row < lists.rows(); ++row) {
      const Label label = labels[range.begin + row];
      if (label == kNoLabel || lists.length(row) == 0) continue;
      Offset ends[kWays] = {};
      for (Offset at = lists.offset(row); at < lists.offset(row + 1); ++at) {
        ++ends[way_of(lists.arcs()[at])];
      }
      Offset* own = totals + label * kWaySums;
      for (int way = 0; way < kWays; ++way) {
        own[way] += ends[way];
        own[kWays + way] += static_cast<Offset>(static_cast<double>(ends[way] * ends[way]) /
                                                lists.length(row) / kSquareUnit);
      }
      ++own[kWaySums - 1];
    }
  };
  return {sum_chunks<Offset>(context, graph.pieces(), k * kWaySums, add)};
}
const Pass kSumWays("sum ways", sum_ways);

}  // namespace

double measure_way_trust(const GraphSource& graph, const Labels& labels, int k, Context& context) {
  if (!graph.is_directed()) return 1;
  const std::vector<Offset> totals = kSumWays(graph, context, labels, k).values;
  // Pearson's statistic, and its degrees of freedom.
  double spread = 0;
  double freedom = 0;
  for (Label label = 0; label < k; ++label) {
    const Offset* own = totals.data() + label * kWaySums;
    const auto ends = static_cast<double>(own[kSent] + own[kReceived] + own[kMutual]);
    int ways = 0;
    for (int way = 0; way < kWays; ++way) {
      if (own[way] == 0) continue;
      spread += static_cast<double>(own[kWays + way]) * kSquareUnit * ends /
                static_cast<double>(own[way]);
      ++ways;
    }
    spread -= ends;
    if (ways > 1) freedom += (ways - 1) * static_cast<double>(own[kWaySums - 1] - 1);
  }
  return spread > freedom && freedom > 0 ? freedom / spread : 1;
}

WayShares::WayShares(const Graph& graph, double way_trust, Context& context) {
  if (!graph.is_directed() || way_trust >= 1 || graph.edges() == 0) return;
  Offset ends[kWays] = {};
  for (Offset at = 0; at < graph.edge_ends(); ++at) ++ends[way_of(graph.arcs()[at])];
  for (int way = 0; way < kWays; ++way) {
    overall_[way] = static_cast<double>(ends[way]) / static_cast<double>(graph.edge_ends());
  }
  multiples_ = Buffer<float>(Offset{graph.nodes()} * kWays);
  for_each_index(context, graph.nodes(), [&](Node node) {
    double own[kWays] = {};
    for (Offset at = graph.offset(node); at < graph.offset(node + 1); ++at) {
      ++own[way_of(graph.arcs()[at])];
    }
    for (int way = 0; way < kWays; ++way) {
      const double expected = graph.degree(node) * overall_[way];
      multiples_[Offset{node} * kWays + way] =
          static_cast<float>(expected > 0 ? way_trust + (1 - way_trust) * own[way] / expected : 1);
    }
  });
}

Matrix ends_by_way(const Matrix& marked_ends) {
  Matrix ends(marked_ends.rows(), kWays);
  for (int column = 0; column < marked_ends.cols(); ++column) {
    for (int a = 0; a < ends.rows(); ++a) {
      ends(a, column * kWays / marked_ends.cols()) += std::max(marked_ends(a, column), 0.0);
    }
  }
  return ends;
}

double way_log_likelihood(const Matrix& marked_ends) {
  const Matrix ends = ends_by_way(marked_ends);
  double sum = 0;
  for (int a = 0; a < ends.rows(); ++a) {
    for (int way = 0; way < kWays; ++way) sum += x_log_x(ends(a, way));
    sum -= x_log_x(ends(a, kSent) + ends(a, kReceived) + ends(a, kMutual));
  }
  return sum;
}

}  // namespace coterie
