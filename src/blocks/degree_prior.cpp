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

DegreeBins::DegreeBins(const GraphSource& graph) : graph_(graph) {
  for (int mode = 0; mode < modes().count(); ++mode) add_bins(mode);
}

void DegreeBins::add_bins(int mode) {
  const std::vector<Node> nodes = count_degrees(graph_, mode);
  const double n = std::accumulate(nodes.begin(), nodes.end(), 0.0);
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
    bin_of_[mode].push_back(size() - 1);
    if (nodes[degree] == 0) continue;
    sizes.back() += nodes[degree];
    means_.back() += (degree - means_.back()) * nodes[degree] / sizes.back();
    // The sum of d log(d / mean degree), less log Poisson(d; d), plus the log of d's share.
    const double given =
        degree == 0 ? 0 : degree * (1 - std::log(graph_.mean_degree())) + log_factorial;
    cost_ += nodes[degree] * (given + std::log(nodes[degree] / n)) - 1;
  }
}

DegreePrior::DegreePrior(BlockModelKind kind, const DegreeBins& bins, int k)
    : kind_(kind), bins_(&bins), proportions_(k), log_priors_(k, bins.size()) {
  if (kind != BlockModelKind::kScaled) return;
  scales_.push_back(0.01);
  const double highest = std::max(bins.mean(bins.last(0) - 1), bins.mean(bins.size() - 1));
  while (scales_.back() < 10 + highest) {
    scales_.push_back(scales_.back() * kSpacing);
  }
  for (std::vector<double>& law : laws_) law.assign(scales_.size(), 1);
}

void DegreePrior::fix(const std::vector<double>& proportions) {
  const double total = std::accumulate(proportions.begin(), proportions.end(), kLeast);
  const Modes& modes = bins_->modes();
  const int k = log_priors_.rows();
  for (int l = 0; l < k; ++l) {
    const int mode = modes.of_label(l);
    const double own_mode = std::accumulate(proportions.begin() + modes.first(mode),
                                            proportions.begin() + modes.last(mode, k), kLeast);
    proportions_[l] = proportions[l] / total;
    for (int bin = bins_->first(mode); bin < bins_->last(mode); ++bin) {
      log_priors_(l, bin) = std::log(std::max(proportions[l] / own_mode, kLeast));
    }
  }
}

void DegreePrior::learn(const Matrix& counts) {
  // Isolated nodes only echo the prior where degrees say nothing.
  std::vector<double> sizes(counts.rows(), kLeast);
  const bool degrees_tell = kind_ == BlockModelKind::kPlain || kind_ == BlockModelKind::kScaled;
  const Modes& modes = bins_->modes();
  for (int mode = 0; mode < modes.count(); ++mode) {
    for (int bin = bins_->first(mode) + (degrees_tell ? 0 : 1); bin < bins_->last(mode); ++bin) {
      for (int l = 0; l < counts.rows(); ++l) sizes[l] += counts(l, bin);
    }
  }
  fix(sizes);
  for (int mode = 0; mode < modes.count() && kind_ == BlockModelKind::kScaled; ++mode) {
    tilt_by_degree(counts, mode);
  }
}

void DegreePrior::tilt_by_degree(const Matrix& all_counts, int mode) {
  // Here communities and bins are counted within the mode.
  const Label first_label = bins_->modes().first(mode);
  const int first_bin = bins_->first(mode);
  const auto counts = [&](int l, int bin) { return all_counts(first_label + l, first_bin + bin); };
  const auto log_prior = [&](int l, int bin) -> double& {
    return log_priors_(first_label + l, first_bin + bin);
  };
  std::vector<double>& law = laws_[mode];
  const int k = bins_->modes().labels(mode, all_counts.rows());
  const int bins = bins_->last(mode) - first_bin;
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
      ends += counts(l, bin) * bins_->mean(first_bin + bin);
    }
    for (int g = 0; g < grid; ++g) {
      const double mean = scales_[g] * ends / size;
      const double per_edge = std::log(mean / (mean + kShape));
      const double per_node = kShape * std::log(kShape / (mean + kShape));
      for (int bin = 0; bin < bins; ++bin) {
        shares(g, l * bins + bin) = bins_->mean(first_bin + bin) * per_edge + per_node;
      }
    }
    for (int bin = 0; bin < bins; ++bin) {
      log_totals(l, bin) = softmax(shares.column(l * bins + bin), grid);
    }
  }

  const auto mixed = [&](int cell) {
    return std::inner_product(law.begin(), law.end(), shares.column(cell), kLeast);
  };
  for (int step = 0; step < 3 + 300 / k; ++step) {
    std::vector<double> expected(grid);
    for (int cell = 0; cell < k * bins; ++cell) {
      const double factor = counts(cell / bins, cell % bins) / mixed(cell);
      for (int g = 0; g < grid; ++g) expected[g] += factor * shares(g, cell);
    }
    for (int g = 0; g < grid; ++g) law[g] = law[g] * expected[g] + 1e-3;
  }

  std::vector<double> prior(k);
  for (int bin = 0; bin < bins; ++bin) {
    for (int l = 0; l < k; ++l) {
      prior[l] = log_prior(l, bin) += log_totals(l, bin) + std::log(mixed(l * bins + bin));
    }
    const double log_total = softmax(prior.data(), k);
    for (int l = 0; l < k; ++l) log_prior(l, bin) -= log_total;
  }
}

}  // namespace coterie
