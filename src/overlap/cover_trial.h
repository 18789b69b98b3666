// Tries a change to whole communities, which no node would make alone.
//
// A trial copies the nodes that the change concerns, and their neighbours. It makes the change,
// lets the nodes concerned choose again, and compares the evidence. So it takes time in proportion
// to their edges, and many trials can run side by side.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "overlap/cover_prior.h"

namespace coterie {

// A merger removes two communities and adds one, and a split does the reverse.
struct CoverChange {
  Labels removed;
  std::vector<std::vector<Node>> added;  // the first members of each
  std::vector<Node> nodes;               // those, and the members of the removed ones; ascending
};

struct TrialOutcome {
  double gain = 0;
  int more_communities = 0;
  // Of each of the change's nodes. The added communities have the labels after the cover's last.
  std::vector<Memberships> memberships;
};

std::vector<TrialOutcome> try_changes(const Graph& graph, const Cover& cover,
                                      const CoverModel& model,
                                      const std::vector<CoverChange>& changes, Context& context);

}  // namespace coterie
