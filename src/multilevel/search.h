// The multilevel search, over any objective (Traag, Waltman and van Eck 2019): move nodes; split
// each community into connected parts; search the graph whose nodes are those parts; and move
// nodes again on the way back. No step lowers the objective.
#pragma once

#include <utility>

#include "multilevel/group_graph.h"
#include "multilevel/moving.h"
#include "multilevel/splitting.h"

namespace coterie {

struct SearchOptions {
  MoveOptions moves;
  // The moves before the first coarsening, whose work the coarser graphs can finish.
  MoveOptions first_moves;
  double resolution = 1;  // of the modularity that forms the parts
  // A graph with more edge ends is coarsened by whole communities. Its parts would keep most of
  // those edges for several rounds, each as costly as the first.
  Offset most_ends_to_split = kHugeGraph;
  // Each coarser graph is kept until the way back, so a search that barely shrinks them must end.
  int max_depth = 40;
};

// Returns the objective's gain.
template <class Objective>
double search(const GroupGraph& graph, Partition& partition,
              const typename Objective::Options& objective, SearchOptions options,
              Context& context) {
  const auto move = [&](const MoveOptions& moves) {
    return move_nodes<Objective>(graph, partition, objective, moves, context);
  };
  const double gained = move(options.first_moves);
  if (partition.k == graph.nodes() || options.max_depth-- == 0) return gained;

  Partition parts;
  if (graph.graph().edge_ends() <= options.most_ends_to_split) {
    parts = split_into_parts(graph, partition, options.resolution, context);
  }
  if (parts.k == 0 || parts.k == graph.nodes()) parts = partition;
  Partition of_parts = partition.above(parts);
  SearchOptions coarser = options;
  coarser.first_moves.max_sweeps = options.moves.max_sweeps;
  const double above = search<Objective>(coarsen(graph, parts, context, ListOrder::kAny), of_parts,
                                         objective, coarser, context);
  const bool settled = options.first_moves.least_share == 0;
  if (above == 0 && settled) return gained;
  partition = parts.merged(of_parts);
  return gained + above + move(options.moves);
}

}  // namespace coterie
