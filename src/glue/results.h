// The engine's fits as R lists, for the methods that several glue files return.
#pragma once

#include "glue/options.h"

#include "blocks/belief_propagation.h"
#include "blocks/prediction.h"
#include "blocks/pseudo_likelihood.h"

namespace coterie {
struct AutoFit;
struct BlockFit;
struct Levels;
struct ListedPosterior;
struct MultilevelFit;
struct Partition;
}  // namespace coterie

namespace coterie::r {

Rcpp::List to_r(const BeliefFit& fit, Context& context);
// It takes the fit's large arrays, and frees them.
Rcpp::List to_r(PseudoLikelihoodFit& fit, const GraphSource& graph, bool with_expected_ends,
                Context& context);
Rcpp::List to_r(MultilevelFit fit, Context& context);
Rcpp::List to_r(const BlockFit& fit, Context& context);
// Groups that are numbered by size, with their probabilities. The result is that of the multilevel
// search where a flat fit could not hold it: if there are several levels or very many groups, or if
// those are `spanning` two modes.
Rcpp::List labels_to_r(const Graph& graph, Partition groups, Levels levels,
                       ListedPosterior posterior, bool spanning, Context& context);
Rcpp::List to_r(AutoFit found, const GraphSource& graph, const AutoOptions& chosen,
                Context& context);
Rcpp::List to_r(const Predictions& found, Context& context);

}  // namespace coterie::r
