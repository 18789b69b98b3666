// Which covariates bear on the edges. One that does not would still have groups of its own, and the
// evidence would follow those. So each is tested first, in three ways: are linked nodes alike (or
// unlike) in it; are the nodes of one community, as the edges alone give it; and does it go with
// what the other covariates say of a node's neighbours?
#pragma once

#include <optional>
#include <vector>

#include "covariates/scaling.h"
#include "covariates/variates.h"
#include "model/partition.h"

namespace coterie {

// Each vector has a value for every column of numbers, and then for every set of counts.
struct Relevance {
  // The strongest of the tests, in standard deviations of a Gaussian law.
  std::vector<double> statistics;
  Mask used;
};

struct ScreenedCovariates {
  Relevance relevance;
  // The rest is of those that are used.
  Scaling scaling;
  Covariates covariates;
  Numbers points;  // from embed_covariates()
  Variates variates;
};

// `groups` were found without the covariates.
ScreenedCovariates screen_covariates(const Graph& graph, const GivenCovariates& given,
                                     const Partition& groups, Context& context);

}  // namespace coterie
