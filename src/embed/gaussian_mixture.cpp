#include "embed/gaussian_mixture.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "coterie/parallel.h"
#include "coterie/softmax.h"
#include "embed/dense.h"
#include "passes/sampling.h"

namespace coterie {
namespace {

constexpr int kMaxSteps = 500;
constexpr double kTolerance = 1e-6;  // the gain in log-likelihood for each point

struct Component {
  double log_prior = -std::numeric_limits<double>::infinity();  // with the normalising constant
  std::vector<double> mean;
  Matrix root;  // the transpose of the covariance's Cholesky factor
};

// A point carries a leading 1, so a component's sums of products hold its size, its first moments
// and its second moments in one square matrix.
class Model {
 public:
  Model(ColumnView points, int k) : points_(points), side_(points.count + 1), components_(k) {}

  Offset totals_size() const { return static_cast<Offset>(components_.size()) * side_ * side_ + 1; }

  void read(Offset row, std::vector<double>& point) const {
    point.assign(side_, 1);
    for (int j = 1; j < side_; ++j) point[j] = points_[j - 1][row];
  }

  // Returns the point's log-likelihood. `scratch` is as long as a point.
  double posterior(const std::vector<double>& point, double* probs, double* scratch) const {
    for (std::size_t l = 0; l < components_.size(); ++l) {
      const Component& component = components_[l];
      probs[l] = component.log_prior;
      for (int i = 0; i < component.root.cols(); ++i) {
        double rest = point[i + 1] - component.mean[i];
        for (int j = 0; j < i; ++j) rest -= component.root(j, i) * scratch[j];
        scratch[i] = rest / component.root(i, i);
        probs[l] -= scratch[i] * scratch[i] / 2;
      }
    }
    return softmax(probs, static_cast<int>(components_.size()));
  }

  void add(const std::vector<double>& point, int component, double share, double* totals) const {
    double* sums = totals + Offset{component} * side_ * side_;
    for (int j = 0; j < side_; ++j, sums += side_) {
      for (int i = j; i < side_; ++i) sums[i] += share * point[j] * point[i];
    }
  }

  // The coordinates have variance 1 / rows. A small share of that is added to each component's, so
  // that none collapses on to the identical points that nodes with the same neighbours have.
  void maximize(const std::vector<double>& totals) {
    const int dims = side_ - 1;
    for (std::size_t l = 0; l < components_.size(); ++l) {
      const double* sums = totals.data() + l * side_ * side_;
      Component& component = components_[l] = Component();
      if (sums[0] < 1e-6) continue;
      for (int i = 0; i < dims; ++i) component.mean.push_back(sums[i + 1] / sums[0]);
      Matrix covariance(dims, dims);
      for (int j = 0; j < dims; ++j) {
        for (int i = j; i < dims; ++i) {
          covariance(i, j) =
              sums[Offset{j + 1} * side_ + i + 1] / sums[0] - component.mean[i] * component.mean[j];
        }
        covariance(j, j) += 1e-4 / static_cast<double>(points_.rows);
      }
      component.root = transpose(cholesky(covariance));
      component.log_prior = std::log(sums[0]);
      for (int i = 0; i < dims; ++i) component.log_prior -= std::log(component.root(i, i));
    }
  }

 private:
  ColumnView points_;
  int side_;
  std::vector<Component> components_;
};

}  // namespace

GaussianMixtureFit fit_gaussian_mixture(ColumnView points, const Labels& start, int k,
                                        Context& context) {
  // Many points fix the parameters no better than a large sample of them.
  const auto n = static_cast<Node>(points.rows);
  // EM runs on this many points, which fix each covariance to a few per cent.
  const Node enough = 20000 + 1000 * k;
  const std::vector<Node> sample = sample_uniformly(n, std::min(n, enough), context);
  const Chunks<Offset> chunks = even_chunks(static_cast<Offset>(sample.size()), 1024);
  Model model(points, k);
  GaussianMixtureFit fit{Matrix(n, k), false};
  double last = -std::numeric_limits<double>::infinity();
  for (int step = 0; step <= kMaxSteps && !fit.converged; ++step) {
    context.progress("Fitting a Gaussian mixture", step / (step + 30.0));
    const std::vector<double> totals =
        sum_chunks<double>(context, chunks, model.totals_size(), [&](RowRange range, double* sums) {
          std::vector<double> point;
          std::vector<double> probs(k);
          std::vector<double> scratch(points.count);
          for (Offset i = range.begin; i < range.end; ++i) {
            model.read(sample[i], point);
            if (step == 0) {
              model.add(point, start[sample[i]], 1, sums);
              continue;
            }
            sums[model.totals_size() - 1] += model.posterior(point, probs.data(), scratch.data());
            for (int l = 0; l < k; ++l) {
              if (probs[l] > 1e-10) model.add(point, l, probs[l], sums);
            }
          }
        });
    model.maximize(totals);
    if (step == 0) continue;
    const double gain = totals.back() - std::exchange(last, totals.back());
    fit.converged = gain < kTolerance * static_cast<double>(sample.size());
  }

  for_chunks(context, even_chunks(n, 1024), [&](NodeRange range) {
    std::vector<double> point;
    std::vector<double> probs(k);
    std::vector<double> scratch(points.count);
    for (Node row = range.begin; row < range.end; ++row) {
      model.read(row, point);
      model.posterior(point, probs.data(), scratch.data());
      for (int l = 0; l < k; ++l) fit.posterior(row, l) = probs[l];
    }
  });
  return fit;
}

}  // namespace coterie
