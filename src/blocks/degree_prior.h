// What a node's degree alone says about its community, under each model of belief propagation.
#pragma once

#include <array>
#include <vector>

#include "coterie/graph.h"
#include "coterie/matrix.h"
#include "passes/source.h"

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

// Degrees in bins: each small one has its own, and large ones share. Two modes share none.
class DegreeBins {
 public:
  explicit DegreeBins(const GraphSource& graph);

  int size() const { return static_cast<int>(means_.size()); }
  int of(Node node) const { return bin_of_[modes().of_node(node)][graph_.degree(node)]; }
  const Modes& modes() const { return graph_.modes(); }
  // A mode has the bins from first() up to last(), and its first has the isolated nodes.
  int first(int mode) const { return bin_of_[mode][0]; }
  int last(int mode) const { return bin_of_[mode].back() + 1; }
  double mean(int bin) const { return means_[bin]; }

  // What a model that is given the degrees adds to its free energy, so that it compares with one
  // that has to explain them: their log-probability under their own distribution, less 1 for each
  // value.
  double cost_of_degrees() const { return cost_; }

 private:
  void add_bins(int mode);

  GraphSource graph_;
  std::vector<int> bin_of_[2];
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
  // Only the entries of the bin's own mode are set.
  const double* log_prior(int bin) const { return log_priors_.column(bin); }

 private:
  void tilt_by_degree(const Matrix& all_counts, int mode);

  BlockModelKind kind_ = BlockModelKind::kPlain;
  const DegreeBins* bins_ = nullptr;
  std::vector<double> proportions_;
  Matrix log_priors_;
  // The common law: a node's expected degree over its community's mean is scales_[g] with
  // laws_[mode][g].
  std::vector<double> scales_;
  std::array<std::vector<double>, 2> laws_;
};

}  // namespace coterie
