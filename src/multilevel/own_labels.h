// Makes a nested fit's probabilities agree with its labels.
#pragma once

#include "multilevel/multilevel.h"

namespace coterie {

// The planted model takes the rates as fixed, though a hub or a node of a small community has
// shaped them, and it looks at the finest level alone. So it can favour another community than the
// one to which the evidence led. Such a node gets its probabilities from the evidence itself, at
// the chosen level. A move that would still gain, which the search had no time or no leave to make,
// counts as a tie.
void agree_with_labels(const GraphSource& graph, const Hierarchy& hierarchy,
                       ListedPosterior& posterior, Context& context);

}  // namespace coterie
