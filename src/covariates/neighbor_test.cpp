#include "covariates/neighbor_test.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "embed/dense.h"

namespace coterie {
namespace {

// A chi-squared statistic as a Gaussian one (Wilson and Hilferty 1931).
double as_gaussian(double statistic, double freedom) {
  if (!(freedom > 0)) return 0;
  const double variance = 2 / (9 * freedom);
  return (std::cbrt(statistic / freedom) - 1 + variance) / std::sqrt(variance);
}

void standardize_columns(Numbers& rows) {
  std::vector<double> means(rows.columns());
  std::vector<double> squares(rows.columns());
  for (Node i = 0; i < rows.nodes(); ++i) {
    for (int j = 0; j < rows.columns(); ++j) {
      means[j] += double{rows.row(i)[j]} / rows.nodes();
      squares[j] += double{rows.row(i)[j]} * rows.row(i)[j] / rows.nodes();
    }
  }
  for (int j = 0; j < rows.columns(); ++j)
    squares[j] = std::sqrt(std::max(squares[j] - means[j] * means[j], 1e-12));
  for (Node i = 0; i < rows.nodes(); ++i) {
    for (int j = 0; j < rows.columns(); ++j)
      rows.row(i)[j] = static_cast<float>((rows.row(i)[j] - means[j]) / squares[j]);
  }
}

}  // namespace

NeighborTest::NeighborTest(const Graph& graph, const Covariates& covariates,
                           const Numbers& variates, Context& context)
    : covariates_(covariates), context_(context), neighbors_(graph, variates, context) {
  standardize_columns(neighbors_.sums);
}

Numbers NeighborTest::sample(const std::vector<int>& columns) const {
  Numbers rows(neighbors_.sums.nodes(), static_cast<int>(columns.size()));
  for (Node i = 0; i < rows.nodes(); ++i) {
    for (int j = 0; j < rows.columns(); ++j)
      rows.row(i)[j] = covariates_.numbers.row(i * neighbors_.stride)[columns[j]];
  }
  standardize_columns(rows);
  return rows;
}

// On axes that are uncorrelated, columns that repeat each other count once, and noise that they
// share cancels.
double NeighborTest::of_columns(const std::vector<int>& columns) const {
  Numbers rows = sample(columns);
  const int most = most_dimensions(covariates_.nodes());
  if (rows.columns() > most) rows = rows.project(principal_axes(rows, most, context_), context_);
  const Matrix axes = WhiteAxes(rows, context_).axes;
  const std::vector<double> sums =
      multiply(sum_outer_products(neighbors_.sums, rows, 1, context_), axes).values();
  return as_gaussian(std::inner_product(sums.begin(), sums.end(), sums.begin(), 0.0) / rows.nodes(),
                     static_cast<double>(sums.size()));
}

// An analysis of variance for each set.
double NeighborTest::of_sets(const std::vector<int>& sets) const {
  double statistic = 0;
  double freedom = 0;
  for (const int set : sets) {
    context_.checkpoint();
    const Node first = covariates_.sets.set_starts[set];
    const Node levels = covariates_.sets.size(set);
    // For each feature, and then for all: the sums over its nodes, and the number of those.
    Matrix totals(variates() + 1, levels + 1);
    for (Node i = 0; i < neighbors_.sums.nodes(); ++i) {
      const Span<Node> features = covariates_.counts.lists().list(i * neighbors_.stride);
      for (const Node* at = std::lower_bound(features.begin(), features.end(), first);
           at != features.end() && *at < first + levels; ++at) {
        for (const Node column : {*at - first, levels}) {
          for (int d = 0; d < variates(); ++d) totals(d, column) += neighbors_.sums.row(i)[d];
          ++totals(variates(), column);
        }
      }
    }
    for (Node level = 0; level <= levels; ++level) {
      const double* own = totals.column(level);
      if (own[variates()] == 0) continue;
      const double sign = level < levels ? 1 : -1;
      statistic += sign * std::inner_product(own, own + variates(), own, 0.0) / own[variates()];
      freedom += sign * variates();
    }
  }
  return as_gaussian(statistic, freedom);
}

}  // namespace coterie
