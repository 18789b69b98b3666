// Glue for pseudo-likelihood.
#include "r_bridge.h"

#include "blocks/pseudo_likelihood.h"

using namespace coterie;
using Rcpp::Named;

namespace {

// What recomputes the posterior; `membership_probs()` describes the fields.
Rcpp::List posterior_to_r(const Profiles& profiles, const Mixture& mixture, Context& context) {
  Labels renumbered(profiles.size(), kNoLabel);
  std::vector<double> starts{0};
  for (Node id = 0; id < profiles.size(); ++id) {
    if (profiles.weight(id) == 0) continue;
    renumbered[id] = static_cast<Label>(starts.size() - 1);
    starts.push_back(starts.back() + static_cast<double>(profiles[id].size()));
  }
  const auto entries = static_cast<Offset>(starts.back());
  Rcpp::IntegerVector labels(r::allocate(INTSXP, entries));
  Rcpp::IntegerVector counts(r::allocate(INTSXP, entries));
  for_each_index(context, profiles.size(),
                 [&, label = labels.begin(), count = counts.begin()](Node id) {
                   if (renumbered[id] == kNoLabel) return;
                   auto at = static_cast<Offset>(starts[renumbered[id]]);
                   for (const LabelCount entry : profiles[id]) {
                     label[at] = entry.label + 1;
                     count[at++] = entry.count;
                   }
                 });
  const auto of_node = r::tabulate<Rcpp::IntegerVector>(
      static_cast<Offset>(profiles.labels().size()), context,
      [&](Offset node) { return renumbered[profiles.of(static_cast<Node>(node))] + 1; });
  return Rcpp::List::create(Named("kind") = "profiles", Named("profile") = of_node,
                            Named("starts") = r::to_r(starts), Named("labels") = labels,
                            Named("counts") = counts,
                            Named("intercepts") = r::to_r(mixture.intercepts()),
                            Named("log_rates") = r::to_r(mixture.log_rates()));
}

}  // namespace

// `options` may also set `max_em_steps` and `em_tolerance`, turn `expected_ends` off, and
// ask for the `log_likelihood`.
// [[Rcpp::export(rng = false)]]
Rcpp::List pseudo_likelihood_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k,
                                 const Rcpp::IntegerVector& start, const Rcpp::List& options) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const r::GraphArgument argument(graph, context);
  PseudoLikelihoodOptions chosen;
  chosen.conditional = options["conditional"];
  chosen.max_iter = options["max_iter"];
  chosen.max_em_steps = r::optional<int>(options, "max_em_steps").value_or(chosen.max_em_steps);
  chosen.em_tolerance = r::optional<double>(options, "em_tolerance").value_or(chosen.em_tolerance);

  const PseudoLikelihoodFit fit =
      fit_pseudo_likelihood(argument.view(), r::from_r(start, context), k, chosen, context);
  const Matrix ends = r::optional<bool>(options, "expected_ends").value_or(true)
                          ? expected_block_ends(argument.view(), fit, context)
                          : Matrix();
  Mixture spare = fit.mixture;
  const double log_likelihood = r::optional<bool>(options, "log_likelihood").value_or(false)
                                    ? em_step(fit.profiles, spare, context)
                                    : NA_REAL;
  const auto probability =
      r::tabulate<Rcpp::NumericVector>(argument.view().nodes(), context, [&](Offset node) {
        return fit.verdicts.probabilities[fit.profiles.of(static_cast<Node>(node))];
      });
  return Rcpp::List::create(
      Named("labels") = r::to_r(fit.labels, context), Named("probability") = probability,
      Named("posterior") = posterior_to_r(fit.profiles, fit.mixture, context),
      Named("proportions") = r::to_r(fit.mixture.proportions()),
      Named("rates") = r::to_r(fit.mixture.rates()), Named("expected_ends") = r::to_r(ends),
      Named("log_likelihood") = log_likelihood, Named("iterations") = fit.iterations,
      Named("converged") = fit.converged);
}
