// One score for every partition of a graph. Its evidence is the log-probability of the graph and
// the labels under a model, less the same for one community, in nats. The rates are paid for.
// Direction and each term of terms.h add to it, unless they would lower it.
#pragma once

#include <optional>
#include <vector>

#include "model/blocks.h"
#include "model/communities.h"
#include "model/constraints.h"
#include "model/directed_saturation.h"
#include "model/saturation.h"
#include "model/weight_marks.h"

namespace coterie {

// It serves as an index.
enum Structure { kCommunities, kBlocks };

struct CommunityScore {
  double evidence = 0;
  double of_weights = 0;  // the part of it that is their term
  // Whether the groups, on the whole, have more inner edges than chance would give them. Groups
  // that avoid themselves can have evidence too, but nobody would call them communities.
  bool assortative = true;

  // Whether labels that were found with the weights are to be kept over `other`, found without.
  bool beats(const CommunityScore& other) const {
    return evidence > other.evidence || (evidence == other.evidence && of_weights > 0);
  }
};

// Whether the evidence exceeds what it costs to state the labels once more. Then most nodes are
// sure of their labels, and a greedy search does as well as any.
inline bool is_decisive(const Partition& partition, double evidence) {
  return partition.k > 1 && evidence > cost_of_labels(partition.sizes());
}

struct BlockScore {
  double evidence = 0;
  // The evidence without what the degrees alone account for, which a random graph with uneven
  // degrees would show as well.
  double beyond_degrees = 0;
  // The same where the degrees say nothing at all, as in degree-corrected belief propagation.
  double given_degrees = 0;
  double saturation = 0;  // see saturation.h
  double of_weights = 0;
  double of_other_terms = 0;  // which belief propagation's own score lacks
  bool uses_direction = false;
};

struct Scores {
  CommunityScore communities;
  BlockScore blocks;
};

// The counts' groups must span two modes for the first, and lie within one for the second.
CommunityScore score_communities(const Counts& counts);
BlockScore score_blocks(const Counts& counts, SaturationGains saturation = {});
// The evidence of one level of a nested fit, as far as its communities' totals show it.
double evidence_of_totals(const std::vector<Group>& communities);

// The two models of one graph, which it borrows. Nodes with kNoLabel take no part in a score.
class Model {
 public:
  // In a graph that is its own `core`, every node takes part, however small its component.
  Model(const GraphSource& graph, bool core, Context& context);

  const GraphSource& graph() const { return graph_; }
  // Null without weights.
  const WeightMarks* marks() const { return marks_ ? &*marks_ : nullptr; }

  // Isolated nodes and fragments, which no edge ties to any community, have kNoLabel. A graph with
  // nothing else is one component. Those that chance explains count as part of the largest.
  const Partition& components() const;

  // The partition itself, unless its groups keep two modes apart. Then they are paired.
  Partition as_communities(Partition partition) const;
  CommunityScore communities(const Partition& partition) const;
  BlockScore blocks(const Partition& partition) const;
  // The same from the `counts` of blocks that each lie within one mode.
  BlockScore blocks(const Partition& blocks, const Counts& counts) const;
  // With one mode, this reads the edges only once.
  Scores both(const Partition& partition) const;
  // What two blocks gain from the two sides of a bipartite graph in memory that was read as having
  // one mode. It is 0 for any other graph.
  double evidence_of_hidden_modes() const;

 private:
  GraphSource graph_;
  Context& context_;
  std::optional<WeightMarks> marks_;
  bool core_;
  // These are made when they are first needed.
  mutable std::optional<Saturation> saturation_;
  mutable std::optional<DirectedSaturation> directed_saturation_;
  mutable std::optional<Partition> components_;
  mutable std::optional<double> of_hidden_modes_;
};

}  // namespace coterie
