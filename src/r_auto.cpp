// Glue for cluster_auto().
#include "r_results.h"
#include "r_source.h"

#include <string>

#include "choose/choice.h"

using namespace coterie;
using Rcpp::Named;

namespace {

const char* route_name(Route route) {
  switch (route) {
    case Route::kThorough:
      return "thorough";
    case Route::kRacing:
      return "racing";
    case Route::kLean:
      return "lean";
    default:
      return "multilevel";
  }
}

const char* model_name(BlockModelKind model) {
  switch (model) {
    case BlockModelKind::kPlain:
      return "plain";
    case BlockModelKind::kCorrected:
      return "degree-corrected";
    case BlockModelKind::kScaled:
      return "degree-scaled";
    default:
      return "assortative";
  }
}

Rcpp::List attempts_to_r(const std::vector<Attempt>& attempts) {
  const auto size = static_cast<R_xlen_t>(attempts.size());
  Rcpp::CharacterVector start(size);
  Rcpp::CharacterVector model(size);
  Rcpp::IntegerVector k(size);
  Rcpp::IntegerVector iterations(size);
  Rcpp::LogicalVector chosen(size);
  for (R_xlen_t i = 0; i < size; ++i) {
    start[i] = attempts[i].start;
    model[i] = model_name(attempts[i].model);
    k[i] = attempts[i].k;
    iterations[i] = attempts[i].iterations.value_or(NA_INTEGER);
    chosen[i] = attempts[i].chosen;
  }
  return Rcpp::List::create(Named("start") = start, Named("model") = model, Named("k") = k,
                            Named("score") = r::column(attempts, &Attempt::score),
                            Named("iterations") = iterations, Named("chosen") = chosen);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List auto_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                    const Rcpp::List& options) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  AutoOptions chosen;
  chosen.k = r::optional<int>(options, "k");
  chosen.memory = options["memory"];
  chosen.memory_limit = options["memory_limit"];
  chosen.most_profiles = r::optional<int>(options, "most_profiles").value_or(chosen.most_profiles);

  AutoFit found = fit_automatically(call.graph(), chosen, context);
  Rcpp::List result;
  if (const auto* beliefs = std::get_if<BeliefFit>(&found.fit)) {
    result = r::to_r(*beliefs, context);
  } else if (auto* likelihood = std::get_if<PseudoLikelihoodFit>(&found.fit)) {
    result = r::to_r(*likelihood, call.graph(), true, context);
  } else {
    result = r::to_r(std::get<MultilevelFit>(found.fit), context);
  }
  result["choice"] = Rcpp::List::create(
      Named("route") = route_name(found.route), Named("k") = found.k,
      Named("candidates") = attempts_to_r(found.attempts),
      Named("start_converged") = found.start_converged,
      Named("counted_k") = found.counted_k.value_or(NA_INTEGER),
      Named("counted_by") = found.counted_by_search ? kSearchedStart : "Bethe Hessian",
      Named("count_is_capped") = !found.counted_by_search && found.counted_k == kMostCounted);
  return result;
}
