// The two scores of a partition that the search can raise. Each keeps the totals of every
// community, from which it gives the gain of a move in constant time, and applies the move.
//
//   Objective(Options, graph, partition, context)
//   Departure leave(group, from, links)   what taking the group out of its community gains
//   double gain(departure, to, links)     the whole gain, if it then joins `to`
//   void move(departure, to, links)
//   void add_community()                  an empty one, with the next label
//
// `links` is the weight of the edges between the group and the rest of that community.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "blocks/partition.h"
#include "coterie/buffer.h"
#include "coterie/context.h"
#include "multilevel/group_graph.h"

namespace coterie {

// The sum over communities of inner - resolution * volume^2 / total volume (Newman and Girvan
// 2004). Over the total volume, that is the usual modularity. With direction (Leicht and Newman
// 2008) or two modes (Barber 2007), volume^2 - skew^2 stands for volume^2.
class Modularity {
 public:
  struct Options {
    double resolution = 1;
  };
  struct Departure {
    Label from;
    double volume;
    double skew;
    double gain;
  };
  // A gain is as cheap as any test of whether to compute it.
  static constexpr bool kCostly = false;

  Modularity(const Options& options, const GroupGraph& graph, const Partition& partition,
             Context& /*context*/)
      : chance_(options.resolution / std::max(graph.volume(), 1e-300)),
        stride_(graph.is_skewed() ? 2 : 1),
        totals_(filled<double>(partition.k * stride_)) {
    for (Node node = 0; node < graph.nodes(); ++node) {
      add(partition.labels[node], graph.group(node).volume, graph.group(node).skew);
    }
  }

  // At resolution 1 and without skew, from each community's volume.
  explicit Modularity(std::vector<double> volumes)
      : chance_(1 / std::accumulate(volumes.begin(), volumes.end(), 1e-300)),
        stride_(1),
        totals_(std::move(volumes)) {}
  const std::vector<double>& totals() const { return totals_; }

  const double& volume(Label community) const { return totals_[community * stride_]; }
  void add_community() { lengthen(totals_, stride_); }

  Departure leave(const Group& group, Label from, double links) const {
    Departure departure{from, group.volume, group.skew, 0};
    departure.gain =
        -surplus(departure, volume(from) - group.volume, skew(from) - group.skew, links);
    return departure;
  }
  double gain(const Departure& departure, Label to, double links) const {
    return departure.gain + surplus(departure, volume(to), skew(to), links);
  }
  void move(const Departure& departure, Label to, double /*links*/) {
    add(departure.from, -departure.volume, -departure.skew);
    add(to, departure.volume, departure.skew);
  }

 private:
  double skew(Label community) const { return stride_ == 1 ? 0 : totals_[community * stride_ + 1]; }
  void add(Label community, double volume, double skew) {
    totals_[community * stride_] += volume;
    if (stride_ > 1) totals_[community * stride_ + 1] += skew;
  }
  double surplus(const Departure& group, double volume, double skew, double links) const {
    return 2 * (links - chance_ * group.volume * volume + chance_ * group.skew * skew);
  }

  double chance_;  // the edges expected between two groups, over the product of their volumes
  Offset stride_;
  std::vector<double> totals_;  // each community's volume, and beside it any skew
};

// The log-likelihood of a degree-corrected block model in which each community has its own inner
// rate and the edges between communities fall at random, less what it costs to state the labels
// and the rates. Community r has n nodes, m inner edges, volume D and o = D - 2 m outer edge ends,
// and M edges join different communities:
//
//   sum over r of [m log(2 m) + o log(o) - D log(D) + n log(n) - log(1 + D)]
//     - M log(2 M - sum(o^2) / (2 M))
//
// With a skew s, o^2 becomes o^2 - s^2, and x log(x) for o and D the mean of that for x + s and x -
// s.
class Evidence {
 public:
  struct Options {};
  struct Departure {
    Group group;
    Label from;
    Group rest;  // of its community
    double gain;
    double outer;
    double outer_squares;
  };
  static constexpr bool kCostly = true;

  Evidence(const Options& /*options*/, const GroupGraph& graph, const Partition& partition,
           Context& context)
      : Evidence(sum_groups(graph, partition, context)) {}
  explicit Evidence(std::vector<Group> communities) : communities_(std::move(communities)) {
    terms_ = with_room<double>(static_cast<Offset>(communities_.size()) + 1);
    for (const Group& community : communities_) {
      terms_.push_back(own_term(community));
      outer_ += community.outer();
      outer_squares_ += outer_square(community);
    }
    shared_ = shared_term(outer_, outer_squares_);
  }

  // The score less that of one community. At 0 or below, the graph shows no such communities.
  double value() const {
    Group all;
    double sum = shared_;
    for (std::size_t i = 0; i < communities_.size(); ++i) {
      all = all.plus(communities_[i], communities_[i].outer() / 2);
      sum += terms_[i];
    }
    return sum - own_term(all);
  }

  const std::vector<Group>& totals() const { return communities_; }
  const double& volume(Label community) const { return communities_[community].volume; }
  void add_community() {
    lengthen(communities_);
    lengthen(terms_);
  }

  Departure leave(const Group& group, Label from, double links) const {
    const Group& before = communities_[from];
    const Group rest = before.nodes == group.nodes ? Group() : before.minus(group, links);
    return {group,
            from,
            rest,
            own_term(rest) - terms_[from] - shared_,
            outer_ + rest.outer() - before.outer(),
            outer_squares_ + outer_square(rest) - outer_square(before)};
  }
  double gain(const Departure& departure, Label to, double links) const {
    const Group& before = communities_[to];
    const Group after = before.plus(departure.group, links);
    return departure.gain + own_term(after) - terms_[to] +
           shared_term(departure.outer + after.outer() - before.outer(),
                       departure.outer_squares + outer_square(after) - outer_square(before));
  }
  void move(const Departure& departure, Label to, double links) {
    const Group after = communities_[to].plus(departure.group, links);
    outer_ = departure.outer + after.outer() - communities_[to].outer();
    outer_squares_ = departure.outer_squares + outer_square(after) - outer_square(communities_[to]);
    shared_ = shared_term(outer_, outer_squares_);
    terms_[departure.from] = own_term(communities_[departure.from] = departure.rest);
    terms_[to] = own_term(communities_[to] = after);
  }

 private:
  static double outer_square(const Group& group) {
    return group.outer() * group.outer() - group.skew * group.skew;
  }
  static double by_sides(double ends, double skew) {
    return skew == 0 ? x_log_x(ends) : (x_log_x(ends + skew) + x_log_x(ends - skew)) / 2;
  }

  static double own_term(const Group& community) {
    if (community.nodes == 0) return 0;
    const double volume = community.volume;
    double term = x_log_x(community.inner) / 2 + by_sides(community.outer(), community.skew) -
                  by_sides(volume, community.skew) + x_log_x(community.nodes) -
                  std::log(1 + std::max(volume, 0.0));
    // Inner edges cannot join a node to itself, which leaves them fewer pairs to fall on.
    if (community.squares > 0 && community.inner > 0 && community.squares < community.chance()) {
      term -= community.inner / 2 * std::log(1 - community.squares / community.chance());
    }
    return term;
  }

  static double shared_term(double outer, double outer_squares) {
    // No community has over half of the outer ends, so the floor matters only to rounding.
    return outer > 0 ? -outer / 2 * std::log(std::max(outer - outer_squares / outer, outer / 2e9))
                     : 0;
  }

  std::vector<Group> communities_;
  std::vector<double> terms_;  // each one's own
  double outer_ = 0;           // 2 M
  double outer_squares_ = 0;
  double shared_ = 0;
};

// The usual modularity, of communities that make up a whole graph.
inline double modularity(const std::vector<Group>& communities, double resolution = 1) {
  double volume = 0;
  double inner = 0;
  double squares = 0;
  for (const Group& community : communities) {
    volume += community.volume;
    inner += community.inner;
    squares += community.chance();
  }
  return volume > 0 ? (inner - resolution * squares / volume) / volume : 0;
}

}  // namespace coterie
