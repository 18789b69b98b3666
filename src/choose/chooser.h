// The state of one automatic choice. proposers.cpp proposes partitions, and choice.cpp ranks them.
#pragma once

#include <array>
#include <memory>

#include "choose/settings.h"
#include "model/bulk.h"
#include "multilevel/streamed.h"

namespace coterie {

class Chooser {
 public:
  Chooser(const GraphSource& graph, const AutoOptions& options, Context& context);
  AutoFit run() &&;

 private:
  // What a proposal comes with, beside its labels.
  using Payload = std::variant<std::monostate, Contest, Hierarchy, StreamedGroups>;
  struct Leader {
    int row = -1;  // among the proposals
    double evidence = kUnscored;
    Partition labels;
    std::shared_ptr<Payload> payload;
    bool is_fit() const { return payload && std::holds_alternative<Contest>(*payload); }
  };

  void propose();
  void propose_communities();
  void propose_blocks();
  void propose_spectral();
  void propose_from_bulk();
  void refine(Structure structure);
  void propagate(const std::string& start, const Partition& labels, bool paired, WeightUse use);
  std::vector<Wanted> count(const GraphSource& graph);
  ContestOptions contest_options(int k) const;
  bool can_refine(int k) const;
  bool affords(bool affordable, const char* work);  // and if not, notes the work as untried

  // For any partition of the model's graph. It is passed over unless it has the k in hand.
  void offer_labels(const std::string& name, const Partition& labels);
  void offer(const std::string& start, Structure found_as, Partition labels, Payload payload = {},
             WeightUse use = WeightUse::kStrength);
  void offer(Contest contest, WeightUse use);
  void rank(Proposal proposal, Partition labels, Payload payload);
  const Bulk& bulk();
  Structure apply_rule();
  void finish(Leader& chosen);

  const AutoOptions& options_;
  Context& context_;
  PreparedGraph forms_;
  const GraphSource& graph_ = forms_.whole();
  const Model& model_ = forms_.model();
  std::optional<Wanted> wanted_;  // the k in hand
  int asked_ = 0;                 // and its place in the options
  bool trusts_ways_ = false;
  std::optional<int> counted_;      // by a count that stopped short of kManyCommunities
  std::array<Leader, 2> leaders_;   // the best for each Structure
  std::array<Leader, 2> searched_;  // the same among labels that come without a fit
  std::optional<Bulk> bulk_;        // of the leading communities
  AutoFit result_;
};

}  // namespace coterie
