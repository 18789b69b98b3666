// The multilevel search for evidence, on a graph that is not in memory. Its first level is
// streamed, and the search goes on in memory among the groups that this finds.
#pragma once

#include <optional>
#include <vector>

#include "multilevel/multilevel.h"
#include "passes/source.h"

namespace coterie {

inline bool can_stream_search(const GraphSource& graph) {
  return !graph.is_directed() && !graph.modes();
}

struct StreamedGroups {
  Partition partition;  // isolated nodes and fragments have kNoLabel
  WeightUse use = WeightUse::kStrength;
  CommunityScore score;
};

// Where the links between the groups might not fit in `memory` bytes, the search among them leaves
// out those of a single edge. Weights and components are as in search_communities().
StreamedGroups find_streamed_groups(const Model& model, double memory, Context& context);

// Their levels, and with `k` one of that many communities, if there are so many groups.
MultilevelFit complete_streamed(const GraphSource& graph, StreamedGroups found,
                                std::optional<Label> k, double memory, Context& context);

}  // namespace coterie
