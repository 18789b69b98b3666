#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"

namespace coterie {

struct Components {
  Labels of;  // numbered in the order of their first nodes
  std::vector<Node> sizes;
};

Components find_components(const Graph& graph, Context& context);

}  // namespace coterie
