// The field of belief propagation (see message_passing.h), as one chunk of nodes sees it: the edges
// that a node of activity 1 expects, for each community that it might be in and each way.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "blocks/beliefs.h"
#include "coterie/simd.h"

namespace coterie {

// How far each mass may move before the field follows. A small, dense community has a large
// affinity, and so little room: there one node can change the field by a large factor.
struct MassSlack {
  explicit MassSlack(const Beliefs& beliefs) : each(beliefs.masses.size()) {
    constexpr double kFieldSlack = 0.002;  // in expected edges of an average node
    for (int b = 0; b < beliefs.coupling.cols(); ++b) {
      const double* column = beliefs.coupling.column(b);
      const double most = std::max(*std::max_element(column, column + beliefs.k), 1.0);
      each[b] = kFieldSlack / (beliefs.density * most);
    }
    least = *std::min_element(each.begin(), each.end());
  }
  std::vector<double> each;
  double least;
};

class Field {
 public:
  // With `exact`, no share of a node that is withdrawn is too small to count.
  Field(const Beliefs& beliefs, const MassSlack& slack, bool exact)
      : beliefs_(beliefs),
        shares_(*beliefs.way_shares),
        slack_(slack),
        exact_(exact),
        k_(beliefs.k),
        ways_(shares_.ways()),
        values_(beliefs.masses.size()),
        moved_(values_.size()),
        pending_(values_.size()) {
    for (int way = 0; way < ways_; ++way) {
      for (int b = 0; b < k_; ++b) add(way, b, beliefs.masses[way * k_ + b]);
    }
  }

  // Turns to a node, and takes its own mass out of the field if that is more than the slack. It
  // would otherwise repel itself from a small community, and leave and rejoin it in turn.
  void enter(Node node, Node degree) {
    const double activity = beliefs_.activity(degree);
    for (int way = 0; way < ways_; ++way) activity_[way] = activity * shares_.multiple(node, way);
    // With two modes, a node's mass bears only on the other mode.
    withdrawn_ = activity > slack_.least && beliefs_.modes.count() == 1;
    if (!withdrawn_) return;
    whole_ = values_;
    for (int way = 0; way < ways_; ++way) {
      double rest = activity_[way];
      for (int b = 0; b < k_; ++b) {
        const double mass = activity_[way] * beliefs_.marginal(node)[b];
        if (mass <= slack_.each[way * k_ + b] && !exact_) continue;
        add(way, b, -mass);
        rest -= mass;
      }
      // Among many communities, the small shares count at the mean affinity, which is 1.
      double* values = of(shares_.opposite(way));
      for (int a = 0; a < k_; ++a) values[a] -= beliefs_.density * shares_.overall(way) * rest;
    }
  }

  // The edges that this node expects in a community.
  double expected(int community) const {
    double sum = activity_[0] * values_[community];
    for (int way = 1; way < ways_; ++way) sum += activity_[way] * values_[way * k_ + community];
    return sum;
  }

  // Its probability of a community has risen by `step`.
  void move(int community, double step) {
    for (int way = 0; way < ways_; ++way) {
      moved_[way * k_ + community] += activity_[way] * step;
      pending_[way * k_ + community] += activity_[way] * step;
    }
  }

  // Puts the node back, and lets the field follow the masses. The score adds back half of every
  // pair's term, which each node paid in full, but a node that was withdrawn did not pay for the
  // pair that it makes with itself. That pair counts at the mean affinity, as it does for others.
  void leave(Node node, double& log_partition) {
    for (int way = 0; way < ways_ && withdrawn_; ++way) {
      for (int l = 0; l < k_; ++l) {
        const double own = whole_[way * k_ + l] - values_[way * k_ + l];
        log_partition -= activity_[way] * beliefs_.marginal(node)[l] * own / 2;
      }
      log_partition -= activity_[way] * activity_[shares_.opposite(way)] * beliefs_.density *
                       shares_.overall(way) / 2;
    }
    if (withdrawn_) std::swap(values_, whole_);
    for (int way = 0; way < ways_; ++way) {
      for (int b = 0; b < k_; ++b) {
        double& pending = pending_[way * k_ + b];
        if (std::abs(pending) > slack_.each[way * k_ + b]) add(way, b, std::exchange(pending, 0));
      }
    }
  }

  // The change in each mass.
  const std::vector<double>& moved() const { return moved_; }

 private:
  double* of(int way) { return values_.data() + Offset{way} * k_; }
  void add(int way, int community, double mass) {
    add_multiple(of(shares_.opposite(way)), beliefs_.density * mass,
                 beliefs_.coupling.column(way * k_ + community), k_);
  }

  const Beliefs& beliefs_;
  const WayShares& shares_;
  const MassSlack& slack_;
  bool exact_;
  int k_;
  int ways_;
  double activity_[kWays] = {};
  bool withdrawn_ = false;
  std::vector<double> values_;
  std::vector<double> whole_;  // while a node is withdrawn
  std::vector<double> moved_;
  std::vector<double> pending_;  // the part of that which the field does not have yet
};

}  // namespace coterie
