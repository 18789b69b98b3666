// Glue for predictive assignment, and for the steps that tests check one by one.
#include "glue/results.h"
#include "glue/source_call.h"

#include "blocks/predictive.h"
#include "blocks/sample_clustering.h"
#include "glue/sparse_vectors.h"
#include "passes/sampling.h"

using namespace coterie;
using Rcpp::Named;

// `options$base`, where it is set, is a function from the sampled nodes to their labels.
// [[Rcpp::export(rng = false)]]
Rcpp::List predictive_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k,
                          const Rcpp::List& options) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  const auto chosen = r::read_options<PredictiveOptions>(options, [&](PredictiveOptions& out,
                                                                      r::OptionList& in) {
    in.set("size", out.size);
    in.set("whole_rows", out.whole_rows);
    in.set("refine", out.refine);
    in.set("runs", out.runs);
    in.set("most_profiles", out.most_profiles);
    in.set("most_described", out.most_described);
    in.set("sampling", out.by_neighbor, {{"neighbor", true}, {"uniform", false}});
    in.set("rule", out.rule,
           {{"popularity", AssignmentRule::kPopularity}, {"closest", AssignmentRule::kClosest}});
    out.spectral = r::spectral_options(in.find("spectral"));
    if (const auto base = in.get<Rcpp::Function>("base")) {
      out.base = [&, base](Span<Node> sample) {
        return r::from_r(Rcpp::IntegerVector((*base)(r::to_r(sample, context))), context);
      };
    }
  });

  PredictiveFit fit = fit_predictive(call.graph(), k, chosen, context);
  Rcpp::List result = fit.refined
                          ? r::to_r(*fit.refined, call.graph(), false, context)
                          : Rcpp::List::create(Named("labels") = r::to_r(fit.labels(), context));
  const Rcpp::RObject informed(
      r::mostly_alike(fit.assigned.informed, chosen.most_described, context));
  const Rcpp::RObject sampled(r::mostly_alike(fit.sampled, chosen.most_described, context));
  result["informed"] = informed;
  result["columns"] = Rcpp::List::create(Named(".sampled") = sampled);
  if (chosen.runs > 1) {
    result["posterior"] =
        Rcpp::List::create(Named("kind") = "matrix", Named("probs") = r::to_r(fit.votes));
  }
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
