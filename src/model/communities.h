// The communities model: each community has its own rate of inner edges, and the other edges fall
// at random.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/graph.h"
#include "model/logs.h"

namespace coterie {

// What the communities model needs to know of a group of nodes. Edges count by their weights.
struct Group {
  double nodes = 0;
  double volume = 0;  // the edge ends of its nodes
  double inner = 0;   // those of them that lead to its own nodes
  // The sum of its nodes' chance(), where those are too large to ignore that a node has no
  // edge to itself; otherwise 0.
  double squares = 0;
  // With direction, the ends that its nodes send less those that they receive; with two modes, the
  // rows' ends less the columns'. Chance joins only ends of opposite sides.
  double skew = 0;

  // In proportion to the edges that chance would put inside it.
  double chance() const { return volume * volume - skew * skew; }
  double outer() const { return volume - inner; }
  // With `other`, to which it has edges of weight `links`, and without it.
  Group plus(const Group& other, double links) const {
    return {nodes + other.nodes, volume + other.volume, inner + other.inner + 2 * links,
            squares + other.squares, skew + other.skew};
  }
  Group minus(const Group& other, double links) const {
    return {nodes - other.nodes, volume - other.volume, inner - other.inner - 2 * links,
            squares - other.squares, skew - other.skew};
  }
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
  struct Departure {
    Group group;
    Label from;
    Group rest;  // of its community
    double gain;
    double outer;
    double outer_squares;
  };

  // What some communities add to the evidence, for moves that change several at once.
  struct Sum {
    double own = 0;
    double outer = 0;
    double outer_squares = 0;

    Sum() = default;
    Sum(double own, double outer, double outer_squares)
        : own(own), outer(outer), outer_squares(outer_squares) {}
    explicit Sum(const Group& group) : Sum(own_term(group), group.outer(), outer_square(group)) {}
    static Sum of(const std::vector<Group>& groups) {
      Sum sum;
      for (const Group& group : groups) sum = sum + Sum(group);
      return sum;
    }
    Sum operator+(const Sum& other) const {
      return {own + other.own, outer + other.outer, outer_squares + other.outer_squares};
    }
    Sum operator-(const Sum& other) const {
      return {own - other.own, outer - other.outer, outer_squares - other.outer_squares};
    }
    // For all the communities of a graph, the evidence up to a constant.
    double value() const { return own + shared_term(outer, outer_squares); }
  };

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
  [[gnu::always_inline]] void prefetch(Label community) const {
    __builtin_prefetch(&communities_[community].nodes);
    __builtin_prefetch(&communities_[community].skew);
    __builtin_prefetch(&terms_[community]);
  }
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
                  log_of_count(1 + std::max(volume, 0.0));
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

// What it costs to state the labels of nodes in these groups.
inline double cost_of_labels(const std::vector<double>& sizes) {
  double nodes = 0;
  double cost = 0;
  for (const double size : sizes) {
    nodes += size;
    cost -= x_log_x(size);
  }
  return cost + x_log_x(nodes);
}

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
