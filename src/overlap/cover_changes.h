// The changes to whole communities that are worth a trial. Each list has the most promising first.
#pragma once

#include <vector>

#include "multilevel/tally.h"
#include "overlap/cover_trial.h"

namespace coterie {

// Each list ends once the nodes of its changes have `most_ends` edge ends together.
class ChangeProposer {
 public:
  ChangeProposer(const Graph& graph, const Cover& cover, double most_ends, Context& context);

  // A community is dissolved, and its members look for others.
  std::vector<CoverChange> removals() const;
  // It is joined to the one that it is most closely linked to.
  std::vector<CoverChange> mergers() const;
  // It is cut in two, where its own edges are fewest.
  std::vector<CoverChange> splits() const;
  // A community is added where the edges that seem random are dense.
  std::vector<CoverChange> births() const;

 private:
  struct Ranked {
    double promise;
    CoverChange change;
  };

  std::vector<CoverChange> best_of(std::vector<Ranked> ranked) const;
  Ranked merger_of(Label community, Tally& links) const;
  CoverChange split_of(Label community, std::uint64_t seed) const;

  const Graph& graph_;
  const Cover& cover_;
  double most_ends_;
  Context& context_;
  std::vector<std::vector<Node>> members_;
};

}  // namespace coterie
