#include "embed/spectral.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "coterie/parallel.h"
#include "embed/directed_operator.h"
#include "embed/eigensolver.h"
#include "embed/second_solver.h"
#include "passes/components.h"

namespace coterie {
namespace {

EigenOptions eigen_options(const GraphSource& graph, int k, const SpectralOptions& options) {
  const bool regularized = options.method == SpectralMethod::kRegularized;
  const bool perturbed = options.method == SpectralMethod::kPerturbed;
  EigenOptions eigen;
  const bool squared = options.method == SpectralMethod::kBiasAdjusted;
  // Squaring gives two modes each eigenvalue twice.
  const int wanted = informative_vectors(graph, k) * (squared ? graph.modes().count() : 1);
  const int extra = graph.reading().is_one_way() ? 0 : regularized - perturbed;
  eigen.vectors = std::clamp(options.dims.value_or(wanted + extra), 1, graph.nodes());
  eigen.optional = options.dims ? 0 : std::max(eigen.vectors - wanted, 0);
  // With two modes, each negative eigenvalue only mirrors a positive one.
  if (!regularized && !squared && !graph.modes() && !graph.reading().is_one_way()) {
    eigen.leading = Leading::kLargestInSize;
  }
  if (options.rough_products) {
    eigen.tolerance = 0.1;
    eigen.max_products = *options.rough_products;
  }
  return eigen;
}

Eigenpairs find_eigenpairs(const GraphSource& graph, int k, const SpectralOptions& options,
                           Context& context) {
  const EigenOptions eigen = eigen_options(graph, k, options);
  const double regularization =
      options.regularization.value_or(options.method == SpectralMethod::kPerturbed ? 0.25 : 1);
  context.progress("Finding eigenvectors", 0);
  if (!graph.reading().is_one_way()) {
    GraphOperator matrix(graph, options.method, regularization, eigen.vectors, context);
    // Enough for the bounds that the second solver starts from.
    constexpr int kBoundingProducts = 30;
    EigenOptions first = eigen;
    if (options.solver == Solver::kSpectra) first.max_products = kBoundingProducts;
    Eigenpairs found = leading_eigenpairs(matrix, first, context);
    const bool second = options.solver == Solver::kSpectra ||
                        (options.solver == Solver::kEither && !found.converged);
    if (!second || is_small(matrix)) return found;
    return solve_precisely(matrix, eigen, std::move(found), context);
  }
  std::optional<double> added = options.method == SpectralMethod::kLaplacian ? 0 : regularization;
  if (options.method == SpectralMethod::kAdjacency ||
      options.method == SpectralMethod::kBiasAdjusted)
    added.reset();
  DirectedOperator matrix(graph, added, eigen.vectors, context);
  Eigenpairs found = leading_eigenpairs(matrix, eigen, context);
  found.vectors = matrix.embed(found, context);
  for (double& value : found.values) value = std::sqrt(std::max(value, 0.0));
  return found;
}

// An eigenvector is zero on a component that does not share its eigenvalue. What the solver leaves
// there is noise, which scaling the rows would turn into confident labels.
void unmark_unreached(const GraphSource& graph, ColumnView vectors, Mask& informed,
                      Context& context) {
  constexpr double kVanishing = 1e-4;
  const Components components = find_components(graph, context);
  if (components.sizes.size() == 1) return;
  std::vector<double> mass(components.sizes.size());
  for (Node node = 0; node < graph.nodes(); ++node) {
    double squares = 0;
    for (int j = 0; j < vectors.count; ++j) squares += vectors[j][node] * vectors[j][node];
    mass[components.of[node]] += squares;
  }
  for_each_index(context, graph.nodes(), [&](Node node) {
    const Label component = components.of[node];
    const double fair_share = static_cast<double>(components.sizes[component]) / graph.nodes();
    if (mass[component] < kVanishing * fair_share) informed[node] = 0;
  });
}

}  // namespace

int informative_vectors(const GraphSource& graph, int k) {
  // A net flow's vectors come in pairs, and the constant one is not among them.
  if (graph.reading().flow == Flow::kNet) return std::max((k - 1) / 2, 1) * 2;
  return std::min(graph.modes().labels(0, k), graph.modes().labels(graph.modes().count() - 1, k));
}

Labels one_community(const GraphSource& graph) {
  Labels labels = filled<Label>(graph.nodes());
  for (Node node = 0; node < graph.nodes(); ++node)
    labels[node] = graph.modes().first(graph.modes().of_node(node));
  return labels;
}

Mask connected_nodes(const GraphSource& graph, Context& context) {
  Mask mask(graph.nodes());
  for_each_index(context, graph.nodes(), [&](Node node) { mask[node] = graph.degree(node) > 0; });
  return mask;
}

void check_spectral_memory(Node nodes, int k, std::optional<int> dims, Context& context) {
  context.check_memory(spectral_bytes(nodes, dims.value_or(k)),
                       "Finding eigenvectors for k = " + std::to_string(k),
                       "Use a smaller `k`, or `cluster_predictive()`.");
}

SpectralFit fit_spectral(const GraphSource& graph, int k, const SpectralOptions& options,
                         Context& context) {
  check_spectral_memory(graph.nodes(), k, options.dims, context);
  SpectralFit fit;
  fit.informed = connected_nodes(graph, context);
  if (k == graph.modes().count() || graph.edges() == 0) {
    fit.labels = one_community(graph);
    fit.embedding = Columns(graph.nodes(), 0);
    return fit;
  }
  Eigenpairs eigen = find_eigenpairs(graph, k, options, context);
  fit.embedding = std::move(eigen.vectors);
  fit.eigenvalues = eigen.values;
  fit.products = eigen.products;
  fit.converged = eigen.converged;

  const ColumnView rows = fit.embedding.view();
  if (options.find_unreached) unmark_unreached(graph, rows, fit.informed, context);
  const bool regularized = options.method == SpectralMethod::kRegularized;
  const bool normalize = options.normalize.value_or(regularized);
  const bool by_values = regularized && !graph.reading().is_one_way();  // if not so already
  if (by_values || normalize) {
    for_each_index(context, graph.nodes(), [&](Node node) {
      for (int j = 0; j < rows.count; ++j) {
        if (by_values) rows[j][node] *= static_cast<float>(eigen.values[j]);
        if (normalize && !fit.informed[node]) rows[j][node] = 0;
      }
    });
  }
  if (normalize) normalize_rows(rows, context);

  // Unscaled rows shrink with the degree, so the centre nearest to an uninformed node is that of
  // the sparsest community, a fair guess. Among scaled rows, no centre is nearer than another.
  fit.labels = kmeans_by_mode(rows, fit.informed, k, graph.modes(), context);
  if (normalize) assign_rest_to_largest(fit.labels, fit.informed, k, graph.modes());
  return fit;
}

SpectralFit fit_spectral_start(const GraphSource& graph, int k, SpectralOptions options,
                               Context& context) {
  options.find_unreached = false;
  if (graph.edges() > kRoughStartEdges && !options.rough_products)
    options.rough_products = EigenOptions().max_products;
  return fit_spectral(graph, k, options, context);
}

Labels cluster_by_degrees(const GraphSource& graph, int k, Context& context) {
  Buffer<float> degrees(2 * Offset{graph.nodes()});
  Buffer<float> two_steps(degrees.size());
  for_each_index(context, degrees.size(), [&](Offset i) {
    degrees[i] = static_cast<float>(graph.degree(static_cast<Node>(i / 2)));
  });
  GraphProduct(graph.with(WeightUse::kNone), 2, context, false)
      .apply(degrees.data(), two_steps.data(), context);
  const Columns points(graph.nodes(), 2);
  for_each_index(context, points.rows(), [&](Offset node) {
    points[0][node] = degrees[2 * node];
    points[1][node] = two_steps[2 * node];
  });
  return kmeans_by_mode(points.view(), Mask(graph.nodes(), 1), k, graph.modes(), context);
}

}  // namespace coterie
