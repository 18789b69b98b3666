// The rough labels from which cluster_auto() refines.
#pragma once

#include <string>
#include <vector>

#include "coterie/context.h"
#include "embed/spectral.h"
#include "passes/source.h"

namespace coterie {

struct Start {
  std::string name;
  Labels labels;
};

struct Starts {
  std::vector<Start> all;
  bool converged = true;  // did the eigenvectors?
};

// Starts from one embedding, made for groups[0] clusters. Its rows are cut into each number of
// `groups`, and those merged down to k.
Starts merged_starts(const GraphSource& graph, int k, const std::vector<int>& groups,
                     SpectralOptions options, Context& context);

// The regularized matrix's starts, with k groups and with more, and last the perturbed matrix's,
// which also finds groups that avoid themselves. With `own_vectors` each gets an embedding of its
// own.
Starts spectral_starts(const GraphSource& graph, int k, bool own_vectors, Context& context);

// The start of cluster_pl() and cluster_bp(): the given method's, or with weights the likelier of
// that and the start from their ranks.
Starts single_start(const GraphSource& graph, int k, const SpectralOptions& options,
                    Context& context);

// The one with the highest degree-corrected likelihood, with weights as marks.
Start likeliest_start(const GraphSource& graph, int k, std::vector<Start> starts, Context& context);

}  // namespace coterie
