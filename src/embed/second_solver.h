// The second eigensolver: Spectra's restarted Lanczos method, in double precision. It is for graphs
// such as long paths, whose leading eigenvalues lie too close together for the block solver.
#pragma once

#include "coterie/context.h"
#include "embed/eigensolver.h"
#include "embed/operators.h"

namespace coterie {

// `rough` is the block solver's result, whose values bound the true ones. It is returned, as not
// converged, if this solver gives up too.
Eigenpairs solve_precisely(const GraphOperator& matrix, const EigenOptions& options,
                           Eigenpairs rough, Context& context);

}  // namespace coterie
