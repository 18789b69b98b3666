// A mixture of Gaussians with full covariances, fitted by EM.
#pragma once

#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/matrix.h"
#include "embed/columns.h"

namespace coterie {

struct GaussianMixtureFit {
  Matrix posterior;  // a row for each point
  bool converged = false;
};

GaussianMixtureFit fit_gaussian_mixture(ColumnView points, const Labels& start, int k,
                                        Context& context);

}  // namespace coterie
