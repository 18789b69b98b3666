#include "infer/likely_pairs.h"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

#include "coterie/parallel.h"
#include "infer/pairs.h"
#include "multilevel/tally.h"

namespace coterie {
namespace {

// A third step goes on from so many of the nodes that two steps reach best.
constexpr std::size_t kSimilarNodes = 8;

// Keeps the pairs with the highest scores.
class BestPairs {
 public:
  explicit BestPairs(Offset wanted) : wanted_(wanted) {}

  bool admits(double score) const { return score > floor_; }
  void add(double score, Node from, Node to) {
    entries_.emplace_back(score, from, to);
    if (static_cast<Offset>(entries_.size()) >= 2 * wanted_) trim();
  }
  void add(const BestPairs& other) {
    for (const auto& [score, from, to] : other.entries_) add(score, from, to);
  }
  void append_to(std::vector<Edge>& pairs) {
    trim();
    for (const auto& [score, from, to] : entries_) pairs.push_back({from, to});
  }

 private:
  void trim() {
    if (static_cast<Offset>(entries_.size()) <= wanted_) return;
    std::nth_element(entries_.begin(), entries_.begin() + wanted_, entries_.end(),
                     std::greater<>());
    floor_ = std::get<0>(entries_[wanted_]);
    entries_.resize(wanted_);
  }

  Offset wanted_;
  double floor_ = 0;
  std::vector<std::tuple<double, Node, Node>> entries_;
};

enum PairMeasure { kTwoSteps, kThreeSteps, kUnreturned, kPairMeasures };

// Walks from one node after another, and keeps the best pairs by each measure.
class PairWalker {
 public:
  PairWalker(const PairFeatures& features, std::vector<BestPairs>& best)
      : features_(features), graph_(features.graph()), reached_(graph_.nodes()), best_(best) {}

  void walk_from(Node node) {
    steps_.clear();
    for (const Node neighbor : graph_.neighbors(node)) steps_.push_back({neighbor, 1});
    step_on();
    if (!graph_.modes()) offer_reached(node, kTwoSteps);
    if (graph_.is_directed()) offer_unreturned(node);

    steps_.clear();
    for (Offset i = 0; i < reached_.size(); ++i) {
      if (reached_[i].label != node) steps_.push_back(reached_[i]);
    }
    const std::size_t kept = std::min(steps_.size(), kSimilarNodes);
    std::partial_sort(steps_.begin(), steps_.begin() + static_cast<Offset>(kept), steps_.end(),
                      [](const Links& a, const Links& b) {
                        return std::pair(a.weight, a.label) > std::pair(b.weight, b.label);
                      });
    steps_.resize(kept);
    step_on();
    offer_reached(node, kThreeSteps);
  }

 private:
  // Each of the steps that is no hub shares its weight among its neighbours.
  void step_on() {
    const auto is_hub = [&](const Links& step) {
      return graph_.degree(step.label) > features_.hub_degree();
    };
    steps_.erase(std::remove_if(steps_.begin(), steps_.end(), is_hub), steps_.end());
    Offset ends = 0;
    for (const Links& step : steps_) ends += graph_.degree(step.label);
    reached_.start(ends);
    for (const Links& step : steps_) {
      const double share = step.weight / graph_.degree(step.label);
      reached_.add(graph_.offset(step.label), graph_.offset(step.label + 1), [&](Offset end) {
        return Links{graph_.entries()[end], share};
      });
    }
  }

  void offer_reached(Node node, PairMeasure measure) {
    for (Offset i = 0; i < reached_.size(); ++i) {
      const auto [other, score] = reached_[i];
      if (!best_[measure].admits(score) || other == node || has_edge(graph_, node, other)) continue;
      const bool turned = !graph_.is_directed() && other < node;
      best_[measure].add(score, turned ? other : node, turned ? node : other);
    }
  }

  void offer_unreturned(Node node) {
    const BlockRates& rates = features_.rates(kCommunities).front();
    for (Offset end = graph_.offset(node); end < graph_.offset(node + 1); ++end) {
      if (is_sent(graph_, end)) continue;
      const Node other = graph_.entries()[end];
      const double score = rates(node, other) + reached_.weight_of(other);
      if (best_[kUnreturned].admits(score)) best_[kUnreturned].add(score, node, other);
    }
  }

  const PairFeatures& features_;
  const Graph& graph_;
  Tally reached_;
  std::vector<Links> steps_;
  std::vector<BestPairs>& best_;
};

void add_near_pairs(const PairFeatures& features, Offset wanted, std::vector<Edge>& pairs,
                    Context& context) {
  const Graph& graph = features.graph();
  // Each task keeps its own best pairs, so there are few.
  constexpr Offset kMostTasks = 16;
  const Chunks<Node> chunks =
      node_chunks(graph, (graph.edge_ends() + graph.nodes()) / kMostTasks + 1);
  // A pair is found from both of its ends.
  const std::vector<BestPairs> none(kPairMeasures, BestPairs(2 * wanted));
  std::vector<std::vector<BestPairs>> found(chunks.size(), none);
  for_chunks(context, chunks, [&](NodeRange range) {
    PairWalker walker(features, found[range.index]);
    for (Node node = range.begin; node < range.end; ++node) {
      context.checkpoint(Offset{node} << 10);
      walker.walk_from(node);
    }
  });
  for (int measure = 0; measure < kPairMeasures; ++measure) {
    BestPairs best = none[measure];
    for (const std::vector<BestPairs>& part : found) best.add(part[measure]);
    best.append_to(pairs);
  }
}

}  // namespace

std::vector<Edge> find_likely_pairs(const PairFeatures& features, Offset wanted, Context& context) {
  const Graph& graph = features.graph();
  // In one block every pair is a candidate, so that there are always enough.
  const BlockRates by_degree(
      graph, features.activities(),
      split_by_mode(graph.modes(), Partition::whole(graph.nodes())).partition);
  std::vector<const BlockRates*> models{&by_degree};
  for (const Structure structure : {kCommunities, kBlocks}) {
    if (!features.rates(structure).empty()) models.push_back(&features.rates(structure).front());
  }
  EdgePieces found(models.size());
  context.run(static_cast<Offset>(models.size()),
              [&](Offset i) { found[i] = models[i]->highest_unlinked(graph, wanted, context); });
  std::vector<Edge> pairs = concatenate(found);
  add_near_pairs(features, wanted, pairs, context);
  sort_distinct(pairs, 0);
  return pairs;
}

}  // namespace coterie
