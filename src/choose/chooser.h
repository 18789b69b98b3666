// The state of one automatic choice. proposers.cpp has the methods that propose partitions, and
// choice.cpp their ranking.
#pragma once

#include <memory>

#include "blocks/summed_evidence.h"
#include "choose/choice.h"
#include "model/bulk.h"
#include "multilevel/streamed.h"
#include "passes/copy.h"

namespace coterie {

class Chooser {
 public:
  Chooser(const GraphSource& graph, const AutoOptions& options, Context& context);
  AutoFit run() &&;

 private:
  // What a proposal comes with, beside its labels.
  using Payload = std::variant<std::monostate, Contest, Hierarchy, StreamedGroups>;
  struct Leader {
    int row = -1;
    double evidence = kUnscored;
    Partition labels;  // of the model's graph
    std::shared_ptr<Payload> payload;
  };

  void propose_communities();
  void propose_blocks();
  void propose_spectral();
  void propose_from_bulk();
  void refine(Structure structure);
  void propagate(const std::string& start, const Partition& labels, BlockModelKind model, WeightUse use);
  Labels as_start(const Partition& labels, bool paired, Route route, Wanted& shape);
  std::vector<Wanted> count(const GraphSource& graph);
  const Core& believed();
  GraphSource graph_for(Route route, Label row_labels, WeightUse use);
  ContestOptions contest_options(int k) const;
  bool can_hold(double bytes) const;
  bool can_refine(int k) const;
  // Notes the work as untried unless it is `affordable`.
  bool affords(bool affordable, const char* work);

  void offer(const std::string& start, Structure found_as, Partition labels, Payload payload = {},
             WeightUse use = WeightUse::kStrength);
  void offer(Contest contest, WeightUse use);
  void rank(Proposal proposal, Partition labels, Payload payload);
  Leader& leader(Structure structure) { return leaders_[static_cast<int>(structure)]; }
  const Bulk& bulk();
  Structure apply_rule();
  void finish(Leader& chosen);
  Labels narrow(Labels labels) const;

  const AutoOptions& options_;
  Context& context_;
  GraphSource graph_;
  // These stay empty where the graph is streamed. The model is then that of the whole graph.
  std::optional<LoadedGraph> loaded_;
  std::vector<Node> fragments_;
  std::optional<Core> core_;
  std::optional<BeliefGraph> believed_;
  std::optional<Model> model_;

  std::optional<Wanted> wanted_;  // the k in hand
  int asked_ = 0;
  std::optional<int> counted_;  // by a count that stopped short of kManyCommunities
  Leader leaders_[2];           // for each Structure
  Leader searched_[2];          // the best that are labels alone
  std::optional<Bulk> bulk_;  // of the leading communities
  AutoFit result_;
};

}  // namespace coterie
