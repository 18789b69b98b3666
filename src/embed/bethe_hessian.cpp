// Scaling both sides by (D + r^2 - 1)^-1/2 keeps the signs of the eigenvalues (Sylvester's law),
// and turns the matrix into I - r L, with L the regularized operator. So the count is that of L's
// eigenvalues above 1 / r, which converge far sooner: hubs no longer stretch the spectrum.
#include "embed/bethe_hessian.h"

#include <algorithm>
#include <cmath>

#include "embed/eigensolver.h"
#include "embed/spectral.h"

namespace coterie {

int count_communities(const GraphSource& graph, int max_k, Context& context) {
  context.reseed();
  double squares = 0;
  for (Node node = 0; node < graph.nodes(); ++node) squares += std::pow(graph.degree(node), 2);
  // With r at most 1 the graph is too sparse to hold communities.
  const double r_squared =
      graph.edges() == 0 ? 0 : squares / static_cast<double>(graph.edge_ends()) - 1;
  max_k = std::min(max_k, graph.nodes());
  if (r_squared <= 1 || max_k == 1) return 1;

  const double floor = (1 + 1e-5) / std::sqrt(r_squared);
  const double regularization = (r_squared - 1) / graph.mean_degree();
  for (int width = 4;; width = width == 4 ? 16 : 2 * width) {
    const int most = std::min(width, max_k);
    context.check_memory(spectral_bytes(graph.nodes(), most), "Counting the communities",
                         "Give `k`.");
    GraphOperator matrix(graph, SpectralMethod::kRegularized, regularization, most, context);
    const int count = count_eigenvalues_above(matrix, floor, most, context);
    if (count < most || count == max_k) return std::max(count, 1);
  }
}

}  // namespace coterie
