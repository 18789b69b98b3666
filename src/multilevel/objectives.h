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
#include <vector>

#include "blocks/partition.h"
#include "coterie/context.h"
#include "multilevel/group_graph.h"

namespace coterie {

// The sum over communities of inner - resolution * volume^2 / total volume (Newman and Girvan
// 2004). Over the total volume, that is the usual modularity.
class Modularity {
 public:
  struct Options {
    double resolution = 1;
  };
  struct Departure {
    Label from;
    double volume;
    double gain;
  };
  // A gain is as cheap as any test of whether to compute it.
  static constexpr bool kCostly = false;

  Modularity(const Options& options, const GroupGraph& graph, const Partition& partition,
             Context& /*context*/)
      : chance_(options.resolution / std::max(graph.volume(), 1e-300)),
        volumes_(filled<double>(partition.k)) {
    for (Node node = 0; node < graph.nodes(); ++node) {
      volumes_[partition.labels[node]] += graph.group(node).volume;
    }
  }

  const double& volume(Label community) const { return volumes_[community]; }
  void add_community() { volumes_.push_back(0); }

  Departure leave(const Group& group, Label from, double links) const {
    return {from, group.volume, -surplus(group.volume, volumes_[from] - group.volume, links)};
  }
  double gain(const Departure& departure, Label to, double links) const {
    return departure.gain + surplus(departure.volume, volumes_[to], links);
  }
  void move(const Departure& departure, Label to, double /*links*/) {
    volumes_[departure.from] -= departure.volume;
    volumes_[to] += departure.volume;
  }

 private:
  double surplus(double a, double b, double links) const { return 2 * (links - chance_ * a * b); }

  double chance_;  // the edges expected between two groups, over the product of their volumes
  std::vector<double> volumes_;
};

// The log-likelihood of a degree-corrected block model in which each community has its own inner
// rate and the edges between communities fall at random, less what it costs to state the labels
// and the rates. Community r has n nodes, m inner edges, volume D and o = D - 2 m outer edge ends,
// and M edges join different communities:
//
//   sum over r of [m log(2 m) + o log(o) - D log(D) + n log(n) - log(1 + D)]
//     - M log(2 M - sum(o^2) / (2 M))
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
    for (const Group& community : communities_) {
      terms_.push_back(own_term(community));
      outer_ += community.outer();
      outer_squares_ += community.outer() * community.outer();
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

  const double& volume(Label community) const { return communities_[community].volume; }
  void add_community() {
    communities_.emplace_back();
    terms_.push_back(0);
  }

  Departure leave(const Group& group, Label from, double links) const {
    const Group& before = communities_[from];
    const Group rest = before.nodes == group.nodes ? Group() : before.minus(group, links);
    return {group,
            from,
            rest,
            own_term(rest) - terms_[from] - shared_,
            outer_ + rest.outer() - before.outer(),
            outer_squares_ + square(rest.outer()) - square(before.outer())};
  }
  double gain(const Departure& departure, Label to, double links) const {
    const Group& before = communities_[to];
    const Group after = before.plus(departure.group, links);
    return departure.gain + own_term(after) - terms_[to] +
           shared_term(departure.outer + after.outer() - before.outer(),
                       departure.outer_squares + square(after.outer()) - square(before.outer()));
  }
  void move(const Departure& departure, Label to, double links) {
    const Group after = communities_[to].plus(departure.group, links);
    outer_ = departure.outer + after.outer() - communities_[to].outer();
    outer_squares_ =
        departure.outer_squares + square(after.outer()) - square(communities_[to].outer());
    shared_ = shared_term(outer_, outer_squares_);
    terms_[departure.from] = own_term(communities_[departure.from] = departure.rest);
    terms_[to] = own_term(communities_[to] = after);
  }

 private:
  static double square(double x) { return x * x; }

  static double own_term(const Group& community) {
    if (community.nodes == 0) return 0;
    const double volume = community.volume;
    double term = x_log_x(community.inner) / 2 + x_log_x(community.outer()) - x_log_x(volume) +
                  x_log_x(community.nodes) - std::log(1 + std::max(volume, 0.0));
    // Inner edges cannot join a node to itself, which leaves them fewer pairs to fall on.
    if (community.squares > 0 && community.inner > 0 && community.squares < square(volume)) {
      term -= community.inner / 2 * std::log(1 - community.squares / square(volume));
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
    squares += community.volume * community.volume;
  }
  return volume > 0 ? (inner - resolution * squares / volume) / volume : 0;
}

}  // namespace coterie
