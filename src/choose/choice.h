// cluster_auto(): which methods to run on a graph, and which of their fits to keep.
#pragma once

#include "choose/routes.h"
#include "coterie/context.h"
#include "passes/source.h"

namespace coterie {

// The Bethe Hessian counts no further.
constexpr int kMostCounted = 50;

AutoFit fit_automatically(const GraphSource& graph, const AutoOptions& options, Context& context);

}  // namespace coterie
