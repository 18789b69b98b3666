// Spectral clustering of a sample of nodes by their whole rows of the adjacency matrix.
#pragma once

#include <optional>

#include "coterie/context.h"
#include "embed/spectral.h"
#include "passes/source.h"

namespace coterie {

// The vectors are the leading ones of B B' less its diagonal, which is never formed.
struct SampleRowOptions {
  // B is the sample's rows of (D + t)^-1/2 A (D + t)^-1/2, with t the mean degree; otherwise of A.
  // As in the regularized spectral method, each vector is then multiplied by its singular value.
  bool regularized = true;
  std::optional<bool> normalize;  // by default, where `regularized`
  std::optional<int> dims;        // by default `rank`, and one more where `regularized`
  int rank = 1;                   // from informative_vectors()
};

// The fit has a row for each of `sample`. A node that shares no neighbour with the rest of it, or
// on which the vectors vanish, is not informed.
SpectralFit fit_sample_rows(const GraphSource& graph, Span<Node> sample, int k,
                            const SampleRowOptions& options, Context& context);

}  // namespace coterie
