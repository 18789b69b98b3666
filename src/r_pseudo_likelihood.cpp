// Glue for pseudo-likelihood.
#include "r_results.h"
#include "r_source.h"

#include "blocks/packed_profiles.h"
#include "blocks/pseudo_likelihood.h"

using namespace coterie;
using Rcpp::Named;

namespace {

// `membership_probs()` describes the fields.
Rcpp::List profiles_to_r(const Profiles& all, Context& context) {
  const ProfileTable& profiles = all.table();
  Labels renumbered(profiles.size(), kNoLabel);
  std::vector<double> starts{0};
  for (Node id = 0; id < profiles.size(); ++id) {
    if (profiles.weights[id] == 0) continue;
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
      static_cast<Offset>(all.labels().size()), context,
      [&](Offset node) { return renumbered[all.of(static_cast<Node>(node))] + 1; });
  return Rcpp::List::create(Named("kind") = "profiles", Named("profile") = of_node,
                            Named("starts") = r::to_r(starts), Named("labels") = labels,
                            Named("counts") = counts);
}

// Frees the engine's copy, which is as large.
template <class RVector, class T>
RVector hand_over(std::vector<T>& values, Context& context) {
  const std::vector<T> taken = std::move(values);
  return r::tabulate<RVector>(static_cast<Offset>(taken.size()), context,
                              [&](Offset i) { return taken[i]; });
}

// What recomputes the posterior.
Rcpp::List posterior_to_r(PseudoLikelihoodFit& fit, Context& context) {
  Rcpp::List posterior =
      fit.profiles
          ? profiles_to_r(*fit.profiles, context)
          : Rcpp::List::create(Named("kind") = "packed",
                               Named("packed") = hand_over<Rcpp::RawVector>(fit.packed, context));
  posterior["intercepts"] = r::to_r(fit.mixture.intercepts());
  posterior["log_rates"] = r::to_r(fit.mixture.log_rates());
  return posterior;
}

}  // namespace

// `options` may also set the other PseudoLikelihoodOptions that tests vary.
// [[Rcpp::export(rng = false)]]
Rcpp::List pseudo_likelihood_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k,
                                 const Rcpp::IntegerVector& start, const Rcpp::List& options) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  PseudoLikelihoodOptions chosen;
  chosen.conditional = options["conditional"];
  chosen.max_iter = options["max_iter"];
  chosen.max_em_steps = r::optional<int>(options, "max_em_steps").value_or(chosen.max_em_steps);
  chosen.em_tolerance = r::optional<double>(options, "em_tolerance").value_or(chosen.em_tolerance);
  chosen.most_profiles = r::optional<int>(options, "most_profiles").value_or(chosen.most_profiles);
  chosen.stop_early = r::optional<bool>(options, "stop_early").value_or(chosen.stop_early);

  PseudoLikelihoodFit fit =
      fit_pseudo_likelihood(call.graph(), r::from_r(start, context), k, chosen, context);
  return r::to_r(fit, call.graph(), true, context);
}

Rcpp::List r::to_r(PseudoLikelihoodFit& fit, const GraphSource& graph, bool with_expected_ends,
                   Context& context) {
  Rcpp::List result = Rcpp::List::create(
      Named("labels") = to_r(Labels(std::move(fit.labels)), context),
      Named("proportions") = to_r(fit.mixture.proportions()),
      Named("rates") = to_r(fit.mixture.rates()), Named("log_likelihood") = fit.log_likelihood,
      Named("iterations") = fit.iterations, Named("converged") = fit.converged,
      Named("moved") = static_cast<double>(fit.moved));
  if (with_expected_ends) result["expected_ends"] = to_r(expected_block_ends(graph, fit, context));
  result["block_ends"] = to_r(fit.block_ends);
  result["probability"] = hand_over<Rcpp::NumericVector>(fit.probabilities, context);
  result["posterior"] = posterior_to_r(fit, context);
  return result;
}

// The posterior of each of n nodes, from their packed profiles. `log_rates` has a row for each of
// the fit's communities, and a column for each label that the profiles count.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector packed_posteriors_cpp(const Rcpp::List& settings, const Rcpp::RawVector& bytes,
                                          int n, const Rcpp::NumericVector& intercepts,
                                          const Rcpp::NumericMatrix& log_rates) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const int k = log_rates.nrow();
  if (k == 0 || intercepts.size() != k) throw Error("This fit is damaged: its model is not whole.");
  const Mixture mixture(std::vector<double>(intercepts.begin(), intercepts.end()),
                        r::from_r(log_rates));
  const PackedProfiles packed(r::span(bytes), n, log_rates.ncol(), context);
  Rcpp::NumericVector result(r::allocate(REALSXP, Offset{n} * k));
  for_chunks(context, packed.chunks(), [&, out = result.begin()](NodeRange range) {
    ProfileUnpacker unpacker = packed.open(range);
    std::vector<double> probs(k);
    for (Node node = range.begin; node < range.end; ++node) {
      mixture.posterior(unpacker.next(), probs.data());
      for (Offset l = 0; l < k; ++l) out[l * n + node] = probs[l];
    }
  });
  result.attr("dim") = Rcpp::Dimension(n, k);
  return result;
}
