// The settings of the multilevel search that trade time for quality: the two that `effort` chooses
// between, and the sizes of graph at which the search does less or shares its work among threads.
#pragma once

#include "coterie/graph.h"

namespace coterie {

struct Effort {
  // Sweeps end once one gains less than this for each edge end.
  double tolerance;
  // Before a coarsening they also end once one gains less than this share of what all have gained,
  // since moves on the coarser graph do the rest more cheaply.
  double least_share;
  // Whether communities are split into parts before each coarsening, so that those can still leave.
  bool refines;
  // Modularity is searched up to so often.
  int most_searches;
  // Above this many edge ends, the search for evidence is brief: it makes a second start only if
  // the first is not decisive, and after a regrouping it refines only a weighted graph.
  Offset most_thorough_ends;
  // Whether faint communities are annealed.
  bool anneals;
  // Each round of regrouping can halve a community once.
  int most_regroupings;
  // The search for blocks halves them all and merges again up to so often.
  int most_halvings;
};

constexpr Effort kNormalEffort{1e-4, 0.02, true, 4, Offset{1} << 18, true, 6, 4};
constexpr Effort kQuickEffort{2e-3, 0.05, false, 1, 0, false, 1, 0};
// For a start that sweeps over a series will improve.
constexpr Effort kSeedEffort{1e-3, 0.05, true, 1, 0, false, 3, 0};

// How the search for blocks goes down from many blocks to few.
struct Pace {
  int forming_sweeps;  // to form blocks from random labels
  // A round merges up to this share of the blocks, and where no merge gains, the second.
  double merged_share;
  double forced_share;
  int round_sweeps;  // after each round
  // Merging ends once the blocks are this share of the best number so far.
  double share_below_best;
};

// Many clear blocks bear the brisk pace. Few or faint ones need the careful one.
constexpr Pace kBriskPace{3, 0.4, 0.1, 1, 0.95};
constexpr Pace kCarefulPace{4, 0.25, 0.06, 2, 0.85};
constexpr Label kFewestBlocksForBriskPace = 16;

// Another search follows while one raises modularity by this much.
constexpr double kWorthwhileModularity = 1.5e-3;
// In a brief search for evidence, these stand for `tolerance` and, in its first climb, for
// `least_share`.
constexpr double kBriefTolerance = 1e-3;
constexpr double kBriefShare = 1.0 / 3;
// Faint communities gather their nodes slowly. So a brief climb is made again in full if its
// evidence is at most this share of what it costs to state the labels.
constexpr double kFaintShare = 0.5;
// Up to this share, a few nodes are still in the wrong place together, and a second climb frees
// them.
constexpr double kClearShare = 2;

// Above this many edge ends a search takes tenths of a second. The search for evidence then starts
// from modularity with quick effort, does not look for small communities where nothing hints at
// any, and does not run again without the weights if they leave no doubt.
constexpr Offset kLargeGraph = Offset{1} << 20;
// Above this many it takes seconds. Threads then share each sweep, communities are not split into
// parts, and modularity is searched once.
constexpr Offset kHugeGraph = Offset{1} << 22;
// Drawing labels costs so much more than choosing them that threads pay from this many edge ends.
constexpr Offset kFewestEndsToShareDraws = Offset{1} << 17;

}  // namespace coterie
