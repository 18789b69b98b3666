// What a node's degree alone says about its community, under each model of belief propagation.
#pragma once

#include <vector>

#include "coterie/graph.h"
#include "coterie/matrix.h"

namespace coterie {

enum class BlockModelKind {
  kPlain,      // nodes of a community are alike; the degree counts through the edges themselves
  kCorrected,  // the degrees are given, and say nothing
  // The degrees are given, and have one law in every community up to a scale. This is the model for
  // a graph that has both hubs and communities of unequal density.
  kScaled,
  // As kCorrected, but only each community's inner rate is free: edges between communities fall at
  // random. It cannot tell a community's core from its rim, and has 2 k rates to learn, not k^2
  // / 2.
  kAssortative,
};

// Degrees in bins: each small one has its own, and large ones share.
class DegreeBins {
 public:
  explicit DegreeBins(const Graph& graph);

  int size() const { return static_cast<int>(means_.size()); }
  int of(Node degree) const { return bin_of_[degree]; }
  double mean(int bin) const { return means_[bin]; }

  // What a model that is given the degrees adds to its free energy, so that it compares with one
  // that has to explain them: their log-probability under their own distribution, less 1 for each
  // value.
  double cost_of_degrees() const { return cost_; }

 private:
  std::vector<int> bin_of_;
  std::vector<double> means_;
  double cost_ = 0;
};

class DegreePrior {
 public:
  DegreePrior() = default;
  DegreePrior(BlockModelKind kind, const DegreeBins& bins, int k);

  // `counts` has the expected nodes of each community (row) in each bin.
  void learn(const Matrix& counts);
  void fix(const std::vector<double>& proportions);

  const std::vector<double>& proportions() const { return proportions_; }
  const double* log_prior(int bin) const { return log_priors_.column(bin); }

 private:
  void tilt_by_degree(const Matrix& counts);

  BlockModelKind kind_ = BlockModelKind::kPlain;
  const DegreeBins* bins_ = nullptr;
  std::vector<double> proportions_;
  Matrix log_priors_;
  // The common law: a node's expected degree over its community's mean is scales_[g] with law_[g].
  std::vector<double> scales_;
  std::vector<double> law_;
};

}  // namespace coterie
