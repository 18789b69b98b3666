#pragma once

#include <cstddef>
#include <vector>

#include "coterie/context.h"
#include "passes/source.h"

namespace coterie {

// Which of several labellings has the highest degree-corrected likelihood, with weights and
// direction as marks. The first wins a tie. The ways' shares get the highest trust that any of them
// shows (see ways.h), or without `trust_ways` none.
std::size_t index_of_likeliest(const GraphSource& graph, const std::vector<const Labels*>& rivals,
                               int k, Context& context, bool trust_ways = true);

}  // namespace coterie
