// The community that a node does best to move to, whether the graph is in memory or on disk.
#pragma once

#include <algorithm>
#include <limits>

#include "multilevel/group_graph.h"
#include "multilevel/tally.h"

namespace coterie {

// A gain below this share of the volume may be rounding, and could make moves go in circles.
constexpr double kLeastGain = 1e-13;

// `tally` has the links of `group`, and `own` those to its community, which is returned if no move
// gains. `spare` is an empty community that it may found, or kNoLabel. noise() is added to each
// gain.
template <class Objective, class Noise>
Links best_move(const Objective& objective, const Tally& tally, const Group& group, Links own,
                double whole_volume, Label spare, const Noise& noise) {
  // A costly objective judges only the communities whose links, less those that chance would give,
  // come to this share of the most.
  constexpr double kShortlist = 0.25;
  const double chance = group.volume / whole_volume;
  const auto surplus = [&](const Links& links) {
    return links.weight - chance * objective.volume(links.label);
  };
  double bar = -std::numeric_limits<double>::infinity();
  if constexpr (Objective::kCostly) {
    double best = bar;
    for (Offset i = 0; i < tally.size(); ++i) {
      if (tally[i].label != own.label) best = std::max(best, surplus(tally[i]));
    }
    bar = std::max(best, surplus(own) + chance * group.volume);
    bar = bar > 0 ? kShortlist * bar : best;
    if (best < bar && spare == kNoLabel) return own;
  }

  const auto departure = objective.leave(group, own.label, own.weight);
  double most = kLeastGain * whole_volume + noise();
  Links best = own;
  const auto consider = [&](const Links& links) {
    const double gain = objective.gain(departure, links.label, links.weight) + noise();
    if (gain > most) {
      most = gain;
      best = links;
    }
  };
  for (Offset i = 0; i < tally.size(); ++i) {
    if (tally[i].label == own.label || (Objective::kCostly && surplus(tally[i]) < bar)) continue;
    consider(tally[i]);
  }
  if (spare != kNoLabel) consider({spare, 0});
  return best;
}

}  // namespace coterie
