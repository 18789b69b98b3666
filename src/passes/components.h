#pragma once

#include <vector>

#include "coterie/context.h"
#include "passes/source.h"

namespace coterie {

struct Components {
  Labels of;  // numbered in the order of their first nodes
  std::vector<Node> sizes;

  // The components, the largest first.
  Labels by_size() const;
  // The nodes of the largest, in ascending order.
  std::vector<Node> largest() const;
};

Components find_components(const GraphSource& graph, Context& context);

}  // namespace coterie
