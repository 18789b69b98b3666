// First labels for the nodes that have none, from which a sweep can start.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "model/model.h"

namespace coterie {

// A label for each mode.
using ModeLabels = std::array<Label, 2>;

// The commonest label of each mode. A mode whose nodes have none gets a label that is not in use.
template <class ModeOf>
ModeLabels commonest_labels(const Labels& labels, const ModeOf& mode_of) {
  const Label unused = *std::max_element(labels.begin(), labels.end()) + 1;
  std::array<std::vector<Node>, 2> counts{std::vector<Node>(unused), std::vector<Node>(unused)};
  ModeLabels best{unused, unused + 1};
  for (Node node = 0; node < static_cast<Node>(labels.size()); ++node) {
    if (labels[node] == kNoLabel) continue;
    const int mode = mode_of(node);
    const Node count = ++counts[mode][labels[node]];
    if (best[mode] >= unused || count > counts[mode][best[mode]]) best[mode] = labels[node];
  }
  return best;
}

// In communities, a node takes the commonest label of its neighbours, the nearest nodes first. In
// blocks, and where no path leads to a label, it takes its mode's `fallback`.
Labels fill_labels(const Graph& graph, Labels labels, Structure structure, ModeLabels fallback,
                   Context& context);

}  // namespace coterie
