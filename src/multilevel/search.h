// The multilevel search, over any objective (Traag, Waltman and van Eck 2019): move nodes; split
// each community into well-connected parts; search the graph whose nodes are those parts; and move
// nodes again on the way back. No step lowers the objective.
#pragma once

#include <utility>

#include "multilevel/group_graph.h"
#include "multilevel/moving.h"
#include "multilevel/splitting.h"

namespace coterie {

struct SearchOptions {
  MoveOptions moves;
  double resolution = 1;  // at which parts are well connected
  // A graph with more edge ends is coarsened by whole communities. Its parts would keep most of
  // those edges for several rounds, each as costly as the first.
  Offset most_ends_to_split = Offset{1} << 22;
  // Each coarser graph is kept until the way back, so a search that barely shrinks them must end.
  int max_depth = 40;
};

template <class Objective>
double search(const GroupGraph& graph, Partition& partition,
              const typename Objective::Options& objective, SearchOptions options,
              Context& context) {
  double gained = move_nodes<Objective>(graph, partition, objective, options.moves, context);
  if (partition.k == graph.nodes() || options.max_depth-- == 0) return gained;

  Partition parts;
  if (graph.graph().edge_ends() <= options.most_ends_to_split) {
    parts = split_into_parts(graph, partition, options.resolution, context);
  }
  if (parts.k == 0 || parts.k == graph.nodes()) parts = partition;
  Partition of_parts = partition.above(parts);
  const double above =
      search<Objective>(coarsen(graph, parts, context), of_parts, objective, options, context);
  if (above == 0) return gained;
  partition = parts.merged(of_parts);
  return gained + above +
         move_nodes<Objective>(graph, partition, objective, options.moves, context);
}

}  // namespace coterie
