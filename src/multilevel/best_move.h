// The community that a node does best to move to, whether the graph is in memory or on disk.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "multilevel/group_graph.h"
#include "multilevel/objectives.h"
#include "multilevel/tally.h"

namespace coterie {

// A gain below this share of the volume may be rounding, and could make moves go in circles.
constexpr double kLeastGain = 1e-13;

// The evidence is costly, so it judges only the communities whose links, less those that chance
// would give, come to this share of the most.
constexpr double kShortlist = 0.5;
// In the coarse graph of a very large one, a group has one or two links each to thousands of
// others, and that share would keep them all. Of this many neighbours, it keeps only the best few.
constexpr Offset kCrowded = 512;
constexpr int kBestOfCrowd = 8;

// Where a node goes.
struct Move {
  Links to;
  // The weight of the links that would have to change sides before it might go elsewhere.
  double lead;
};

// The least of the kBestOfCrowd largest values of surplus(links).
template <class Tally, class Surplus>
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

// `tally` has the links of `group`, and `own` those to its community, where it stays if no move
// gains. `spare` is an empty community that it may found, or kNoLabel. Only the evidence adds
// noise() to each gain.
template <class Tally, class Noise>
Move best_move(const Modularity& objective, const Tally& tally, const Group& group, Links own,
               double whole_volume, Label spare, const Noise& /*noise*/) {
  const Modularity::Departure departure = objective.leave(group, own.label, own.weight);
  double most = kLeastGain * whole_volume - departure.gain;
  double second = 0;
  Offset best = -1;
  // Which neighbour is best is a coin toss to the processor, so this loop has no branch.
  objective.with_surplus(departure, [&](const auto& surplus) {
    for (Offset i = 0; i < tally.size(); ++i) {
      const Links links = tally[i];
      constexpr double kBars[] = {0, -std::numeric_limits<double>::infinity()};
      const double gain = surplus(links.label, links.weight) + kBars[links.label == own.label];
      best ^= (best ^ i) & -static_cast<Offset>(gain > most);
      second = std::max(second, std::min(most, gain));
      most = std::max(most, gain);
    }
  });
  if (spare != kNoLabel && most < 0) return {{spare, 0}, 0};
  return {best < 0 ? own : tally[best], (most - second) / 2};
}

template <class Tally, class Noise>
Move best_move(const Evidence& objective, const Tally& tally, const Group& group, Links own,
               double whole_volume, Label spare, const Noise& noise) {
  const double chance = group.volume / whole_volume;
  // It is at most the links' weight, which often spares the look-up.
  const auto surplus = [&](const Links& links) {
    return links.weight - chance * objective.volume(links.label);
  };
  double rival = -std::numeric_limits<double>::infinity();
  for (Offset i = 0; i < tally.size(); ++i) {
    if (tally[i].label != own.label && tally[i].weight > rival)
      rival = std::max(rival, surplus(tally[i]));
  }
  const double at_home = surplus(own) + chance * group.volume;
  const double lead = kShortlist * at_home - std::max(rival, 0.0);
  double bar = std::max(rival, at_home);
  bar = bar > 0 ? kShortlist * bar : rival;
  if (rival < bar && spare == kNoLabel) return {own, lead};
  if (group.inner > 0 && tally.size() > kCrowded) bar = std::max(bar, bar_of_crowd(tally, surplus));

  const Evidence::Departure departure = objective.leave(group, own.label, own.weight);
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
    const Links links = tally[i];
    if (links.label != own.label && links.weight >= bar && surplus(links) >= bar) consider(links);
  }
  if (spare != kNoLabel) consider({spare, 0});
  return {best, best.label == own.label ? lead : 0};
}

// What the lead of a group is at least, were all its other links to go to one community. It is
// negative unless best_move() would surely let it stay.
inline double least_lead(const Modularity& objective, const Group& group, Links own,
                         double /*whole_volume*/) {
  return -objective.leave(group, own.label, own.weight).gain / 2 - (group.outer() - own.weight);
}

inline double least_lead(const Evidence& objective, const Group& group, Links own,
                         double whole_volume) {
  if (group.inner > 0) return -1;  // it might found a community
  const double at_home =
      own.weight - group.volume / whole_volume * (objective.volume(own.label) - group.volume);
  return kShortlist * at_home - (group.outer() - own.weight);
}

}  // namespace coterie
