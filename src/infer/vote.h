// The consensus of several partitions (compare Peixoto 2021). It starts from the run that agrees
// best with the others. Each community of a run takes the label of the consensus community that
// holds most of it, and each node takes its commonest label. That is repeated until none moves.
#pragma once

#include <vector>

#include "multilevel/multilevel.h"

namespace coterie {

struct Consensus {
  Partition partition;    // the largest community first
  ListedPosterior votes;  // each label's share of the runs, the largest first
  // For each community, the mean over the runs of the Jaccard index of its best match. The votes
  // forgive a community that splits, and this does not.
  std::vector<double> stability;
  int reference = 0;  // the run that it started from
  Labels origins;     // each community's label in that run
  int rounds = 0;
  bool converged = false;
};

// Each run has a label for every node, below its k.
Consensus hold_vote(const std::vector<Partition>& runs, Context& context);

}  // namespace coterie
