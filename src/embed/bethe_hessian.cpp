// Scaling both sides by (D + r^2 - 1)^-1/2 keeps the signs of the eigenvalues (Sylvester's law),
// and turns the matrix into I - r L, with L the regularized operator. So the count is that of L's
// eigenvalues above 1 / r, which converge far sooner: hubs no longer stretch the spectrum.
#include "embed/bethe_hessian.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "embed/directed_operator.h"
#include "embed/eigensolver.h"
#include "embed/spectral.h"

namespace coterie {
namespace {

// The matrix with the other sign, whose highest eigenvalues are the lowest of the first.
class Negated : public Operator {
 public:
  explicit Negated(Operator& matrix) : matrix_(matrix) {}
  Offset size() const override { return matrix_.size(); }
  int width() const override { return matrix_.width(); }
  Offset cost() const override { return matrix_.cost(); }
  void apply(ColumnView in, ColumnView out, Context& context) override {
    matrix_.apply(in, out, context);
    for (int column = 0; column < out.count; ++column)
      std::transform(out[column], out[column] + size(), out[column], std::negate<>());
  }

 private:
  Operator& matrix_;
};

struct Branching {
  double squares = 0;
  double volume = 0;
};

// The sums of a mode's volumes and of their squares, which say how walks branch. A lone hub can have most of
// that sum, though no walk through the rest branches more for it. So the largest few are left out
// where they stand far above the others.
Branching measure_branching(const GraphSource& graph, const Volumes& volumes, int mode) {
  // At most one node in so many is such a hub. Its volume is this many times the next node's, and
  // its square is more than sampling alone would change the sum by.
  constexpr Offset kNodesForHub = 100;
  constexpr float kHubGap = 3;
  const Modes modes = graph.with_row_labels(1).modes();
  std::vector<float> sizes;
  Branching rest;
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (modes.of_node(node) != mode) continue;
    sizes.push_back(static_cast<float>(volumes[node]));
    rest = {rest.squares + std::pow(volumes[node], 2), rest.volume + volumes[node]};
  }
  const Offset most = static_cast<Offset>(sizes.size()) / kNodesForHub;
  std::nth_element(sizes.begin(), sizes.begin() + most, sizes.end(), std::greater<>());
  std::sort(sizes.begin(), sizes.begin() + most, std::greater<>());
  Branching kept = rest;
  for (Offset i = 0; i < most; ++i) {
    const double square = std::pow(sizes[i], 2);
    rest = {rest.squares - square, rest.volume - sizes[i]};
    if (sizes[i] > kHubGap * sizes[i + 1] && square * std::sqrt(sizes.size()) > rest.squares) kept = rest;
  }
  return kept;
}

enum class End { kTop, kBottom };

int count_as_read(const GraphSource& graph, End end, int max_k, Context& context) {
  const Volumes volumes(graph, 2, context);
  const Modes modes = graph.with_row_labels(1).modes();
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
    const Branching sums = measure_branching(graph, volumes, mode);
    return sums.volume > 0 ? std::max(sums.squares / sums.volume - met, 0.0) : 0;
  };
  const double r_squared = modes ? std::sqrt(branching(0) * branching(1)) : branching(0);
  // Ranks, net flows and the bottom have no mean to show as an eigenvalue, so the first community is
  // counted here.
  const int given = graph.use() == WeightUse::kMark || net || end == End::kBottom ? 1 : 0;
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
      Negated negated(matrix);
      Operator& counted = end == End::kTop ? static_cast<Operator&>(matrix) : negated;
      count = count_eigenvalues_above(counted, floor, most, context);
    }
    if (count < most || count + given >= max_k) return std::clamp(count + given, 1, max_k);
  }
}

}  // namespace

int count_communities(const GraphSource& graph, int max_k, Context& context) {
  context.reseed();
  const int count = count_as_read(graph, End::kTop, max_k, context);
  const GraphSource ranks = graph.with(WeightUse::kMark);
  if (count == max_k || ranks.reading().marks() == 1) return count;
  return std::max(count, count_as_read(ranks, End::kTop, max_k, context));
}

int count_self_avoiding(const GraphSource& graph, int max_k, Context& context) {
  return graph.modes() ? 1 : count_as_read(graph.with(WeightUse::kNone), End::kBottom, max_k, context);
}

int count_by_flow(const GraphSource& graph, int max_k, Context& context) {
  if (!graph.is_directed()) return 1;
  return count_as_read(graph.with(WeightUse::kNone).with(Flow::kNet), End::kTop, max_k, context);
}

}  // namespace coterie
