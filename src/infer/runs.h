// The runs of a consensus: the automatic choice, made again on thinned copies of a graph.
#pragma once

#include <cstdint>
#include <vector>

#include "choose/choice.h"
#include "infer/side_by_side.h"
#include "infer/thinning.h"

namespace coterie {

struct Run {
  Labels labels;  // with two modes, none is in both
  Structure structure = kCommunities;
};

// A run for each seed, on the copies of the `series` from `first` on.
std::vector<Run> fit_thinned_graphs(const Graph& graph, const AutoOptions& options,
                                    const Thinning& series, int first,
                                    const std::vector<std::uint64_t>& seeds,
                                    const Allowance& allowance, Context& context);

}  // namespace coterie
