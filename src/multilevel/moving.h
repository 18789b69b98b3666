// Moves nodes, one at a time, to the neighbouring community that raises the objective most. The
// size of the graph alone decides whether threads share that, so the result never depends on them.
#pragma once

#include <algorithm>
#include <utility>

#include "multilevel/batch_sweeps.h"
#include "multilevel/effort.h"
#include "multilevel/serial_sweeps.h"

namespace coterie {

// Sweeps until that stops paying, and returns the objective's gain.
template <class Sweeps, class State>
double repeat_sweeps(State& state, Context& context) {
  const MoveOptions& options = state.options();
  const double least_gain = options.tolerance * state.groups().volume();
  Sweeps sweeps(state, context);
  double total = 0;
  for (int sweep = 0; sweep < options.max_sweeps; ++sweep) {
    const double gained = sweeps.sweep();
    total += gained;
    if (options.temperature > 0) {
      sweeps.wake_all();
    } else if (gained <= std::max(least_gain, options.least_share * total)) {
      break;
    }
  }
  return total;
}

// Returns the objective's gain.
template <class Objective>
double move_nodes(const GroupGraph& groups, Partition& partition,
                  const typename Objective::Options& objective, const MoveOptions& options,
                  Context& context) {
  if (options.max_sweeps == 0) return 0;
  const Graph& graph = groups.graph();
  MoveState<Objective> state(groups, std::move(partition), objective, options, context);
  double gained = 0;
  if (graph.edge_ends() > (options.temperature > 0 ? kFewestEndsToShareDraws : kHugeGraph)) {
    gained = repeat_sweeps<BatchSweeps<Objective>>(state, context);
  } else if (graph.weights() != nullptr) {
    gained = repeat_sweeps<SerialSweeps<Objective, true>>(state, context);
  } else {
    gained = repeat_sweeps<SerialSweeps<Objective, false>>(state, context);
  }
  partition = std::move(state).result();
  return gained;
}

}  // namespace coterie
