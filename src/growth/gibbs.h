// The posterior of the random-community planted forest, from several chains on threads.
// forest_space.h gives its formula.
#pragma once

#include <optional>
#include <vector>

#include "coterie/context.h"
#include "coterie/matrix.h"
#include "growth/forest_space.h"

namespace coterie {

struct GibbsOptions {
  std::optional<double> rho;  // estimated if it is not given
  bool sample_rho = false;    // let the chains draw it, from that start
  int sweeps = 1000;          // recorded, after the burn-in
  int burn_in = 200;
  int chains = 4;
  int trace_length = 200;  // the most points kept of each chain
  // Where the number of trees is unknown:
  std::optional<double> rate;  // see open_chain.h
  int most_trees = 1000;
};

struct TracePoint {
  int chain;
  int sweep;  // counted from the end of the burn-in
  double log_posterior;
  double largest_share;  // of the nodes, in one tree
  double rho;
  int trees;
};

// The matrices have a row for each tree, and a column for each node of the space.
struct GibbsFit {
  Matrix membership;
  Matrix root;
  double rho = 0;  // the posterior mean, if it was drawn
  // Between the two chains that differ most: the mean over nodes of the largest difference in
  // membership; or, for a single tree, the total variation between their roots.
  double disagreement = 0;
  std::vector<TracePoint> trace;
  std::vector<double> trees;  // where their number is unknown, the probability of each from 0
};

GibbsFit fit_gibbs(const ForestSpace& space, const GibbsOptions& options, Context& context);

// The nodes that are neither isolated nor in fragments, each of which would count as a tree.
std::vector<Node> growing_nodes(const Graph& graph, Context& context);

// With any number of trees; see open_chain.h. `membership` is given the likeliest number, `root`
// has one row for all trees and all numbers, and `disagreement` is the total variation between
// numbers.
GibbsFit fit_open_gibbs(const Graph& graph, const GibbsOptions& options, Context& context);

}  // namespace coterie
