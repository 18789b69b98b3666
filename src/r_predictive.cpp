// Glue for the steps of predictive assignment. R joins them, since the base may be an R function.
#include "r_options.h"

#include "blocks/assignment.h"
#include "embed/sample_rows.h"
#include "graph/sampling.h"
#include "graph/subgraph.h"

using namespace coterie;
using Rcpp::Named;

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector sample_nodes_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int size,
                                     bool by_neighbor) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const r::GraphArgument argument(graph, context);
  return r::to_r(by_neighbor ? sample_neighbors(argument.view(), size, context)
                             : sample_uniformly(argument.view().nodes(), size, context),
                 context);
}

// With `whole_rows`, the method is "regularized" or "bias_adjusted". Uninformed nodes get NA.
// [[Rcpp::export(rng = false)]]
Rcpp::List cluster_sample_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                              const Rcpp::IntegerVector& sample, int k, const Rcpp::List& options,
                              bool whole_rows) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const r::GraphArgument argument(graph, context);
  const std::vector<Node> nodes = r::from_r(sample, context);
  const SpectralOptions chosen = r::spectral_options(options);
  const SampleRowOptions rows{chosen.method == SpectralMethod::kRegularized, chosen.normalize,
                              chosen.dims};
  SpectralFit fit = whole_rows
                        ? fit_sample_rows(argument.view(), nodes, k, rows, context)
                        : fit_spectral(induced_subgraph(argument.view(), nodes, context).view(), k,
                                       chosen, context);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (!fit.informed[i]) fit.labels[i] = kNoLabel;
  }
  return Rcpp::List::create(Named("labels") = r::to_r(fit.labels, context),
                            Named("eigenvalues") = r::to_r(fit.eigenvalues),
                            Named("converged") = fit.converged);
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector assign_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                               const Rcpp::IntegerVector& labels, int k, bool closest) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const r::GraphArgument argument(graph, context);
  const AssignmentRule rule = closest ? AssignmentRule::kClosest : AssignmentRule::kPopularity;
  return r::to_r(assign_from_sample(argument.view(), r::from_r(labels, context), k, rule, context),
                 context);
}
