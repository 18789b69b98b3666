// Glue for the multilevel search.
#include "glue/results.h"
#include "glue/source_call.h"

#include "multilevel/multilevel.h"
#include "multilevel/streamed.h"

using namespace coterie;

// [[Rcpp::export(rng = false)]]
Rcpp::List multilevel_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                          const Rcpp::List& options) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const auto chosen = r::read_options<MultilevelOptions>(options, [&](MultilevelOptions& out,
                                                                      r::OptionList& in) {
    in.set("objective", out.objective,
           {{"evidence", ObjectiveKind::kEvidence}, {"modularity", ObjectiveKind::kModularity}});
    in.set("resolution", out.resolution);
    in.set("k", out.k);
    in.set("effort", out.effort, {{"normal", kNormalEffort}, {"quick", kQuickEffort}});
    if (const auto start = in.get<Rcpp::IntegerVector>("start"))
      out.start = r::from_r(*start, context);
  });
  return r::to_r(fit_multilevel(call.graph(), chosen, context), context);
}

// `k` is 0 for any number.
// [[Rcpp::export(rng = false)]]
Rcpp::List streamed_multilevel_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k,
                                   double memory) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  const Model model(call.graph(), false, context);
  return r::to_r(complete_streamed(call.graph(), find_streamed_groups(model, memory, context),
                                   k > 0 ? std::optional(k) : std::nullopt, memory, context),
                 context);
}

// [[Rcpp::export(rng = false)]]
double multilevel_bytes_cpp(double nodes, double edges) { return multilevel_bytes(nodes, edges); }
