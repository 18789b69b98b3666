// The strength of preferential attachment, as rho = 1 / (2 + alpha): 0 is uniform, and it stays
// below 1. A node of degree d then has attraction 1 + rho (d - 2), in proportion to d + alpha.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/random.h"

namespace coterie {

inline double attraction(double rho, double degree) { return 1 + rho * (degree - 2); }

// By Stirling's series. std::lgamma writes to a global, so threads cannot share it.
double log_gamma(double x);

// The degrees of a forest, as exceeding[j]: the nodes that gained a child at degree j. `trees`
// counts those that started from an edge.
struct DegreeTail {
  double nodes;
  double trees;
  std::vector<double> exceeding;

  double log_likelihood(double rho) const;
  // One step of slice sampling, under a uniform prior.
  double resample(double rho, Random& random) const;
};

// The approximate EM of Crane and Xu (2024, section S3.1), which takes each degree in the graph for
// a degree in the forest plus Poisson noise. The graph has no isolated node, and at most `trees`
// components.
double estimate_rho(const Graph& graph, int trees, Context& context);

}  // namespace coterie
