// The state of belief propagation apart from its messages: each node's marginal, and the
// parameters.
#pragma once

#include <vector>

#include "blocks/degree_prior.h"
#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/matrix.h"

namespace coterie {

// What one sweep adds up.
struct SweepTotals {
  Matrix ends;               // expected edge ends between communities
  Matrix counts;             // expected nodes of each community in each bin of degrees
  double log_partition = 0;  // the sum of log Z over the nodes, less that over the edges
  double change = 0;         // in the marginals, summed over the nodes
};

// Nodes i and j of communities a and b have t(i) t(j) affinity(a, b) mean degree / n expected
// edges, where t is the degree over the mean degree, or 1 in the plain model.
struct Beliefs {
  // Starts from labels, softened toward uniform, and from their parameters.
  Beliefs(const Graph& graph, const DegreeBins& bins, const Labels& labels, int k,
          BlockModelKind kind, int width, Context& context);

  double activity(Node degree) const { return per_degree * degree + per_node; }
  float* marginal(Node node) { return marginals.data() + Offset{node} * width; }
  const float* marginal(Node node) const { return marginals.data() + Offset{node} * width; }

  // The M step.
  void learn(const SweepTotals& totals);
  // The model's log marginal likelihood, in Bethe's approximation.
  double score(const Graph& graph, const DegreeBins& bins, const SweepTotals& totals) const;

  int k;
  int width;  // of a marginal, which is padded with zeros
  BlockModelKind kind;
  double per_degree;
  double per_node;
  double density;  // mean degree / n
  Buffer<float> marginals;
  std::vector<double> masses;  // the sum of t times the marginal
  std::vector<float> background;
  Matrix affinity;
  DegreePrior prior;
};

}  // namespace coterie
