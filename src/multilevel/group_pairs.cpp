#include "multilevel/group_pairs.h"

#include <numeric>
#include <utility>

#include "blocks/partition_summary.h"
#include "coterie/error.h"

namespace coterie {

std::vector<double> list_back_weights(const GroupGraph& groups) {
  const Graph& graph = groups.graph();
  std::vector<Offset> next(graph.nodes());
  for (Node node = 0; node < graph.nodes(); ++node) next[node] = graph.offset(node);
  std::vector<double> weights;
  for_pairs(groups,
            [&](Node, Node to, double) { weights.push_back(groups.links(to, next[to]++)); });
  return weights;
}

GroupGraph graph_of_pairs(std::vector<Group> groups, Span<Node> counts, Span<Node> to,
                          Span<double> weights, Span<double> back_weights) {
  const auto k = static_cast<Node>(groups.size());
  const auto damaged = [] { throw Error("This fit is damaged: its hierarchy is not whole."); };
  const auto for_entries = [&](const auto& visit) {
    Offset at = 0;
    for (Node from = 0; from < k; ++from) {
      for (const Offset last = at + counts[from]; at < last; ++at) {
        if (at >= to.size() || to[at] <= from || to[at] >= k) damaged();
        visit(from, to[at], at);
      }
    }
  };
  if (counts.size() != k || weights.size() != to.size() || back_weights.size() != to.size())
    damaged();

  OwnedGraph lists{{Buffer<Offset>(Offset{k} + 1, 0), Buffer<Node>(2 * to.size()),
                    Buffer<Weight>(2 * to.size())}};
  for_entries([&](Node a, Node b, Offset) {
    ++lists.offsets[a + 1];
    ++lists.offsets[b + 1];
  });
  std::partial_sum(lists.offsets.begin(), lists.offsets.end(), lists.offsets.begin());
  std::vector<Offset> next(lists.offsets.begin(), lists.offsets.end());
  HeavyLinks heavy;
  for_entries([&](Node a, Node b, Offset at) {
    for (const auto& [own, other] : {std::pair(a, b), std::pair(b, a)}) {
      lists.entries[next[own]] = other;
      const double weight = own == a ? weights[at] : back_weights[at];
      lists.weights[next[own]++] = static_cast<Weight>(weight);
      if (weight >= kLeastHeavyLinks) heavy[{own, other}] = weight;
    }
  });
  return {std::move(lists), std::move(groups), std::move(heavy)};
}

Matrix block_ends(const GroupGraph& groups, const Partition& level) {
  const Labels& labels = level.labels;
  Matrix ends(level.k, level.k);
  const Graph& graph = groups.graph();
  for (Node group = 0; group < groups.nodes(); ++group) {
    ends(labels[group], labels[group]) += groups.group(group).inner;
    for (Offset end = graph.offset(group); end < graph.offset(group + 1); ++end) {
      ends(labels[group], labels[graph.entries()[end]]) += groups.links(group, end);
    }
  }
  return ends;
}

double block_log_likelihood(const GroupGraph& groups) {
  double sum = 0;
  for (const Group& group : groups.groups())
    sum += x_log_x(group.inner) / 2 - x_log_x(group.volume);
  // Most pairs share one edge, whose term is 0.
  for_pairs(groups, [&](Node, Node, double edges) { sum += edges == 1 ? 0 : x_log_x(edges); });
  return sum;
}

double directed_log_likelihood(const GroupGraph& groups) {
  double sum = 0;
  for (const Group& group : groups.groups()) {
    sum += x_log_x(group.inner / 2) - x_log_x((group.volume + group.skew) / 2) -
           x_log_x((group.volume - group.skew) / 2);
  }
  for (Offset end = 0; end < groups.graph().edge_ends(); ++end)
    sum += x_log_x(groups.graph().weight(end) / 2.0);
  return sum;
}

}  // namespace coterie
