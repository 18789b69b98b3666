// What a chain of either sampler adds up over its sweeps, and how the chains' sums are pooled.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "blocks/agreement.h"
#include "coterie/context.h"
#include "coterie/matrix.h"
#include "growth/gibbs.h"

namespace coterie {

// The matrices have a row for each tree and a column for each node.
struct ForestTally {
  Matrix membership;
  Matrix root;
  int sweeps = 0;  // that are in the matrices
  double rho = 0;
  std::vector<TracePoint> trace;

  // Without anchors the trees' numbers mean nothing, so each sweep's are matched to the tally's.
  template <class AnyChain>
  void record(const AnyChain& chain, Span<Node> possible_roots, bool anchored, Context& context) {
    const int k = membership.rows();
    Labels label(k);
    std::iota(label.begin(), label.end(), 0);
    if (!anchored && k > 1) {
      Matrix overlap(k, k);
      for (Node node = 0; node < membership.cols(); ++node) {
        double* sums = overlap.column(chain.tree(node));
        for (int l = 0; l < k; ++l) sums[l] += membership(l, node);
      }
      label = best_permutation(overlap, context);
    }
    for (Node node = 0; node < membership.cols(); ++node)
      ++membership(label[chain.tree(node)], node);
    for (const Node node : possible_roots)
      root(label[chain.tree(node)], node) += chain.root_chance(node);
    rho += chain.rho();
    ++sweeps;
  }

  // Keeps evenly spaced sweeps of a chain with k trees on n nodes.
  template <class AnyChain>
  void follow(const AnyChain& chain, int k, Node n, Offset number, Offset sweep,
              const GibbsOptions& options) {
    const Offset points = std::min(options.trace_length, options.sweeps);
    if (sweep * points / options.sweeps <= static_cast<Offset>(trace.size())) return;
    Node largest = 0;
    for (Label tree = 0; tree < k; ++tree) largest = std::max(largest, chain.tree_size(tree));
    trace.push_back({static_cast<int>(number), static_cast<int>(sweep), chain.log_posterior(),
                     static_cast<double>(largest) / n, chain.rho(), k});
  }
};

GibbsFit pool_tallies(std::vector<ForestTally>& tallies, bool anchored, Context& context);

}  // namespace coterie
