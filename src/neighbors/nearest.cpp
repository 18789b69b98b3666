#include "neighbors/nearest.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>

#include "coterie/parallel.h"
#include "neighbors/trees.h"

namespace coterie {
namespace {

// Cells hold up to this many points, or more for a large k. In smaller ones the time goes on
// fetching the points and not on comparing them.
constexpr Node kCellSize = 512;
constexpr Node kCellSizePerNeighbor = 16;
// Trees are added, a few at a time, until this share of the true neighbours is found for a sample
// of the queries. Communities are no better with the rest.
constexpr double kEnoughRecall = 0.9;
constexpr Offset kCheckedQueries = 256;
constexpr int kTreesAtOnce = 4;
// With fewer trees the cells' walls would show in the graph. Rows that need more are noise in many
// dimensions, whose nearest neighbours are hardly nearer than the next.
constexpr int kFewestTrees = 8;
constexpr int kMostTrees = 48;
// A task compares this many queries with this many points at a time, which stay in the cache.
constexpr Offset kQueriesPerTask = 128;
constexpr Offset kPointsAtOnce = 256;

constexpr float kNever = std::numeric_limits<float>::infinity();

// Compares queries with points, and keeps each query's nearest so far.
class PairScanner {
 public:
  PairScanner(const Points& queries, Span<Node> which, const Points& points, int k)
      : queries_(queries), which_(which), points_(points), found_{k, {}} {
    found_.all.assign(which.size() * k, {kNever, kNoNode});
  }

  Nearest& found() { return found_; }

  // `places` are those of some queries in `which`.
  void scan(Span<Node> places, Span<Node> among, Context& context) {
    std::vector<float> panels(kPointsAtOnce * points_.dims);
    for (Offset first = 0; first < among.size(); first += kPointsAtOnce) {
      context.checkpoint();
      const Span<Node> some(among.begin() + first,
                            among.begin() + std::min(first + kPointsAtOnce, among.size()));
      vectorized(context.simd(), [&] {
        transpose_points(some, panels.data());
        for (Offset at = 0; at < places.size(); at += kTileQueries) {
          const Offset end = std::min<Offset>(at + kTileQueries, places.size());
          scan_tiles({places.begin() + at, places.begin() + end}, some, panels.data());
        }
      });
    }
  }

  void scan_all(Span<Node> places, Span<Node> among, Context& context) {
    for_chunks(context, even_chunks(places.size(), kQueriesPerTask), [&](Range<Offset> range) {
      scan({places.begin() + range.begin, places.begin() + range.end}, among, context);
    });
  }

 private:
  // The distances of a tile fill the vector registers.
  static constexpr int kTileQueries = 4;
  static constexpr int kTilePoints = 2 * Points::kLanes;
  using Lanes = Floats<Points::kLanes>;

  // A panel has kTilePoints points, coordinate by coordinate.
  void transpose_points(Span<Node> some, float* panels) const {
    const Offset dims = points_.dims;
    for (Offset i = 0; i < some.size(); ++i) {
      if (i + 4 < some.size()) __builtin_prefetch(points_[some[i + 4]]);
      const float* point = points_[some[i]];
      float* out = panels + i / kTilePoints * kTilePoints * dims + i % kTilePoints;
      for (Offset j = 0; j < dims; ++j) out[j * kTilePoints] = point[j];
    }
  }

  void scan_tiles(Span<Node> places, Span<Node> some, const float* panel) {
    const float* query[kTileQueries];
    for (Offset q = 0; q < kTileQueries; ++q)
      query[q] = queries_[which_[places[std::min(q, places.size() - 1)]]];
    for (Offset first = 0; first < some.size(); first += kTilePoints) {
      Lanes sums[kTileQueries][2] = {};
      for (int j = 0; j < points_.dims; ++j, panel += kTilePoints) {
        Lanes low;
        Lanes high;
        load(low, panel);
        load(high, panel + Points::kLanes);
#pragma GCC unroll 4
        for (int q = 0; q < kTileQueries; ++q) {
          sums[q][0] += (low - query[q][j]) * (low - query[q][j]);
          sums[q][1] += (high - query[q][j]) * (high - query[q][j]);
        }
      }
#pragma GCC unroll 4
      for (int q = 0; q < kTileQueries; ++q) {
        if (q >= places.size()) break;
        const float reach = found_.of(places[q])[found_.k - 1].squared_distance;
        const auto near = (sums[q][0] <= reach) | (sums[q][1] <= reach);
        std::uint64_t words[4];
        store(words, near);
        if ((words[0] | words[1] | words[2] | words[3]) == 0) continue;
        float distances[kTilePoints];
        store(distances, Lanes(sums[q][0]));
        store(distances + Points::kLanes, Lanes(sums[q][1]));
        unsigned within = 0;
        for (int i = 0; i < kTilePoints; ++i) within |= unsigned{distances[i] <= reach} << i;
        for (; within != 0; within &= within - 1) {
          const int i = __builtin_ctz(within);
          if (first + i < some.size()) offer(places[q], {distances[i], some[first + i]});
        }
      }
    }
  }

  void offer(Node place, Neighbor offered) {
    if (queries_.data == points_.data && offered.point == which_[place]) return;
    Neighbor* list = found_.all.data() + Offset{place} * found_.k;
    int at = 0;
    for (int i = 0; i < found_.k; ++i) at += list[i].squared_distance < offered.squared_distance;
    while (at < found_.k && list[at] < offered) ++at;
    if (at == found_.k || list[at].point == offered.point) return;
    std::copy_backward(list + at, list + found_.k - 1, list + found_.k);
    list[at] = offered;
  }

  Points queries_;
  Span<Node> which_;
  Points points_;
  Nearest found_;
};

std::vector<Node> first_numbers(Offset count) {
  std::vector<Node> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

// The `items` that each cell holds.
std::vector<std::vector<Node>> sort_into_cells(Span<Node> items, const Labels& cells, Label count) {
  std::vector<std::vector<Node>> held(count);
  for (Offset i = 0; i < items.size(); ++i) held[cells[i]].push_back(items[i]);
  return held;
}

// `exact` has the true neighbours of every `step`-th query. A tie is as good as the neighbour.
double measure_recall(const Nearest& found, const Nearest& exact, Offset step) {
  double hits = 0;
  for (Offset i = 0; i * exact.k < static_cast<Offset>(exact.all.size()); ++i) {
    for (const Neighbor& one : found.of(i * step))
      hits += one.squared_distance <= exact.of(i)[exact.k - 1].squared_distance;
  }
  return hits / static_cast<double>(exact.all.size());
}

}  // namespace

double Nearest::mean_distance(Offset query) const {
  double sum = 0;
  for (const Neighbor& one : of(query)) sum += std::sqrt(one.squared_distance);
  return k == 0 ? 0 : sum / k;
}

Nearest find_nearest(const Points& queries, Span<Node> which, const Points& points,
                     Span<Node> among, const NearestOptions& options, Context& context) {
  const int k = options.k;
  if (k == 0 || which.empty()) return {k, {}};
  context.progress("Finding neighbours", 0);
  const std::vector<Node> places = first_numbers(which.size());
  PairScanner scanner(queries, which, points, k);
  if (static_cast<double>(which.size()) * static_cast<double>(among.size()) <=
      options.most_exact_pairs) {
    scanner.scan_all(places, among, context);
    return std::move(scanner.found());
  }

  const Offset step = divide_up(which.size(), kCheckedQueries);
  std::vector<Node> checked;
  for (Offset i = 0; i < which.size(); i += step) checked.push_back(which[i]);
  PairScanner exact(queries, checked, points, k);
  exact.scan_all(first_numbers(static_cast<Offset>(checked.size())), among, context);

  const bool same = queries.data == points.data && which.begin() == among.begin();
  const Node cell_size = std::max(kCellSize, kCellSizePerNeighbor * k);
  double recall = 0;
  for (int grown = 0; grown < kMostTrees && (grown < kFewestTrees || recall < kEnoughRecall);
       grown += kTreesAtOnce) {
    const std::uint64_t seed = context.seed();
    std::vector<std::optional<CellTree>> trees(kTreesAtOnce);
    context.run(kTreesAtOnce, [&](Offset i) {
      trees[i].emplace(points, among, cell_size, Random(seed, i).bits());
    });
    for (const std::optional<CellTree>& tree : trees) {
      const Labels cells = tree->locate(points, among, context);
      const auto held = sort_into_cells(among, cells, tree->cells());
      const auto asking = sort_into_cells(
          places, same ? cells : tree->locate(queries, which, context), tree->cells());
      context.run(tree->cells(),
                  [&](Offset cell) { scanner.scan(asking[cell], held[cell], context); });
    }
    recall = measure_recall(scanner.found(), exact.found(), step);
    context.progress("Finding neighbours",
                     std::max(recall / kEnoughRecall, 1.0 * grown / kMostTrees));
  }

  // A query that met fewer than k points in its cells is compared with all.
  std::vector<Node> lacking;
  for (const Node place : places) {
    if (scanner.found().of(place)[k - 1].point == kNoNode) lacking.push_back(place);
  }
  scanner.scan_all(lacking, among, context);
  scanner.found().recall = recall;
  return std::move(scanner.found());
}

}  // namespace coterie
