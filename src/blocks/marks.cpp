#include "blocks/marks.h"

#include <cmath>
#include <numeric>

namespace coterie {

Matrix without_marks(const Matrix& marked) {
  const int k = marked.rows();
  Matrix sums(k, k);
  for (int column = 0; column < marked.cols(); ++column) {
    for (int a = 0; a < k; ++a) sums(a, column % k) += marked(a, column);
  }
  return sums;
}

MarkOdds::MarkOdds(const Matrix& marked_ends, const std::vector<double>& shares, bool pooled)
    : odds(marked_ends.rows(), marked_ends.cols()) {
  const int k = marked_ends.rows();
  const int marks = marks_of(marked_ends);
  // The edges with each mark, in a column for each distribution.
  const auto pair = [&](int a, int b) {
    return pooled ? int{a == b} : std::min(a, b) * k + std::max(a, b);
  };
  Matrix edges(marks, pooled ? 2 : k * k);
  for (int column = 0; column < marked_ends.cols(); ++column) {
    for (int a = 0; a < k; ++a) {
      edges(column / k, pair(a, column % k)) += std::max(marked_ends(a, column), 0.0) / 2;
    }
  }
  // Each distribution starts with one edge for each mark, spread as all edges are.
  std::vector<double> totals(edges.cols());
  for (int i = 0; i < edges.cols(); ++i) {
    totals[i] =
        std::accumulate(edges.column(i), edges.column(i) + marks, static_cast<double>(marks));
    cost += (marks - 1) * std::log(totals[i] / marks) / 2;
  }
  for (int column = 0; column < marked_ends.cols(); ++column) {
    for (int a = 0; a < k; ++a) {
      const int mark = column / k;
      const int i = pair(a, column % k);
      odds(a, column) = (edges(mark, i) / shares[mark] + marks) / totals[i];
    }
  }
}

}  // namespace coterie
