// Breadth-first search from all sources at once. Each node of a layer reads the layer before it, so
// a layer's nodes are labelled on threads.
#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/node_set.h"
#include "coterie/parallel.h"
#include "coterie/random.h"
#include "growth/recovery.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

// A node's claim on each community. Most nodes have a single one, so the lists are short.
struct Claim {
  Label label;
  float support;
};

// Where a node's claims start.
struct ClaimList {
  const Claim* first;
};

class Spreader {
 public:
  Spreader(const Graph& graph, Labels& labels, int k, Ties ties, Context& context)
      : graph_(graph),
        labels_(labels),
        k_(k),
        ties_(ties),
        context_(context),
        seed_(context.seed()),
        reached_(graph.nodes()),
        in_layer_(graph.nodes()),
        claims_of_(graph.nodes()),
        unreached_ends_(graph.edge_ends()) {}

  void run() {
    Layer layer;
    layer.nodes = nodes_where(graph_.nodes(), [&](Node node) { return labels_[node] != kNoLabel; });
    std::vector<Claim>& claims = layer.claims.emplace_back();
    claims.reserve(2 * layer.nodes.size());
    for (const Node node : layer.nodes) {
      claims_of_[node] = {claims.data() + claims.size()};
      claims.push_back({labels_[node], passed_support(node)});
      claims.push_back({kNoLabel, 0});
    }
    while (!layer.nodes.empty()) {
      Layer next = label_layer(candidates(layer.nodes));
      for (const Node node : layer.nodes) in_layer_.erase(node);
      layer = std::move(next);
    }
  }

 private:
  struct Layer {
    std::vector<Node> nodes;
    std::vector<std::vector<Claim>> claims;  // each node's list ends with kNoLabel
  };

  float passed_support(Node node) const {
    return ties_ == Ties::kDegree ? static_cast<float>(graph_.degree(node)) : 1;
  }

  // The unreached nodes next to `layer`; or all of them, once that is cheaper than finding which.
  std::vector<Node> candidates(const std::vector<Node>& layer) {
    Offset ends = 0;
    for (const Node node : layer) {
      reached_.insert(node);
      in_layer_.insert(node);
      ends += graph_.degree(node);
    }
    unreached_ends_ -= ends;
    if (4 * ends > unreached_ends_ + graph_.nodes() / 8) {
      return nodes_where(graph_.nodes(), [&](Node node) { return !reached_.contains(node); });
    }
    std::vector<Node> found;
    for (const Node node : layer) {
      for (const Node neighbor : graph_.neighbors(node)) {
        if (reached_.contains(neighbor)) continue;
        reached_.insert(neighbor);
        found.push_back(neighbor);
      }
    }
    if (static_cast<Offset>(found.size()) < graph_.nodes() / 256) return found;
    return NodeSet(graph_.nodes(), found).list();
  }

  Layer label_layer(const std::vector<Node>& nodes) {
    const Chunks<Node> chunks = node_chunks(graph_, nodes);
    Layer layer;
    layer.claims.resize(chunks.size());
    layer.nodes =
        collect_chunks<Node>(context_, chunks, [&](NodeRange range, std::vector<Node>& labelled) {
          layer.claims[range.index] =
              label_nodes({nodes.data() + range.begin, nodes.data() + range.end}, labelled);
        });
    return layer;
  }

  std::vector<Claim> label_nodes(Span<Node> nodes, std::vector<Node>& labelled) {
    // The look-ups come in three sweeps, so that those of many nodes are under way at once.
    Offset room = 1;
    for (const Node node : nodes) room += graph_.degree(node);
    Buffer<Node> senders(room);
    std::vector<Offset> ends;
    Offset count = 0;
    for (const Node node : nodes) {
      for (const Node neighbor : graph_.neighbors(node)) {
        senders[count] = neighbor;
        count += in_layer_.contains(neighbor);
      }
      ends.push_back(count);
    }
    Buffer<ClaimList> lists(count);
    for (Offset i = 0; i < count; ++i) lists[i] = claims_of_[senders[i]];

    std::vector<Claim> claims;
    std::vector<std::size_t> starts;
    std::vector<float> totals(k_);
    for (Offset i = 0, at = 0; i < nodes.size(); ++i) {
      if (at == ends[i]) continue;
      starts.push_back(claims.size());
      for (; at < ends[i]; ++at) {
        if (at + 16 < count) __builtin_prefetch(lists[at + 16].first);
        for (const Claim* claim = lists[at].first; claim->label != kNoLabel; ++claim) {
          if (totals[claim->label] == 0) claims.push_back(*claim);
          totals[claim->label] += claim->support;
        }
      }
      settle(nodes[i], claims.data() + starts.back(), claims.data() + claims.size(), totals);
      claims.push_back({kNoLabel, 0});
      labelled.push_back(nodes[i]);
    }
    for (std::size_t i = 0; i < starts.size(); ++i) claims_of_[labelled[i]] = {&claims[starts[i]]};
    return claims;
  }

  // Picks the node's label, turns its claims into those that it passes on, and clears `totals`.
  void settle(Node node, Claim* first, Claim* last, std::vector<float>& totals) const {
    float sum = 0;
    for (Claim* claim = first; claim != last; ++claim) {
      const float total = std::exchange(totals[claim->label], 0.0F);
      sum += claim->support = ties_ == Ties::kDegree ? total : 1;
    }
    const float factor = passed_support(node) / sum;
    std::pair<float, std::uint64_t> best{0, 0};
    for (Claim* claim = first; claim != last; ++claim) {
      const std::uint64_t lot =
          scramble(seed_ + static_cast<std::uint64_t>(node) * k_ + claim->label);
      if (std::make_pair(claim->support, lot) > best) {
        best = {claim->support, lot};
        labels_[node] = claim->label;
      }
      claim->support = std::max(claim->support * factor, 1e-30F);
    }
  }

  const Graph& graph_;
  Labels& labels_;
  int k_;
  Ties ties_;
  Context& context_;
  std::uint64_t seed_;
  NodeSet reached_;
  NodeSet in_layer_;
  Buffer<ClaimList> claims_of_;  // valid for the current layer
  Offset unreached_ends_;
};

}  // namespace

Labels spread_labels(const Graph& graph, Labels sources, int k, Ties ties, Context& context) {
  Spreader(graph, sources, k, ties, context).run();
  return sources;
}

Labels recover_by_distance(const Graph& graph, const Pruned& pruned, Ties ties, Context& context) {
  context.progress("Recovering communities", 0);
  const double least = std::min<double>(pruned.last_degree, pruned.hub_degree / 2.0);
  Labels sources = filled<Label>(graph.nodes());
  for_each_index(context, graph.nodes(), [&](Node node) {
    sources[node] = graph.degree(node) >= least ? pruned.anchor_of[node] : kNoLabel;
  });
  return spread_labels(graph, std::move(sources), pruned.anchors, ties, context);
}

}  // namespace coterie
