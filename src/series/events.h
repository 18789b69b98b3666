// Moves that give many nodes another label at once, over a stretch of slices: births, splits and
// mergers. No sweep can make them, since a single node gains nothing by going first.
//
// The gain from each slice's edges is exact, and the change in the labels' cost is an estimate. The
// best stretch follows by dynamic programming. The caller keeps the result only if the score rose.
#pragma once

#include <vector>

#include "series/series_state.h"

namespace coterie {

// Nodes of the series that may be a community.
struct Offer {
  std::vector<Node> ids;
  int slice = 0;           // near which they were found
  Label label = kNoLabel;  // of a community that may last longer; otherwise they get a new one
};

// The communities among `labels`, which have one for each node of the series, or kNoLabel.
void add_offers(const Labels& labels, int slice, std::vector<Offer>& offers);

// Each says whether it moved any node. Afterwards only the state's labels are up to date.
bool take_offers(SeriesState& state, const std::vector<Offer>& offers, Context& context);
// Lets the communities that are born or end do so earlier or later.
bool lengthen_communities(SeriesState& state, Context& context);
bool merge_communities(SeriesState& state, Context& context);

}  // namespace coterie
