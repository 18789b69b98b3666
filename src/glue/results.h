// The engine's fits as R lists, for the methods that several glue files return.
#pragma once

#include "glue/options.h"

#include "blocks/belief_propagation.h"
#include "blocks/prediction.h"
#include "blocks/pseudo_likelihood.h"

namespace coterie {
struct BlockFit;
struct ListedPosterior;
struct MultilevelFit;
}  // namespace coterie

namespace coterie::r {

Rcpp::List to_r(const BeliefFit& fit, Context& context);
// It takes the fit's large arrays, and frees them.
Rcpp::List to_r(PseudoLikelihoodFit& fit, const GraphSource& graph, bool with_expected_ends,
                Context& context);
Rcpp::List to_r(MultilevelFit fit, Context& context);
Rcpp::List to_r(const BlockFit& fit, Context& context);
// The labels with a listed posterior over them, whose rest is `spread`.
Rcpp::List to_r(const Labels& labels, const ListedPosterior& posterior,
                const std::vector<double>& spread, Context& context);
Rcpp::List to_r(const Predictions& found, Context& context);

}  // namespace coterie::r
