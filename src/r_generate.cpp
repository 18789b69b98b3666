// Glue for the generators.
#include "r_bridge.h"

#include "generate/block_model.h"

using namespace coterie;
using Rcpp::Named;

// [[Rcpp::export(rng = false)]]
Rcpp::List sample_blocks_cpp(const Rcpp::List& settings, const Rcpp::IntegerVector& sizes,
                             const Rcpp::NumericMatrix& probs, const Rcpp::NumericVector& weights) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const BlockModel model{{sizes.begin(), sizes.end()}, r::from_r(probs), r::span(weights)};
  const SampledBlocks sampled = sample_block_model(model, context);
  return Rcpp::List::create(Named("lists") = r::to_r(sampled.lists.view(), context),
                            Named("places") = r::to_r(sampled.places, context));
}
