// In the degree forest, only the paths between hubs can decide a round of pruning: the skeleton.
// Any other node hangs from one of its joints, and adds to that joint's load until some round
// cuts it off.
#pragma once

#include <limits>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "growth/degree_forest.h"

namespace coterie {

constexpr Node kNever = std::numeric_limits<Node>::max();

struct Skeleton {
  struct Joint {
    Node parent;  // an earlier joint, or kNoNode
    Node rank;
    Node load;  // itself and all that hangs from it
  };
  // What the round of `degree` cuts off from a joint.
  struct Loss {
    Node degree;
    Node joint;
    Node load;
  };
  // A node's joint, and the round that cuts it off from it.
  struct Hold {
    Node joint = kNoNode;
    Node until = kNever;
  };

  std::vector<Joint> joints;
  std::vector<Loss> losses;  // by ascending degree
  Buffer<Hold> holds;        // of each rank
};

// The hubs are the ranks below `hubs`.
Skeleton find_skeleton(const DegreeForest& forest, Node hubs, Context& context);

}  // namespace coterie
