// cluster_auto(): which methods to run on a graph, and which of their fits to keep.
#pragma once

#include "choose/routes.h"
#include "coterie/context.h"
#include "passes/source.h"

namespace coterie {

// The Bethe Hessian counts no further.
constexpr int kMostCounted = 50;

AutoFit fit_automatically(const GraphSource& graph, const AutoOptions& options, Context& context);

// The known classes, and the communities of an unaided fit that belong to none of them.
int count_with_known(const GraphSource& graph, const Labels& known, const AutoOptions& options,
                     Context& context);

}  // namespace coterie
