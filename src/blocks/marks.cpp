#include "blocks/marks.h"

#include <algorithm>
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

namespace {

// The share of all edge ends that have each mark.
std::vector<double> mark_shares(const Matrix& marked_ends, Reading reading) {
  if (reading.ways() == 1) return reading.weighting->scale().shares;
  std::vector<double> shares(reading.marks());
  const std::vector<double>& ends = marked_ends.values();
  const double total = std::accumulate(ends.begin(), ends.end(), 1e-300);
  const int k = marked_ends.rows();
  for (int column = 0; column < marked_ends.cols(); ++column) {
    for (int a = 0; a < k; ++a) shares[column / k] += marked_ends(a, column) / total;
  }
  return shares;
}

}  // namespace

MarkOdds::MarkOdds(const Matrix& marked_ends, Reading reading, Modes modes, bool pooled)
    : odds(marked_ends.rows(), marked_ends.cols(), 1), shares(mark_shares(marked_ends, reading)) {
  const int k = marked_ends.rows();
  const auto marks = static_cast<double>(
      std::count_if(shares.begin(), shares.end(), [](double share) { return share > 0; }));
  if (marks == 0) return;
  // The edges with each mark, as the lower community sees them, in a column for each distribution.
  const auto pair = [&](int a, int b) {
    return pooled ? int{modes.partner(a) == b} : std::min(a, b) * k + std::max(a, b);
  };
  const auto mark_of = [&](int a, int column) {
    return !pooled && a > column % k ? reading.opposite_mark(column / k) : column / k;
  };
  Matrix edges(reading.marks(), pooled ? 2 : k * k);
  for (int column = 0; column < marked_ends.cols(); ++column) {
    for (int a = 0; a < k; ++a) {
      edges(mark_of(a, column), pair(a, column % k)) += std::max(marked_ends(a, column), 0.0) / 2;
    }
  }
  // Each distribution starts with one edge for each mark, spread as all edges are.
  std::vector<double> totals(edges.cols());
  for (int i = 0; i < edges.cols(); ++i) {
    totals[i] = std::accumulate(edges.column(i), edges.column(i) + edges.rows(), marks);
    cost += (marks - 1) * std::log(totals[i] / marks) / 2;
  }
  for (int column = 0; column < marked_ends.cols(); ++column) {
    for (int a = 0; a < k; ++a) {
      const int mark = mark_of(a, column);
      const int i = pair(a, column % k);
      if (shares[mark] > 0) odds(a, column) = (edges(mark, i) / shares[mark] + marks) / totals[i];
    }
  }
}

}  // namespace coterie
