// An update is a series of one slice, whose nodes had the earlier fit's finest groups one period
// before. So a node moves only if its edges outweigh the cost of a change.
#include <algorithm>
#include <utility>

#include "choose/settings.h"
#include "multilevel/climbing.h"
#include "multilevel/regrouping.h"
#include "multilevel/splitting.h"
#include "passes/subgraph.h"
#include "series/series_fits.h"

namespace coterie {
namespace {

// Above this many edge ends, a search of the whole graph for births would take most of the time.
constexpr Offset kMostEndsToSearchAgain = Offset{1} << 18;

// The communities that the new nodes form among themselves.
void offer_newcomers(const Series& series, Context& context, std::vector<Offer>& offers) {
  const Graph& graph = series[0].graph;
  const std::vector<Node> nodes =
      nodes_where(graph.nodes(), [&](Node node) { return series.before(node) == kNoLabel; });
  if (nodes.empty()) return;
  const OwnedGraph among = induced_subgraph(graph, nodes, context);
  if (among.view().edges() == 0) return;
  const GroupGraph own(among.view());
  const Partition found =
      raise_modularity(own, Partition::singletons(own.nodes()), 1, false, context, kQuickEffort);
  // One community of newcomers is cut up by modularity, and is a component.
  for (const Partition& groups :
       {found, split_into_pieces(own.graph(), Partition::whole(own.nodes()), context)}) {
    Labels labels = filled<Label>(graph.nodes(), kNoLabel);
    for (Node node = 0; node < own.nodes(); ++node) labels[nodes[node]] = groups.labels[node];
    add_offers(labels, 0, offers);
  }
}

// The halves of the large communities whose edges speak for a split.
void offer_halves(const SeriesState& state, Context& context, std::vector<Offer>& offers) {
  const GroupGraph graph(state.series()[0].graph);
  const Partition& groups = state.model(0).groups();
  const auto sum = [&](const Partition& partition) {
    return sum_groups(graph, partition, context);
  };
  const Partition halves =
      split_in_two(graph.graph(), groups, sum(groups), Mask(groups.k), sum, context);
  if (halves.k > groups.k) add_offers(halves.labels, 0, offers);
}

std::vector<Offer> list_offers(const SeriesState& state, bool keeps_k, Context& context) {
  const Series& series = state.series();
  const Graph& graph = series[0].graph;
  const bool blocks = state.terms().structure == kBlocks;
  std::vector<Offer> offers;
  if (graph.edges() == 0) return offers;
  if (!blocks || !graph.modes()) offer_newcomers(series, context, offers);
  if (keeps_k) return offers;
  const Window window(series, {0}, context);
  if (blocks) {
    if (settings::can_search_blocks(graph, 1, true))
      add_offers(window.search_blocks().labels, 0, offers);
  } else if (graph.edge_ends() <= kMostEndsToSearchAgain) {
    add_offers(window.search_communities({}, kSeedEffort).labels, 0, offers);
  } else {
    offer_halves(state, context, offers);
  }
  return offers;
}

// Each group lies in the communities that held most of its nodes. One of new nodes stands alone.
Levels carry_levels(const SliceFit& fit, const EarlierFit& earlier) {
  const Label groups = earlier.levels.partitions[0].k;
  Partition before{earlier.groups, groups + 1};
  std::replace(before.labels.begin(), before.labels.end(), kNoLabel, groups);
  const std::vector<double> sizes = before.sizes();
  Labels parents = find_homes(fit.partition, before);
  for (Label group = 0; group < fit.partition.k; ++group) {
    const Label origin = fit.origins[group];
    if (origin < groups && sizes[origin] > 0) parents[group] = origin;
  }
  Levels levels(fit.partition.k);
  for (int index = 1; index < static_cast<int>(earlier.levels.partitions.size()); ++index) {
    const Partition& level = earlier.levels.partitions[index];
    Labels labels(fit.partition.k);
    for (Label group = 0; group < fit.partition.k; ++group)
      labels[group] = parents[group] == groups ? level.k + group : level.labels[parents[group]];
    levels.add(Partition::of(std::move(labels)));
    if (index == earlier.levels.chosen) levels.choose_last();
  }
  return levels;
}

}  // namespace

SeriesFit update_fit(const Graph& graph, const EarlierFit& earlier, Context& context) {
  const Slice slice(graph, Partition::singletons(graph.nodes()).labels, 0, context);
  const Series series(slice, earlier.groups);
  SeriesState state(series, {earlier.structure, std::nullopt, earlier.degrees},
                    constant_labels(series, {earlier.groups, earlier.structure}, context), context);
  state.suppose_stay(kFirstStay);
  settle(state, false);
  regroup(state, list_offers(state, earlier.keeps_k, context), !earlier.keeps_k, context);
  SeriesFit fit = finish(state, 1, context);
  fit.slices[0].levels = carry_levels(fit.slices[0], earlier);
  return fit;
}

}  // namespace coterie
