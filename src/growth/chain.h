// One chain of the sampler. A sweep draws the roots given the forest, an order of arrival given the
// roots, and each parent given the order (Crane and Xu 2024), then makes two Metropolis moves.
#pragma once

#include <cstdint>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/random.h"
#include "growth/forest_space.h"
#include "growth/rooted_forest.h"

namespace coterie {

class Chain {
 public:
  Chain(const ForestSpace& space, double rho, bool sample_rho, Random random, Context& context);

  void sweep();

  Label tree(Node node) const { return survey_.tree[node]; }
  Node tree_size(Label tree) const { return survey_.sizes[tree]; }
  // The chance that `node`, one of the space's possible roots, is its tree's root, given the
  // forest.
  double root_chance(Node node) const { return survey_.odds[node] / survey_.totals[tree(node)]; }
  double rho() const { return rho_; }
  // Of the forest with its roots summed out, up to a constant.
  double log_posterior() const;

 private:
  // What follows from the unrooted forest.
  struct Survey {
    explicit Survey(Node n) : tree(n), odds(n) {}
    Buffer<std::uint16_t> tree;
    Buffer<double> odds;         // of each possible root, against the likeliest in its tree
    std::vector<double> totals;  // of the odds in each tree
    std::vector<Node> sizes;
    std::vector<Node> roots;  // where the parent links now lead
    double log_trees = 0;     // the part of the log posterior that is a sum over trees
  };
  // Side by side, since drawing a parent reads both for every neighbour.
  struct Arrival {
    float time;
    float attraction;
  };
  // A forest in order of arrival: the seeds, then each later node with its parent.
  struct History {
    std::vector<Edge> seeds;
    std::vector<Edge> later;
  };

  void draw_roots();
  void draw_times();
  void draw_parents();
  void regrow();
  void join_and_cut();
  void draw_rho();

  void take_survey(const std::vector<Node>& roots, Survey& survey);
  void measure_forest();
  void add_degree(Node node, Node extra);
  double log_psi_change(Node node, Node extra);

  bool grow(History& history);
  double log_regrow_ratio(const History& history) const;
  void adopt(const History& history);

  Offset count_crossings(const Survey& survey, std::vector<Offset>& running) const;
  Edge crossing(Offset index, const std::vector<Offset>& running) const;
  Node draw_cut(Label a, Label b, Node root);

  const ForestSpace& space_;
  Graph graph_;
  Node n_;
  double rho_;
  bool sample_rho_;
  Random random_;
  Context& context_;
  RootedForest forest_;
  std::vector<Edge> seeds_;  // each tree's root, and its first child
  Buffer<Node> degrees_;
  Buffer<Node> children_;
  Buffer<Arrival> arrivals_;
  std::vector<double> running_;
  Survey survey_;
  Survey proposal_;
};

}  // namespace coterie
