// Glue for cluster_over_time(), for layers, and for update() and match_labels().
#include "glue/results.h"

#include <deque>

#include "series/lineage.h"
#include "series/series_fits.h"

using namespace coterie;
using Rcpp::Named;

namespace {

// `graphs` as slices. `ids` has each one's nodes as the series numbers them, from 1.
class SeriesArgument {
 public:
  SeriesArgument(const Rcpp::List& graphs, const Rcpp::List& ids, const std::vector<int>& periods,
                 Node nodes, Context& context)
      : series_(make_slices(graphs, ids, periods, context), nodes) {}
  const Series& series() const { return series_; }

 private:
  const std::vector<Slice>& make_slices(const Rcpp::List& graphs, const Rcpp::List& ids,
                                        const std::vector<int>& periods, Context& context) {
    slices_.reserve(graphs.size());
    for (R_xlen_t i = 0; i < graphs.size(); ++i) {
      slices_.emplace_back(graphs_.emplace_back(Rcpp::List(graphs[i]), context).view(),
                           r::from_r(Rcpp::IntegerVector(ids[i]), context), periods[i], context);
    }
    return slices_;
  }

  std::deque<r::GraphArgument> graphs_;
  std::vector<Slice> slices_;
  Series series_;
};

Rcpp::List slice_to_r(const Graph& graph, SliceFit fit, Structure structure, Context& context) {
  Rcpp::List result =
      r::labels_to_r(graph, std::move(fit.partition), std::move(fit.levels),
                     std::move(fit.posterior), structure == kCommunities && graph.modes(), context);
  result["origins"] = r::to_r(fit.origins, context);
  result["structure"] = r::name_of(structure, r::structure_names());
  return result;
}

Rcpp::List series_to_r(const SeriesFit& fit, const Rcpp::List& slices) {
  std::vector<std::string> starts;
  std::vector<std::string> structures;
  for (const SeriesCandidate& candidate : fit.candidates) {
    starts.push_back(candidate.start);
    structures.emplace_back(r::name_of(candidate.structure, r::structure_names()));
  }
  const Rcpp::List candidates =
      Rcpp::List::create(Named("start") = starts, Named("structure") = structures,
                         Named("k") = r::column(fit.candidates, &SeriesCandidate::k),
                         Named("evidence") = r::column(fit.candidates, &SeriesCandidate::evidence));
  return Rcpp::List::create(Named("slices") = slices, Named("wirings") = r::to_r(fit.wirings),
                            Named("stay") = fit.stay, Named("evidence") = fit.evidence,
                            Named("candidates") = candidates, Named("chosen") = fit.chosen + 1);
}

}  // namespace

// `stay` is NA to estimate it.
// [[Rcpp::export(rng = false)]]
Rcpp::List over_time_cpp(const Rcpp::List& settings, const Rcpp::List& graphs,
                         const Rcpp::List& ids, const std::vector<int>& periods, int nodes,
                         const Rcpp::List& options, double stay) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const SeriesArgument snapshots(graphs, ids, periods, nodes, context);
  const Series& series = snapshots.series();
  const AutoOptions wanted = r::auto_options(options, context);
  SeriesFit fit =
      fit_over_time(series, wanted, std::isnan(stay) ? std::nullopt : std::optional(stay),
                    r::allowance_of(settings, wanted.memory_limit), context);
  Rcpp::List slices(series.size());
  for (int i = 0; i < series.size(); ++i)
    slices[i] = slice_to_r(series[i].graph, std::move(fit.slices[i]), fit.structure, context);
  return series_to_r(fit, slices);
}

// The result describes the labels on `graph`, which has the edges of all the `layers`.
// [[Rcpp::export(rng = false)]]
Rcpp::List layers_cpp(const Rcpp::List& settings, const Rcpp::List& graph, const Rcpp::List& layers,
                      const Rcpp::List& ids, const Rcpp::List& options) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const SeriesArgument given(layers, ids, slices_between(0, static_cast<int>(layers.size())),
                             call.graph().nodes(), context);
  SeriesFit fit = fit_layers(given.series(), r::auto_options(options, context), context);
  return series_to_r(fit, Rcpp::List::create(slice_to_r(call.graph(), std::move(fit.slices[0]),
                                                        fit.structure, context)));
}

// `groups` has each node's earlier group or NA, and each of the `levels` has every group's
// community. R has checked that they lie within bounds.
// [[Rcpp::export(rng = false)]]
Rcpp::List update_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                      const Rcpp::IntegerVector& groups, const Rcpp::List& levels, int chosen,
                      bool blocks, bool plain, bool keeps_k) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  EarlierFit earlier{r::from_r(groups, context), Levels(static_cast<Node>(Rf_xlength(levels[0]))),
                     blocks ? kBlocks : kCommunities, plain ? Degrees::kPoisson : Degrees::kGiven,
                     keeps_k};
  for (R_xlen_t i = 1; i < levels.size(); ++i) {
    earlier.levels.partitions.push_back(
        Partition::of(r::from_r(Rcpp::IntegerVector(levels[i]), context)));
  }
  earlier.levels.chosen = chosen - 1;
  SeriesFit fit = update_fit(call.graph(), earlier, context);
  return series_to_r(fit, Rcpp::List::create(slice_to_r(call.graph(), std::move(fit.slices[0]),
                                                        fit.structure, context)));
}

// For each of the k communities of `labels`, the one of `earlier` that it continues, or NA.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector inherit_labels_cpp(const Rcpp::List& settings,
                                       const Rcpp::IntegerVector& labels, int k,
                                       const Rcpp::IntegerVector& earlier,
                                       const std::vector<double>& earlier_sizes) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  return r::to_r(inherit_labels({r::from_r(labels, context), k}, r::from_r(earlier, context),
                                earlier_sizes, kLeastSharedForLabel, context),
                 context);
}

// `labels` without NA. With two modes a node takes its mode's commonest label.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector fill_labels_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                    const Rcpp::IntegerVector& labels) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const Modes& modes = call.graph().modes();
  const Labels given = r::from_r(labels, context);
  const ModeLabels fallback =
      commonest_labels(given, [&](Node node) { return modes ? modes.of[node] : 0; });
  return r::to_r(
      fill_labels(call.graph(), given, modes ? kBlocks : kCommunities, fallback, context), context);
}
