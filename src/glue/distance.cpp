// Glue for graph-distance clustering.
#include "glue/bridge.h"

#include "embed/gaussian_mixture.h"
#include "embed/graph_distance.h"
#include "embed/kmeans.h"

using namespace coterie;
using Rcpp::Named;

// `graph` is connected, and has at least k nodes.
// [[Rcpp::export(rng = false)]]
Rcpp::List distance_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k, int landmarks,
                        int max_distance, bool mixture) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const Eigenpairs eigen = embed_distances(call.graph(), {k, max_distance, landmarks}, context);
  const ColumnView points = eigen.vectors.view();
  const Labels labels = kmeans(points, Mask(points.rows, 1), k, context);
  const GaussianMixtureFit fit =
      mixture ? fit_gaussian_mixture(points, labels, k, context) : GaussianMixtureFit{{}, true};
  return Rcpp::List::create(
      Named("labels") = r::to_r(labels, context), Named("probs") = r::to_r(fit.posterior),
      Named("embedding") = r::to_r(points, context), Named("eigenvalues") = r::to_r(eigen.values),
      Named("iterations") = eigen.products, Named("vectors_converged") = eigen.converged,
      Named("mixture_converged") = fit.converged);
}
