// The community that a node does best to move to, whether the graph is in memory or on disk.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "multilevel/group_graph.h"
#include "multilevel/tally.h"

namespace coterie {

// A gain below this share of the volume may be rounding, and could make moves go in circles.
constexpr double kLeastGain = 1e-13;

// A costly objective judges only the communities whose links, less those that chance would give,
// come to this share of the most.
constexpr double kShortlist = 0.25;
// In the coarse graph of a very large one, a group has one or two links each to thousands of
// others, and that share would keep them all. Of this many neighbours, it keeps only the best few.
constexpr Offset kCrowded = 512;
constexpr int kBestOfCrowd = 8;

// The least of the kBestOfCrowd largest values of surplus(links).
template <class Surplus>
double bar_of_crowd(const Tally& tally, const Surplus& surplus) {
  std::array<double, kBestOfCrowd> best;  // ascending
  best.fill(-std::numeric_limits<double>::infinity());
  for (Offset i = 0; i < tally.size(); ++i) {
    if (tally[i].weight <= best[0]) continue;
    best[0] = std::max(best[0], surplus(tally[i]));
    for (int j = 1; j < kBestOfCrowd && best[j] < best[j - 1]; ++j) std::swap(best[j], best[j - 1]);
  }
  return best[0];
}

// `tally` has the links of `group`, and `own` those to its community, which is returned if no move
// gains. `spare` is an empty community that it may found, or kNoLabel. noise() is added to each
// gain.
template <class Objective, class Noise>
Links best_move(const Objective& objective, const Tally& tally, const Group& group, Links own,
                double whole_volume, Label spare, const Noise& noise) {
  const double chance = group.volume / whole_volume;
  // It is at most the links' weight, which often spares the look-up.
  const auto surplus = [&](const Links& links) {
    return links.weight - chance * objective.volume(links.label);
  };
  double bar = -std::numeric_limits<double>::infinity();
  if constexpr (Objective::kCostly) {
    double best = bar;
    for (Offset i = 0; i < tally.size(); ++i) {
      if (tally[i].label != own.label && tally[i].weight > best)
        best = std::max(best, surplus(tally[i]));
    }
    bar = std::max(best, surplus(own) + chance * group.volume);
    bar = bar > 0 ? kShortlist * bar : best;
    if (best < bar && spare == kNoLabel) return own;
    if (group.inner > 0 && tally.size() > kCrowded)
      bar = std::max(bar, bar_of_crowd(tally, surplus));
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
    if (tally[i].label == own.label) continue;
    if (Objective::kCostly && (tally[i].weight < bar || surplus(tally[i]) < bar)) continue;
    consider(tally[i]);
  }
  if (spare != kNoLabel) consider({spare, 0});
  return best;
}

}  // namespace coterie
