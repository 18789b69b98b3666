// Glue for spectral clustering, and for the starts that other methods take from it.
#include "glue/options.h"
#include "glue/source_call.h"

#include "blocks/starts.h"
#include "embed/bethe_hessian.h"

using namespace coterie;
using Rcpp::Named;

// [[Rcpp::export(rng = false)]]
Rcpp::List spectral_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k,
                        const Rcpp::List& options) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  const SpectralFit fit =
      likeliest_spectral(call.graph(), k, r::spectral_options(options), context);
  return Rcpp::List::create(Named("labels") = r::to_r(fit.labels, context),
                            Named("informed") = r::to_r(fit.informed, context),
                            Named("embedding") = r::to_r(fit.embedding.view(), context),
                            Named("eigenvalues") = r::to_r(fit.eigenvalues),
                            Named("iterations") = fit.products, Named("converged") = fit.converged);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List spectral_start_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k,
                              const Rcpp::List& options) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  const Starts starts = single_start(call.graph(), k, r::spectral_options(options), context);
  return Rcpp::List::create(Named("labels") = r::to_r(starts.all[0].labels, context),
                            Named("converged") = starts.converged);
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector degree_start_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  return r::to_r(cluster_by_degrees(call.graph(), k, context), context);
}

// [[Rcpp::export(rng = false)]]
int count_communities_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int max_k) {
  const r::SourceCall call(settings, graph);
  const int count = count_communities(call.graph(), max_k, call.context());
  return count > 1 ? count : count_by_flow(call.graph(), max_k, call.context());
}
