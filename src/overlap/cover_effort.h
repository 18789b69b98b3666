// The settings of the search for overlap that trade time for quality.
#pragma once

#include <algorithm>

#include "coterie/graph.h"

namespace coterie {

struct CoverEffort {
  bool several_starts;
  // For this many sweeps overlap is taken to be common. A prior that was learnt from a partition
  // would rule it out.
  int open_sweeps;
  // The edge ends that all the trials of a search may read. A trial reads its own about six times.
  double trial_ends;
};

// A small graph gets all that a few seconds allow, and a larger one a few sweeps' worth.
inline CoverEffort cover_effort(const Graph& graph) {
  constexpr double kMostEndsOfSmallGraph = 2e5;
  constexpr double kTrialEndsOfSmallGraph = 2e6;
  constexpr double kFewestTrialEnds = 4e5;
  constexpr double kTrialEndsPerEnd = 0.2;
  const auto ends = static_cast<double>(graph.edge_ends());
  if (ends <= kMostEndsOfSmallGraph) return {true, 2, kTrialEndsOfSmallGraph};
  return {false, 1, std::max(kFewestTrialEnds, kTrialEndsPerEnd * ends)};
}

}  // namespace coterie
