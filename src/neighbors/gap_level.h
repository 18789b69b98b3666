// The level at which neighbouring communities of points have a gap between them.
//
// A graph of neighbours has real structure even where its points are one cloud, since only near
// points are joined. Its evidence therefore cuts every cloud into patches. Here the patches are
// joined again wherever the points show no gap.
#pragma once

#include <optional>

#include "multilevel/multilevel.h"
#include "neighbors/patches.h"

namespace coterie {

// The community of each patch. The pair with the most edges for its volumes is tested first, and
// joined unless it has a gap. A pair that was kept apart is tested again if either grows, but only
// after all the other pairs: each test of a small community is a chance to miss its gap.
Partition join_without_gaps(const Patches& patches, Context& context);

struct GapFit {
  MultilevelFit fit;
  Label k_with_gaps;
};

// `levels` are nested partitions of the points, the finest first. The result has those, as far as
// they cross no gap, and above them the level with gaps, which is chosen. With `k`, a level of so
// many communities is chosen instead, and there is no result if the gaps say nothing about it.
std::optional<GapFit> fit_gap_level(const Graph& graph, const Points& points,
                                    const std::vector<Partition>& levels, std::optional<Label> k,
                                    Context& context);

}  // namespace coterie
