#include "covariates/variates.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "coterie/parallel.h"
#include "coterie/product_kernel.h"
#include "embed/eigensolver.h"

namespace coterie {
namespace {

// Each step of the walk counts this much of the last.
constexpr float kWalkDecay = 0.9F;
// The largest eigenvalue of a random matrix of order n lies this far beyond the edge of the others,
// times n^(-1/6), once in 200 draws (Tracy and Widom 1996).
constexpr double kBeyondEdge = 2.4;

// Every `stride`th row, less the mean of those.
Numbers centred_sample(const Numbers& points, Node stride) {
  Numbers sample(static_cast<Node>(divide_up(points.nodes(), stride)), points.columns());
  std::vector<double> mean(points.columns());
  for (Node i = 0; i < sample.nodes(); ++i) {
    for (int j = 0; j < points.columns(); ++j)
      mean[j] += double{points.row(i * stride)[j]} / sample.nodes();
  }
  for (Node i = 0; i < sample.nodes(); ++i) {
    for (int j = 0; j < points.columns(); ++j)
      sample.row(i)[j] = static_cast<float>(points.row(i * stride)[j] - mean[j]);
  }
  return sample;
}

std::vector<float> total_weights(const Graph& graph, Context& context) {
  std::vector<float> totals = filled<float>(graph.nodes());
  for_each_index(context, graph.nodes(), [&](Node node) {
    if (graph.weights() == nullptr) totals[node] = static_cast<float>(graph.degree(node));
    for (Offset end = graph.offset(node); graph.weights() && end < graph.offset(node + 1); ++end)
      totals[node] += graph.weight(end);
    totals[node] = std::max(totals[node], 1e-6F);
  });
  return totals;
}

// The variates within some of the white axes.
struct Linked {
  // `products` is the sum of each sampled point times its neighbours' sum.
  Linked(const Matrix& axes, const Matrix& products, const NeighborSums& neighbors,
         Context& context) {
    const int rank = axes.cols();
    Matrix both_ways = multiply(transpose(axes), multiply(products, axes));
    add_block(both_ways, 0, 0, transpose(both_ways));
    const SymmetricEigen eigen = ranked_eigen(both_ways, Leading::kLargestInSize, context);
    // For unrelated points this is a random symmetric matrix, whose eigenvalues fill Wigner's
    // semicircle. Each of the graph's own eigenvalues, which are at most 1, may add to that.
    const double edge = 2 * std::sqrt(rank) + kBeyondEdge * std::pow(rank, -1.0 / 6);
    const double by_chance =
        edge * std::sqrt(2 * neighbors.squares) + 2.0 * rank / neighbors.stride;
    int count = 0;
    for (; count < rank && std::abs(eigen.values[count]) > by_chance; ++count) {
      surplus += std::abs(eigen.values[count]) - by_chance;
      unlike += eigen.values[count] < 0;
    }
    Matrix kept(rank, count);
    for (int j = 0; j < count; ++j) {
      const double correlation = std::abs(eigen.values[j]) / (2 * neighbors.sums.nodes());
      add_multiple(kept.column(j), std::sqrt(correlation), eigen.vectors.column(j), rank);
    }
    combinations = multiply(axes, kept);
  }
  Matrix combinations;
  int unlike = 0;
  double surplus = 0;  // of their eigenvalues over chance
};

}  // namespace

WhiteAxes::WhiteAxes(const Numbers& points, Context& context) {
  // A direction with less of the largest variance is rounding, or a repeated column.
  constexpr double kLeastShare = 1e-4;
  const SymmetricEigen eigen =
      ranked_eigen(sum_outer_products(points, points, 1, context), Leading::kLargest, context);
  const auto count_above = [&](double floor) {
    return static_cast<int>(std::count_if(eigen.values.begin(), eigen.values.end(),
                                          [&](double value) { return value > floor; }));
  };
  const int rank = count_above(kLeastShare * std::max(eigen.values[0], 1.0));
  axes = Matrix(points.columns(), rank);
  for (int j = 0; j < rank; ++j) {
    add_multiple(axes.column(j), std::sqrt(points.nodes() / eigen.values[j]),
                 eigen.vectors.column(j), points.columns());
  }
  const double spread = 1 + std::sqrt(1.0 * rank / points.nodes());
  leading = std::min(count_above(eigen.values[rank / 2] * spread * spread), rank);
}

NeighborSums::NeighborSums(const Graph& graph, const Numbers& points, Context& context)
    : stride(stride_for(graph.nodes(), kMostSampled)),
      sums(static_cast<Node>(divide_up(graph.nodes(), stride)), points.columns()) {
  const std::vector<float> totals = total_weights(graph, context);
  squares = sum_chunks<double>(
      context, even_chunks(sums.nodes(), 1024), 1, [&](NodeRange range, double* total) {
        for (Node i = range.begin; i < range.end; ++i) {
          const Node node = i * stride;
          for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
            const Node next = graph.entries()[end];
            const float weight = graph.weight(end) / std::sqrt(totals[node] * totals[next]);
            add_row(sums.row(i), weight, points.row(next), points.width());
            // An edge between two sampled nodes is met twice, and counts twice.
            *total += (next % stride == 0 ? 2.0 : 1.0) * weight * weight;
          }
        }
      })[0];
}

// Groups also widen the covariates along the axes that part them. So a search among the leading
// axes alone, where chance has less to choose from, can find what one among all would miss.
Variates linked_variates(const Graph& graph, const Numbers& points, Context& context) {
  const NeighborSums neighbors(graph, points, context);
  const Numbers sample = centred_sample(points, neighbors.stride);
  if (points.columns() == 0 || neighbors.squares == 0) return {{points.nodes(), 0}};
  const auto [axes, leading] = WhiteAxes(sample, context);
  if (axes.cols() == 0) return {{points.nodes(), 0}};
  const Matrix products = sum_outer_products(sample, neighbors.sums, 1, context);
  Linked best(axes, products, neighbors, context);
  if (leading > 0) {
    Linked within(submatrix(axes, 0, axes.rows(), 0, leading), products, neighbors, context);
    if (within.surplus > best.surplus) best = std::move(within);
  }
  return {points.project(best.combinations, context), best.unlike};
}

Numbers smooth_points(const Graph& graph, const Numbers& points, int steps, Context& context) {
  std::vector<float> scales = total_weights(graph, context);
  for (float& scale : scales) scale = kWalkDecay / scale;
  // By Horner's rule: the points, plus one step from the sum so far.
  Numbers sum(points.nodes(), points.columns());
  Numbers next(points.nodes(), points.columns());
  std::copy_n(points.row(0), Offset{points.nodes()} * points.width(), sum.row(0));
  for (int step = 0; step < steps; ++step) {
    multiply_lists(graph, sum.row(0), points.width(), next.row(0), context, scales.data());
    for_each_index(context, points.nodes(), [&](Node node) {
      add_row(next.row(node), 1, points.row(node), points.width());
    });
    std::swap(sum, next);
  }
  return sum;
}

}  // namespace coterie
