// The runs of a consensus: the automatic choice, made again on thinned copies of a graph.
#pragma once

#include <cstdint>
#include <vector>

#include "choose/choice.h"
#include "infer/side_by_side.h"

namespace coterie {

struct Run {
  Labels labels;  // with two modes, none is in both
  Structure structure = kCommunities;
};

// A run for each seed, on its own share `keep` of the edges.
std::vector<Run> fit_thinned_graphs(const Graph& graph, const AutoOptions& options, double keep,
                                    const std::vector<std::uint64_t>& seeds,
                                    const Allowance& allowance, Context& context);

}  // namespace coterie
