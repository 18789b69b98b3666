// One graph in each form that a method needs. The searches and the score read its core, belief
// propagation reads a BeliefGraph, and pseudo-likelihood streams all of it. This class makes those
// forms, and carries labels between them. A Partition is always one of the model's graph.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "blocks/summed_evidence.h"
#include "passes/copy.h"

namespace coterie {

// A number of communities. With two modes, `k` counts those of both.
struct Wanted {
  int k;
  Label row_labels;
};

// 0 if none is wanted.
inline int most_k(const std::vector<Wanted>& all) {
  int most = 0;
  for (const Wanted& wanted : all) most = std::max(most, wanted.k);
  return most;
}

class PreparedGraph {
 public:
  // Unless asked to `load` the graph, it has no core, and only the lean route can run. The core has
  // room for `k` communities. With `keep_fragments`, belief propagation reads those too.
  PreparedGraph(const GraphSource& graph, bool load, int k, bool keep_fragments, Context& context);

  const GraphSource& whole() const { return whole_; }
  const Model& model() const { return *model_; }  // NOLINT(bugprone-unchecked-optional-access)
  bool is_loaded() const { return loaded_.has_value(); }
  // These three need a graph that is loaded.
  const Graph& loaded() const { return loaded_.value().graph(); }
  const Core& core() const { return core_.value(); }
  const BeliefGraph& believed();

  // The graph on which a contest takes that route.
  GraphSource graph_for(Route route, Label row_labels = 0, WeightUse use = WeightUse::kMark);

  // From labels of the whole graph to those of the model's.
  Labels narrow(Labels labels) const;
  // The same from a contest on graph_for().
  Labels labels_of(const Contest& contest);

  // A start for a contest on graph_for(), whose groups each lie within one mode. With `paired`, the
  // two parts of a community that spans two modes are partners. Where some labels are known, it
  // takes them up, and has as many groups as are `wanted`.
  Blocks as_start(const Partition& partition, bool paired, const ContestOptions& options,
                  std::optional<Wanted> wanted);

  // Makes a contest on graph_for() into one of the whole graph, and allows for crowding.
  Contest complete(Contest contest, const ContestOptions& options);

 private:
  Context& context_;
  GraphSource whole_;
  bool keep_fragments_;
  std::optional<LoadedGraph> loaded_;
  std::vector<Node> fragments_;
  std::optional<Core> core_;
  std::optional<Model> model_;
  std::optional<BeliefGraph> believed_;  // made when it is first needed
};

// The winner of a contest for `k` blocks among the nodes of `bulk` alone. The other nodes keep the
// groups that they have in `small`.
Start contest_within(const Core& bulk, const Partition& small, int k, Label row_labels,
                     ContestOptions options, Context& context);

}  // namespace coterie
