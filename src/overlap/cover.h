// A cover gives each node any number of communities. It is the state of the search for overlap.
//
// The model is that of Ball, Karrer and Newman (2011), made sparse. Each edge end of a node belongs
// to one of the node's communities or falls at random, by the node's shares. An end of community r
// leads to node j in proportion to j's own ends of r, and a random end in proportion to j's random
// ends. A node has no share at all in a community of which it is not a member.
#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "coterie/graph.h"
#include "model/partition.h"

namespace coterie {

// A node has at most this many communities, so that its neighbours' work stays bounded.
constexpr int kMostMemberships = 64;
// Rounding must not leave an edge with no way to arise.
constexpr double kLeastRandomShare = 1e-6;

struct Membership {
  Label community;
  float share;  // of the node's edge ends; what its memberships leave of 1 falls at random
};
using Memberships = std::vector<Membership>;

// The share of a node's edge ends that are not random.
inline double inner_share(Span<Membership> memberships) {
  double total = 0;
  for (const Membership& own : memberships) total += own.share;
  return total;
}

// The rate of random edges between two nodes, relative to a random graph's. The first has the share
// `own` of random ends, and the second `ratio` times the `mean` share. What both have above the
// mean is added and not multiplied, or the random edges could stand in for one more community.
inline double random_rate(double own, double ratio, double mean) {
  return own * ratio - std::max(own - mean, 0.0) * std::max(ratio - 1, 0.0);
}

// Each row's degree, or with weights its sum of strengths.
std::vector<double> sum_strengths(const Lists& graph);

// Puts the largest shares first, and keeps at most kMostMemberships.
void keep_largest(Memberships& memberships);

// What all the nodes add up to. A volume is a sum of degrees, each times a share.
struct CoverTotals {
  std::vector<double> volumes;
  std::vector<Node> sizes;
  double random_volume = 0;
  double volume = 0;
  double memberships = 0;
  // Of the nodes with edges, how many have 0, 1, 2, and 3 or more communities.
  std::array<double, 4> by_count{};
};

class Cover {
 public:
  // No node has a community yet.
  Cover(const Lists& graph, Label labels) : Cover(sum_strengths(graph), labels) {}
  Cover(const std::vector<double>& degrees, Label labels);
  // A part of a larger cover, whose `totals` count the nodes that add_counted() then adds.
  explicit Cover(CoverTotals totals) : totals_(std::move(totals)) {}
  void add_counted(double degree, Span<Membership> memberships);
  // After those, a node without communities that the totals leave out.
  void add_newcomer(double degree);
  Node counted() const { return nodes() - newcomers_; }

  Node nodes() const { return static_cast<Node>(rows_.size()); }
  // Some labels may have no members.
  Label labels() const { return static_cast<Label>(totals_.sizes.size()); }
  Label communities() const;
  const CoverTotals& totals() const { return totals_; }

  Span<Membership> of(Node node) const {
    const Membership* first = slots_.data() + rows_[node].start;
    return {first, first + rows_[node].count};
  }
  // Asks for the nodes' rows ahead of their use.
  [[gnu::always_inline]] void prefetch(Span<Node> nodes) const {
    for (const Node node : nodes) __builtin_prefetch(rows_.data() + node);
  }
  double degree(Node node) const { return rows_[node].degree; }
  double random_share(Node node) const { return rows_[node].random_share; }
  // 0 unless the node is a member.
  double share(Node node, Label community) const;

  // Divides an edge among the communities that its nodes share, by the chance that it is theirs.
  void divide_edge(Node from, Node to, Memberships& parts) const;

  void assign(Node node, Span<Membership> memberships);
  Label add_label();

  // The members of each label, ascending.
  std::vector<std::vector<Node>> members() const;
  // The same cover under new `names` for its labels. Those with kNoLabel are left out.
  Cover relabelled(const Labels& names, Label count) const;
  // The same without the labels that have fewer members than `least`.
  Cover compacted(Node least = 1) const;

 private:
  struct Row {
    Offset start = 0;
    float degree = 0;
    float random_share = 1;
    int count = 0;
    int room = 0;
  };

  void store(Row& row, Span<Membership> memberships);
  void count(Node node, int sign);

  std::vector<Row> rows_;
  Memberships slots_;
  CoverTotals totals_;
  Node newcomers_ = 0;
};

}  // namespace coterie
