#include "growth/skeleton.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace coterie {
namespace {

// Peels leaves off a forest that is known only by each node's count and xor of its neighbours.
class Peeler {
 public:
  explicit Peeler(const DegreeForest& forest) : links_(forest.node.size(), Link{}) {
    for (std::size_t i = 0; i < forest.edges.size(); ++i) {
      if (i + 16 < forest.edges.size()) __builtin_prefetch(&links_[forest.edges[i + 16].to]);
      const Edge edge = forest.edges[i];
      links_[edge.from] = {links_[edge.from].count + 1, links_[edge.from].sum ^ edge.to};
      links_[edge.to] = {links_[edge.to].count + 1, links_[edge.to].sum ^ edge.from};
    }
  }

  // Peels until only ranks below `spared`, and the paths between them, are left. Returns each rank
  // with its parent, children first.
  std::vector<Edge> peel(Node spared, Context& context) {
    std::vector<Edge> peeled = with_room<Edge>(links_.size());
    for (auto rank = static_cast<Node>(links_.size()) - 1; rank >= spared; --rank) {
      if (links_[rank].count == 0 || links_[rank].count == 1) peeled.push_back({rank, kNoNode});
    }
    for (std::size_t i = 0; i < peeled.size(); ++i) {
      context.checkpoint(static_cast<Offset>(i));
      if (i + 16 < peeled.size()) __builtin_prefetch(&links_[links_[peeled[i + 16].from].sum]);
      const Node rank = peeled[i].from;
      const Link link = std::exchange(links_[rank], {kNoNode, 0});
      if (link.count == 0) continue;
      peeled[i].to = link.sum;
      links_[link.sum].sum ^= rank;
      if (--links_[link.sum].count == 1 && link.sum >= spared)
        peeled.push_back({link.sum, kNoNode});
    }
    return peeled;
  }

 private:
  struct Link {
    Node count = 0;  // kNoNode once peeled
    Node sum = 0;
  };
  Buffer<Link> links_;
};

void list_losses(Skeleton& skeleton, Node highest_degree) {
  std::vector<Offset> next(Offset{highest_degree} + 2);
  const auto is_lost = [](Skeleton::Hold hold) {
    return hold.joint != kNoNode && hold.until != kNever;
  };
  for (const Skeleton::Hold hold : skeleton.holds) {
    if (hold.joint != kNoNode) ++skeleton.joints[hold.joint].load;
    if (is_lost(hold)) ++next[hold.until + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  Buffer<Node> joints(next.back());
  for (const Skeleton::Hold hold : skeleton.holds) {
    if (is_lost(hold)) joints[next[hold.until]++] = hold.joint;
  }
  std::vector<Offset> latest(skeleton.joints.size(), -1);
  Offset i = 0;
  for (Node degree = 0; degree <= highest_degree; ++degree) {
    for (; i < next[degree]; ++i) {
      Offset& loss = latest[joints[i]];
      if (loss < 0 || skeleton.losses[loss].degree != degree) {
        loss = static_cast<Offset>(skeleton.losses.size());
        skeleton.losses.push_back({degree, joints[i], 0});
      }
      ++skeleton.losses[loss].load;
    }
  }
}

}  // namespace

Skeleton find_skeleton(const DegreeForest& forest, Node hubs, Context& context) {
  Peeler peeler(forest);
  const std::vector<Edge> hanging = peeler.peel(hubs, context);
  const std::vector<Edge> inner = peeler.peel(0, context);
  Skeleton skeleton{{}, {}, Buffer<Skeleton::Hold>(forest.node.size(), Skeleton::Hold{})};
  for (auto edge = inner.rbegin(); edge != inner.rend(); ++edge) {
    skeleton.holds[edge->from].joint = static_cast<Node>(skeleton.joints.size());
    const Node parent = edge->to == kNoNode ? kNoNode : skeleton.holds[edge->to].joint;
    skeleton.joints.push_back({parent, edge->from, 0});
  }
  for (auto edge = hanging.rbegin(); edge != hanging.rend(); ++edge) {
    if (edge->to == kNoNode) continue;
    const Skeleton::Hold above = skeleton.holds[edge->to];
    const Node own = forest.on_cycle[edge->from] ? forest.degree[edge->from] : kNever;
    skeleton.holds[edge->from] = {above.joint, std::min(above.until, own)};
  }
  list_losses(skeleton, forest.degree[0]);
  return skeleton;
}

}  // namespace coterie
