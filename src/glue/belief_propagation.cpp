// Glue for belief propagation.
#include "glue/results.h"

#include "blocks/belief_propagation.h"
#include "blocks/known.h"

using namespace coterie;
using Rcpp::Named;

// With `options$keep_detached`, a community of nothing but fragments stays as it starts. With
// `options$spread`, the `known` labels give a further start.
// [[Rcpp::export(rng = false)]]
Rcpp::List belief_propagation_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k,
                                  const Rcpp::IntegerVector& start, const Rcpp::List& options) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  Candidate candidate{r::from_r(start, context)};
  std::optional<Labels> spread;
  const auto chosen =
      r::read_options<BeliefOptions>(options, [&](BeliefOptions& out, r::OptionList& in) {
        in.set("model", candidate.kind, r::model_names());
        in.set("max_iter", out.max_iter);
        in.set("tolerance", out.tolerance);
        out.trial_iter = out.max_iter;
        if (const auto fixed = in.get<Rcpp::List>("parameters")) {
          out.fixed = {Rcpp::as<std::vector<double>>((*fixed)["proportions"]),
                       r::from_r(Rcpp::as<Rcpp::NumericMatrix>((*fixed)["block_probs"]))};
        }
        const bool keep_detached = in.get<bool>("keep_detached").value_or(false);
        const bool spreads = in.get<bool>("spread").value_or(false);
        if (const auto known = in.get<Rcpp::IntegerVector>("known")) {
          out.known = r::from_r(*known, context);
          candidate.start = align_with_known(call.graph(), candidate.start, out.known, k, context);
          if (spreads) spread = spread_known(call.graph(), out.known, k, context);
        } else if (keep_detached) {
          out.known = detached_communities(call.graph(), candidate.start, k, context);
        }
      });
  std::vector<Candidate> candidates{candidate};
  if (spread) candidates.insert(candidates.begin(), {std::move(*spread), candidate.kind});
  return r::to_r(fit_belief_propagation(call.graph(), candidates, k, chosen, context), context);
}

// [[Rcpp::export(rng = false)]]
double belief_bytes_cpp(double nodes, double edges, int k) { return belief_bytes(nodes, edges, k); }

Rcpp::List r::to_r(const BeliefFit& fit, Context& context) {
  const auto n = static_cast<Node>(fit.labels.size());
  const int k = fit.parameters.probs.rows();
  Rcpp::NumericVector probs(allocate(REALSXP, Offset{n} * k));
  for_each_index(context, n,
                 [&, out = probs.begin()](Node i) { fit.probabilities(i, out + i, n); });
  probs.attr("dim") = Rcpp::Dimension(n, k);
  return Rcpp::List::create(
      Named("labels") = to_r(fit.labels, context),
      Named("posterior") = Rcpp::List::create(Named("kind") = "matrix", Named("probs") = probs),
      Named("proportions") = to_r(fit.parameters.proportions),
      Named("block_probs") = to_r(fit.parameters.probs), Named("score") = fit.outcome.score,
      Named("iterations") = fit.outcome.iterations, Named("converged") = fit.outcome.converged);
}
