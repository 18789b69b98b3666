// The state of one choice under the edges' evidence and the covariates' term together.
#pragma once

#include <array>
#include <memory>

#include "choose/settings.h"
#include "covariates/moves.h"
#include "covariates/relevance.h"
#include "covariates/term.h"

namespace coterie {

class JointChooser {
 public:
  // `alone` is the choice from the edges alone.
  JointChooser(const Graph& graph, const ScreenedCovariates& covariates, const CovariateTerm& term,
               const AutoOptions& options, AutoFit alone, Context& context);
  AutoFit run() &&;

 private:
  // Without a fit, the labels are those of the edges alone.
  using Fit = std::variant<std::monostate, Contest, ListedPosterior>;
  struct Leader {
    int row = -1;  // among the proposals
    double evidence = kUnscored;
    Partition labels;
    std::shared_ptr<Fit> fit;
    int empty = 0;  // of the k communities that are wanted
  };
  struct View {
    const char* name;
    Numbers points;
  };
  using Start = std::pair<const char*, Partition>;  // a view's name, and its clusters

  void propose_from_edges();
  void propose_from_covariates();
  void propose_crossed();
  void propose_fewer();
  void propose_as_blocks();
  // Each returns the highest evidence that it reached.
  double propose_clusters(int k);
  double refine(const std::string& start, const Partition& labels, Structure structure, bool joins);
  double offer(Proposal proposal, Partition labels, Fit fit);

  Contest propagate(const std::string& start, const Partition& labels, Structure structure);
  double offer(Contest contest);
  Partition join_alike(const Partition& labels, bool at_least_one);
  Partition cluster(const Numbers& points, int k);
  const std::vector<View>& views();
  std::vector<Start> cluster_views(int k);
  double evidence_as_communities(const Partition& labels) const {
    return model_.communities(labels).evidence + term_.evidence(labels);
  }
  bool can_propagate(int k) const;
  bool allows(Structure structure) const {
    return options_.structure.value_or(structure) == structure;
  }
  int modes() const { return graph_.modes() ? 2 : 1; }
  Structure apply_rule() const;
  // The labels as communities, which span two modes, with their probabilities.
  MovedNodes as_listed(const Partition& labels, Fit fit);
  MovedNodes settle(Partition communities);
  MovedNodes improve_topics(MovedNodes topics);
  std::optional<MovedNodes> join_groups(const Partition& groups);
  GroupGraph link(const Partition& groups) const {
    return coarsen(GroupGraph(plain_), groups, context_);
  }
  void finish(Leader& chosen);

  const Graph& graph_;
  Graph plain_ = graph_.with(Flow::kNone);  // without direction
  const ScreenedCovariates& covariates_;
  const CovariateTerm& term_;
  const AutoOptions& options_;
  Context& context_;
  // Covariates tie every node to the communities, so no fragment is left out.
  PreparedGraph forms_;
  const Model& model_ = forms_.model();
  AutoFit alone_;
  Partition of_edges_;  // the finest labels of that choice, or with k given its chosen ones
  bool edges_are_sure_ = false;
  std::optional<Wanted> wanted_;
  int asked_ = 0;
  std::vector<View> views_;
  std::array<Leader, 2> leaders_;  // the best for each Structure
  AutoFit result_;
};

}  // namespace coterie
