// What a graph says of a pair of nodes: the rates of several block models, and the short paths
// between them. An edge that the pair itself has takes no part in the paths.
#pragma once

#include <array>
#include <vector>

#include "infer/block_rates.h"
#include "model/model.h"

namespace coterie {

// Partitions of one graph for each Structure. The mean of their rates is far better than any one.
using Ensemble = std::array<std::vector<Partition>, 2>;

struct PairPaths {
  double common = 0;       // neighbours
  double adamic_adar = 0;  // each over the log of its degree
  double allocation = 0;   // each over its degree (Zhou, Lu and Zhang 2009)
  double three_steps = 0;  // paths, each over the degrees of its two middle nodes
  double balanced = 0;     // the same, over the root of those (Kovacs and others 2019)
  bool returned = false;   // with direction, whether there is an edge the other way
};

class PairFeatures {
 public:
  static constexpr int kCount = 18;

  // Paths of three steps pass through no node with a degree above `hub_degree`. It borrows `graph`.
  PairFeatures(const Graph& graph, Ensemble ensemble, Node hub_degree, Context& context);
  PairFeatures(const PairFeatures&) = delete;
  PairFeatures& operator=(const PairFeatures&) = delete;

  const Graph& graph() const { return graph_; }
  const Activities& activities() const { return activities_; }
  const std::vector<BlockRates>& rates(Structure structure) const { return rates_[structure]; }
  Node hub_degree() const { return hub_degree_; }

  std::vector<PairPaths> count_paths(const std::vector<Edge>& pairs, Context& context) const;
  std::array<double, kCount> describe(Edge pair, const PairPaths& paths) const;

 private:
  // `marks` is all 0 before and after.
  PairPaths paths_of(Edge pair, Mask& marks) const;

  Graph graph_;
  Node hub_degree_;
  Activities activities_;
  std::array<std::vector<BlockRates>, 2> rates_;
};

}  // namespace coterie
