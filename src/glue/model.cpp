// Glue for the evidence of a partition, and for the search for blocks.
#include "glue/results.h"
#include "glue/source_call.h"

#include <utility>

#include "blocks/merging.h"
#include "coterie/error.h"
#include "multilevel/block_search.h"
#include "multilevel/climbing.h"
#include "multilevel/splitting.h"
#include "passes/copy.h"

using namespace coterie;
using Rcpp::Named;

// The evidence of the labels under each of the `models`, which are named as in `structure`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector evidence_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                 const Rcpp::IntegerVector& labels,
                                 const std::vector<std::string>& models) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  const Model model(call.graph(), true, context);
  const Partition partition = Partition::of(r::from_r(labels, context));
  std::vector<double> found;
  found.reserve(models.size());
  for (const std::string& name : models) {
    found.push_back(name == "blocks" ? model.blocks(partition).evidence
                                     : model.communities(partition).evidence);
  }
  return r::to_r(found);
}

// `k` is empty for any number, or has that of each mode. `start` may be empty too.
// [[Rcpp::export(rng = false)]]
Rcpp::List block_search_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                            const std::vector<double>& k, const Rcpp::IntegerVector& start,
                            bool quick) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const Model model(call.graph(), true, context);
  BlockOptions options;
  if (!k.empty()) options.k = BlockNumbers{{k[0], k.size() > 1 ? k[1] : 0}};
  options.brisk = true;
  if (quick) options.effort = kQuickEffort;
  options.only_from_start = start.size() > 0;
  options.start =
      options.only_from_start
          ? Partition::of(r::from_r(start, context))
          : find_best_evidence(GroupGraph(call.graph()), context, kQuickEffort).partition;
  const Core whole(call.graph(), {}, context);
  return r::to_r(complete_blocks(call.graph(), whole, model, find_blocks(model, options, context),
                                 true, context),
                 context);
}

// By raw weights, for any number of communities.
// [[Rcpp::export(rng = false)]]
double labels_modularity_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                             const Rcpp::IntegerVector& labels) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  const Model unweighted(call.graph().with(WeightUse::kNone), true, context);
  const Partition communities =
      unweighted.as_communities(Partition::of(r::from_r(labels, context)));
  return modularity(sum_raw_weights(call.graph(), communities, context));
}

// The evidence from a fit's table of edge ends, which is marked by way if it is not square.
// `modes` is empty, or has that of each block.
// [[Rcpp::export(rng = false)]]
double table_evidence_cpp(const Rcpp::NumericMatrix& ends, const std::vector<double>& sizes,
                          const std::vector<int>& modes, bool blocks) {
  const auto k = static_cast<int>(sizes.size());
  const bool directed = ends.cols() == kWays * k;
  if (ends.rows() != k || (ends.cols() != k && !directed) ||
      (!modes.empty() && modes.size() != sizes.size()))
    throw Error("This fit is damaged: its model is not whole.");
  const Counts counts = counts_of_table(r::from_r(ends), sizes, modes);
  if (blocks) return score_blocks(counts).evidence;
  return score_communities(modes.empty() ? counts : counts.merged(pair_across_modes(counts)))
      .evidence;
}

// The labels of a table's blocks, once they are merged down to k. The rows' come first.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector merge_table_cpp(const Rcpp::List& settings, const Rcpp::NumericMatrix& ends,
                                    int row_groups, int k, int row_labels) {
  const r::Engine engine(settings);
  return r::to_r(merge_table(r::from_r(ends), row_groups, k, row_labels, engine.context()),
                 engine.context());
}

// For each node, the connected piece of its community in which it lies.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector pieces_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                               const Rcpp::IntegerVector& labels) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  const LoadedGraph loaded(call.graph(), context);
  const Partition communities = Partition::of(r::from_r(labels, context));
  return r::to_r(split_into_pieces(loaded.graph(), communities, context).labels, context);
}
