// The points on the borders between communities. In many dimensions a point's few neighbours say
// less about its community than its coordinates do, if the communities are about Gaussian.
#pragma once

#include "neighbors/patches.h"

namespace coterie {

// The patch of each point. One that has many neighbours in another of the `communities` moves to a
// patch there, if its neighbours and the two communities' Gaussians together favour that. A
// community takes no part if it is too small to fit a Gaussian, or if that fails to explain its
// border, as with a curved one. No patch is left empty.
Partition settle_borders(const Patches& patches, const Partition& communities, Context& context);

}  // namespace coterie
