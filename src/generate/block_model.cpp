// Each block is cut into tiers of nodes whose activities lie within a factor of 1.25. Pairs of two
// tiers are proposed at their highest probability and then thinned, which is exact and wastes few.
#include "generate/block_model.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"
#include "coterie/random.h"
#include "generate/pair_sampler.h"
#include "graph/modes.h"

namespace coterie {
namespace {

struct Tier {
  Node begin;
  Node end;
  int block;
  double activity;  // the highest in it
};

// The nodes in order of block and, within a block, of falling tier. Activity 0 joins no tier.
struct Tiers {
  std::vector<Tier> list;
  std::vector<std::size_t> block_starts;  // the first tier of each block, and one past the last
  std::vector<Node> places;
  std::vector<double> activities;  // empty where all are 1
};

// Positive doubles order as their bits do: the exponent and two more bits name the tier.
int tier_key(double activity) {
  std::uint64_t bits = 0;
  load(bits, &activity);
  return static_cast<int>(bits >> 50);
}

void add_activity_tiers(int block, Span<double> activities, const Node* places, Tiers& tiers) {
  int highest = 0;
  int lowest = 1 << 14;
  for (const double activity : activities) {
    if (activity <= 0) continue;
    highest = std::max(highest, tier_key(activity));
    lowest = std::min(lowest, tier_key(activity));
  }
  std::vector<Tier> found(std::max(highest - lowest + 1, 0), Tier{0, 0, block, 0});
  for (const double activity : activities) {
    if (activity > 0) ++found[highest - tier_key(activity)].end;
  }
  auto position = static_cast<Node>(tiers.places.size());
  for (Tier& tier : found) {
    tier.begin = position;
    position += std::exchange(tier.end, position);
  }
  tiers.places.resize(position);
  tiers.activities.resize(position);
  for (Offset i = 0; i < activities.size(); ++i) {
    if (activities[i] <= 0) continue;
    Tier& tier = found[highest - tier_key(activities[i])];
    tier.activity = std::max(tier.activity, activities[i]);
    tiers.places[tier.end] = places[i];
    tiers.activities[tier.end++] = activities[i];
  }
  for (const Tier& tier : found) {
    if (tier.end > tier.begin) tiers.list.push_back(tier);
  }
}

Tiers arrange_in_tiers(const BlockModel& model, const std::vector<Node>& places) {
  Tiers tiers;
  if (model.activities.empty()) tiers.places = places;
  Node begin = 0;
  for (int block = 0; block < model.probs.rows(); ++block) {
    const Node end = begin + model.sizes[block];
    tiers.block_starts.push_back(tiers.list.size());
    if (model.activities.empty()) {
      tiers.list.push_back({begin, end, block, 1});
    } else {
      add_activity_tiers(block, {model.activities.begin() + begin, model.activities.begin() + end},
                         places.data() + begin, tiers);
    }
    begin = end;
  }
  tiers.block_starts.push_back(tiers.list.size());
  return tiers;
}

// Calls visit(columns, p) for the nodes from `rows.begin` on, where p bounds the probability of
// each pair. Once the rest of a block is unlikely to give an edge, it is taken as one.
template <class Visit>
void for_later_tiers(const Tier& rows, const Tiers& tiers, const Matrix& probs,
                     const Visit& visit) {
  for (int block = rows.block; block < probs.rows(); ++block) {
    const double affinity = probs(block, rows.block);
    if (affinity == 0) continue;
    const std::size_t stop = tiers.block_starts[block + 1];
    for (std::size_t t = tiers.block_starts[block]; t < stop; ++t) {
      Tier columns = tiers.list[t];
      if (columns.end <= rows.begin) continue;
      columns.begin = std::max(columns.begin, rows.begin);
      const double p = std::min(1.0, rows.activity * affinity * columns.activity);
      const Node block_end = tiers.list[stop - 1].end;
      const bool faint = p * (rows.end - rows.begin) * (block_end - columns.begin) < 1;
      if (faint) columns.end = block_end;
      visit(columns, p);
      if (faint) break;
    }
  }
}

// Cuts the tiers into strips of rows that each propose a bounded number of pairs.
std::vector<Tier> cut_into_strips(const Tiers& tiers, const Matrix& probs) {
  constexpr double kProposals = 1 << 16;
  std::vector<Tier> strips;
  for (const Tier& tier : tiers.list) {
    double per_row = 0;
    for_later_tiers(tier, tiers, probs, [&](const Tier& columns, double p) {
      per_row += p * (columns.end - columns.begin);
    });
    const auto height = static_cast<Offset>(std::clamp(kProposals / (per_row + 1), 1.0, 1e9));
    for (const NodeRange range : even_chunks(tier.end - tier.begin, height)) {
      strips.push_back(
          {tier.begin + range.begin, tier.begin + range.end, tier.block, tier.activity});
    }
  }
  return strips;
}

std::vector<Edge> sample_strip(const Tier& rows, const Tiers& tiers, const Matrix& probs,
                               Random random) {
  std::vector<Edge> edges;
  for_later_tiers(rows, tiers, probs, [&](const Tier& columns, double p) {
    const double affinity = probs(columns.block, rows.block);
    sample_pairs(
        rows.end - rows.begin, columns.end - columns.begin, p, random, [&](Node row, Node col) {
          const Node i = rows.begin + row;
          const Node j = columns.begin + col;
          if (j <= i) return;
          if (tiers.activities.empty() ||
              random.uniform() * p < tiers.activities[i] * affinity * tiers.activities[j]) {
            edges.push_back({i, j});
          }
        });
  });
  for (Edge& edge : edges) edge = {tiers.places[edge.from], tiers.places[edge.to]};
  edges.shrink_to_fit();
  return edges;
}

}  // namespace

SampledBlocks sample_block_model(const BlockModel& model, Context& context) {
  const Node n = std::accumulate(model.sizes.begin(), model.sizes.end(), 0);
  std::vector<Node> places(n);
  std::iota(places.begin(), places.end(), 0);
  const Node rows = std::accumulate(model.sizes.begin(), model.sizes.begin() + model.row_blocks, 0);
  Random random(context.seed());
  random.shuffle(places.data(), rows);
  random.shuffle(places.data() + rows, n - rows);
  if (model.directed) std::copy_n(places.begin(), rows, places.begin() + rows);

  context.progress("Drawing edges", 0);
  const Tiers tiers = arrange_in_tiers(model, places);
  const std::vector<Tier> strips = cut_into_strips(tiers, model.probs);
  const std::uint64_t seed = context.seed();
  EdgePieces edges(strips.size());
  context.run(static_cast<Offset>(strips.size()), [&](Offset i) {
    edges[i] = sample_strip(strips[i], tiers, model.probs, Random(seed, i));
  });
  if (model.directed) places.resize(rows);
  OwnedGraph lists = build_graph(static_cast<Node>(places.size()), std::move(edges), {},
                                 {false, model.directed}, context)
                         .lists;
  if (rows > 0 && !model.directed) lists.modes = rows_first(rows, n);
  return {std::move(lists), std::move(places)};
}

}  // namespace coterie
