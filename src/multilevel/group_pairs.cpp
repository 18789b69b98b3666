#include "multilevel/group_pairs.h"

#include <numeric>
#include <utility>

#include "blocks/partition.h"
#include "coterie/error.h"

namespace coterie {

GroupGraph graph_of_pairs(std::vector<Group> groups, Span<Node> counts, Span<Node> to,
                          Span<double> weights) {
  const auto k = static_cast<Node>(groups.size());
  const auto damaged = [] { throw Error("This fit is damaged: its hierarchy is not whole."); };
  const auto for_entries = [&](const auto& visit) {
    Offset at = 0;
    for (Node from = 0; from < k; ++from) {
      for (const Offset last = at + counts[from]; at < last; ++at) {
        if (at >= to.size() || to[at] <= from || to[at] >= k) damaged();
        visit(from, to[at], static_cast<Weight>(weights[at]));
      }
    }
  };
  if (counts.size() != k || weights.size() != to.size()) damaged();

  OwnedGraph lists{{Buffer<Offset>(Offset{k} + 1, 0), Buffer<Node>(2 * to.size()),
                    Buffer<Weight>(2 * to.size())}};
  for_entries([&](Node a, Node b, Weight) {
    ++lists.offsets[a + 1];
    ++lists.offsets[b + 1];
  });
  std::partial_sum(lists.offsets.begin(), lists.offsets.end(), lists.offsets.begin());
  std::vector<Offset> next(lists.offsets.begin(), lists.offsets.end());
  for_entries([&](Node a, Node b, Weight weight) {
    for (const auto& [own, other] : {std::pair(a, b), std::pair(b, a)}) {
      lists.entries[next[own]] = other;
      lists.weights[next[own]++] = weight;
    }
  });
  return {std::move(lists), std::move(groups)};
}

Matrix block_ends(const GroupGraph& groups, const Partition& level) {
  const Labels& labels = level.labels;
  Matrix ends(level.k, level.k);
  for (Node group = 0; group < groups.nodes(); ++group) {
    ends(labels[group], labels[group]) += groups.group(group).inner;
  }
  for_pairs(groups.graph(), [&](Node a, Node b, double edges) {
    ends(labels[a], labels[b]) += edges;
    ends(labels[b], labels[a]) += edges;
  });
  return ends;
}

double block_log_likelihood(const GroupGraph& groups) {
  double sum = 0;
  for (const Group& group : groups.groups())
    sum += x_log_x(group.inner) / 2 - x_log_x(group.volume);
  // Most pairs share one edge, whose term is 0.
  for_pairs(groups.graph(),
            [&](Node, Node, double edges) { sum += edges == 1 ? 0 : x_log_x(edges); });
  return sum;
}

}  // namespace coterie
