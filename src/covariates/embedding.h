// The covariates as points, a row of a few numbers for each node, from which k-means proposes
// partitions.
#pragma once

#include <vector>

#include "covariates/table.h"

namespace coterie {

// Axes and correlations are estimated from a sample of so many nodes.
constexpr Offset kMostSampled = 60000;

// The most columns that a table of so many nodes keeps as they are, and that an embedding of the
// counts has. A covariance of more could not be estimated, or would take too long.
int most_dimensions(Node nodes);

// The first `count` principal axes of columns whose means are about 0.
Matrix principal_axes(const Numbers& numbers, int count, Context& context);

// Each count is multiplied by the log of its feature's rarity, and each node's counts in one set
// are scaled to length 1. So the product of two rows says how alike two nodes are.
SparseRows weigh_counts(const Covariates& covariates);

// The numbers, beside the principal components of the weighted counts.
Numbers embed_covariates(const Covariates& covariates, Context& context);

// k-means among the nodes that are `active`. With `by_angle`, only the points' directions count.
Labels cluster_points(const Numbers& points, bool by_angle, const Mask& active, Label k,
                      const Modes& modes, Context& context);

}  // namespace coterie
