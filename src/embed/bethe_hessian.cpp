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
#include "passes/subgraph.h"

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

// A lone hub can have most of the sum of squared degrees, though no walk through the rest branches
// more for it. These are the largest few nodes of a mode, where they stand far above the others.
void add_lone_hubs(const GraphSource& graph, int mode, std::vector<Node>& hubs) {
  // At most one node in so many is such a hub. Its degree is this many times the next node's, and
  // its square is more than sampling alone would change the sum by.
  constexpr Offset kNodesForHub = 100;
  constexpr double kHubGap = 3;
  std::vector<Node> nodes =
      nodes_where(graph.nodes(), [&](Node node) { return graph.modes().of_node(node) == mode; });
  double rest = 0;
  for (const Node node : nodes) rest += std::pow(graph.degree(node), 2);
  const Offset most = static_cast<Offset>(nodes.size()) / kNodesForHub;
  if (most == 0) return;
  std::partial_sort(nodes.begin(), nodes.begin() + most + 1, nodes.end(),
                    [&](Node a, Node b) { return graph.degree(a) > graph.degree(b); });
  Offset count = 0;
  for (Offset i = 0; i < most; ++i) {
    const double degree = graph.degree(nodes[i]);
    rest -= degree * degree;
    if (degree > kHubGap * std::max(graph.degree(nodes[i + 1]), 1) &&
        degree * degree * std::sqrt(nodes.size()) > rest)
      count = i + 1;
  }
  hubs.insert(hubs.end(), nodes.begin(), nodes.begin() + count);
}

enum class End { kTop, kBottom };

int count_as_read(const GraphSource& graph, End end, int max_k, Context& context) {
  const Modes modes = graph.with_row_labels(1).modes();
  const bool net = graph.reading().flow == Flow::kNet;
  std::vector<Node> hubs;
  for (int mode = 0; mode < modes.count() && !net; ++mode)
    add_lone_hubs(graph.with_row_labels(1), mode, hubs);
  std::sort(hubs.begin(), hubs.end());
  const auto without_hubs = [&](const GraphSource& read, int power) {
    Volumes sums(read, power, context);
    sums.leave_out(hubs, power, context);
    return sums;
  };
  const Volumes volumes = without_hubs(graph, 2);
  double squares[2] = {};  // of each mode
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (!volumes.is_left_out(node)) squares[modes.of_node(node)] += std::pow(volumes[node], 2);
  }
  if (!(volumes.total() > 0)) return 1;
  // The mean squared weight, over all edges and as a walk meets it. Without weights both are 1.
  const double ends = without_hubs(graph.with(WeightUse::kNone), 2).total();
  const double usual = volumes.total() / ends;
  const double met = graph.is_weighted() ? without_hubs(graph, 4).total() / volumes.total() : 1;
  // With r^2 at most that, the graph is too sparse to hold communities.
  // With two modes a walk branches by each one's factor in turn.
  const auto branching = [&](int mode) {
    return std::max(modes.count() * squares[mode] / volumes.total() - met, 0.0);
  };
  const double r_squared = modes ? std::sqrt(branching(0) * branching(1)) : branching(0);
  // Ranks, net flows and the bottom have no mean to show as an eigenvalue, so the first community
  // is counted here.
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
  return graph.modes() ? 1
                       : count_as_read(graph.with(WeightUse::kNone), End::kBottom, max_k, context);
}

int count_by_flow(const GraphSource& graph, int max_k, Context& context) {
  if (!graph.is_directed()) return 1;
  return count_as_read(graph.with(WeightUse::kNone).with(Flow::kNet), End::kTop, max_k, context);
}

std::vector<int> count_blocks(const GraphSource& graph, int communities, int max_k, bool generous,
                              Context& context) {
  std::vector<int> counts{communities};
  const auto add = [&](int k) {
    if (k <= graph.nodes() && std::find(counts.begin(), counts.end(), k) == counts.end())
      counts.push_back(k);
  };
  add(communities + count_self_avoiding(graph, max_k, context) - 1);
  const int by_flow = count_by_flow(graph, max_k, context);
  if (by_flow > 1) add(by_flow);
  if (by_flow > 1 && generous) add(by_flow + 1);
  return counts;
}

}  // namespace coterie
