// Moves of single nodes under the communities model and the covariates' term, for more communities
// than belief propagation could afford.
#pragma once

#include "covariates/term.h"

namespace coterie {

struct MovedNodes {
  Partition partition;
  ListedPosterior posterior;  // of each node, given all other labels
};

// Each node in turn takes its likeliest community, until few move. No community is left empty.
MovedNodes move_with_covariates(const Graph& graph, Partition start, const CovariateTerm& term,
                                Context& context);

}  // namespace coterie
