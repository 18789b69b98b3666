// cluster_overlapping(): the starts of the search for a cover, and the choice among their results.
#pragma once

#include <optional>
#include <vector>

#include "overlap/cover_sweeps.h"

namespace coterie {

struct OverlapOptions {
  std::optional<Label> k;
  // The members of each community to start from. By default there are starts of its own.
  std::optional<std::vector<std::vector<Node>>> start;
  double memory = 2e9;          // the bytes that the automatic choice of a partition may count on
  double memory_limit = 1e300;  // the bytes that a job may take at all
};

// Without k, a graph whose best cover has no evidence gets as many communities as the automatic
// choice finds.
SettledCover find_cover(const Graph& graph, const OverlapOptions& options, Context& context);

// The working memory beside that of the partition, in bytes.
inline double overlap_bytes(double nodes, double edges) { return 32 * edges + 250 * nodes; }

}  // namespace coterie
