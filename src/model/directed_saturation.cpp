#include "model/directed_saturation.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace coterie {
namespace {

// Wider than without direction, since a class has a range for each of two degrees.
constexpr double kDirectedClassWidth = 1.5;
constexpr int kMostRanges = 64;

int range_of_degree(Node degree) {
  return static_cast<int>(std::log1p(degree) / std::log(kDirectedClassWidth));
}

// The chance that a node of the row's class sends an edge to one of the column's.
Matrix chances_of_sending(const std::vector<double>& nodes, const std::vector<double>& sent,
                          const std::vector<double>& received, double edges) {
  const auto classes = static_cast<int>(nodes.size());
  std::vector<double> sends(classes);
  std::vector<double> receives(classes);
  for (int a = 0; a < classes; ++a) {
    sends[a] = sent[a] / std::sqrt(edges + 1);
    receives[a] = received[a] / std::sqrt(edges + 1);
  }
  const auto chance = [&](int a, int b) {
    return sends[a] * receives[b] / (1 + sends[a] * receives[b]);
  };
  for (int step = 0; step < Saturation::kOddsSteps; ++step) {
    for (int a = 0; a < classes; ++a) {
      double out = 0;
      double in = 0;
      for (int b = 0; b < classes; ++b) {
        out += (nodes[b] - (a == b)) * chance(a, b);
        in += (nodes[b] - (a == b)) * chance(b, a);
      }
      if (out > 0) sends[a] *= std::sqrt(sent[a] / out);
      if (in > 0) receives[a] *= std::sqrt(received[a] / in);
    }
  }
  Matrix chances(classes, classes);
  for (int a = 0; a < classes; ++a) {
    for (int b = 0; b < classes; ++b) chances(a, b) = chance(a, b);
  }
  return chances;
}

// From the expected ends between two nodes, to their ratio to what Poisson's law expects.
Matrix relative_to_poisson(Matrix expected, const std::vector<double>& nodes) {
  const int classes = expected.rows();
  std::vector<double> from(classes);
  std::vector<double> to(classes);
  double total = 0;
  for (int a = 0; a < classes; ++a) {
    expected(a, a) *= 1 - 1 / nodes[a];
    for (int b = 0; b < classes; ++b) {
      from[a] += nodes[b] * expected(a, b);
      to[b] += nodes[a] * expected(a, b);
    }
    total += nodes[a] * from[a];
  }
  for (int a = 0; a < classes; ++a) {
    for (int b = 0; b < classes; ++b)
      expected(a, b) *= from[a] * to[b] > 0 ? total / (from[a] * to[b]) : 0;
  }
  return expected;
}

}  // namespace

DirectedSaturation::DirectedSaturation(const GraphSource& graph, Context& context)
    : ends_(graph.nodes()) {
  Labels ranges(graph.nodes());
  for_chunks(context, graph.pieces(), [&](NodeRange range) {
    const Piece piece = graph.read(range);
    const Lists& lists = piece.lists();
    for (Node node = range.begin; node < range.end; ++node) {
      auto& own = ends_[node];
      const Node row = piece.row(node);
      for (Offset end = lists.offset(row); end < lists.offset(row + 1); ++end)
        ++own[way_of(lists.arcs()[end])];
      ranges[node] = range_of_degree(own[kSent] + own[kMutual]) * kMostRanges +
                     range_of_degree(own[kReceived] + own[kMutual]);
    }
  });
  classes_ = Partition::of(std::move(ranges));
  const std::vector<double> nodes = classes_.sizes();
  std::vector<double> sent(classes_.k);
  std::vector<double> received(classes_.k);
  double edges = 0;
  for (Node node = 0; node < graph.nodes(); ++node) {
    const Label own = classes_.labels[node];
    sent[own] += (ends_[node][kSent] + ends_[node][kMutual]) / nodes[own];
    received[own] += (ends_[node][kReceived] + ends_[node][kMutual]) / nodes[own];
    edges += ends_[node][kSent] + ends_[node][kMutual];
  }
  const Matrix chances = chances_of_sending(nodes, sent, received, edges);
  rates_.fill(Matrix(classes_.k, classes_.k));
  for (Label a = 0; a < classes_.k; ++a) {
    for (Label b = 0; b < classes_.k; ++b) {
      const double mutual = rates_[kMutual](a, b) = chances(a, b) * chances(b, a);
      rates_[kSent](a, b) = chances(a, b) - mutual;
      rates_[kReceived](a, b) = chances(b, a) - mutual;
      rates_[kAnyWay](a, b) = chances(a, b) + chances(b, a) - mutual;
    }
  }
  for (Matrix& rates : rates_) rates = relative_to_poisson(std::move(rates), nodes);
}

SaturationGains DirectedSaturation::gains(const Partition& blocks, const Counts& counts) const {
  std::array<Matrix, kWays + 1> volumes;
  volumes.fill(Matrix(classes_.k, blocks.k));
  for (std::size_t node = 0; node < ends_.size(); ++node) {
    if (blocks.labels[node] == kNoLabel) continue;
    for (int way = 0; way < kWays; ++way) {
      for (const int table : {way, kAnyWay})
        volumes[table](classes_.labels[node], blocks.labels[node]) += ends_[node][way];
    }
  }
  const auto gain = [&](int way) {
    const int opposite = way == kAnyWay ? way : opposite_way(way);
    return gain_of_rates(rates_[way], volumes[way], volumes[opposite], counts,
                         [&](const Cell& cell) { return way == kAnyWay || cell.way == way; });
  };
  // The ends that receive mirror those that send.
  return {std::max(gain(kAnyWay), 0.0), std::max(2 * gain(kSent) + gain(kMutual), 0.0)};
}

}  // namespace coterie
