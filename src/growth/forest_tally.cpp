#include "growth/forest_tally.h"

#include <cmath>

namespace coterie {
namespace {

void permute_rows(Matrix& matrix, const Labels& to) {
  std::vector<double> old(matrix.rows());
  for (int col = 0; col < matrix.cols(); ++col) {
    std::copy_n(matrix.column(col), matrix.rows(), old.begin());
    for (int row = 0; row < matrix.rows(); ++row) matrix(to[row], col) = old[row];
  }
}

void align_chain(ForestTally& tally, const Matrix& pooled, Context& context) {
  const int k = pooled.rows();
  Matrix overlap(k, k);
  for (Node node = 0; node < pooled.cols(); ++node) {
    context.checkpoint(node);
    for (int own = 0; own < k; ++own) {
      const double count = tally.membership(own, node);
      for (int l = 0; l < k && count > 0; ++l) overlap(l, own) += count * pooled(l, node);
    }
  }
  const Labels to = best_permutation(overlap, context);
  permute_rows(tally.membership, to);
  permute_rows(tally.root, to);
}

// The sum over nodes of the largest difference in any row.
double difference(const Matrix& a, int a_sweeps, const Matrix& b, int b_sweeps) {
  double sum = 0;
  for (int col = 0; col < a.cols(); ++col) {
    double largest = 0;
    for (int row = 0; row < a.rows(); ++row) {
      largest = std::max(largest, std::abs(a(row, col) / a_sweeps - b(row, col) / b_sweeps));
    }
    sum += largest;
  }
  return sum;
}

void add_scaled(Matrix& total, const Matrix& part, double factor) {
  for (int col = 0; col < total.cols(); ++col) {
    for (int row = 0; row < total.rows(); ++row) total(row, col) += factor * part(row, col);
  }
}

}  // namespace

GibbsFit pool_tallies(std::vector<ForestTally>& tallies, bool anchored, Context& context) {
  const int k = tallies[0].membership.rows();
  const Node n = tallies[0].membership.cols();
  double sweeps = 0;
  for (const ForestTally& tally : tallies) sweeps += tally.sweeps;
  GibbsFit fit{Matrix(k, n), Matrix(k, n), 0, 0, {}, {}};
  for (std::size_t i = 0; i < tallies.size(); ++i) {
    ForestTally& tally = tallies[i];
    if (i > 0 && !anchored) align_chain(tally, fit.membership, context);
    add_scaled(fit.membership, tally.membership, 1 / sweeps);
    add_scaled(fit.root, tally.root, 1 / sweeps);
    fit.rho += tally.rho / sweeps;
    fit.trace.insert(fit.trace.end(), tally.trace.begin(), tally.trace.end());
    for (std::size_t j = 0; j < i && tally.sweeps > 0; ++j) {
      context.checkpoint();
      const ForestTally& other = tallies[j];
      if (other.sweeps == 0) continue;
      const double apart =
          k == 1 ? difference(tally.root, tally.sweeps, other.root, other.sweeps) / 2
                 : difference(tally.membership, tally.sweeps, other.membership, other.sweeps) / n;
      fit.disagreement = std::max(fit.disagreement, apart);
    }
  }
  return fit;
}

}  // namespace coterie
