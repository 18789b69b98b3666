// What every automatic choice decides by, beside the evidence itself.
#pragma once

#include <algorithm>
#include <cmath>

#include "choose/settings.h"
#include "model/bulk.h"

namespace coterie {

// The one rule, given the evidence of the best communities and of the best blocks. `beside_bulk()`
// is the part of the first that a few small communities have.
template <class BesideBulk>
Structure choose_structure(const Model& model, double communities, double blocks,
                           const BesideBulk& beside_bulk) {
  if (blocks <= communities) return kCommunities;
  double baseline = std::min(beside_bulk(), communities);
  const double share = communities - baseline;
  // In a graph of two modes that was read as one, the blocks' chief finding is those modes.
  if (share > 0) baseline += model.evidence_of_hidden_modes();
  return share >= settings::kLeastShareOfBlocks * (blocks - baseline) ? kCommunities : kBlocks;
}

// For each of the k communities that a fit leaves empty, it pays for one member and for a rate.
inline double cost_of_empty(const GraphSource& graph, int communities) {
  return communities * std::log(graph.nodes() * (1 + static_cast<double>(graph.edge_ends())));
}

}  // namespace coterie
