// The evidence in the directions, given the edges. It can be below 0, and is then left out.
#pragma once

#include <utility>
#include <vector>

#include "model/blocks.h"
#include "model/communities.h"

namespace coterie {

// Adds to each community's skew the ends that it sends, less those that it receives.
inline void add_net_flows(const Counts& counts, std::vector<Group>& communities) {
  for (const Cell& cell : counts.cells)
    communities[cell.from].skew +=
        flow_factor(Flow::kNet, cell.way) * static_cast<double>(cell.ends);
}

// Chance joins only an end that sends to one that receives. `communities` have no skew yet.
inline double direction_term_of_communities(const Counts& counts, std::vector<Group> communities) {
  const double without = Evidence(communities).value();
  add_net_flows(counts, communities);
  return Evidence(std::move(communities)).value() - without;
}

// The edges that go one way are a class, and the mutual pairs another. `edges` are the parts of all
// edges together.
inline BlockParts direction_term_of_blocks(const Counts& counts, const BlockParts& edges) {
  return score_edge_class(counts, true, [](const Cell& cell) { return cell.way == kSent; }) +
         score_edge_class(counts, false, [](const Cell& cell) { return cell.way == kMutual; }) -
         edges;
}

}  // namespace coterie
