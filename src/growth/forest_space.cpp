#include "growth/forest_space.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "coterie/error.h"
#include "coterie/node_set.h"
#include "coterie/parallel.h"
#include "passes/components.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

// The number of each component among those that are kept, or kNoLabel.
Labels keep_components(const Components& components, int k, Span<Label> anchor_of) {
  Labels kept(components.sizes.size(), kNoLabel);
  Label count = 0;
  for (Node node = 0; node < anchor_of.size(); ++node) {
    const Label component = components.of[node];
    if (anchor_of[node] == kNoLabel || components.sizes[component] == 1) continue;
    if (kept[component] == kNoLabel) kept[component] = count++;
  }
  if (!anchor_of.empty()) return kept;
  const double least = static_cast<double>(components.of.size()) / (10 * k);
  for (const Label component : components.by_size()) {
    const Node size = components.sizes[component];
    if (size == 1 || count == k || (count > 0 && size < least)) break;
    kept[component] = count++;
  }
  return kept;
}

}  // namespace

ForestSpace::ForestSpace(const Graph& whole, int k, Span<Label> anchor_of, Context& context)
    : k_(k), graph_(whole) {
  const Components components = find_components(whole, context);
  const Labels kept = keep_components(components, k, anchor_of);
  components_ = *std::max_element(kept.begin(), kept.end()) + 1;
  nodes_ =
      nodes_where(whole.nodes(), [&](Node node) { return kept[components.of[node]] != kNoLabel; });
  const auto n = static_cast<Node>(nodes_.size());
  if (n < whole.nodes()) {
    lists_ = induced_subgraph(whole, nodes_, context);
    graph_ = lists_.view();
  }

  pools_.resize(anchor_of.empty() ? components_ + 1 : k);
  for (Node node = 0; node < n; ++node) {
    component_of_.push_back(kept[components.of[nodes_[node]]]);
    if (!anchor_of.empty()) anchor_of_.push_back(anchor_of[nodes_[node]]);
    const Label pool = anchored() ? anchor_of_[node] : component_of_[node];
    if (pool == kNoLabel) continue;
    pools_[pool].push_back(node);
    all_roots_.push_back(node);
  }
  if (anchor_of.empty() && k > components_) pools_.back() = all_roots_;
  for (int tree = 0; tree < k && !anchor_of.empty(); ++tree) {
    const std::vector<Node>& pool = pools_[tree];
    const std::string name = "Anchor " + std::to_string(tree + 1);
    if (pool.empty()) throw Error(name + " has no node with an edge, so it can hold no root.");
    const auto apart = [&](Node node) { return component_of_[node] != component_of_[pool[0]]; };
    if (n > kSmallGraph && std::any_of(pool.begin(), pool.end(), apart)) {
      throw Error(name + " has nodes in different components. Keep each anchor within one.");
    }
  }
  if (n < 2 * Offset{k}) {
    throw Error("A tree has at least 2 nodes, so `k` = " + std::to_string(k) + " needs " +
                std::to_string(2 * Offset{k}) + " connected nodes, but there are " +
                std::to_string(n) + ". Use a smaller `k`.");
  }

  for (const std::vector<Node>& pool : pools_) {
    std::vector<double>& totals = pool_totals_.emplace_back();
    double total = 0;
    for (const Node node : pool) totals.push_back(total += std::pow(graph_.degree(node), 2));
  }
  logs_.resize(Offset{n} + 1);
  for_each_index(context, n, [&](Node i) { logs_[i + 1] = std::log(i + 1.0); });
}

// Any valid seeds would do. Favouring high degrees starts a chain nearer to the likely roots.
bool ForestSpace::try_seeds(Random& random, std::vector<Edge>& seeds) const {
  NodeSet taken(graph_.nodes());
  Mask covered(components_);
  seeds.clear();
  for (int tree = 0, draws = 0; tree < k_; ++draws) {
    if (draws > 10 * k_ + 20) return false;
    const int pool = anchored() ? tree : std::min(tree, components_);
    const auto size = static_cast<Node>(pools_[pool].size());
    const bool favour_hubs = draws < 2 * (tree + 1);
    const Node root = pools_[pool][favour_hubs ? random.by_totals(pool_totals_[pool].data(), size)
                                               : random.below(size)];
    const Node mate = graph_.neighbors(root)[random.below(graph_.degree(root))];
    // The only node of another anchor is not free to be a mate.
    const bool reserved =
        anchored() && anchor_of_[mate] != kNoLabel && pools_[anchor_of_[mate]].size() == 1;
    if (taken.contains(root) || taken.contains(mate) || reserved) continue;
    taken.insert(root);
    taken.insert(mate);
    covered[component_of_[root]] = 1;
    seeds.push_back({root, mate});
    ++tree;
  }
  return std::find(covered.begin(), covered.end(), 0) == covered.end();
}

std::vector<Edge> ForestSpace::draw_seeds(Random& random, Context& context) const {
  std::vector<Edge> seeds;
  constexpr int kMostAttempts = 2000;  // enough for a placement that one draw in 200 finds
  for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
    context.checkpoint();
    if (try_seeds(random, seeds)) return seeds;
  }
  throw Error("Each tree starts from an edge of its own, and no " + std::to_string(k_) +
              " edges without a common node were found" +
              (anchored()
                   ? " that start in the anchors and cover their components. Change `anchors`."
                   : ". Use a smaller `k`."));
}

}  // namespace coterie
