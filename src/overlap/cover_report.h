// What a fit reports of a cover, and what it says of nodes that it never saw.
#pragma once

#include <vector>

#include "overlap/cover_sweeps.h"

namespace coterie {

struct NodeReports {
  struct Entry {
    Node node;
    Label community;
    double share;        // of the node's ends in communities; 0 unless it is a member
    double probability;  // that it is a member
  };

  // By node: its communities, the largest share first, and then the likeliest few that it is not
  // in.
  std::vector<Entry> entries;
  std::vector<double> random_shares;
  // That of the node's first entry, or else the largest.
  Labels main;
};

struct CoverReport {
  // Every community is some node's main one, even if no node has its largest share there. They are
  // numbered by how many such nodes they have, the most first.
  NodeReports nodes;
  Label k = 0;
  std::vector<double> degrees;  // of the nodes, as the model counts them
  // For each community, its members' edge ends, and those of them that lead to other members.
  std::vector<double> volumes;
  std::vector<double> inner_ends;
};

CoverReport report_cover(const Graph& graph, const SettledCover& found, Context& context);

// The cover that a report describes.
Cover restore_cover(const NodeReports& nodes, const std::vector<double>& degrees, Label k);

// Reports on the nodes of `graph` whose place in `cover` is kNoNode, in their order, from their
// edges to the others.
NodeReports place_newcomers(const Graph& graph, Span<Node> places, Cover cover,
                            const SharePrior& prior, Context& context);

}  // namespace coterie
