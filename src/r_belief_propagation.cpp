// Glue for belief propagation.
#include "r_results.h"

#include <numeric>

#include "blocks/belief_propagation.h"

using namespace coterie;
using Rcpp::Named;

// Candidate i starts from starts[[i]], with the model at position kinds[i] of `bp_models`.
// [[Rcpp::export(rng = false)]]
Rcpp::List belief_propagation_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k,
                                  const Rcpp::List& starts, const Rcpp::IntegerVector& kinds,
                                  const Rcpp::List& options) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  std::vector<Candidate> candidates;
  for (R_xlen_t i = 0; i < starts.size(); ++i) {
    candidates.push_back(
        {r::from_r(starts[i], context), static_cast<BlockModelKind>(kinds[i] - 1)});
  }
  BeliefOptions chosen;
  chosen.max_iter = options["max_iter"];
  chosen.trial_iter = r::optional<int>(options, "trial_iter").value_or(chosen.max_iter);
  chosen.tolerance = r::optional<double>(options, "tolerance").value_or(chosen.tolerance);
  chosen.margin = r::optional<double>(options, "margin").value_or(chosen.margin);
  chosen.hopeless = r::optional<double>(options, "hopeless");
  if (const auto fixed = r::optional<Rcpp::List>(options, "parameters")) {
    chosen.fixed = {Rcpp::as<std::vector<double>>((*fixed)["proportions"]),
                    r::from_r(Rcpp::as<Rcpp::NumericMatrix>((*fixed)["block_probs"]))};
  }
  if (r::optional<bool>(options, "keep_detached").value_or(false)) {
    chosen.known = detached_communities(call.graph(), candidates[0].start, k, context);
  }
  return r::to_r(fit_belief_propagation(call.graph(), candidates, k, chosen, context), context);
}

// [[Rcpp::export(rng = false)]]
double belief_bytes_cpp(double nodes, double edges, int k) { return belief_bytes(nodes, edges, k); }

Rcpp::List r::to_r(const BeliefFit& fit, Context& context) {
  const auto n = static_cast<Node>(fit.labels.size());
  const int k = fit.parameters.probs.rows();
  Rcpp::NumericVector probs(allocate(REALSXP, Offset{n} * k));
  for_each_index(context, Offset{n}, [&, out = probs.begin()](Offset i) {
    const float* marginal = fit.marginals.data() + i * fit.width;
    const double total = std::accumulate(marginal, marginal + k, 0.0);
    for (Offset l = 0; l < k; ++l) out[l * n + i] = marginal[l] / total;
  });
  probs.attr("dim") = Rcpp::Dimension(n, k);
  return Rcpp::List::create(
      Named("labels") = to_r(fit.labels, context),
      Named("posterior") = Rcpp::List::create(Named("kind") = "matrix", Named("probs") = probs),
      Named("proportions") = to_r(fit.parameters.proportions),
      Named("block_probs") = to_r(fit.parameters.probs), Named("score") = fit.outcome.score,
      Named("iterations") = fit.outcome.iterations, Named("converged") = fit.outcome.converged);
}
