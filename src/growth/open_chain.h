// One chain of the sampler for a forest with any number of trees (Crane and Xu 2024).
//
// Node t founds a tree with probability rate / (rate + t - 1), and otherwise joins an earlier node
// by its attraction. A root counts two more for its degree. Given the number of edges, the noise
// lies on any of the other pairs alike. So a forest of k trees has a posterior in proportion to
//
//   rate^k / choose(pairs - n + k, edges - n + k) * prod psi(d) * prod over roots b(d) / prod s,
//
// with d, s and psi as in forest_space.h, and b(d) what the two further edges add to psi(d).
#pragma once

#include <optional>
#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/random.h"
#include "graph/build.h"

namespace coterie {

class OpenChain {
 public:
  // The graph has no isolated node. Without a `rate` the chain draws it, under an exponential prior
  // with mean 1.
  OpenChain(const Graph& graph, double rho, bool sample_rho, std::optional<double> rate,
            Random random, Context& context);

  void sweep();

  int trees() const { return static_cast<int>(survey_.roots.size()); }
  Label tree(Node node) const { return survey_.tree[node]; }
  Node tree_size(Label tree) const { return survey_.sizes[survey_.roots[tree]]; }
  // The chance that `node` is its tree's root, given the forest.
  double root_chance(Node node) const { return survey_.chances[node]; }
  double rho() const { return rho_; }
  // Of the forest with its roots summed out, up to a constant.
  double log_posterior() const { return survey_.log_posterior; }

 private:
  // What follows from a forest's parent links.
  struct Survey {
    std::vector<Node> order;  // parents first
    std::vector<Node> roots;
    std::vector<Node> sizes;  // of each node's subtree
    std::vector<Node> degrees;
    Labels tree;
    std::vector<double> chances;
    double log_posterior = 0;
  };

  void take_survey(const std::vector<Node>& parents, Survey& survey) const;
  void measure(const std::vector<Node>& parents, Survey& survey) const;
  double log_odds_of_trees(int trees) const;
  double pull(Node node) const;

  void draw_roots();
  void draw_times();
  void draw_parents();
  void draw_rho();
  void draw_rate();
  void split_or_join();

  // Call visit(edge, weight) for each edge that a move may cut, or may add.
  template <class Visit>
  void for_cuts(const std::vector<Node>& parents, const Survey& survey, const Visit& visit) const;
  template <class Visit>
  void for_joins(const Survey& survey, const Visit& visit) const;

  Graph graph_;
  Node n_;
  double rho_;
  bool sample_rho_;
  double rate_;
  bool sample_rate_;
  Random random_;
  Context& context_;
  std::vector<double> logs_;
  std::vector<Node> parents_;  // kNoNode for a root
  std::vector<Node> children_;
  std::vector<double> times_;
  Survey survey_;
  Survey proposal_;
};

}  // namespace coterie
