// Whether there is a gap between two communities of points that touch.
//
// The points are counted along the line from one community to the other, and there is a gap if
// their density dips on the way. The communities were picked from these same points, and the
// members of any two cells of one cloud look like two lumps. So no point is counted for its label.
// It is counted if it lies in a convex tube around the line, which is drawn to keep other
// communities out. Along such a tube a Gaussian, uniform or other log-concave cloud has no dip
// (Prekopa's theorem), wherever the tube is put. Each point is also left out of the centre of its
// own community, towards which it would otherwise seem to lean in many dimensions. Where the
// communities are oblong, the way across is also measured by a cross-fitted discriminant.
//
// A community may be curved. So the line is first drawn between the two patches that touch most
// closely, and then between ever larger parts around them, for as long as those are straight.
#pragma once

#include <vector>

#include "neighbors/patches.h"

namespace coterie {

// `communities` has the community of each patch. `one` and `other` are the patches, of two
// communities, that touch most closely.
bool has_gap(const Patches& patches, const Labels& communities, Label one, Label other,
             Context& context);

}  // namespace coterie
