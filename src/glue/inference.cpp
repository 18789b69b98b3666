// Glue for what follows from a fit: intervals, simulation, link prediction and the test of fit.
#include "glue/source_call.h"

#include <utility>

#include "blocks/partition_summary.h"
#include "coterie/error.h"
#include "glue/options.h"
#include "infer/fit_test.h"
#include "infer/fitted_model.h"
#include "infer/intervals.h"
#include "infer/link_prediction.h"

using namespace coterie;
using Rcpp::Named;

namespace {

// Both ends of one edge after another, counted from 1.
Rcpp::IntegerVector edges_to_r(const std::vector<Edge>& edges, Context& context) {
  return r::tabulate<Rcpp::IntegerVector>(
      2 * static_cast<Offset>(edges.size()), context,
      [&](Offset i) { return (i % 2 == 0 ? edges[i / 2].from : edges[i / 2].to) + 1; });
}

// list(labels, k, sent, received, from, to, edges, weight), of which two may be NULL.
FittedCounts fitted_counts(const Rcpp::List& model, Context& context) {
  const auto numbers = [&](const char* name) {
    return r::optional<std::vector<double>>(model, name).value_or(std::vector<double>());
  };
  const auto labels = [&](const char* name) {
    return r::from_r(Rcpp::as<Rcpp::IntegerVector>(model[name]), context);
  };
  FittedCounts counts{
      {labels("labels"), Rcpp::as<int>(model["k"])}, {}, numbers("sent"), numbers("received")};
  const Labels from = labels("from");
  const Labels to = labels("to");
  const std::vector<double> edges = numbers("edges");
  const std::vector<double> weights = numbers("weight");
  const auto are_labels = [&](const Labels& values, std::size_t size) {
    return values.size() == size && std::all_of(values.begin(), values.end(), [&](Label label) {
             return label >= 0 && label < counts.blocks.k;
           });
  };
  const auto are_counts = [](const std::vector<double>& values, std::size_t size) {
    return (values.empty() || values.size() == size) &&
           std::all_of(values.begin(), values.end(), [](double x) { return x >= 0 && x < 1e300; });
  };
  const std::size_t n = counts.sent.size();
  if (!are_labels(counts.blocks.labels, n) || !are_labels(from, edges.size()) ||
      !are_labels(to, edges.size()) || !are_counts(counts.sent, n) ||
      !are_counts(counts.received, n) || !are_counts(edges, edges.size()) ||
      !are_counts(weights, edges.size()))
    throw Error("This fit is damaged: its model is not whole.");
  for (std::size_t i = 0; i < edges.size(); ++i)
    counts.pairs.push_back({from[i], to[i], edges[i], weights.empty() ? 0 : weights[i]});
  return counts;
}

}  // namespace

// list(low, high), with NA where there are no trials.
// [[Rcpp::export(rng = false)]]
Rcpp::List intervals_cpp(const std::vector<double>& successes, const std::vector<double>& trials,
                         double z) {
  std::vector<Interval> intervals(successes.size(), {NA_REAL, NA_REAL});
  for (std::size_t i = 0; i < intervals.size(); ++i) {
    if (trials.at(i) > 0) intervals[i] = wilson_interval(successes[i], trials[i], z);
  }
  return Rcpp::List::create(Named("low") = r::column(intervals, &Interval::low),
                            Named("high") = r::column(intervals, &Interval::high));
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector out_degrees_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  const r::SourceCall call(settings, graph);
  const std::vector<float> sent = count_one_way(call.graph(), Flow::kOut, call.context());
  return r::tabulate<Rcpp::IntegerVector>(call.graph().nodes(), call.context(), [&](Offset node) {
    return static_cast<int>(sent[node]);
  });
}

// For each of `count` graphs, what `build` makes of its edges' ends and their weights.
// [[Rcpp::export(rng = false)]]
Rcpp::List simulate_cpp(const Rcpp::List& settings, const Rcpp::List& model, int count,
                        const Rcpp::Function& build) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const FittedModel fitted = calibrate_model(fitted_counts(model, context), context);
  Rcpp::List graphs(count);
  for (int i = 0; i < count; ++i) {
    const DrawnEdges drawn = draw_edges(fitted, context);
    const Rcpp::IntegerVector ends = edges_to_r(drawn.edges, context);
    const Rcpp::NumericVector weights = r::to_r(drawn.weights);
    graphs[i] = build(ends, weights);
  }
  return graphs;
}

// list(ends, probability) for the pairs `from` and `to`, or with `top` above 0 for the likeliest.
// [[Rcpp::export(rng = false)]]
Rcpp::List predict_edges_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                             const Rcpp::IntegerVector& labels, bool blocks,
                             const Rcpp::IntegerVector& from, const Rcpp::IntegerVector& to,
                             int top, double memory) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const LinkPredictor predictor(call.graph(), Partition::of(r::from_r(labels, context)),
                                blocks ? kBlocks : kCommunities, r::allowance_of(settings, memory),
                                context);
  PredictedEdges found;
  if (top > 0) {
    found = predictor.likeliest(top, context);
  } else {
    for (R_xlen_t i = 0; i < from.size(); ++i) found.pairs.push_back({from[i] - 1, to[i] - 1});
    found.probabilities = predictor.probabilities(found.pairs, context);
  }
  return Rcpp::List::create(Named("ends") = edges_to_r(found.pairs, context),
                            Named("probability") = r::to_r(found.probabilities));
}

// NA where the graph is too small to tell.
// [[Rcpp::export(rng = false)]]
double test_fit_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                    const Rcpp::IntegerVector& labels, double memory) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  return test_block_model(call.graph(), Partition::of(r::from_r(labels, context)),
                          r::allowance_of(settings, memory), context)
      .value_or(NA_REAL);
}
