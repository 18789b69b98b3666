// Glue for cluster_auto().
#include "glue/results.h"
#include "glue/source.h"

#include <string>

#include "choose/choice.h"

using namespace coterie;
using Rcpp::Named;

namespace {

const r::Names<Route> kRoutes{{"thorough", Route::kThorough},
                              {"racing", Route::kRacing},
                              {"lean", Route::kLean},
                              {"multilevel", Route::kMultilevel}};

const r::Names<Counter> kCounters{{"Bethe Hessian", Counter::kBetheHessian},
                                  {kSearchedStart, Counter::kSearch},
                                  {"net flow", Counter::kNetFlow}};

Rcpp::List attempts_to_r(const std::vector<Attempt>& attempts) {
  const auto size = static_cast<R_xlen_t>(attempts.size());
  Rcpp::CharacterVector start(size);
  Rcpp::CharacterVector model(size);
  Rcpp::CharacterVector weights(size);
  Rcpp::IntegerVector k(size);
  Rcpp::IntegerVector iterations(size);
  Rcpp::LogicalVector chosen(size);
  for (R_xlen_t i = 0; i < size; ++i) {
    start[i] = attempts[i].start;
    model[i] = r::name_of(attempts[i].model, r::model_names());
    weights[i] = attempts[i].use() == WeightUse::kMark ? "mark" : "strength";
    k[i] = attempts[i].k;
    iterations[i] = attempts[i].iterations.value_or(NA_INTEGER);
    chosen[i] = attempts[i].chosen;
  }
  return Rcpp::List::create(Named("start") = start, Named("model") = model, Named("k") = k,
                            Named("score") = r::column(attempts, &Attempt::score),
                            Named("iterations") = iterations, Named("chosen") = chosen,
                            Named("weights") = weights);
}

AutoOptions auto_options(const Rcpp::List& options, Context& context) {
  return r::read_options<AutoOptions>(options, [&](AutoOptions& out, r::OptionList& in) {
    in.set("k", out.k);
    in.set("memory", out.memory);
    in.set("memory_limit", out.memory_limit);
    in.set("most_profiles", out.most_profiles);
    if (const auto known = in.get<Rcpp::IntegerVector>("known"))
      out.known = r::from_r(*known, context);
  });
}

}  // namespace

// [[Rcpp::export(rng = false)]]
int count_with_known_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                         const Rcpp::IntegerVector& known, const Rcpp::List& options) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  return count_with_known(call.graph(), r::from_r(known, context), auto_options(options, context),
                          context);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List auto_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                    const Rcpp::List& options) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  AutoFit found = fit_automatically(call.graph(), auto_options(options, context), context);
  Rcpp::List result;
  if (const auto* beliefs = std::get_if<BeliefFit>(&found.fit)) {
    result = r::to_r(*beliefs, context);
  } else if (auto* likelihood = std::get_if<PseudoLikelihoodFit>(&found.fit)) {
    result = r::to_r(*likelihood, call.graph(), true, context);
  } else {
    result = r::to_r(std::move(std::get<MultilevelFit>(found.fit)), context);
  }
  result["choice"] =
      Rcpp::List::create(Named("route") = r::name_of(found.route, kRoutes), Named("k") = found.k,
                         Named("candidates") = attempts_to_r(found.attempts),
                         Named("start_converged") = found.start_converged,
                         Named("counted_k") = found.counted_k.value_or(NA_INTEGER),
                         Named("counted_by") = r::name_of(found.counted_by, kCounters),
                         Named("count_is_capped") = found.counted_by == Counter::kBetheHessian &&
                                                    found.counted_k == kMostCounted);
  return result;
}
