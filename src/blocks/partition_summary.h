// What a labelling says about a graph, whichever method made it.
#pragma once

#include <cmath>
#include <vector>

#include "coterie/context.h"
#include "coterie/matrix.h"
#include "model/logs.h"
#include "passes/source.h"

namespace coterie {

// The labels in use, the commonest first. Of two that tie, the one with the earlier node leads.
Labels rank_by_size(Span<Label> labels, int k);

// The matrix whose k rows are laid end to end in `sums`, over `parts`.
Matrix by_rows(Span<Offset> sums, int k, double parts = 1);

// The edge ends between each pair of labels: an edge inside a community counts twice. They count by
// their strengths or raw weights where the graph reads those, and for marks the matrix is marked.
// Under Flow::kOut it has what each row's community sends to each column's.
Matrix count_block_ends(const GraphSource& graph, const Labels& labels, int k, Context& context);
// The same for the labels `after`, from the `ends` of `before`. It is quick if few nodes differ,
// and ignores weights.
Matrix update_block_ends(const GraphSource& source, Matrix ends, const Labels& before,
                         const Labels& after, Context& context);

// From what the rows send to the columns, this is directed modularity (Leicht and Newman 2008).
double modularity(const Matrix& block_ends);

// For communities that keep two modes apart: each one of the mode that has more of them is joined
// to the one of the other mode that it links to most beyond chance. The result numbers the unions.
Labels join_across_modes(const Matrix& block_ends, const Mask& community_modes);
// The modularity of those unions, where chance puts edges only between the modes (Barber 2007).
double two_mode_modularity(const Matrix& block_ends, const Mask& community_modes);

// The degree-corrected block model's log-likelihood at its best parameters (Karrer and Newman 2011)
// is the sum of these two: the part that depends on the labels, and the part that does not.
double block_log_likelihood(const Matrix& block_ends);
double degree_log_likelihood(const GraphSource& graph, Context& context);
// The first part with direction, from the edges that each community sends to each.
double directed_log_likelihood(const Matrix& block_arcs);

// The share of the isolated nodes that each community should have, which for Poisson degrees is its
// nodes with one edge over its mean degree. Empty, unless one community clearly has most of them.
std::vector<double> isolated_shares(const GraphSource& graph, const Labels& labels, int k);

// For each node, the edges that it sends or receives, as `flow` says.
std::vector<float> count_one_way(const GraphSource& graph, Flow flow, Context& context);

}  // namespace coterie
