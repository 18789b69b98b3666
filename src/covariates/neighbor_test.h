// Sets each covariate against the sum of the variates over a node's neighbours. So it finds one
// that is too faint alone, beside others that show the same groups.
#pragma once

#include <vector>

#include "covariates/variates.h"

namespace coterie {

class NeighborTest {
 public:
  // It borrows the covariates. There is at least one variate.
  NeighborTest(const Graph& graph, const Covariates& covariates, const Numbers& variates,
               Context& context);

  // Each tests some covariates together, and gives a statistic in standard deviations.
  double of_columns(const std::vector<int>& columns) const;
  double of_sets(const std::vector<int>& sets) const;

 private:
  int variates() const { return neighbors_.sums.columns(); }
  // The sampled rows of those columns, each scaled to a variance of 1.
  Numbers sample(const std::vector<int>& columns) const;

  const Covariates& covariates_;
  Context& context_;
  NeighborSums neighbors_;  // each scaled to a mean of 0 and a variance of 1
};

}  // namespace coterie
