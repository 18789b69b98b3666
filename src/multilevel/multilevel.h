// Any number of communities, in nested levels.
#pragma once

#include <optional>
#include <vector>

#include "coterie/context.h"
#include "model/model.h"
#include "multilevel/effort.h"
#include "multilevel/group_graph.h"
#include "multilevel/levels.h"
#include "multilevel/planted_model.h"
#include "passes/fragments.h"

namespace coterie {

enum class ObjectiveKind { kEvidence, kModularity };

struct MultilevelOptions {
  ObjectiveKind objective = ObjectiveKind::kEvidence;
  double resolution = 1;  // of modularity: a higher one gives smaller communities
  std::optional<Label> k;
  std::optional<Labels> start;
  Effort effort = kNormalEffort;
};

struct Hierarchy {
  Partition groups;  // of the nodes: the finest level
  GroupGraph graph;  // with a node for each group
  Levels levels;
  WeightUse use =
      WeightUse::kStrength;  // how `graph` reads the weights: as strengths, or not at all

  // Of the nodes.
  Partition chosen() const { return groups.merged(levels.partitions[levels.chosen]); }
};

// What the search for evidence found under one reading of the weights.
struct Searched {
  Hierarchy hierarchy;
  Partition best;  // the level with the most evidence, or the one with k communities
  CommunityScore score;
};

// The search reads weights as strengths, which is quick but no likelihood. So it also runs without
// them, unless a large graph's strengths leave no doubt, and the model judges between the two. The
// best comes first. Without k, no community spans two components.
// It takes every node for what it is, so the caller leaves out the ones that no edge informs.
std::vector<Searched> search_communities(const Model& model, std::optional<Label> k,
                                         const std::optional<Partition>& start, Context& context,
                                         const Effort& effort = kNormalEffort);

// The levels above the `groups`, which stay the only one if they are `final`. Weights take part if
// they add to the groups' evidence.
Hierarchy build_levels(const Model& model, const Partition& groups, bool final, Context& context);

struct MultilevelFit {
  Hierarchy hierarchy;
  ListedPosterior posterior;  // over the groups
  // With weights, the hierarchy's graph adds up strengths. These are the same groups with their
  // numbers of edges, and with their raw weights.
  std::optional<GroupGraph> by_count;
  std::optional<GroupGraph> by_weight;
  // With direction or two modes there is always `by_count`, and both are as GroupGraph::one_way().
  bool one_way = false;
};

// Under the evidence, isolated nodes and fragments take no part, and join the largest community.
// Under modularity they stay apart, so that every community is connected.
MultilevelFit fit_multilevel(const Graph& graph, const MultilevelOptions& options,
                             Context& context);

// Its last step.
MultilevelFit complete_fit(const Graph& graph, const Core& core, Hierarchy hierarchy,
                           ObjectiveKind objective, Context& context);

// The same for labels and probabilities that another method found. No node moves.
MultilevelFit fit_of_labels(const Graph& graph, Partition groups, Levels levels,
                            ListedPosterior posterior, Context& context);

// Gives the nodes without a label to the largest community, and numbers the communities by size.
void place_guesses(const GraphSource& graph, Hierarchy& hierarchy, Context& context);

// The working memory, in bytes.
inline double multilevel_bytes(double nodes, double edges) { return 32 * edges + 80 * nodes; }

}  // namespace coterie
