// The test of split_test.h, averaged over many splits so that no one of them decides it. Many
// communities are tested in bundles, since the graph among some blocks is a block model too.
#pragma once

#include <optional>

#include "infer/side_by_side.h"
#include "model/partition.h"

namespace coterie {

// At most standard normal under the model, and large otherwise. Nothing, if the graph has too few
// edges.
std::optional<double> test_block_model(const Graph& graph, const Partition& blocks,
                                       const Allowance& allowance, Context& context);

}  // namespace coterie
