// Iterative proportional scaling: the activities and the affinities take turns to make up for what
// their degrees and edges lack.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "infer/fitted_model.h"

namespace coterie {
namespace {

// Expected counts are close enough within this share of their own standard deviation.
constexpr double kCalibrationTolerance = 0.01;
// Most graphs need under ten. A node that is linked to all it could be never quite gets there.
constexpr int kMostScalings = 200;

void sort_by_activity(Side& side) {
  const auto before = [](const Side::Member& a, const Side::Member& b) {
    return a.activity > b.activity;
  };
  for (std::size_t block = 0; block + 1 < side.starts.size(); ++block) {
    const auto first = side.members.begin() + side.starts[block];
    const auto last = side.members.begin() + side.starts[block + 1];
    if (!std::is_sorted(first, last, before)) std::stable_sort(first, last, before);
  }
}

Side side_of_degrees(const Partition& blocks, const std::vector<double>& degrees) {
  const auto n = static_cast<Node>(degrees.size());
  Side side{{}, std::vector<Node>(blocks.k + 1)};
  for (Node node = 0; node < n; ++node) side.starts[blocks.labels[node] + 1] += degrees[node] > 0;
  std::partial_sum(side.starts.begin(), side.starts.end(), side.starts.begin());
  side.members.resize(side.starts.back());
  std::vector<Node> next = side.starts;
  for (Node node = 0; node < n; ++node) {
    if (degrees[node] > 0)
      side.members[next[blocks.labels[node]]++] = {node, degrees[node], degrees[node]};
  }
  sort_by_activity(side);
  return side;
}

std::vector<double> block_activities(const Side& side) {
  std::vector<double> totals(side.starts.size() - 1);
  for (std::size_t block = 0; block < totals.size(); ++block) {
    for (const Side::Member& member : side.block(static_cast<Label>(block)))
      totals[block] += member.activity;
  }
  return totals;
}

struct Expected {
  std::vector<double> degrees[2];  // of each node, as a sender and as a receiver
  std::vector<double> edges;       // of each pair of blocks
};

// Takes the products a b w as probabilities, and then takes off what they count too much: a node
// with itself, and whatever lies above 1. Few pairs do, since each is an edge.
Expected expect_counts(const FittedModel& model, const Partition& blocks) {
  const std::size_t n = blocks.labels.size();
  const bool directed = model.is_directed();
  const std::vector<double> sent = block_activities(model.senders());
  const std::vector<double> received = block_activities(model.receivers());
  Expected expected{{std::vector<double>(n), std::vector<double>(directed ? n : 0)}, {}};
  std::vector<double>& as_sender = expected.degrees[0];
  std::vector<double>& as_receiver = expected.degrees[directed];
  std::vector<double> pull[2] = {std::vector<double>(blocks.k), std::vector<double>(blocks.k)};
  std::vector<double> receiving(n);
  for (const Side::Member& member : model.receivers().members)
    receiving[member.node] = member.activity;

  for (std::size_t at = 0; at < model.pairs.size(); ++at) {
    const BlockPair& pair = model.pairs[at];
    const double affinity = model.affinities[at];
    // Within a block without direction, every pair of nodes comes in both orders.
    const double share = !directed && pair.from == pair.to ? 0.5 : 1;
    double edges = share * affinity * sent[pair.from] * received[pair.to];
    pull[0][pair.from] += share * affinity * received[pair.to];
    pull[directed][pair.to] += share * affinity * sent[pair.from];
    const auto take_off = [&](Node from, Node to, double excess) {
      edges -= share * excess;
      as_sender[from] -= share * excess;
      as_receiver[to] -= share * excess;
    };
    const Span<Side::Member> columns = model.receivers().block(pair.to);
    for (const Side::Member& row : model.senders().block(pair.from)) {
      const double rate = row.activity * affinity;
      if (pair.from == pair.to) {
        take_off(row.node, row.node, std::min(rate * receiving[row.node], 1.0));
      } else if (columns.empty() || rate * columns[0].activity <= 1) {
        break;
      }
      for (const Side::Member& column : columns) {
        if (rate * column.activity <= 1) break;
        take_off(row.node, column.node, rate * column.activity - 1);
      }
    }
    expected.edges.push_back(edges);
  }
  for (std::size_t side = 0; side < model.sides.size(); ++side) {
    for (const Side::Member& member : model.sides[side].members) {
      expected.degrees[side][member.node] +=
          member.activity * pull[side][blocks.labels[member.node]];
    }
  }
  return expected;
}

// Scales `factor` by what is wanted over what is expected. Returns whether they were close already.
bool scale_towards(double wanted, double expected, double& factor) {
  // Counts that no graph could have would otherwise drive a factor out of the range of numbers.
  constexpr double kMostStep = 2;
  factor *= expected > 0 ? std::clamp(wanted / expected, 1 / kMostStep, kMostStep) : 1;
  return std::abs(wanted - expected) <= kCalibrationTolerance * std::sqrt(wanted);
}

}  // namespace

FittedModel calibrate_model(const FittedCounts& counts, Context& context) {
  FittedModel model{counts.pairs, {}, {side_of_degrees(counts.blocks, counts.sent)}};
  if (!counts.received.empty())
    model.sides.push_back(side_of_degrees(counts.blocks, counts.received));
  const std::vector<double> sent = block_activities(model.senders());
  const std::vector<double> received = block_activities(model.receivers());
  for (const BlockPair& pair : model.pairs) {
    const double ends = pair.edges * (!model.is_directed() && pair.from == pair.to ? 2 : 1);
    const double product = sent[pair.from] * received[pair.to];
    model.affinities.push_back(product > 0 ? ends / product : 0);
  }
  bool close = false;
  for (int step = 0; step < kMostScalings && !close; ++step) {
    context.progress("Matching the degrees", static_cast<double>(step) / kMostScalings);
    close = true;
    const Expected before = expect_counts(model, counts.blocks);
    for (std::size_t side = 0; side < model.sides.size(); ++side) {
      for (Side::Member& member : model.sides[side].members)
        close &= scale_towards(member.degree, before.degrees[side][member.node], member.activity);
      sort_by_activity(model.sides[side]);
    }
    const Expected after = expect_counts(model, counts.blocks);
    for (std::size_t at = 0; at < model.pairs.size(); ++at)
      close &= scale_towards(model.pairs[at].edges, after.edges[at], model.affinities[at]);
  }
  return model;
}

}  // namespace coterie
