#include "multilevel/splitting.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "coterie/parallel.h"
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
    Part whole{};
    for (const Node node : nodes) {
      const double links = links_to(graph_, node, community_of_, community_of_[node]);
      parts_[node] = {groups_.group(node).volume, links,
                      static_cast<float>(groups_.group(node).skew), true};
      whole.volume += parts_[node].volume;
      whole.skew += parts_[node].skew;
    }
    random.shuffle(nodes.data(), static_cast<Node>(nodes.size()));
    for (const Node node : nodes) {
      if (parts_[node].alone && is_well_connected(parts_[node], whole)) join(node, whole, tally);
    }
  }

  Labels result() && { return std::move(part_of_); }

 private:
  struct Part {
    double volume;
    double links;  // to the rest of its community
    float skew;
    bool alone;
  };

  bool is_inside(Node node, Offset end) const {
    return community_of_[graph_.entries()[end]] == community_of_[node];
  }
  bool is_well_connected(const Part& part, const Part& whole) const {
    return part.links >= chance_ * part.volume * (whole.volume - part.volume) -
                             chance_ * part.skew * (whole.skew - part.skew);
  }

  void join(Node node, const Part& whole, Tally& tally) {
    tally.start(graph_.degree(node));
    // Edges that leave the community count toward the node's own part, which is no candidate.
    tally.add(graph_.offset(node), graph_.offset(node + 1), [&](Offset end) {
      return Links{part_of_[is_inside(node, end) ? graph_.entries()[end] : node],
                   graph_.weight(end)};
    });
    const Part own = parts_[node];
    double most = 0;
    Links best{node, 0};
    for (Offset i = 0; i < tally.size(); ++i) {
      const Part& part = parts_[tally[i].label];
      const double gain =
          tally[i].weight - chance_ * own.volume * part.volume + chance_ * own.skew * part.skew;
      if (tally[i].label == node || gain <= most) continue;
      if (!is_well_connected(part, whole)) continue;
      most = gain;
      best = tally[i];
    }
    if (best.label == node) return;
    Part& part = parts_[best.label];
    part = {part.volume + own.volume, part.links + own.links - 2 * best.weight,
            part.skew + own.skew, false};
    part_of_[node] = best.label;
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

Partition split_into_pieces(const Graph& graph, const Partition& communities, Context& context) {
  const Members members(graph, communities);
  const Labels& community_of = communities.labels;
  Labels piece_of = filled<Label>(graph.nodes(), kNoLabel);
  for_chunks(context, members.chunks(), [&](Range<Label> range) {
    std::vector<Node> reached;
    for (Label community = range.begin; community < range.end; ++community) {
      Offset unreached = members.of(community).size();
      for (const Node first : members.of(community)) {
        if (piece_of[first] != kNoLabel) continue;
        piece_of[first] = first;
        reached.assign(1, first);
        --unreached;
        for (std::size_t i = 0; i < reached.size() && unreached > 0; ++i) {
          for (const Node next : graph.neighbors(reached[i])) {
            if (community_of[next] != community || piece_of[next] != kNoLabel) continue;
            piece_of[next] = first;
            reached.push_back(next);
            --unreached;
          }
        }
      }
    }
  });
  return Partition::of(std::move(piece_of));
}

}  // namespace coterie
