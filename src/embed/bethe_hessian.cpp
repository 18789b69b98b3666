// Scaling both sides by (D + r^2 - 1)^-1/2 keeps the signs of the eigenvalues (Sylvester's law),
// and turns the matrix into I - r L, with L the regularized operator. So the count is that of L's
// eigenvalues above 1 / r, which converge far sooner: hubs no longer stretch the spectrum.
#include "embed/bethe_hessian.h"

#include <algorithm>
#include <cmath>

#include "embed/directed_operator.h"
#include "embed/eigensolver.h"
#include "embed/spectral.h"

namespace coterie {
namespace {

int count_as_read(const GraphSource& graph, int max_k, Context& context) {
  const Volumes volumes(graph, 2, context);
  double squares[2] = {};  // of each mode
  const Modes modes = graph.with_row_labels(1).modes();
  for (Node node = 0; node < graph.nodes(); ++node)
    squares[modes.of_node(node)] += std::pow(volumes[node], 2);
  if (!(volumes.total() > 0)) return 1;
  const bool net = graph.reading().flow == Flow::kNet;
  // The mean squared weight, over all edges and as a walk meets it. Without weights both are 1.
  const double ends = net ? Volumes(graph.with(WeightUse::kNone), 2, context).total()
                          : static_cast<double>(graph.edge_ends());
  const double usual = volumes.total() / ends;
  const double met = graph.is_weighted() ? Volumes(graph, 4, context).total() / volumes.total() : 1;
  // With r^2 at most that, the graph is too sparse to hold communities.
  // With two modes a walk branches by each one's factor in turn.
  const auto branching = [&](int mode) {
    return std::max(modes.count() * squares[mode] / volumes.total() - met, 0.0);
  };
  const double r_squared = modes ? std::sqrt(branching(0) * branching(1)) : branching(0);
  // Ranks and net flows have no mean to show as an eigenvalue, so the first community is counted
  // here.
  const int given = graph.use() == WeightUse::kMark || net ? 1 : 0;
  max_k = std::min(max_k, graph.nodes());
  if (!(r_squared > usual) || max_k == 1) return 1;

  // The noise in weights is dense, and its top eigenvalue passes the edge by up to about this much.
  const double margin = graph.is_weighted() ? 2 * std::pow(graph.nodes(), -2.0 / 3) : 1e-5;
  const double floor = (1 + margin) / std::sqrt(r_squared);
  // Less is taken off where the weights vary, or trees of light edges would count.
  const double regularization = (r_squared - usual * usual / met) / volumes.mean();
  for (int width = 4;; width = width == 4 ? 16 : 2 * width) {
    const int most = std::min(width, max_k);
    context.check_memory(spectral_bytes(graph.nodes(), most), "Counting the communities",
                         "Give `k`.");
    int count = 0;
    if (net) {
      DirectedOperator matrix(graph, regularization, most, context);
      count = count_eigenvalues_above(matrix, floor * floor, most, context);
    } else {
      GraphOperator matrix(graph, volumes, SpectralMethod::kRegularized, regularization, most,
                           context);
      count = count_eigenvalues_above(matrix, floor, most, context);
    }
    if (count < most || count + given >= max_k) return std::clamp(count + given, 1, max_k);
  }
}

}  // namespace

int count_communities(const GraphSource& graph, int max_k, Context& context) {
  context.reseed();
  const int count = count_as_read(graph, max_k, context);
  const GraphSource ranks = graph.with(WeightUse::kMark);
  if (count == max_k || ranks.reading().marks() == 1) return count;
  return std::max(count, count_as_read(ranks, max_k, context));
}

int count_by_flow(const GraphSource& graph, int max_k, Context& context) {
  if (!graph.is_directed()) return 1;
  return count_as_read(graph.with(WeightUse::kNone).with(Flow::kNet), max_k, context);
}

}  // namespace coterie
