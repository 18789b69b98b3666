// Glue for the growth model: its sampler, and the estimate of its parameters.
#include "glue/options.h"

#include "growth/attachment.h"
#include "growth/gibbs.h"
#include "passes/subgraph.h"

using namespace coterie;
using Rcpp::Named;

namespace {

Rcpp::List trace_to_r(const std::vector<TracePoint>& trace) {
  return Rcpp::List::create(Named("chain") = r::column(trace, &TracePoint::chain),
                            Named("sweep") = r::column(trace, &TracePoint::sweep),
                            Named("log_posterior") = r::column(trace, &TracePoint::log_posterior),
                            Named("largest_share") = r::column(trace, &TracePoint::largest_share),
                            Named("rho") = r::column(trace, &TracePoint::rho),
                            Named("k") = r::column(trace, &TracePoint::trees));
}

Rcpp::List gibbs_to_r(const GibbsFit& fit, Span<Node> nodes, Context& context) {
  return Rcpp::List::create(
      Named("nodes") = r::to_r(nodes, context), Named("membership") = r::to_r(fit.membership),
      Named("root") = r::to_r(fit.root), Named("rho") = fit.rho,
      Named("disagreement") = fit.disagreement, Named("trace") = trace_to_r(fit.trace),
      Named("trees") = r::to_r(fit.trees));
}

}  // namespace

// `anchor_of` is empty where there are no anchors, and k is 0 where it is unknown.
// [[Rcpp::export(rng = false)]]
Rcpp::List gibbs_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k,
                     const Rcpp::IntegerVector& anchor_of, const Rcpp::List& options) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const auto chosen =
      r::read_options<GibbsOptions>(options, [](GibbsOptions& out, r::OptionList& in) {
        if (const auto alpha = in.get<double>("alpha")) out.rho = 1 / (2 + *alpha);
        in.set("sample_alpha", out.sample_rho);
        in.set("sweeps", out.sweeps);
        in.set("burn_in", out.burn_in);
        in.set("chains", out.chains);
        in.set("tree_rate", out.rate);
      });
  if (k == 0) {
    const std::vector<Node> nodes = growing_nodes(call.graph(), context);
    return gibbs_to_r(
        fit_open_gibbs(induced_subgraph(call.graph(), nodes, context).view(), chosen, context),
        nodes, context);
  }
  const ForestSpace space(call.graph(), k, r::from_r(anchor_of, context), context);
  return gibbs_to_r(fit_gibbs(space, chosen, context), space.nodes(), context);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List estimate_growth_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const ForestSpace space(call.graph(), k, {}, context);
  return Rcpp::List::create(Named("rho") = estimate_rho(space.graph(), k, context),
                            Named("nodes") = space.graph().nodes(),
                            Named("edges") = static_cast<double>(space.graph().edges()));
}
