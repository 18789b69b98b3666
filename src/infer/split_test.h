// A test of whether k communities are enough for a degree-corrected block model. It follows the
// subsampled chi-square test of Zhang and Amini (2023), with one contrast in place of their table.
//
// The nodes are split at random. From the edges among the first part alone, each of its nodes j
// gets k + 1 coordinates. A node i of the second part adds up those of its neighbours in the first.
// Under the model the means of these sums lie in k dimensions, so some mixture v(j) of the
// coordinates has mean 0 for every i, whatever its community and even if its label is wrong. Then
//
//   the sum over pairs of i's neighbours j and l of v(j) v(l)
//
// has mean 0 too, and it is independent from node to node. A community that the model lacks makes
// it positive. The statistic is its total over its standard error.
#pragma once

#include <optional>

#include "coterie/context.h"
#include "coterie/graph.h"

namespace coterie {

// The first part is the larger, since faint communities are harder to find than to confirm.
constexpr double kFirstPartShare = 0.7;

// Standard normal under the model, and large otherwise. Nothing, if too few nodes have two
// neighbours in the first part.
std::optional<double> test_one_split(const Graph& graph, const Labels& labels, int k,
                                     Context& context);

}  // namespace coterie
