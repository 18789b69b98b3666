// The nearest neighbours of points. In a small search every pair is compared. In a large one, only
// the pairs that share a cell in one of several random trees are.
#pragma once

#include <vector>

#include "neighbors/points.h"

namespace coterie {

struct NearestOptions {
  int k = 15;
  // Up to this many pairs the search is exact. That is 20,000 points, at which the most trees
  // compare as many.
  double most_exact_pairs = 4e8;
};

struct Neighbor {
  float squared_distance;
  Node point;

  bool operator<(const Neighbor& other) const {
    return squared_distance < other.squared_distance ||
           (squared_distance == other.squared_distance && point < other.point);
  }
};

struct Nearest {
  int k;
  std::vector<Neighbor> all;  // k for each query, the nearest first
  double recall = 1;          // the share of the true neighbours that were found, in a sample

  Span<Neighbor> of(Offset query) const {
    return {all.data() + query * k, all.data() + (query + 1) * k};
  }
  double mean_distance(Offset query) const;
};

// For each of the points `which` of `queries`, the nearest of the points `among`. If the two views
// are the same, no point is its own neighbour. There must be k others.
Nearest find_nearest(const Points& queries, Span<Node> which, const Points& points,
                     Span<Node> among, const NearestOptions& options, Context& context);

}  // namespace coterie
