#include "neighbors/discriminant.h"

#include <array>
#include <cmath>
#include <utility>

namespace coterie {
namespace {

// The direction is found by conjugate gradients. The first steps discount the directions in which
// the samples are longest, and later ones would mostly fit noise.
constexpr int kGradientSteps = 6;
// A fold learns from at most so many points of each sample.
constexpr std::size_t kMostLearnt = 1000;

using Coordinates = std::vector<float>;

double dot_of(const Coordinates& a, const Coordinates& b) {
  return dot_product(a.data(), b.data(), static_cast<int>(a.size()));
}

// y += factor * x
void add_scaled(Coordinates& y, double factor, const float* x) {
  for (std::size_t i = 0; i < y.size(); i += Points::kLanes) {
    Floats<Points::kLanes> sum;
    Floats<Points::kLanes> part;
    load(sum, y.data() + i);
    load(part, x + i);
    sum += part * static_cast<float>(factor);
    store(y.data() + i, sum);
  }
}

}  // namespace

Discriminant::Discriminant(const Points& points, const std::vector<Node>& first,
                           const std::vector<Node>& second)
    : points_(points) {
  for (int fold = 0; fold < kFolds; ++fold) folds_[fold] = learn(first, second, fold);
}

double Discriminant::score(Node point) const {
  const Fold& fold = folds_[fold_of(point)];
  return dot_product(fold.direction.data(), points_[point], points_.width()) - fold.offset;
}

Discriminant::Fold Discriminant::learn(const std::vector<Node>& first,
                                       const std::vector<Node>& second, int left_out) const {
  const int width = points_.width();
  std::array<std::vector<Node>, 2> samples;
  std::array<Coordinates, 2> centres{Coordinates(width), Coordinates(width)};
  for (const int side : {0, 1}) {
    const std::vector<Node>& all = side == 0 ? first : second;
    for (std::size_t i = 0; i < all.size(); i += 1 + all.size() / kMostLearnt) {
      if (fold_of(all[i]) != left_out) samples[side].push_back(all[i]);
    }
    for (const Node point : samples[side])
      add_scaled(centres[side], 1 / static_cast<double>(samples[side].size()), points_[point]);
  }
  Fold fold{Coordinates(width)};
  const double length = std::sqrt(squared_distance(centres[0].data(), centres[1].data(), width));
  if (samples[0].empty() || samples[1].empty() || !(length > 0)) return fold;

  // All is in units of that length, which keeps the products within single precision.
  const auto times_covariance = [&](const Coordinates& vector) {
    Coordinates product(width);
    for (const int side : {0, 1}) {
      const double at_centre = dot_of(vector, centres[side]);
      const double scale = length * length * static_cast<double>(samples[side].size());
      for (const Node point : samples[side]) {
        const double share =
            (dot_product(vector.data(), points_[point], width) - at_centre) / scale;
        add_scaled(product, share, points_[point]);
        add_scaled(product, -share, centres[side].data());
      }
    }
    return product;
  };
  Coordinates axis(width);
  for (int j = 0; j < width; ++j)
    axis[j] = static_cast<float>((centres[1][j] - centres[0][j]) / length);
  Coordinates solution(width);
  Coordinates residual = axis;
  Coordinates step = axis;
  for (int round = 0; round < std::min(kGradientSteps, points_.dims); ++round) {
    const Coordinates product = times_covariance(step);
    const double before = dot_of(residual, residual);
    const double stride = before / dot_of(step, product);
    if (!(stride > 0 && stride < 1e12)) break;
    add_scaled(solution, stride, step.data());
    add_scaled(residual, -stride, product.data());
    const Coordinates last = std::exchange(step, residual);
    add_scaled(step, dot_of(residual, residual) / before, last.data());
  }
  const double rise = dot_of(solution, axis) * length;
  if (rise > 0) add_scaled(fold.direction, 1 / rise, solution.data());
  fold.offset = dot_of(fold.direction, centres[0]);
  return fold;
}

}  // namespace coterie
