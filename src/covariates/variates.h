// How the nodes' points go with those of their neighbours.
#pragma once

#include "covariates/embedding.h"

namespace coterie {

// The principal axes of centred points, scaled so that the variance along each is 1.
struct WhiteAxes {
  WhiteAxes(const Numbers& points, Context& context);
  Matrix axes;
  int leading;  // those that stand out from the noise of the others (Marchenko and Pastur 1967)
};

// The combinations of the columns that are most alike, or most unlike, at the two ends of an edge,
// as far as chance would not make them so. They are the canonical variates of a node and its
// neighbour. Each has its correlation for a variance. k communities give at most k - 1.
struct Variates {
  Numbers points;
  int unlike = 0;  // how many of them have a negative correlation
};
Variates linked_variates(const Graph& graph, const Numbers& points, Context& context);

// For every `stride`th node, the sum of its neighbours' points. An edge counts by its weight, over
// the root of the product of its ends' total weights, so that hubs do not decide.
struct NeighborSums {
  NeighborSums(const Graph& graph, const Numbers& points, Context& context);
  Node stride;
  Numbers sums;
  double squares = 0;  // the sum, over the edges, of the square of how much each counts in all
};

// The sum of the points along a random walk from each node, in which later steps count less.
Numbers smooth_points(const Graph& graph, const Numbers& points, int steps, Context& context);

}  // namespace coterie
