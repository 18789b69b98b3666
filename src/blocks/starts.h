// The rough labels from which the block models are refined.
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

// A number of groups to cut an embedding into, and how many of them are the rows' in two modes.
struct Cut {
  int groups;
  int row_groups;

  // Each mode gets `times` its communities and `more`.
  Cut(const Modes& modes, int k, int times = 1, int more = 0)
      : groups(times * k + more * modes.count()),
        row_groups(modes ? times * modes.row_labels + more : 0) {}
};

// Starts from one embedding, made for the first cut. Its rows are cut in each way, and the groups
// merged down to k.
Starts merged_starts(const GraphSource& graph, int k, const std::vector<Cut>& cuts,
                     SpectralOptions options, Context& context);

// The regularized matrix's starts, with k groups and with more, and last the perturbed matrix's,
// which also finds groups that avoid themselves. With `own_vectors` each gets an embedding of its
// own.
Starts spectral_starts(const GraphSource& graph, int k, bool own_vectors, Context& context);

// The start of cluster_pl() and cluster_bp(): the given method's, or the likeliest of that and
// the starts from the weights' ranks and from direction.
Starts single_start(const GraphSource& graph, int k, const SpectralOptions& options,
                    Context& context);

// cluster_spectral(): with direction, the likeliest of the fits that drop it and that use it.
SpectralFit likeliest_spectral(const GraphSource& graph, int k, const SpectralOptions& options,
                               Context& context);

// As index_of_likeliest().
Start likeliest_start(const GraphSource& graph, int k, std::vector<Start> starts, Context& context);

}  // namespace coterie
