#include "covariates/gaussian_law.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "coterie/parallel.h"
#include "embed/dense.h"

namespace coterie {
namespace {

// Of a column whose variance is 1. Tied values would otherwise give endless evidence.
constexpr double kLeastVariance = 1e-3;

// The covariance within communities: that of all the nodes, less that of the communities' means.
Matrix covariance_within(Matrix products, const NumberTotals& totals) {
  const int columns = products.rows();
  const int k = totals.sums.cols();
  std::vector<double> present(columns);
  for (int a = 0; a < k; ++a) add_multiple(present.data(), 1, totals.present.column(a), columns);
  std::vector<double> mean(columns);
  double fitted = 0;
  for (int a = 0; a < k; ++a) {
    for (int j = 0; j < columns; ++j) {
      const double own = totals.present(j, a);
      mean[j] = own > 0 ? totals.sums(j, a) / std::sqrt(own * present[j]) : 0;
      fitted += std::min(own, 1.0);
    }
    for (int j = 0; j < columns; ++j)
      add_multiple(products.column(j), -mean[j], mean.data(), columns);
  }
  // Each mean has used up one value.
  const double values = std::accumulate(present.begin(), present.end(), 0.0);
  Matrix unbiased(columns, columns);
  add_block(unbiased, 0, 0, products, values / std::max(values - fitted, 1.0));
  return unbiased;
}

}  // namespace

NumberMoments measure_moments(const Numbers& numbers, const Matrix& scatter, Context& context) {
  const int columns = numbers.columns();
  const double n = numbers.nodes();
  Matrix both(columns, columns, n);
  if (numbers.may_miss()) {
    Numbers present(numbers.nodes(), columns);
    for_each_index(context, numbers.nodes(), [&](Node node) {
      for (int j = 0; j < columns; ++j) present.row(node)[j] = numbers.is_missing(node, j) ? 0 : 1;
    });
    both = sum_outer_products(present, present, 1, context);
  }
  NumberMoments moments{scatter, std::max(kLeastVariance, columns / n)};
  // Products that rest on different nodes do not quite fit together.
  double misfit = 0;
  for (int j = 0; j < columns; ++j) {
    for (int l = 0; l < columns; ++l) {
      moments.products(j, l) /= std::max(both(j, l), 1.0);
      if (both(j, l) > 0)
        misfit += (1 / both(j, l) - 1 / std::max(both(j, j), both(l, l))) / columns;
    }
  }
  moments.least_variance = std::min(std::max(moments.least_variance, 2 * std::sqrt(misfit)), 0.5);
  return moments;
}

NumberTotals sum_numbers(const Numbers& numbers, const ListedPosterior& shares, Label k,
                         Context& context) {
  const int columns = numbers.columns();
  // For each community: its sums, its missing values, and its size.
  const Offset each = 2 * columns + 1;
  const std::vector<double> all = sum_chunks<double>(
      context, even_chunks(numbers.nodes(), 8192), each * k, [&](NodeRange range, double* totals) {
        std::vector<double> row(columns);
        vectorized(context.simd(), [&] {
          for (Node node = range.begin; node < range.end; ++node) {
            std::copy_n(numbers.row(node), columns, row.begin());
            for (Offset at = shares.starts[node]; at < shares.starts[node + 1]; ++at) {
              const auto [label, share] = shares.shares[at];
              double* own = totals + label * each;
              add_multiple(own, share, row.data(), columns);
              own[each - 1] += share;
              for (int j = 0; j < columns && numbers.may_miss(); ++j)
                own[columns + j] += numbers.is_missing(node, j) ? share : 0;
            }
          }
        });
      });
  NumberTotals totals{Matrix(columns, k), Matrix(columns, k)};
  for (Label a = 0; a < k; ++a) {
    const double* own = all.data() + a * each;
    for (int j = 0; j < columns; ++j) {
      totals.sums(j, a) = own[j];
      totals.present(j, a) = std::max(own[each - 1] - own[columns + j], 0.0);
    }
  }
  return totals;
}

GaussianLaw::GaussianLaw(const NumberMoments& moments, const NumberTotals& totals, Context& context)
    : precision_(moments.products.rows(), moments.products.rows()) {
  const int columns = precision_.rows();
  const int k = totals.sums.cols();
  const SymmetricEigen eigen =
      symmetric_eigen(covariance_within(moments.products, totals), context);
  for (int axis = 0; axis < columns; ++axis) {
    const double variance = std::max(eigen.values[axis], moments.least_variance);
    const double* vector = eigen.vectors.column(axis);
    log_determinant_ += std::log(variance);
    for (int j = 0; j < columns; ++j)
      add_multiple(precision_.column(j), vector[j] / variance, vector, columns);
  }
  precision_rows_ = rows_of_columns(precision_);

  Matrix means(columns, k);
  std::vector<double> sizes(k);
  for (int a = 0; a < k; ++a) {
    const double* present = totals.present.column(a);
    sizes[a] = std::accumulate(present, present + columns, 0.0) / columns;
    // A column of which a community has less than one value tells little of its mean.
    for (int j = 0; j < columns; ++j) means(j, a) = totals.sums(j, a) / std::max(present[j], 1.0);
  }
  Matrix slopes = multiply(precision_, means);
  std::vector<double> squares(k);
  double beyond_chance = 0;
  for (int a = 0; a < k; ++a) {
    squares[a] =
        std::inner_product(means.column(a), means.column(a) + columns, slopes.column(a), 0.0);
    beyond_chance += sizes[a] * squares[a] / columns - std::min(sizes[a], 1.0);
  }
  // The variance of the means' prior, in units of that within communities.
  const double nodes = std::max(std::accumulate(sizes.begin(), sizes.end(), 0.0), 1.0);
  const double prior = std::max(beyond_chance, 1.0) / nodes;
  for (int a = 0; a < k; ++a) {
    const double kept = sizes[a] * prior / (1 + sizes[a] * prior);
    for (int j = 0; j < columns; ++j) slopes(j, a) *= kept;
    intercepts_.push_back(-kept * kept * squares[a] / 2);
    leverages_.push_back(1 / (std::max(sizes[a] - 1, 0.0) + 1 / prior));
    cost_of_means_ += columns * std::log1p(sizes[a] * prior) / 2 - intercepts_[a] / prior;
  }
  // The columns are centred, so the last mean follows from the others.
  const double usual_size =
      std::inner_product(sizes.begin(), sizes.end(), sizes.begin(), 0.0) / nodes;
  cost_of_means_ -= columns * std::log1p(usual_size * prior) / 2;
  slopes_ = rows_of_columns(slopes);
}

double GaussianLaw::shared_part(const Matrix& scatter, Node nodes) const {
  const std::vector<double>& precision = precision_.values();
  const double squares =
      std::inner_product(precision.begin(), precision.end(), scatter.values().begin(), 0.0);
  return -(squares + nodes * log_determinant_) / 2 - cost_of_means_;
}

// The law of the values that are present follows from the precision of all, by Schur's complement.
void GaussianLaw::Row::take(Node node) {
  values_ = numbers_.row(node);
  missing_.clear();
  for (int j = 0; j < numbers_.columns() && numbers_.may_miss(); ++j) {
    if (numbers_.is_missing(node, j)) missing_.push_back(j);
  }
  const std::size_t count = missing_.size();
  if (count == 0) return;
  root_.resize(count * count);
  pull_.resize(count);
  scratch_.resize(count);
  double determinant = 1;
  for (std::size_t i = 0; i < count; ++i) {
    double* row = root_.data() + i * count;
    for (std::size_t j = 0; j <= i; ++j) {
      const double* other = root_.data() + j * count;
      const double rest =
          law_.precision_(missing_[i], missing_[j]) - std::inner_product(row, row + j, other, 0.0);
      row[j] = j < i ? rest / other[j] : std::sqrt(rest);
    }
    determinant *= row[i];
    const double pull =
        dot_product(values_, law_.precision_rows_.row(missing_[i]), numbers_.width());
    pull_[i] = (pull - std::inner_product(row, row + i, pull_.begin(), 0.0)) / row[i];
  }
  log_root_ = std::log(determinant);
}

double GaussianLaw::Row::amend_for_missing(Label label) {
  const std::size_t count = missing_.size();
  double squares = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const double* row = root_.data() + i * count;
    const double slope = law_.slopes_.row(label)[missing_[i]];
    scratch_[i] = (slope - std::inner_product(row, row + i, scratch_.begin(), 0.0)) / row[i];
    squares += (pull_[i] - scratch_[i]) * (pull_[i] - scratch_[i]);
  }
  return squares / 2 - log_root_;
}

}  // namespace coterie
