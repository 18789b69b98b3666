// The embedding of graph-distance clustering (Bhattacharyya and Bickel): classical scaling of the
// lengths of shortest paths.
#pragma once

#include "coterie/context.h"
#include "coterie/graph.h"
#include "embed/eigensolver.h"

namespace coterie {

struct DistanceOptions {
  int dims = 2;
  int max_distance = 255;
  Node landmarks = 0;  // 0 for the exact method
};

// With S the squared distances and J the centring matrix, the leading eigenvectors of -J S J. With
// landmarks, S has a column for each of them only, and these are its left singular vectors.
Eigenpairs embed_distances(const Graph& graph, const DistanceOptions& options, Context& context);

}  // namespace coterie
