// What is expected of a node before its edges are seen: how many communities it has, and how it
// shares its edge ends among them. All of it is learnt from the cover. So where few nodes overlap,
// a second membership needs more evidence than where many do.
#pragma once

#include <array>
#include <vector>

#include "overlap/cover.h"

namespace coterie {

// A node's expected edge ends: those that fall at random, and those of each of its communities.
struct EndCounts {
  double random = 0;
  std::vector<double> inner;
};

struct SharePrior {
  // The share of random ends has a beta distribution with these two parameters.
  double random_ends = 1;
  double inner_ends = 3;
  // The other ends are shared among the communities by a symmetric Dirichlet distribution.
  double evenness = 2;

  // The same mean share of random ends, held no more firmly than by default.
  SharePrior loosened() const;
  // Takes the likeliest values, given the ends of a `sample` of nodes.
  void learn(const std::vector<EndCounts>& sample);
};

// The chance that a node with 0, 1, 2, or 3 and more communities has yet another.
struct CountPrior {
  std::array<double, 4> another{0.99, 0.5, 0.5, 0.5};

  static CountPrior learnt_from(const CoverTotals& totals);
  // The log-probability of the numbers of communities that all the nodes have.
  double log_counts(const CoverTotals& totals) const;
};

// A node draws how many communities it has, and then which: a set is likely in proportion to the
// product of its communities' sizes.
class CoverModel {
 public:
  CoverModel(const SharePrior& shares, const CountPrior& counts, const CoverTotals& totals);
  CoverModel(const SharePrior& shares, const CoverTotals& totals)
      : CoverModel(shares, CountPrior::learnt_from(totals), totals) {}

  const SharePrior& shares() const { return shares_; }
  // The log-probability of a sequence of ends with these counts, with the shares integrated out.
  double log_ends(const EndCounts& ends) const;
  void set_counts(const CountPrior& counts);
  double log_count(std::size_t count) const { return log_counts_[count]; }
  // With the logs of the communities' shares of all memberships, this is the prior of a set.
  double log_set(std::size_t count) const { return log_counts_[count] + log_orders_[count]; }

 private:
  // An exchange passes through a set with one community too many.
  using ByCount = std::array<double, kMostMemberships + 2>;

  SharePrior shares_;
  ByCount log_counts_{};
  ByCount log_orders_{};
  ByCount log_without_ends_{};  // the normalising constants of log_ends()
};

}  // namespace coterie
