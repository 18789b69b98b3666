// Opens a graph in memory or a graph store, for the glue of a method that can stream it.
#pragma once

#include "glue/bridge.h"

#include <memory>
#include <optional>

#include "passes/pass.h"
#include "passes/source.h"
#include "store/shards.h"

namespace coterie::r {

// For the engine's functions that take a GraphSource. `graph` is a list as GraphCall takes it, or
// a store: its `shards`, with perhaps the function that `dispatch`es passes, or a worker's `share`.
class SourceCall : public Engine {
 public:
  SourceCall(const Rcpp::List& settings, const Rcpp::List& graph);
  const GraphSource& graph() const { return source_; }
  double unit() const { return weights_.unit(); }

 private:
  GraphSource open(const Rcpp::List& graph);

  WeightsArgument weights_;
  std::optional<GraphArgument> lists_;
  std::optional<ShardReader> shards_;
  std::unique_ptr<Workers> workers_;
  GraphSource source_;
};

}  // namespace coterie::r
