// Glue for predictive assignment, and for the steps that tests check one by one.
#include "r_options.h"
#include "r_results.h"

#include "blocks/predictive.h"
#include "graph/sampling.h"

using namespace coterie;
using Rcpp::Named;

// `options$base`, where it is set, is a function from the sampled nodes to their labels.
// [[Rcpp::export(rng = false)]]
Rcpp::List predictive_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k,
                          const Rcpp::List& options) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  PredictiveOptions chosen;
  chosen.size = r::optional<int>(options, "size");
  chosen.size_is_given = options["size_is_given"];
  chosen.by_neighbor = options["by_neighbor"];
  chosen.spectral = r::spectral_options(options["spectral"]);
  chosen.whole_rows = options["whole_rows"];
  if (const auto base = r::optional<SEXP>(options, "base")) {
    chosen.base = [&, base = Rcpp::Function(*base)](Span<Node> sample) {
      return r::from_r(Rcpp::IntegerVector(base(r::to_r(sample, context))), context);
    };
  }
  chosen.rule = options["closest"] ? AssignmentRule::kClosest : AssignmentRule::kPopularity;
  chosen.refine = options["refine"];
  chosen.most_profiles = r::optional<int>(options, "most_profiles").value_or(chosen.most_profiles);

  PredictiveFit fit = fit_predictive(call.graph(), k, chosen, context);
  Rcpp::List result = fit.refined
                          ? r::to_r(*fit.refined, call.graph(), false, context)
                          : Rcpp::List::create(Named("labels") = r::to_r(fit.labels(), context));
  result["informed"] = r::to_r(fit.assigned.informed, context);
  result["sample"] = r::to_r(fit.sample, context);
  result["size"] = fit.size;
  result["base_converged"] = fit.base_converged;
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector sample_nodes_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int size,
                                     bool by_neighbor) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  return r::to_r(by_neighbor ? sample_neighbors(call.graph(), size, context)
                             : sample_uniformly(call.graph().nodes(), size, context),
                 context);
}

// The eigenvalues of the sample's whole rows.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector sample_eigenvalues_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                           const Rcpp::IntegerVector& sample, int k,
                                           const Rcpp::List& options) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  PredictiveOptions chosen;
  chosen.spectral = r::spectral_options(options);
  return r::to_r(
      cluster_sample(call.graph(), r::from_r(sample, context), k, chosen, context).eigenvalues);
}

// `labels` are those of `sample`, and may be NA.
// [[Rcpp::export(rng = false)]]
Rcpp::List assign_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                      const Rcpp::IntegerVector& sample, const Rcpp::IntegerVector& labels, int k,
                      bool closest) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  const Assigned assigned =
      assign_all(call.graph(), r::from_r(sample, context), r::from_r(labels, context), k,
                 closest ? AssignmentRule::kClosest : AssignmentRule::kPopularity, context);
  return Rcpp::List::create(Named("labels") = r::to_r(assigned.labels, context),
                            Named("informed") = r::to_r(assigned.informed, context));
}
