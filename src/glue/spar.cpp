// Glue for SPAR.
#include "glue/options.h"

#include "growth/hierarchy.h"
#include "growth/pruning.h"
#include "growth/recovery.h"

using namespace coterie;
using Rcpp::Named;

namespace {

enum class Recovery { kDistance, kReinsertion, kElsewhere };

const r::Names<Ties> kTies{{"degree", Ties::kDegree}, {"random", Ties::kRandom}};

struct SparOptions {
  PruningOptions pruning;
  std::optional<Node> prune_degree;  // where set, pruning is by this threshold
  Recovery recovery = Recovery::kElsewhere;
  Ties ties = Ties::kDegree;
};

}  // namespace

// Recovers the labels too, if there are k anchors and `options$recovery` is not the model's.
// [[Rcpp::export(rng = false)]]
Rcpp::List spar_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k,
                    const Rcpp::List& options) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const auto chosen =
      r::read_options<SparOptions>(options, [&](SparOptions& out, r::OptionList& in) {
        out.pruning.k = k;
        in.set("hub_degree", out.pruning.hub_degree);
        in.set("hub_rank", out.pruning.hub_rank);
        in.set("min_size", out.pruning.min_size);
        in.set("shrink", out.pruning.shrink);
        in.set("prune_degree", out.prune_degree);
        in.set("recovery", out.recovery,
               {{"distance", Recovery::kDistance},
                {"reinsertion", Recovery::kReinsertion},
                {"model", Recovery::kElsewhere}});
        in.set("ties", out.ties, kTies);
      });
  const Graph& view = call.graph();
  const Pruned pruned = chosen.prune_degree
                            ? prune_by_threshold(view, *chosen.prune_degree,
                                                 chosen.pruning.hub_degree.value_or(0), context)
                            : prune_selectively(view, chosen.pruning, context);
  const Recovery recovery = pruned.anchors == k ? chosen.recovery : Recovery::kElsewhere;
  Labels labels;
  if (recovery == Recovery::kReinsertion) labels = recover_by_reinsertion(view, pruned, context);
  if (recovery == Recovery::kDistance)
    labels = recover_by_distance(view, pruned, chosen.ties, context);
  return Rcpp::List::create(
      Named("labels") = r::to_r(labels, context), Named("anchors") = pruned.anchors,
      Named("anchor_of") = r::to_r(pruned.anchor_of, context),
      Named("removed") = r::to_r(pruned.removed, context), Named("hub_degree") = pruned.hub_degree,
      Named("last_degree") = pruned.last_degree, Named("min_size") = pruned.min_size);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List spar_tree_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                         const Rcpp::List& options) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const auto chosen =
      r::read_options<SplitOptions>(options, [](SplitOptions& out, r::OptionList& in) {
        in.set("min_size", out.min_size);
        in.set("max_leaves", out.max_leaves);
        in.set("hub_rank", out.hub_rank);
        in.set("shrink", out.shrink);
        in.set("ties", out.ties, kTies);
      });
  const SplitTree tree = split_recursively(call.graph(), chosen, context);
  return Rcpp::List::create(Named("labels") = r::to_r(tree.leaf_of, context),
                            Named("parents") = r::to_r(tree.parents, context),
                            Named("in_anchor") = r::to_r(tree.in_anchor, context),
                            Named("cut_short") = tree.cut_short);
}
