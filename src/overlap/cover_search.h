// Adds, removes, merges and splits the communities of a cover, by the evidence.
#pragma once

#include <optional>

#include "overlap/cover_sweeps.h"

namespace coterie {

// With `k`, it first brings the communities to that number by the changes that cost least. Then it
// only exchanges them: one is added where another is removed.
void regroup_cover(const Graph& graph, SettledCover& state, std::optional<Label> k,
                   Context& context);

}  // namespace coterie
