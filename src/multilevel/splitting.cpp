#include "multilevel/splitting.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "coterie/parallel.h"
#include "graph/disjoint_sets.h"
#include "multilevel/tally.h"

namespace coterie {
namespace {

// A part has the label of its first node. Communities share no node, so threads can each take some.
class Splitter {
 public:
  Splitter(const GroupGraph& groups, const Partition& communities, double resolution)
      : groups_(groups),
        graph_(groups.graph()),
        community_of_(communities.labels),
        chance_(resolution / std::max(groups.volume(), 1e-300)),
        part_of_(Partition::singletons(groups.nodes()).labels),
        parts_(groups.nodes()) {}

  void split(std::vector<Node>& nodes, Tally& tally, Random& random) {
    if (nodes.size() == 1) return;
    for (const Node node : nodes) {
      const Group group = groups_.group(node);
      parts_[node] = {static_cast<float>(group.volume), static_cast<float>(group.skew), true};
    }
    random.shuffle(nodes.data(), static_cast<Node>(nodes.size()));
    with_weight_reader(graph_, [&](const auto& weight) {
      for (std::size_t i = 0; i < nodes.size(); ++i) {
        prefetch_ahead(graph_, nodes, static_cast<Offset>(i), community_of_);
        if (parts_[nodes[i]].alone) join(nodes[i], weight, tally);
      }
    });
  }

  Labels result() && { return std::move(part_of_); }

 private:
  struct Part {
    float volume;
    float skew;
    bool alone;
  };

  template <class Weights>
  void join(Node node, const Weights& weight, Tally& tally) {
    const Node* neighbors = graph_.entries();
    const Label* community_of = community_of_.data();
    const Label* part_of = part_of_.data();
    const Label community = community_of[node];
    tally.start(graph_.degree(node));
    // Edges that leave the community count toward the node's own part, which is no candidate.
    tally.add_others(graph_.offset(node), graph_.offset(node + 1), node, [&](Offset end) {
      const Node next = neighbors[end];
      return Links{part_of[next ^ ((next ^ node) & -Node{community_of[next] != community})],
                   weight(end)};
    });
    tally.finish();
    const Part own = parts_[node];
    const double per_volume = chance_ * own.volume;
    const double per_skew = chance_ * own.skew;
    double most = 0;
    Label best = node;
    for (Offset i = 0; i < tally.size(); ++i) {
      const Links links = tally[i];
      const Part& part = parts_[links.label];
      const double gain = links.weight - per_volume * part.volume + per_skew * part.skew;
      best ^= (best ^ links.label) & -Label{gain > most};
      most = std::max(most, gain);
    }
    if (best == node) return;
    parts_[best] = {parts_[best].volume + own.volume, parts_[best].skew + own.skew, false};
    part_of_[node] = best;
  }

  const GroupGraph& groups_;
  const Graph& graph_;
  const Labels& community_of_;
  double chance_;
  Labels part_of_;
  Buffer<Part> parts_;
};

}  // namespace

Partition split_into_parts(const GroupGraph& graph, const Partition& communities, double resolution,
                           Context& context) {
  const Members members(graph.graph(), communities);
  Splitter splitter(graph, communities, resolution);
  const std::uint64_t seed = context.seed();
  for_chunks(context, members.chunks(), [&](Range<Label> range) {
    Tally tally(graph.nodes());
    Random random(seed, range.index);
    std::vector<Node> nodes;
    for (Label community = range.begin; community < range.end; ++community) {
      nodes.assign(members.of(community).begin(), members.of(community).end());
      splitter.split(nodes, tally, random);
    }
  });
  return Partition::of(std::move(splitter).result());
}

// A few edges of each node already join most of a community. Only the nodes that they leave outside
// its main piece need all their edges read (Sutton, Ben-Nun and Barak 2018).
Partition split_into_pieces(const Graph& graph, const Partition& communities, Context& context) {
  constexpr Offset kFirstEdges = 2;
  const Members members(graph, communities);
  const Label* community_of = communities.labels.data();
  DisjointSets pieces(graph.nodes());
  for_chunks(context, members.chunks(), [&](Range<Label> range) {
    for (Label community = range.begin; community < range.end; ++community) {
      const Span<Node> nodes = members.of(community);
      Offset count = nodes.size();
      const auto join_neighbors = [&](Node node, Offset most) {
        for (const Node next : graph.neighbors(node)) {
          if (community_of[next] != community) continue;
          count -= pieces.join(node, next);
          if (--most == 0) return;
        }
      };
      for (Offset i = 0; i < nodes.size() && count > 1; ++i) join_neighbors(nodes[i], kFirstEdges);
      // The first node is the root of its piece, and most often that is the main one.
      for (Offset i = 0; i < nodes.size() && count > 1; ++i) {
        if (pieces.root(nodes[i]) != nodes[0]) join_neighbors(nodes[i], nodes.size());
      }
    }
  });
  return Partition::of(pieces.roots());
}

}  // namespace coterie
