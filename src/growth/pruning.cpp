// Selective pruning runs its rounds on the skeleton, so a restart never reads the graph again.
#include "growth/pruning.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "coterie/parallel.h"
#include "growth/degree_forest.h"
#include "growth/skeleton.h"
#include "passes/components.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

// One run of the rounds, at one `min_size`.
class Attempt {
 public:
  Attempt(const DegreeForest& forest, const Skeleton& skeleton, Node hubs, double min_size)
      : forest_(forest),
        skeleton_(skeleton),
        hubs_(hubs),
        min_size_(min_size),
        states_(skeleton.joints.size()) {
    for (std::size_t j = 0; j < states_.size(); ++j) states_[j].load = skeleton.joints[j].load;
  }

  // Says whether it ended with k components that qualify.
  bool run(int k, Context& context) {
    auto loss = skeleton_.losses.begin();
    for (;;) {
      context.checkpoint();
      measure();
      if (static_cast<int>(qualifying_.size()) >= k) return true;
      Offset room = 0;
      for (const Node top : qualifying_) room += static_cast<Offset>(states_[top].size / min_size_);
      if (room < k || !remove_lowest_candidates()) return false;
      for (; loss != skeleton_.losses.end() && loss->degree <= last_degree_; ++loss) {
        states_[loss->joint].load -= loss->load;
      }
    }
  }

  void report(int k, Pruned& pruned, Context& context) {
    std::sort(qualifying_.begin(), qualifying_.end(), [&](Node a, Node b) {
      return std::tie(states_[b].size, states_[a].best_rank) <
             std::tie(states_[a].size, states_[b].best_rank);
    });
    Labels anchor_of_top(states_.size(), kNoLabel);
    for (Label anchor = 0; anchor < k; ++anchor) anchor_of_top[qualifying_[anchor]] = anchor;
    pruned.anchors = k;
    pruned.last_degree = last_degree_;
    pruned.min_size = min_size_;
    pruned.anchor_of = filled<Label>(forest_.node.size());
    pruned.removed.resize(forest_.node.size());
    for_each_index(context, static_cast<Node>(forest_.node.size()), [&](Node rank) {
      const Skeleton::Hold hold = skeleton_.holds[rank];
      const bool held = hold.joint != kNoNode && hold.until > last_degree_;
      const bool alive = held && !states_[hold.joint].removed;
      const Node node = forest_.node[rank];
      pruned.anchor_of[node] = alive ? anchor_of_top[states_[hold.joint].top] : kNoLabel;
      pruned.removed[node] = (forest_.on_cycle[rank] && forest_.degree[rank] <= last_degree_) ||
                             (held && !alive && skeleton_.joints[hold.joint].rank == rank);
    });
  }

 private:
  struct State {
    Node load = 0;
    bool removed = false;
    // Of the joint's subtree, within its component:
    Node size = 0;
    Node hubs = 0;
    Node best_rank = 0;
    Node good_children = 0;  // whose subtrees would qualify
    Node top = 0;            // the component's first joint
  };

  bool qualifies(Node size, Node hubs) const { return hubs > 0 && size >= min_size_; }

  Node living_parent(Node j) const {
    const Node parent = skeleton_.joints[j].parent;
    return parent == kNoNode || states_[parent].removed ? kNoNode : parent;
  }

  void measure() {
    const auto count = static_cast<Node>(states_.size());
    for (Node j = 0; j < count; ++j) {
      const Node rank = skeleton_.joints[j].rank;
      const Node parent = living_parent(j);
      State& state = states_[j];
      state = {state.load,
               state.removed,
               state.load,
               rank < hubs_,
               rank,
               0,
               parent == kNoNode ? j : states_[parent].top};
    }
    qualifying_.clear();
    for (Node j = count - 1; j >= 0; --j) {
      const State& state = states_[j];
      if (state.removed) continue;
      const bool good = qualifies(state.size, state.hubs);
      if (state.top == j) {
        if (good) qualifying_.push_back(j);
        continue;
      }
      State& above = states_[skeleton_.joints[j].parent];
      above.size += state.size;
      above.hubs += state.hubs;
      above.best_rank = std::min(above.best_rank, state.best_rank);
      above.good_children += good;
    }
  }

  // Exact at the joint's own turn. Before it, this may hold for a joint that will then be spared.
  bool is_candidate(Node j) const {
    const State& state = states_[j];
    const State& whole = states_[state.top];
    return !state.removed &&
           (forest_.on_cycle[skeleton_.joints[j].rank] ||
            state.good_children + qualifies(whole.size - state.size, whole.hubs - state.hubs) >= 2);
  }

  // Rounds that only cut hanging nodes off cannot end the run, but they do change the loads. So
  // a splitter is removed only once the losses of all lower degrees are in.
  bool remove_lowest_candidates() {
    const auto degree_of = [&](Node j) { return forest_.degree[skeleton_.joints[j].rank]; };
    std::vector<Node> lowest;
    for (Node j = 0; j < static_cast<Node>(states_.size()); ++j) {
      if (degree_of(j) <= last_degree_ || !is_candidate(j)) continue;
      if (!lowest.empty() && degree_of(j) < degree_of(lowest[0])) lowest.clear();
      if (lowest.empty() || degree_of(j) == degree_of(lowest[0])) lowest.push_back(j);
    }
    if (lowest.empty()) return false;
    const Node degree = degree_of(lowest[0]);
    if (last_degree_ < degree - 1) {
      last_degree_ = degree - 1;
    } else {
      last_degree_ = degree;
      for (const Node j : lowest) states_[j].removed = true;
    }
    return true;
  }

  const DegreeForest& forest_;
  const Skeleton& skeleton_;
  Node hubs_;  // the ranks below this
  double min_size_;
  std::vector<State> states_;
  std::vector<Node> qualifying_;
  Node last_degree_ = 0;
};

}  // namespace

Pruned prune_selectively(const Graph& graph, const PruningOptions& options, Context& context) {
  const Node n = graph.nodes();
  const DegreeForest forest = grow_degree_forest(graph, context);
  Pruned pruned;
  pruned.hub_degree =
      options.hub_degree.value_or(std::max(2, forest.degree[std::min(options.hub_rank, n) - 1]));
  Node hubs = 0;
  while (hubs < n && forest.degree[hubs] >= pruned.hub_degree) ++hubs;
  if (hubs < options.k) return pruned;

  const Skeleton skeleton = find_skeleton(forest, hubs, context);
  double min_size = std::max(options.least_size, options.min_size.value_or(n / (10.0 * options.k)));
  for (;; min_size = std::max(options.least_size, std::floor(min_size * options.shrink))) {
    Attempt attempt(forest, skeleton, hubs, min_size);
    if (attempt.run(options.k, context)) attempt.report(options.k, pruned, context);
    if (pruned.anchors > 0 || min_size == options.least_size) return pruned;
  }
}

Pruned prune_by_threshold(const Graph& graph, Node prune_degree, Node hub_degree,
                          Context& context) {
  const Node n = graph.nodes();
  Pruned pruned{0, Labels(n, kNoLabel), Mask(n), hub_degree, 0, 1};
  for (Node node = 0; node < n; ++node) {
    pruned.removed[node] = graph.degree(node) < prune_degree;
    if (pruned.removed[node]) pruned.last_degree = std::max(pruned.last_degree, graph.degree(node));
  }
  const std::vector<Node> kept = nodes_where(n, [&](Node node) { return !pruned.removed[node]; });
  const Components components =
      find_components(induced_subgraph(graph, kept, context).view(), context);
  Mask has_hub(components.sizes.size());
  for (std::size_t i = 0; i < kept.size(); ++i) {
    if (graph.degree(kept[i]) >= hub_degree) has_hub[components.of[i]] = 1;
  }
  Labels anchor_of(components.sizes.size(), kNoLabel);
  for (const Label component : components.by_size()) {
    if (has_hub[component]) anchor_of[component] = pruned.anchors++;
  }
  for (std::size_t i = 0; i < kept.size(); ++i) {
    pruned.anchor_of[kept[i]] = anchor_of[components.of[i]];
  }
  return pruned;
}

}  // namespace coterie
