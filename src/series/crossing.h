// Layers may divide the same nodes in different ways, as work and sport do. Then no layer alone
// shows the groups, and nor do the layers pooled. They are the cells of the layers' cross table.
#pragma once

#include <optional>
#include <vector>

#include "series/window.h"

namespace coterie {

struct LayerSeed {
  int layer;
  Seed seed;
};

// The blocks that come from crossing the groups that layers show alone. A layer takes part if it
// has more evidence for its own groups than for the blocks so far. There is none unless two take
// part.
std::optional<Seed> cross_layers(const Series& series, std::vector<LayerSeed> alone,
                                 Context& context);

// The largest blocks of each mode, as many as are `wanted`. There is none if it has fewer.
std::optional<Seed> largest_blocks(const Series& series, Seed seed, Wanted wanted);

}  // namespace coterie
