#include "infer/logistic.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"
#include "embed/dense.h"

namespace coterie {
namespace {

constexpr double kInterceptPrecision = 0.01;
constexpr int kMostNewtonSteps = 100;
// Newton's method stops once a step promises fewer nats.
constexpr double kLeastNewtonGain = 1e-4;

double log_one_plus_exp(double x) { return std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x))); }

// x with matrix x = right, for a positive definite matrix of which the lower triangle is given.
std::vector<double> solve_symmetric(const Matrix& matrix, std::vector<double> right) {
  const Matrix lower = cholesky(matrix);
  const int size = lower.rows();
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < i; ++j) right[i] -= lower(i, j) * right[j];
    right[i] /= lower(i, i);
  }
  for (int i = size - 1; i >= 0; --i) {
    for (int j = i + 1; j < size; ++j) right[i] -= lower(j, i) * right[j];
    right[i] /= lower(i, i);
  }
  return right;
}

// The negative log posterior of the coefficients of standardised features, the intercept last.
class LogisticLoss {
 public:
  struct Value {
    double loss;
    std::vector<double> gradient;
    Matrix curvature;  // as expected, so that it is never negative
  };

  LogisticLoss(const Examples& examples, double usual)
      : examples_(examples), usual_(usual), means_(examples.width), scales_(examples.width) {
    const auto count = static_cast<double>(examples.offsets.size());
    const std::size_t width = means_.size();
    for (std::size_t at = 0; at < examples.features.size(); ++at)
      means_[at % width] += examples.features[at] / count;
    for (std::size_t at = 0; at < examples.features.size(); ++at)
      scales_[at % width] += std::pow(examples.features[at] - means_[at % width], 2) / count;
    // A feature that varies by rounding alone takes no part.
    for (double& scale : scales_) scale = scale > 1e-12 ? 1 / std::sqrt(scale) : 0;
  }

  Value at(const std::vector<double>& coefficients, Context& context) const {
    const int width = examples_.width;
    const int size = width + 1;
    const Offset cells = Offset{size} * size;
    const std::vector<double> sums = sum_chunks<double>(
        context, even_chunks(static_cast<Offset>(examples_.offsets.size()), 1 << 11),
        cells + size + 1, [&](Range<Offset> range, double* totals) {
          std::vector<double> x(size, 1);
          for (Offset i = range.begin; i < range.end; ++i) {
            for (int j = 0; j < width; ++j)
              x[j] = (examples_.features[i * width + j] - means_[j]) * scales_[j];
            const double linear =
                std::inner_product(x.begin(), x.end(), coefficients.begin(), usual_);
            const double odds = examples_.offsets[i] - log_one_plus_exp(-linear);
            const double p = 1 / (1 + std::exp(-odds));
            const double slope = 1 / (1 + std::exp(linear));
            totals[cells + size] += log_one_plus_exp(examples_.outcomes[i] ? -odds : odds);
            for (int j = 0; j < size; ++j) {
              totals[cells + j] += (p - examples_.outcomes[i]) * slope * x[j];
              const double weight = p * (1 - p) * slope * slope * x[j];
              for (int l = j; l < size; ++l) totals[j * size + l] += weight * x[l];
            }
          }
        });
    Value value{sums.back(),
                {sums.begin() + cells, sums.end() - 1},
                {size, size, {sums.begin(), sums.begin() + cells}}};
    for (int j = 0; j < size; ++j) {
      const double precision = j < width ? 1 : kInterceptPrecision;
      value.loss += precision * coefficients[j] * coefficients[j] / 2;
      value.gradient[j] += precision * coefficients[j];
      value.curvature(j, j) += precision;
    }
    return value;
  }

  Logistic in_own_units(const std::vector<double>& coefficients) const {
    Logistic fit{usual_ + coefficients.back(), {}};
    for (int j = 0; j < examples_.width; ++j) {
      fit.slopes.push_back(coefficients[j] * scales_[j]);
      fit.intercept -= fit.slopes[j] * means_[j];
    }
    return fit;
  }

 private:
  const Examples& examples_;
  double usual_;
  std::vector<double> means_;
  std::vector<double> scales_;
};

}  // namespace

double Logistic::log_odds(const double* features) const {
  return std::inner_product(slopes.begin(), slopes.end(), features, intercept);
}

Logistic fit_logistic(const Examples& examples, double usual, Context& context) {
  const LogisticLoss loss(examples, usual);
  std::vector<double> coefficients(examples.width + 1);
  LogisticLoss::Value value = loss.at(coefficients, context);
  double length = 1;
  for (int step = 0; step < kMostNewtonSteps; ++step) {
    const std::vector<double> direction = solve_symmetric(value.curvature, value.gradient);
    const double promised =
        std::inner_product(direction.begin(), direction.end(), value.gradient.begin(), 0.0);
    if (promised < kLeastNewtonGain) break;
    std::vector<double> trial = coefficients;
    for (std::size_t j = 0; j < trial.size(); ++j) trial[j] -= length * direction[j];
    LogisticLoss::Value there = loss.at(trial, context);
    if (there.loss < value.loss) {
      coefficients = std::move(trial);
      value = std::move(there);
      length = std::min(2 * length, 1.0);
    } else {
      length /= 4;
    }
  }
  return loss.in_own_units(coefficients);
}

}  // namespace coterie
