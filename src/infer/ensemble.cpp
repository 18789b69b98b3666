#include "infer/ensemble.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "multilevel/block_search.h"
#include "multilevel/multilevel.h"

namespace coterie {
namespace {

// The mean of more partitions gains next to nothing.
constexpr double kMostFreshSearches = 5;
// What the searches of one graph may cost together. One for communities costs its edges and nodes,
// and one for blocks that times the root of the edges. Either budget is a few seconds.
constexpr double kCommunityBudget = 3e6;
constexpr double kBlockBudget = 1e8;

struct EnsembleSearch {
  std::size_t graph;
  Structure structure;
  bool from_fitted;
};

Partition search_once(const Graph& graph, const EnsembleSearch& search, const EnsemblePlan& plan,
                      Context& context) {
  if (graph.edge_ends() == 0) return {Labels(graph.nodes(), kNoLabel), 0};
  const Core core = informed_core(graph, find_fragments(graph, context).nodes, 1, context);
  const Model model(core.graph(), true, context);
  std::optional<Partition> start;
  if (search.from_fitted) start = Partition::of(core.narrow(plan.fitted.labels));
  Partition found;
  if (search.structure == kCommunities) {
    if (start) start = model.as_communities(std::move(*start));
    found = std::move(search_communities(model, {}, start, context, plan.effort)[0].best);
  } else if (start) {
    found = disregard_degrees(model, split_by_mode(core.graph().modes(), std::move(*start)), true,
                              context)
                .partition;
  } else {
    BlockOptions options;
    options.brisk = true;
    options.effort = kQuickEffort;
    found = find_blocks(model, options, context).partition;
  }
  return {core.widen(std::move(found.labels), kNoLabel), found.k};
}

}  // namespace

EnsemblePlan plan_ensemble(const Graph& graph, Partition fitted, Structure structure) {
  const auto edges = static_cast<double>(graph.edges());
  const double size = edges + graph.nodes();
  // Only the search for communities takes any number of groups.
  EnsemblePlan plan{{}, fitted.k > kMostDenseCommunities ? kCommunities : structure};
  plan.fitted = std::move(fitted);
  plan.fresh[kCommunities] =
      static_cast<int>(std::clamp(kCommunityBudget / size, 1.0, kMostFreshSearches));
  plan.fresh[kBlocks] =
      static_cast<int>(std::min(kBlockBudget / (size * std::sqrt(edges + 1)), kMostFreshSearches));
  if (graph.edge_ends() > kLargeGraph) plan.effort = kQuickEffort;
  return plan;
}

std::vector<Ensemble> search_ensembles(const std::vector<Graph>& graphs, const EnsemblePlan& plan,
                                       const Allowance& allowance, Context& context) {
  std::vector<EnsembleSearch> searches;
  for (std::size_t graph = 0; graph < graphs.size(); ++graph) {
    searches.push_back({graph, plan.structure, true});
    for (const Structure structure : {kBlocks, kCommunities})
      searches.insert(searches.end(), plan.fresh[structure], {graph, structure, false});
  }
  std::vector<Partition> found(searches.size());
  run_side_by_side(draw_seeds(static_cast<int>(searches.size()), context),
                   multilevel_bytes(graphs[0].nodes(), static_cast<double>(graphs[0].edges())),
                   allowance, "Fitting the models", context, [&](int i, Context& own) {
                     found[i] = search_once(graphs[searches[i].graph], searches[i], plan, own);
                   });
  std::vector<Ensemble> ensembles(graphs.size());
  for (std::size_t i = 0; i < searches.size(); ++i)
    ensembles[searches[i].graph][searches[i].structure].push_back(std::move(found[i]));
  return ensembles;
}

}  // namespace coterie
