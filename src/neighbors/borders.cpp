#include "neighbors/borders.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "coterie/parallel.h"
#include "embed/dense.h"

namespace coterie {
namespace {

// A point is on a border if another community has at least this many of its neighbours for each
// that its own has.
constexpr double kLeastRivalry = 0.15;
// A Gaussian needs at least the first number of points for each dimension, and gains little from
// more than the second.
constexpr double kFewestPerDimension = 10;
constexpr double kMostPerDimension = 100;
// Beyond this many dimensions the covariances would take longer than all the rest.
constexpr int kMostGaussianDims = 128;
// This share of the mean variance is added to each, for columns that do not vary.
constexpr double kVarianceFloor = 1e-3;
// The Gaussians explain a community's border if they alone would keep this share of its points.
constexpr double kLeastKept = 0.75;

class CloudGaussian {
 public:
  CloudGaussian(const Points& points, const std::vector<Node>& sample, Context& context)
      : mean_(points.dims) {
    const int dims = points.dims;
    const auto size = static_cast<double>(sample.size());
    for (const Node point : sample) {
      for (int j = 0; j < dims; ++j) mean_[j] += points[point][j] / size;
    }
    Matrix covariance(dims, dims);
    context.checkpoint();
    vectorized(context.simd(), [&] {
      for (const Node point : sample) {
        const std::vector<double> x = centred(points[point]);
        for (int j = 0; j < dims; ++j)
          add_multiple(covariance.column(j), x[j] / size, x.data(), dims);
      }
    });
    double trace = 0;
    for (int j = 0; j < dims; ++j) trace += covariance(j, j);
    for (int j = 0; j < dims; ++j) covariance(j, j) += kVarianceFloor * trace / dims;
    root_ = cholesky(covariance);
    for (int j = 0; j < dims; ++j) log_scale_ += std::log(root_(j, j));
  }

  // Up to a constant.
  double log_density(const float* point) const {
    std::vector<double> x = centred(point);
    double squares = 0;
    for (int j = 0; j < root_.rows(); ++j) {
      const double z = x[j] / root_(j, j);
      squares += z * z;
      add_multiple(x.data() + j, -z, root_.column(j) + j, root_.rows() - j);
    }
    return -squares / 2 - log_scale_;
  }

 private:
  std::vector<double> centred(const float* point) const {
    std::vector<double> x(mean_.size());
    for (std::size_t j = 0; j < x.size(); ++j) x[j] = point[j] - mean_[j];
    return x;
  }

  std::vector<double> mean_;
  Matrix root_;  // of the covariance
  double log_scale_ = 0;
};

using Gaussians = std::vector<std::optional<CloudGaussian>>;

Gaussians fit_gaussians(const Patches& patches, const Partition& communities, Context& context) {
  std::vector<double> sizes(communities.k);
  for (Label patch = 0; patch < patches.partition.k; ++patch)
    sizes[communities.labels[patch]] += patches[patch].size();
  const int dims = patches.points.dims;
  std::vector<std::vector<Node>> samples(communities.k);
  for (Label patch = 0; patch < patches.partition.k; ++patch) {
    const Label own = communities.labels[patch];
    const double rate = std::min(kMostPerDimension * dims / sizes[own], 1.0);
    const auto first = patches[patch].members.begin();
    samples[own].insert(samples[own].end(), first,
                        first + static_cast<Offset>(std::ceil(rate * patches[patch].size())));
  }
  Gaussians gaussians(communities.k);
  context.run(communities.k, [&](Offset own) {
    if (sizes[own] >= kFewestPerDimension * dims)
      gaussians[own].emplace(patches.points, samples[own], context);
  });
  return gaussians;
}

// A point on a border, and the log-odds that it belongs to the other side.
struct Dispute {
  Node point;
  Label rival;  // a patch
  double by_neighbors;
  double by_gaussians;
};

std::optional<Dispute> find_dispute(const Patches& patches, const Partition& communities,
                                    const Gaussians& gaussians, Node point) {
  const Labels& labels = patches.partition.labels;
  const Label own = communities.labels[labels[point]];
  std::map<Label, double> by_patch;
  std::map<Label, double> by_community;
  double inside = 0;
  for (const Node neighbor : patches.graph.neighbors(point)) {
    const Label community = communities.labels[labels[neighbor]];
    if (community == own) {
      ++inside;
    } else if (gaussians[community]) {
      ++by_patch[labels[neighbor]];
      ++by_community[community];
    }
  }
  if (by_patch.empty()) return std::nullopt;
  const Label rival = std::max_element(by_patch.begin(), by_patch.end(), [](auto a, auto b) {
                        return a.second < b.second;
                      })->first;
  const Label other = communities.labels[rival];
  const double outside = by_community[other];
  if (outside < kLeastRivalry * inside) return std::nullopt;
  const float* at = patches.points[point];
  return Dispute{point, rival, std::log((outside + 1) / (inside + 1)),
                 gaussians[other]->log_density(at) - gaussians[own]->log_density(at)};
}

}  // namespace

Partition settle_borders(const Patches& patches, const Partition& communities, Context& context) {
  Partition settled = patches.partition;
  if (communities.k == 1 || patches.points.dims > kMostGaussianDims) return settled;
  const Gaussians gaussians = fit_gaussians(patches, communities, context);
  const auto community_of = [&](Node point) {
    return communities.labels[patches.partition.labels[point]];
  };
  const std::vector<Node>& distinct = patches.copies.distinct;
  const std::vector<Dispute> disputes = collect_chunks<Dispute>(
      context, even_chunks(static_cast<Node>(distinct.size()), 1024),
      [&](NodeRange range, std::vector<Dispute>& found) {
        for (Node i = range.begin; i < range.end; ++i) {
          if (!gaussians[community_of(distinct[i])]) continue;
          if (const auto dispute = find_dispute(patches, communities, gaussians, distinct[i]))
            found.push_back(*dispute);
        }
      });

  std::vector<double> kept_beyond_least(communities.k);
  for (const Dispute& dispute : disputes)
    kept_beyond_least[community_of(dispute.point)] +=
        (dispute.by_gaussians < 0 ? 1 : 0) - kLeastKept;
  for (const Dispute& dispute : disputes) {
    const bool explained = kept_beyond_least[community_of(dispute.point)] >= 0 &&
                           kept_beyond_least[communities.labels[dispute.rival]] >= 0;
    const bool stays = patches[settled.labels[dispute.point]].members[0] == dispute.point;
    if (explained && !stays && dispute.by_neighbors + dispute.by_gaussians > 0)
      settled.labels[dispute.point] = dispute.rival;
  }
  for (Node point = 0; point < patches.points.count; ++point)
    settled.labels[point] = settled.labels[patches.copies.first(point)];
  return settled;
}

}  // namespace coterie
