#include "infer/split_test.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "coterie/node_set.h"
#include "coterie/parallel.h"
#include "embed/dense.h"
#include "embed/eigensolver.h"
#include "embed/operators.h"
#include "embed/spectral.h"
#include "passes/sampling.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

// Under the model the last vector is noise, and never converges. Any vector keeps the test's level.
constexpr int kTestProducts = 25;
constexpr int kFewestTestedNodes = 3;

// A row of length 1 for each node, so that no few nodes carry the test.
Columns first_part_coordinates(const Graph& part, int count, Context& context) {
  EigenOptions options;
  options.vectors = count;
  options.optional = 1;
  options.leading = Leading::kLargestInSize;
  options.tolerance = 0.1;
  options.max_products = kTestProducts;
  GraphOperator matrix(part, SpectralMethod::kRegularized, 1, count, context);
  Columns rows = leading_eigenpairs(matrix, options, context).vectors;
  for_each_index(context, part.nodes(), [&](Node node) {
    for (int j = 0; j < count && part.degree(node) == 0; ++j) rows[j][node] = 0;
  });
  normalize_rows(rows.view(), context);
  return rows;
}

// The edges between the two parts, as lists for the nodes of the second; and the labels of both.
struct Crossing {
  Lists lists;
  Labels row_labels;
  Labels column_labels;
  int k;
};

// The mixture of the coordinates whose sum is 0 over the edges of each community of the second
// part.
std::vector<double> unexplained_contrast(const Crossing& crossing, const Columns& coordinates,
                                         Context& context) {
  const int count = coordinates.count();
  const Lists& lists = crossing.lists;
  Matrix means(count, crossing.k);
  context.run(count, [&](Offset j) {
    const float* column = coordinates[static_cast<int>(j)];
    for (Node row = 0; row < lists.rows(); ++row) {
      double sum = 0;
      for (const Node neighbor : lists.list(row)) sum += column[neighbor];
      means(static_cast<int>(j), crossing.row_labels[row]) += sum;
    }
  });
  for (int a = 0; a < crossing.k; ++a) {
    double squares = 1e-300;
    for (int j = 0; j < count; ++j) squares += means(j, a) * means(j, a);
    for (int j = 0; j < count; ++j) means(j, a) /= std::sqrt(squares);
  }
  const Matrix mixtures = symmetric_eigen(multiply(means, transpose(means)), context).vectors;
  std::vector<double> contrast(coordinates.rows());
  for_each_index(context, coordinates.rows(), [&](Offset node) {
    for (int j = 0; j < count; ++j) contrast[node] += mixtures(j, 0) * coordinates[j][node];
  });
  return contrast;
}

// How far the mean of v(j) v(l) lies below 0 in each community, under the model. No node is linked
// twice to one j, and the contrast was fitted to these very edges.
std::vector<double> pair_shortfalls(const Crossing& crossing, const std::vector<double>& contrast) {
  const int k = crossing.k;
  Matrix ends(k, k);
  std::vector<double> sent(k);
  std::vector<double> shortfalls(k);
  std::vector<double> degrees(contrast.size());
  for (Node row = 0; row < crossing.lists.rows(); ++row) {
    const Label a = crossing.row_labels[row];
    for (const Node neighbor : crossing.lists.list(row)) {
      ++ends(a, crossing.column_labels[neighbor]);
      ++degrees[neighbor];
      ++sent[a];
      shortfalls[a] += contrast[neighbor] * contrast[neighbor];
    }
  }
  std::vector<double> received(k);
  std::vector<double> repeats(k);
  for (std::size_t j = 0; j < contrast.size(); ++j) {
    received[crossing.column_labels[j]] += degrees[j];
    repeats[crossing.column_labels[j]] += degrees[j] * (degrees[j] - 1) * contrast[j] * contrast[j];
  }
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b) {
      if (ends(a, b) > 0) shortfalls[a] += std::pow(ends(a, b) / received[b], 2) * repeats[b];
    }
    if (sent[a] > 0) shortfalls[a] /= sent[a] * sent[a];
  }
  return shortfalls;
}

// The total of the pairs' terms as a normal deviate. The terms are uncorrelated, so their variance
// is the sum of their squares. Wilson and Hilferty's cube root takes out their skew.
std::optional<double> standardize(const Crossing& crossing, const std::vector<double>& contrast,
                                  const std::vector<double>& shortfalls) {
  const Lists& lists = crossing.lists;
  double mean_square = 0;
  for (Offset at = 0; at < lists.end(); ++at)
    mean_square += std::pow(contrast[lists.entries()[at]], 2) / static_cast<double>(lists.end());
  double total = 0;
  double variance = 0;
  double third_moment = 0;
  int tested = 0;
  for (Node row = 0; row < lists.rows() && mean_square > 0; ++row) {
    const double degree = lists.length(row);
    if (degree < 2) continue;
    double sum = 0;
    double squares = 0;
    double fourths = 0;
    double sixths = 0;
    for (const Node neighbor : lists.list(row)) {
      const double square = contrast[neighbor] * contrast[neighbor];
      sum += contrast[neighbor];
      squares += square;
      fourths += square * square;
      sixths += square * square * square;
    }
    // Over the degree, each node counts about alike. An edge that is likely varies less.
    constexpr double kMostLikely = 0.5;
    const double shortfall = (degree - 1) * shortfalls[crossing.row_labels[row]];
    const double scale = (1 - std::min(shortfall / mean_square, kMostLikely)) / degree;
    total += (sum * sum - squares) / degree + shortfall;
    variance += 2 * (squares * squares - fourths) * scale * scale;
    third_moment +=
        8 * (squares * (squares * squares - 3 * fourths) + 2 * sixths) * scale * scale * scale;
    ++tested;
  }
  if (tested < kFewestTestedNodes || !(variance > 0)) return std::nullopt;
  const double skew = std::max(third_moment / std::pow(variance, 1.5), 1e-6);
  return 6 / skew * (std::cbrt(1 + skew * total / std::sqrt(variance) / 2) - 1) + skew / 6;
}

}  // namespace

std::optional<double> test_one_split(const Graph& graph, const Labels& labels, int k,
                                     Context& context) {
  const Node n = graph.nodes();
  const std::vector<Node> first =
      sample_uniformly(n, static_cast<Node>(kFirstPartShare * n), context);
  if (static_cast<Offset>(first.size()) <= k) return std::nullopt;
  check_spectral_memory(n, k + 1, {}, context);
  const NodeSet in_first(n, first);
  const std::vector<Node> second =
      nodes_where(n, [&](Node node) { return !in_first.contains(node); });
  const Columns coordinates =
      first_part_coordinates(induced_subgraph(graph, first, context).view(), k + 1, context);

  const OwnedLists between = select_lists(graph, second, {n, first}, context);
  Crossing crossing{between.view(), {}, {}, k};
  for (const Node node : second) crossing.row_labels.push_back(labels[node]);
  for (const Node node : first) crossing.column_labels.push_back(labels[node]);
  const std::vector<double> contrast = unexplained_contrast(crossing, coordinates, context);
  const std::vector<double> shortfalls = pair_shortfalls(crossing, contrast);

  return standardize(crossing, contrast, shortfalls);
}

}  // namespace coterie
