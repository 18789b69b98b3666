// The covariates' term of the evidence: their log-probability given the labels, less that for one
// community. Given its community, a node's covariates say nothing more about its edges.
#pragma once

#include <optional>

#include "blocks/node_term.h"
#include "covariates/count_law.h"
#include "covariates/gaussian_law.h"
#include "model/partition.h"

namespace coterie {

// All that the communities' laws follow from.
struct CovariateTotals {
  Label k = 0;
  NumberMoments moments;
  NumberTotals numbers;
  SparseRows counts;  // a row for each feature
};

class CovariateLaws {
 public:
  CovariateLaws(CovariateTotals totals, const FeatureSets& sets, Context& context);

  // Scores one node at a time. Each thread needs its own.
  class Scorer {
   public:
    Scorer(const CovariateLaws& laws, const Covariates& covariates);
    // The laws were learnt with the node's `own` shares in the communities, which are now left out.
    void take(Node node, Span<Share> own = {});
    // The log-probability of the node's covariates in a community, up to a constant.
    double score(Label label);
    void score_all(double* scores);
    // What the node's numbers add to GaussianLaw::shared_part().
    double own_numbers();

   private:
    const CovariateLaws& laws_;
    const Covariates& covariates_;
    std::optional<GaussianLaw::Row> row_;
    Node node_ = 0;
    std::vector<Share> own_;
    std::vector<double> shares_;
  };

 private:
  friend class CovariateTerm;
  Label k_;
  std::optional<GaussianLaw> numbers_;
  std::optional<CountLaw> counts_;
};

// Every node is sure of its label.
ListedPosterior sure_shares(const Labels& labels, Context& context);
// The larger of each node's `width` probabilities, of which the first k count: at most `most`, and
// with a sum of 1.
ListedPosterior list_marginals(const Buffer<float>& marginals, int width, Label k, Label most,
                               Context& context);

class CovariateTerm : public NodeTerm {
 public:
  // It borrows the covariates. With two modes, one community stands for one in each.
  CovariateTerm(const Covariates& covariates, const Modes& modes, Context& context);

  const Covariates& covariates() const { return covariates_; }
  CovariateTotals totals(const ListedPosterior& shares, Label k) const;
  CovariateLaws laws(const ListedPosterior& shares, Label k) const;
  // Groups that span two modes have a law for each.
  double evidence(const Partition& partition) const;

  double learn(const Labels& labels, Label k, Buffer<float>& log_odds) const override;
  double learn(const Buffer<float>& marginals, int width, Label k,
               Buffer<float>& log_odds) const override;

 private:
  // It also fills `log_odds`, unless that is null.
  double log_probability(const ListedPosterior& shares, Label k, float* log_odds) const;

  const Covariates& covariates_;
  Modes modes_;
  Context& context_;
  Matrix scatter_;
  NumberMoments moments_;
  SparseRows by_feature_;
  double of_one_community_ = 0;
};

// The log-odds that the covariates of new nodes give each community: a column for each node.
Matrix score_new_nodes(const CovariateLaws& laws, Label k, const Covariates& covariates,
                       Context& context);

// The likeliest communities of new nodes that have no edges, given the communities' `sizes`.
Predictions predict_unlinked(const std::vector<double>& sizes, const Matrix& log_odds);

}  // namespace coterie
