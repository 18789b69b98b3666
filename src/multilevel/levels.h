// Nested levels of communities. The finest level's communities are called groups, and every level
// is a partition of those.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "multilevel/group_graph.h"

namespace coterie {

struct Levels {
  std::vector<Partition> partitions;  // the finest first; each has fewer communities than the last
  int chosen = 0;

  explicit Levels(Node groups) : partitions{Partition::singletons(groups)} {}
  // Adds a coarser level, unless it is the same as the last.
  void add(Partition level);
  void choose_last() { chosen = static_cast<int>(partitions.size()) - 1; }
};

// Joins the groups that are parts of one community, and leaves the others as they are.
Partition join_parts(const GroupGraph& groups, Context& context);

// Adds coarser levels while the edges between the last one's communities show evidence of their
// own.
void add_upper_levels(const GroupGraph& groups, Levels& levels, Context& context);

// Numbers the communities of every level by size, the largest first.
void rank_levels(const GroupGraph& groups, Levels& levels);

// Adds a level with k communities, between the two that have more and fewer, and chooses it. There
// must be at least k groups.
void cut_levels(const GroupGraph& groups, Levels& levels, Label k, bool keep_connected,
                Context& context);

// Moves the nodes of `fine` so that each of its groups lies within one community of `coarse`. A
// group stays in the community that has most of it. Its strays join their neighbours there.
Partition nest(const Graph& graph, const Partition& fine, const Partition& coarse);

}  // namespace coterie
