#include "neighbors/neighbor_graph.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"

namespace coterie {
namespace {

// The limit of remoteness lies beyond this quantile of the fitted points' own, by this share of the
// way from their median, on a scale of logarithms. A higher quantile would follow their outliers.
// About one new point in a thousand from the same distribution is beyond it.
constexpr double kRemoteQuantile = 0.98;
constexpr double kRemoteMargin = 0.75;
// On a grid all points are equally remote, and one that is a little more so is not far.
constexpr double kLeastRemoteLimit = 1.1;

double remoteness_of(const Nearest& nearest, Offset query, const std::vector<double>& radii) {
  double usual = 0;
  for (const Neighbor& one : nearest.of(query)) usual += radii[one.point] / nearest.k;
  const double own = nearest.mean_distance(query);
  return own == 0 ? 0 : own / usual;
}

Spacing measure_spacing(const Nearest& nearest, const Copies& copies, Context& context) {
  Spacing spacing{std::vector<double>(copies.place.size()), kLeastRemoteLimit};
  for_each_index(context, static_cast<Node>(copies.place.size()), [&](Node point) {
    spacing.radii[point] = nearest.mean_distance(copies.place[point]);
  });
  std::vector<double> all(copies.distinct.size());
  for_each_index(context, static_cast<Node>(all.size()),
                 [&](Node i) { all[i] = remoteness_of(nearest, i, spacing.radii); });
  const auto quantile = [&](double share) {
    const auto at = all.begin() + std::lround(share * static_cast<double>(all.size() - 1));
    std::nth_element(all.begin(), at, all.end());
    return *at;
  };
  const double high = quantile(kRemoteQuantile);
  const double limit = high * std::pow(high / quantile(0.5), kRemoteMargin);
  if (std::isfinite(limit)) spacing.most_remoteness = std::max(limit, kLeastRemoteLimit);
  return spacing;
}

}  // namespace

NeighborGraph link_neighbors(const Points& points, const NearestOptions& options,
                             Context& context) {
  const Copies copies = find_copies(points, context);
  const auto distinct = static_cast<Node>(copies.distinct.size());
  NearestOptions search = options;
  search.k = std::min(options.k, distinct - 1);
  const Nearest nearest =
      find_nearest(points, copies.distinct, points, copies.distinct, search, context);

  const Chunks<Node> chunks = even_chunks(points.count, 4096);
  EdgePieces edges(chunks.size());
  for_chunks(context, chunks, [&](NodeRange range) {
    for (Node point = range.begin; point < range.end; ++point) {
      const Node place = copies.place[point];
      const bool is_copy = copies.first(point) != point;
      if (is_copy) edges[range.index].push_back({point, copies.first(point)});
      // So few distinct points would all be joined to each other, so there the copies do count.
      const int taken = search.k < options.k ? copies.counts[place] - 1 : int{is_copy};
      for (int i = 0; i < std::min(search.k, options.k - taken); ++i)
        edges[range.index].push_back({point, nearest.of(place)[i].point});
    }
  });
  return {build_graph(points.count, std::move(edges), context).lists,
          measure_spacing(nearest, copies, context), nearest.recall};
}

PlacedRows label_new_points(const Points& fresh, const Points& fitted, const Labels& labels,
                            const Spacing& spacing, const NearestOptions& options,
                            Context& context) {
  const Copies copies = find_copies(fitted, context);
  NearestOptions search = options;
  search.k = std::min(options.k, static_cast<Node>(copies.distinct.size()));
  std::vector<Node> all(fresh.count);
  std::iota(all.begin(), all.end(), 0);
  const Nearest nearest = find_nearest(fresh, all, fitted, copies.distinct, search, context);

  PlacedRows placed{{Labels(fresh.count), std::vector<double>(fresh.count), Mask(fresh.count)},
                    std::vector<double>(fresh.count)};
  for_chunks(context, even_chunks(fresh.count, 1024), [&](NodeRange range) {
    for (Node point = range.begin; point < range.end; ++point) {
      const Span<Neighbor> voters = nearest.of(point);
      const bool is_copy = voters[0].squared_distance == 0;
      Offset most = 0;
      for (Offset i = 0; i < (is_copy ? 1 : voters.size()) && 2 * most < voters.size(); ++i) {
        const Label label = labels[voters[i].point];
        const Offset votes = std::count_if(voters.begin(), voters.end(), [&](const Neighbor& one) {
          return labels[one.point] == label;
        });
        if (votes <= most) continue;
        most = votes;
        placed.votes.labels[point] = label;
      }
      placed.votes.probabilities[point] = static_cast<double>(most) / search.k;
      placed.remoteness[point] = remoteness_of(nearest, point, spacing.radii);
      placed.votes.informed[point] = is_copy || placed.remoteness[point] <= spacing.most_remoteness;
    }
  });
  return placed;
}

}  // namespace coterie
