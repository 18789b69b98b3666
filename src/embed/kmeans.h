#pragma once

#include "coterie/context.h"
#include "coterie/graph.h"
#include "embed/columns.h"

namespace coterie {

// Places at most k centres among the rows of `points` that `active` marks, and gives every row the
// nearest. Labels may be left unused where there are fewer than k distinct points.
Labels kmeans(ColumnView points, const Mask& active, int k, Context& context);

// The same for the rows of each mode apart, each among its own labels.
Labels kmeans_by_mode(ColumnView points, const Mask& active, int k, Modes modes, Context& context);

// Gives every row that is not active the commonest label of those in its mode that are.
void assign_rest_to_largest(Labels& labels, const Mask& active, int k, Modes modes);

}  // namespace coterie
