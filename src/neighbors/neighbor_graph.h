// The graph that joins each point to its nearest neighbours, and what it says of new points.
#pragma once

#include <vector>

#include "blocks/prediction.h"
#include "graph/build.h"
#include "neighbors/nearest.h"

namespace coterie {

// How far the neighbours of points usually are.
struct Spacing {
  std::vector<double> radii;  // each point's mean distance to its neighbours
  // A point's remoteness is its radius over the mean radius of its neighbours. Above this it is far
  // from all the others.
  double most_remoteness = 1;
};

struct NeighborGraph {
  OwnedGraph lists;
  Spacing spacing;
  double recall = 1;
};

// An edge joins two points if either is among the k nearest of the other. Equal points count as
// one, since otherwise those with many copies would be cut off from all the rest: a copy is joined
// to the first of its kind, and to the neighbours of that.
NeighborGraph link_neighbors(const Points& points, const NearestOptions& options, Context& context);

struct PlacedRows {
  Predictions votes;  // a point is informed unless it is far from all the fitted ones
  std::vector<double> remoteness;
};

// Each new point takes the commonest label of its k nearest fitted points, and in a tie that of the
// nearest. Its probability is that label's share. A copy of a fitted point takes that point's
// label.
PlacedRows label_new_points(const Points& fresh, const Points& fitted, const Labels& labels,
                            const Spacing& spacing, const NearestOptions& options,
                            Context& context);

}  // namespace coterie
