// The law of the counts: each community has a multinomial law for each set of features. Its prior
// is Dirichlet's, about the shares of the whole table, with a strength that is learnt from how much
// the communities differ.
#pragma once

#include <vector>

#include "covariates/table.h"
#include "multilevel/planted_model.h"

namespace coterie {

// Each feature's total in the communities that have it. `by_feature` lists each feature's nodes.
SparseRows sum_counts(const SparseRows& by_feature, const ListedPosterior& shares, Label k,
                      Context& context);

class CountLaw {
 public:
  CountLaw(SparseRows totals, const FeatureSets& sets, Label k);

  // Of all the counts, with the laws integrated out.
  double log_probability(Context& context) const;

  // What a node's counts add to the log-probability of a community, up to a constant. They are left
  // out of it by the node's `share` in it, since a node would otherwise never move.
  double score(const SparseRows& counts, Node node, Label label, double share) const;
  // Adds the same for every community at once.
  void add_scores(const SparseRows& counts, Node node, const double* shares, double* scores) const;

 private:
  // Calls body(set, begin, end, length) for each set in which the node has entries.
  template <class Body>
  void for_sets(const SparseRows& counts, Node node, const Body& body) const;
  double of_feature(Offset at, Node feature, double own) const;
  double of_length(int set, Label label, double length, double share) const;

  SparseRows totals_;
  std::vector<int> set_of_;
  Label k_;
  Matrix lengths_;                 // of each community (a row) in each set
  std::vector<double> strengths_;  // of each set's prior, in counts
  std::vector<double> priors_;     // each feature's part of that
  std::vector<float> log_totals_;  // log(1 + total / prior), beside `totals_`
  Matrix log_lengths_;             // the same for the lengths
};

}  // namespace coterie
