#include "blocks/degree_prior.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "coterie/softmax.h"
#include "graph/degrees.h"

namespace coterie {
namespace {

constexpr double kLeast = 1e-30;
// Scales and large degrees lie 15% apart. Around each scale the degree is negative binomial
// with this shape, which spreads it just enough to fill the gaps.
constexpr double kSpacing = 1.15;
constexpr double kShape = 200;

}  // namespace

DegreeBins::DegreeBins(const Graph& graph) {
  const std::vector<Node> nodes = count_degrees(graph);
  const double n = graph.nodes();
  std::vector<double> sizes;
  double log_factorial = 0;
  double next_bin = 0;
  for (Node degree = 0; degree < static_cast<Node>(nodes.size()); ++degree) {
    if (degree > 0) log_factorial += std::log(degree);
    if (degree == 0 || (nodes[degree] > 0 && degree >= next_bin)) {
      next_bin = degree < 24 ? degree + 1 : degree * kSpacing;
      means_.push_back(0);
      sizes.push_back(0);
    }
    bin_of_.push_back(size() - 1);
    if (nodes[degree] == 0) continue;
    sizes.back() += nodes[degree];
    means_.back() += (degree - means_.back()) * nodes[degree] / sizes.back();
    // The sum of d log(d / mean degree), less log Poisson(d; d), plus the log of d's share.
    const double given =
        degree == 0 ? 0 : degree * (1 - std::log(graph.mean_degree())) + log_factorial;
    cost_ += nodes[degree] * (given + std::log(nodes[degree] / n)) - 1;
  }
}

DegreePrior::DegreePrior(BlockModelKind kind, const DegreeBins& bins, int k)
    : kind_(kind), bins_(&bins), proportions_(k), log_priors_(k, bins.size()) {
  if (kind != BlockModelKind::kScaled) return;
  scales_.push_back(0.01);
  while (scales_.back() < 10 + bins.mean(bins.size() - 1)) {
    scales_.push_back(scales_.back() * kSpacing);
  }
  law_.assign(scales_.size(), 1);
}

void DegreePrior::fix(const std::vector<double>& proportions) {
  const double total = std::accumulate(proportions.begin(), proportions.end(), kLeast);
  for (int l = 0; l < log_priors_.rows(); ++l) {
    proportions_[l] = proportions[l] / total;
    for (int bin = 0; bin < bins_->size(); ++bin) {
      log_priors_(l, bin) = std::log(std::max(proportions_[l], kLeast));
    }
  }
}

void DegreePrior::learn(const Matrix& counts) {
  // Bin 0 has the isolated nodes, which only echo the prior where degrees say nothing.
  std::vector<double> sizes(counts.rows(), kLeast);
  const bool degrees_tell = kind_ == BlockModelKind::kPlain || kind_ == BlockModelKind::kScaled;
  for (int bin = degrees_tell ? 0 : 1; bin < counts.cols(); ++bin) {
    for (int l = 0; l < counts.rows(); ++l) sizes[l] += counts(l, bin);
  }
  fix(sizes);
  if (kind_ == BlockModelKind::kScaled) tilt_by_degree(counts);
}

void DegreePrior::tilt_by_degree(const Matrix& counts) {
  const int k = counts.rows();
  const int bins = counts.cols();
  const auto grid = static_cast<int>(scales_.size());
  // For each community and bin, the likelihood of each scale: shares that sum to 1, and their
  // total.
  Matrix shares(grid, k * bins);
  Matrix log_totals(k, bins);
  for (int l = 0; l < k; ++l) {
    double size = kLeast;
    double ends = kLeast;
    for (int bin = 0; bin < bins; ++bin) {
      size += counts(l, bin);
      ends += counts(l, bin) * bins_->mean(bin);
    }
    for (int g = 0; g < grid; ++g) {
      const double mean = scales_[g] * ends / size;
      const double per_edge = std::log(mean / (mean + kShape));
      const double per_node = kShape * std::log(kShape / (mean + kShape));
      for (int bin = 0; bin < bins; ++bin) {
        shares(g, l * bins + bin) = bins_->mean(bin) * per_edge + per_node;
      }
    }
    for (int bin = 0; bin < bins; ++bin) {
      log_totals(l, bin) = softmax(shares.column(l * bins + bin), grid);
    }
  }

  const auto mixed = [&](int cell) {
    return std::inner_product(law_.begin(), law_.end(), shares.column(cell), kLeast);
  };
  for (int step = 0; step < 3 + 300 / k; ++step) {
    std::vector<double> expected(grid);
    for (int cell = 0; cell < k * bins; ++cell) {
      const double factor = counts(cell / bins, cell % bins) / mixed(cell);
      for (int g = 0; g < grid; ++g) expected[g] += factor * shares(g, cell);
    }
    for (int g = 0; g < grid; ++g) law_[g] = law_[g] * expected[g] + 1e-3;
  }

  std::vector<double> prior(k);
  for (int bin = 0; bin < bins; ++bin) {
    for (int l = 0; l < k; ++l) {
      prior[l] = log_priors_(l, bin) += log_totals(l, bin) + std::log(mixed(l * bins + bin));
    }
    const double log_total = softmax(prior.data(), k);
    for (int l = 0; l < k; ++l) log_priors_(l, bin) -= log_total;
  }
}

}  // namespace coterie
