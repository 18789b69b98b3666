// Glue for the generators.
#include "glue/bridge.h"

#include "generate/block_model.h"
#include "generate/forest.h"
#include "generate/lfr.h"
#include "generate/overlapping.h"

using namespace coterie;
using Rcpp::Named;

// [[Rcpp::export(rng = false)]]
Rcpp::List sample_blocks_cpp(const Rcpp::List& settings, const Rcpp::IntegerVector& sizes,
                             const Rcpp::NumericMatrix& probs,
                             const Rcpp::NumericVector& activities, int row_blocks, bool directed) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const BlockModel model{
      {sizes.begin(), sizes.end()}, r::from_r(probs), r::span(activities), row_blocks, directed};
  const SampledBlocks sampled = sample_block_model(model, context);
  return Rcpp::List::create(Named("lists") = r::to_r(sampled.lists.view(), context),
                            Named("places") = r::to_r(sampled.places, context));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List sample_forest_cpp(const Rcpp::List& settings, const Rcpp::IntegerVector& sizes,
                             int trees_per_group, double alpha, double theta) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const SampledForest forest =
      sample_forest({{sizes.begin(), sizes.end()}, trees_per_group, alpha, theta}, context);
  const auto field = [&](Node SampledForest::Place::*member, int first) {
    return r::tabulate<Rcpp::IntegerVector>(
        forest.places.size(), context, [&](Offset i) { return forest.places[i].*member + first; });
  };
  using Place = SampledForest::Place;
  return Rcpp::List::create(
      Named("lists") = r::to_r(forest.lists.view(), context),
      Named("parent") = field(&Place::parent, 1), Named("tree") = field(&Place::tree, 1),
      Named("arrival") = field(&Place::arrival, 1), Named("depth") = field(&Place::depth, 0));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List sample_lfr_cpp(const Rcpp::List& settings, int n, double mixing, double mean_degree,
                          int max_degree, int min_size, int max_size) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const SampledLfr sampled =
      sample_lfr({n, mixing, mean_degree, max_degree, min_size, max_size}, context);
  return Rcpp::List::create(Named("lists") = r::to_r(sampled.lists.view(), context),
                            Named("communities") = r::to_r(sampled.communities, context));
}

// `communities` has those of one node after another, and `counts` how many each has.
// [[Rcpp::export(rng = false)]]
Rcpp::List sample_overlapping_cpp(const Rcpp::List& settings, const Rcpp::NumericVector& degrees,
                                  int k, int overlapping, int memberships, double mixing) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const auto n = static_cast<Node>(degrees.size());
  const SampledOverlap sampled =
      sample_overlapping({n, k, overlapping, memberships, mixing, r::span(degrees)}, context);
  const auto count = [&](Offset node) { return sampled.communities[node].size(); };
  return Rcpp::List::create(
      Named("lists") = r::to_r(sampled.lists.view(), context),
      Named("communities") = r::to_r(concatenate(sampled.communities), context),
      Named("counts") = r::tabulate<Rcpp::IntegerVector>(n, context, count));
}
