// The product kernel, on a graph wherever it is.
#pragma once

#include <optional>

#include "coterie/product_kernel.h"
#include "passes/source.h"

namespace coterie {

// Above this many nodes, a method that can takes more passes with panels of 4, at 32 bytes a node.
constexpr Node kMostNodesForWidePanels = 1 << 22;

class GraphProduct {
 public:
  // As AdjacencyProduct, to the last bit. Only a graph in memory can be tiled.
  GraphProduct(const GraphSource& graph, int width, Context& context,
               std::optional<bool> tiled = std::nullopt);
  void apply(const float* in, float* out, Context& context) const;

 private:
  GraphSource graph_;
  int width_;
  std::optional<AdjacencyProduct> in_memory_;
};

}  // namespace coterie
