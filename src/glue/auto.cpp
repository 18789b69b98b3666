// Glue for cluster_auto(), and for its runs in cluster_consensus().
#include "glue/results.h"
#include "glue/source_call.h"

#include <string>

#include "choose/choice.h"
#include "choose/settings.h"
#include "infer/runs.h"

using namespace coterie;
using Rcpp::Named;

namespace {

const r::Names<Route> kRoutes{{"thorough", Route::kThorough},
                              {"racing", Route::kRacing},
                              {"lean", Route::kLean},
                              {"multilevel", Route::kMultilevel}};

const r::Names<WeightUse> kWeightUses{
    {"mark", WeightUse::kMark}, {"strength", WeightUse::kStrength}, {"none", WeightUse::kNone}};

Rcpp::List proposals_to_r(const std::vector<Proposal>& proposals) {
  const auto size = static_cast<R_xlen_t>(proposals.size());
  Rcpp::CharacterVector start(size);
  Rcpp::CharacterVector model(size);
  Rcpp::CharacterVector weights(size);
  Rcpp::IntegerVector k(size);
  Rcpp::IntegerVector asked(size);
  Rcpp::IntegerVector iterations(size);
  Rcpp::NumericVector score(size);
  for (R_xlen_t i = 0; i < size; ++i) {
    const Attempt& attempt = proposals[i].attempt;
    start[i] = attempt.start;
    model[i] = r::name_of(attempt.model, r::model_names());
    weights[i] = r::name_of(proposals[i].use, kWeightUses);
    k[i] = proposals[i].k;
    asked[i] = proposals[i].asked + 1;
    iterations[i] = attempt.iterations > 0 ? attempt.iterations : NA_INTEGER;
    score[i] = attempt.score;
  }
  return Rcpp::List::create(Named("start") = start, Named("model") = model, Named("k") = k,
                            Named("score") = score, Named("iterations") = iterations,
                            Named("weights") = weights, Named("asked") = asked,
                            Named("communities") = r::column(proposals, &Proposal::communities),
                            Named("blocks") = r::column(proposals, &Proposal::blocks));
}

}  // namespace

AutoOptions r::auto_options(const Rcpp::List& options, Context& context) {
  return read_options<AutoOptions>(options, [&](AutoOptions& out, OptionList& in) {
    const auto k = in.get<std::vector<int>>("k").value_or(std::vector<int>());
    const auto rows = in.get<std::vector<int>>("row_labels").value_or(std::vector<int>(k.size()));
    for (std::size_t i = 0; i < k.size(); ++i) out.k.push_back({k[i], rows.at(i)});
    if (!Rf_isNull(in.find("structure")))
      in.set("structure", out.structure.emplace(), structure_names());
    in.set("memory", out.memory);
    in.set("memory_limit", out.memory_limit);
    in.set("most_profiles", out.most_profiles);
    if (const auto known = in.get<Rcpp::IntegerVector>("known"))
      out.known = from_r(*known, context);
    if (const auto start = in.get<Rcpp::IntegerVector>("start"))
      out.start = from_r(*start, context);
  });
}

Rcpp::List r::to_r(AutoFit found, const GraphSource& graph, const AutoOptions& chosen,
                   Context& context) {
  Rcpp::List result;
  Route route = Route::kMultilevel;
  BlockModelKind model = BlockModelKind::kAssortative;
  int k = 0;
  bool start_converged = true;
  if (auto* contest = std::get_if<Contest>(&found.fit)) {
    route = contest->route;
    model = contest->attempts[contest->winner].model;
    k = contest->k;
    start_converged = found.starts_converged;
    auto* likelihood = std::get_if<PseudoLikelihoodFit>(&contest->fit);
    result = likelihood == nullptr
                 ? r::to_r(std::get<BeliefFit>(contest->fit), context)
                 : r::to_r(*likelihood, graph.with_row_labels(contest->row_labels), true, context);
  } else if (const auto* blocks = std::get_if<BlockFit>(&found.fit)) {
    model = BlockModelKind::kCorrected;
    k = blocks->blocks.partition.k;
    result = r::to_r(*blocks, context);
  } else {
    result = r::to_r(std::move(std::get<MultilevelFit>(found.fit)), context);
  }
  result["choice"] = Rcpp::List::create(
      Named("route") = r::name_of(route, kRoutes), Named("k") = k,
      Named("model") = r::name_of(model, r::model_names()),
      Named("structure") = r::name_of(found.structure, r::structure_names()),
      Named("candidates") = proposals_to_r(found.proposals), Named("chosen") = found.chosen + 1,
      Named("untried") = std::vector<std::string>(found.untried.begin(), found.untried.end()),
      Named("start_converged") = start_converged,
      Named("count_is_capped") = k == coterie::settings::kMostCounted * (graph.modes() ? 2 : 1) &&
                                 route == Route::kLean && chosen.k.empty(),
      Named("baseline") = score_of_one_community(graph));
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List auto_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                    const Rcpp::List& options) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  const AutoOptions chosen = r::auto_options(options, context);
  return r::to_r(fit_automatically(call.graph(), chosen, context), call.graph(), chosen, context);
}

// list(labels, structure) for each of the `seeds`. `series` is the seed of the thinned copies, and
// `first` the number of the first run.
// [[Rcpp::export(rng = false)]]
Rcpp::List auto_runs_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                         const Rcpp::List& options, double keep, double series, int first,
                         const std::vector<double>& seeds) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const AutoOptions chosen = r::auto_options(options, context);
  std::vector<Run> runs = fit_thinned_graphs(
      call.graph(), chosen, {keep, static_cast<std::uint64_t>(series)}, first - 1,
      {seeds.begin(), seeds.end()}, r::allowance_of(settings, chosen.memory_limit), context);
  Rcpp::List result(runs.size());
  for (R_xlen_t i = 0; i < result.size(); ++i) {
    const Labels labels = std::move(runs[i].labels);
    result[i] = Rcpp::List::create(
        Named("labels") = r::to_r(labels, context),
        Named("structure") = r::name_of(runs[i].structure, r::structure_names()));
  }
  return result;
}
