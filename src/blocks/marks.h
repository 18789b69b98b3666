// Weights as marks (Heimlicher, Lelarge and Massoulie 2012): beside its rate of edges, each pair of
// communities has a distribution of those edges over the marks.
//
// A marked matrix has a row for each of k communities, and column mark * k + b for the edge ends
// with that mark that lead to community b. Without weights there is one mark.
#pragma once

#include <vector>

#include "coterie/matrix.h"

namespace coterie {

inline int marks_of(const Matrix& marked) { return marked.cols() / marked.rows(); }

// The k x k matrix of sums over the marks.
Matrix without_marks(const Matrix& marked);

// For each pair of communities, how much likelier each mark is there than among all edges, whose
// `shares` are given. With `pooled`, all pairs within communities share one distribution, and so do
// all pairs between them.
struct MarkOdds {
  MarkOdds() = default;
  MarkOdds(const Matrix& marked_ends, const std::vector<double>& shares, bool pooled);

  double operator()(int a, int column) const { return odds.rows() == 0 ? 1 : odds(a, column); }

  Matrix odds;      // marked; empty for one mark
  double cost = 0;  // of stating the distributions, by the Bayesian information criterion
};

}  // namespace coterie
