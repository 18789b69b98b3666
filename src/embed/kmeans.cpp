// Many starts of greedy k-means++ and Lloyd's iteration on a sample of the rows, each with a mass;
// the best is then polished on all of them.
#include "embed/kmeans.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"
#include "coterie/random.h"
#include "coterie/simd.h"

namespace coterie {
namespace {

using Vector = Floats<8>;
using Centers = std::vector<float>;  // one centre after another
constexpr Offset kGroup = ColumnView::kPadding;
constexpr float kFar = std::numeric_limits<float>::max();
// The starts run on a sample of this many rows, or this many for each cluster if that is more.
constexpr int kSampledRows = 8000;
constexpr int kSampledEach = 200;
// Work is rows times clusters times dimensions. Small problems get starts until they have done the
// first amount, up to kMostStarts. Those above the second get 4 and not 8.
constexpr Offset kCheapStarts = 2000000;
constexpr Offset kCostlyStart = 100000000;
constexpr Offset kMostStarts = 48;

// The squared distances from `center` to the kGroup rows from `row` on.
inline void measure_group(ColumnView points, Offset row, const float* center,
                          Vector (&distances)[4]) {
#pragma GCC unroll 4
  for (Vector& distance : distances) distance = Vector{};
  for (int j = 0; j < points.count; ++j) {
#pragma GCC unroll 4
    for (Offset v = 0; v < 4; ++v) {
      Vector difference;
      load(difference, points[j] + row + 8 * v);
      difference -= center[j];
      distances[v] += difference * difference;
    }
  }
}

// For each of the padded `rows`, its nearest centre and the squared distance to it.
struct Nearest {
  Nearest(ColumnView points, RowRange rows, const Centers& centers, Simd simd)
      : label(rows.size()), distance(rows.size()) {
    const auto k = static_cast<int>(centers.size() / points.count);
    vectorized(simd, [&] {
      for (Offset row = rows.begin; row < rows.end; row += kGroup) {
        Vector least[4] = {kFar - Vector{}, kFar - Vector{}, kFar - Vector{}, kFar - Vector{}};
        Vector best[4] = {};
        for (int c = 0; c < k; ++c) {
          Vector distances[4];
          measure_group(points, row, centers.data() + Offset{c} * points.count, distances);
#pragma GCC unroll 4
          for (int v = 0; v < 4; ++v) {
            best[v] = distances[v] < least[v] ? static_cast<float>(c) - Vector{} : best[v];
            least[v] = distances[v] < least[v] ? distances[v] : least[v];
          }
        }
        store(label.data() + (row - rows.begin), best);
        store(distance.data() + (row - rows.begin), least);
      }
    });
  }

  Buffer<float> label;
  Buffer<float> distance;
};

// One step of Lloyd's iteration adds, for each cluster, its mass and its moments to
// `totals`, and the cost after the last cluster.
Offset totals_size(int k, int dims) { return Offset{k} * (dims + 1) + 1; }

template <class Mass>
void add_to_clusters(ColumnView points, RowRange rows, const Mass* masses, const Nearest& nearest,
                     int k, double* totals) {
  double cost = 0;
  for (Offset row = rows.begin; row < points.clip(rows).end; ++row) {
    const double mass = masses[row];
    double* sums =
        totals + static_cast<Offset>(nearest.label[row - rows.begin]) * (points.count + 1);
    for (int j = 0; j < points.count; ++j) sums[j] += mass * points[j][row];
    sums[points.count] += mass;
    cost += mass * nearest.distance[row - rows.begin];
  }
  totals[totals_size(k, points.count) - 1] += cost;
}

// An emptied cluster keeps its centre.
void move_centers(const std::vector<double>& totals, int dims, Centers& centers) {
  for (std::size_t c = 0; c < centers.size() / dims; ++c) {
    const double* sums = totals.data() + c * (dims + 1);
    if (sums[dims] == 0) continue;
    for (int j = 0; j < dims; ++j) centers[c * dims + j] = static_cast<float>(sums[j] / sums[dims]);
  }
}

struct Sample {
  Columns points;
  Columns masses;
};

// One step on all the active rows. Leaves every row's label under the centres that it was given.
std::vector<double> step_on_all(ColumnView points, const Mask& active, const Centers& centers,
                                Labels& labels, Context& context) {
  const auto k = static_cast<int>(centers.size() / points.count);
  return sum_chunks<double>(context, points.chunks(), totals_size(k, points.count),
                            [&](RowRange rows, double* totals) {
                              const Nearest nearest(points, rows, centers, context.simd());
                              add_to_clusters(points, rows, active.data(), nearest, k, totals);
                              for (Offset row = rows.begin; row < points.clip(rows).end; ++row) {
                                labels[row] = static_cast<Label>(nearest.label[row - rows.begin]);
                              }
                            });
}

// About `size` rows. Half the draws are uniform and half favour rows far from the mean, so that a
// small, distant cluster is not missed; the masses undo that (Bachem, Lucic and Krause 2018).
Sample draw_sample(ColumnView points, const Mask& active, double size, Labels& scratch,
                   Context& context) {
  Centers mean(points.count);
  const std::vector<double> totals = step_on_all(points, active, mean, scratch, context);
  move_centers(totals, points.count, mean);
  const double count = totals[points.count];
  const double spread =
      totals.back() - count * std::inner_product(mean.begin(), mean.end(), mean.begin(), 0.0);
  const double base = count <= 2 * size ? 1 : size / 2 / count;
  const double slope = spread > 1e-6 * totals.back() ? size / 2 / spread : 0;

  const std::uint64_t seed = context.seed();
  using Pick = std::pair<Offset, double>;
  const std::vector<Pick> picks =
      collect_chunks<Pick>(context, points.chunks(), [&](RowRange rows, std::vector<Pick>& found) {
        Random random(seed, rows.index);
        const Nearest nearest(points, rows, mean, context.simd());
        for (Offset row = rows.begin; row < points.clip(rows).end; ++row) {
          const double chance = std::min(1.0, base + slope * nearest.distance[row - rows.begin]);
          if (random.uniform() < chance && active[row]) found.emplace_back(row, 1 / chance);
        }
      });
  const auto rows = static_cast<Offset>(picks.size());
  Sample sample{Columns(rows, points.count), Columns(rows, 1)};
  for_each_index(context, rows, [&](Offset i) {
    for (int j = 0; j < points.count; ++j) sample.points[j][i] = points[j][picks[i].first];
    sample.masses[0][i] = static_cast<float>(picks[i].second);
  });
  return sample;
}

// Writes each row's squared distance once `center` joins those behind `before`; returns the cost.
double cost_with(const Sample& sample, const float* center, const float* before, float* after,
                 Simd simd) {
  const ColumnView points = sample.points.view();
  Vector cost = {};
  vectorized(simd, [&] {
    for (Offset row = 0; row < points.padded_rows(); row += kGroup) {
      Vector distances[4];
      measure_group(points, row, center, distances);
#pragma GCC unroll 4
      for (Offset v = 0; v < 4; ++v) {
        Vector least;
        Vector mass;
        load(least, before + row + 8 * v);
        load(mass, sample.masses[0] + row + 8 * v);
        least = distances[v] < least ? distances[v] : least;
        store(after + row + 8 * v, least);
        cost += least * mass;
      }
    }
  });
  return sum_lanes(cost);
}

// Each centre is the best of several drawn by squared distance (Arthur and Vassilvitskii 2007).
// With a single draw, some cluster is nearly always left without a centre once k passes 10.
Centers seed_centers(const Sample& sample, int k, Random& random, Context& context) {
  const ColumnView points = sample.points.view();
  const int draws = 2 + static_cast<int>(2 * std::log2(k));
  std::vector<float> distances(points.padded_rows(), kFar);
  std::vector<float> trial(distances.size());
  std::vector<float> best(distances.size());
  std::vector<double> totals(points.rows);
  Centers centers;
  for (int c = 0; c < k; ++c) {
    context.checkpoint();
    double total = 0;
    for (Offset row = 0; row < points.rows; ++row) {
      totals[row] = total += double{sample.masses[0][row]} * (c == 0 ? 1 : distances[row]);
    }
    if (total == 0) break;
    centers.resize(centers.size() + points.count);
    Centers candidate(points.count);
    double least = 0;
    for (int draw = 0; draw < (c == 0 ? 1 : draws); ++draw) {
      const Node row = random.by_totals(totals.data(), static_cast<Node>(points.rows));
      for (int j = 0; j < points.count; ++j) candidate[j] = points[j][row];
      const double cost =
          cost_with(sample, candidate.data(), distances.data(), trial.data(), context.simd());
      if (draw > 0 && cost >= least) continue;
      least = cost;
      best.swap(trial);
      std::copy(candidate.begin(), candidate.end(), centers.end() - points.count);
    }
    distances.swap(best);
  }
  return centers;
}

// Repeats `step` until the cost falls by less than the share `tolerance`. Returns the last cost.
template <class Step>
double iterate_lloyd(Centers& centers, int dims, int max_steps, double tolerance,
                     const Step& step) {
  double cost = std::numeric_limits<double>::infinity();
  for (int i = 0; i < max_steps; ++i) {
    const std::vector<double> totals = step();
    move_centers(totals, dims, centers);
    if (std::exchange(cost, totals.back()) <= totals.back() * (1 + tolerance)) break;
  }
  return cost;
}

Centers best_of_starts(const Sample& sample, int k, Context& context) {
  const ColumnView points = sample.points.view();
  const Offset work = points.rows * (k + 4) * (points.count + 2);
  const Offset starts =
      std::clamp<Offset>(kCheapStarts / work, work > kCostlyStart ? 4 : 8, kMostStarts);
  std::vector<Centers> centers(starts);
  std::vector<double> costs(starts);
  const std::uint64_t seed = context.seed();
  context.run(starts, [&](Offset start) {
    Random random(seed, start);
    Centers own = seed_centers(sample, k, random, context);
    costs[start] = iterate_lloyd(own, points.count, 50, 1e-4, [&] {
      context.checkpoint();
      const RowRange rows{0, points.padded_rows(), 0};
      std::vector<double> totals(totals_size(k, points.count));
      add_to_clusters(points, rows, sample.masses[0], Nearest(points, rows, own, context.simd()), k,
                      totals.data());
      return totals;
    });
    centers[start] = std::move(own);
  });
  return centers[std::min_element(costs.begin(), costs.end()) - costs.begin()];
}

}  // namespace

Labels kmeans(ColumnView points, const Mask& active, int k, Context& context) {
  Labels labels = filled<Label>(points.rows);
  context.progress("Running k-means", 0);
  const Sample sample =
      draw_sample(points, active, std::max(kSampledRows, kSampledEach * k), labels, context);
  if (sample.points.rows() == 0) return labels;
  Centers centers = best_of_starts(sample, k, context);
  context.progress("Running k-means", 0.5);
  iterate_lloyd(centers, points.count, 10, 1e-3,
                [&] { return step_on_all(points, active, centers, labels, context); });
  return labels;
}

Labels kmeans_by_mode(ColumnView points, const Mask& active, int k, Modes modes, Context& context) {
  if (modes.count() == 1) return kmeans(points, active, k, context);
  Labels labels = filled<Label>(points.rows);
  Mask own(active.size());
  for (const int mode : {0, 1}) {
    for_each_index(context, points.rows,
                   [&](Offset i) { own[i] = active[i] && modes.of[i] == mode; });
    const Labels found = kmeans(points, own, modes.labels(mode, k), context);
    for_each_index(context, points.rows, [&](Offset i) {
      if (modes.of[i] == mode) labels[i] = modes.first(mode) + found[i];
    });
  }
  return labels;
}

void assign_rest_to_largest(Labels& labels, const Mask& active, int k, Modes modes) {
  std::vector<Node> sizes(k);
  for (std::size_t i = 0; i < labels.size(); ++i) sizes[labels[i]] += active[i];
  Label largest[2] = {};
  for (int mode = 0; mode < modes.count(); ++mode) {
    largest[mode] = static_cast<Label>(
        std::max_element(sizes.begin() + modes.first(mode), sizes.begin() + modes.last(mode, k)) -
        sizes.begin());
  }
  for (Node i = 0; i < static_cast<Node>(labels.size()); ++i) {
    if (!active[i]) labels[i] = largest[modes.of_node(i)];
  }
}

}  // namespace coterie
