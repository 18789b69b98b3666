// Weights as marks (Heimlicher, Lelarge and Massoulie 2012): beside its rate of edges, each pair of
// communities has a distribution of those edges over the marks.
//
// The way of an edge is a mark too, but one that looks different from its two ends.
//
// A marked matrix has a row for each of k communities, and column mark * k + b for the edge ends
// with that mark that lead to community b. Without weights or direction there is one mark.
#pragma once

#include <vector>

#include "coterie/graph.h"
#include "coterie/matrix.h"

namespace coterie {

// The k x k matrix of sums over the marks.
Matrix without_marks(const Matrix& marked);

// For each pair of communities, how much likelier each mark is there than among all edges.
struct MarkOdds {
  MarkOdds() = default;
  // With `pooled`, all pairs within communities share one distribution, and so do all pairs between
  // them.
  MarkOdds(const Matrix& marked_ends, Reading reading, Modes modes, bool pooled);

  double operator()(int a, int column) const { return odds.rows() == 0 ? 1 : odds(a, column); }

  Matrix odds;                 // marked; empty for one mark
  std::vector<double> shares;  // of all edge ends, for each mark
  double cost = 0;  // of stating the distributions, by the Bayesian information criterion
};

}  // namespace coterie
