#include "model/saturation.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "graph/degrees.h"

namespace coterie {
namespace {

// The degrees of a class differ by at most this factor.
constexpr double kClassWidth = 1.25;

}  // namespace

Saturation::Saturation(const GraphSource& graph) : graph_(graph) {
  const std::vector<Node> with_degree = count_degrees(graph);
  double next_class = 0;
  for (Node degree = 0; degree < static_cast<Node>(with_degree.size()); ++degree) {
    if (degree == 0 || (with_degree[degree] > 0 && degree > next_class)) {
      next_class = degree * kClassWidth;
      ++in_mode_;
    }
    class_of_degree_.push_back(in_mode_ - 1);
  }
  const int classes = graph.modes() ? 2 * in_mode_ : in_mode_;
  std::vector<double> nodes(classes);
  std::vector<double> degrees(classes);
  for (Node node = 0; node < graph.nodes(); ++node) {
    const int own = class_of(node);
    degrees[own] += (graph.degree(node) - degrees[own]) / ++nodes[own];
  }
  std::vector<double> odds(classes);
  for (int a = 0; a < classes; ++a)
    odds[a] = degrees[a] / std::sqrt(static_cast<double>(graph.edge_ends()) + 1);
  const auto chance = [&](int a, int b) {
    if (graph.modes() && a / in_mode_ == b / in_mode_) return 0.0;
    const double other_pairs = a == b && nodes[a] > 0 ? 1 - 1 / nodes[a] : 1;
    return other_pairs * odds[a] * odds[b] / (1 + odds[a] * odds[b]);
  };
  for (int step = 0; step < kOddsSteps; ++step) {
    for (int a = 0; a < classes; ++a) {
      double expected = 0;
      for (int b = 0; b < classes; ++b) expected += nodes[b] * chance(a, b);
      if (expected > 0) odds[a] *= std::sqrt(degrees[a] / expected);
    }
  }
  const auto ends = static_cast<double>(graph.modes() ? graph.edges() : graph.edge_ends());
  rates_ = Matrix(classes, classes);
  for (int a = 0; a < classes; ++a) {
    for (int b = 0; b < classes; ++b) {
      if (degrees[a] * degrees[b] > 0)
        rates_(a, b) = ends * chance(a, b) / (degrees[a] * degrees[b]);
    }
  }
}

int Saturation::class_of(Node node) const {
  const int mode = graph_.modes() ? graph_.modes().of[node] : 0;
  return mode * in_mode_ + class_of_degree_[graph_.degree(node)];
}

double Saturation::gain(const Partition& blocks, const Counts& counts) const {
  Matrix volumes(rates_.rows(), blocks.k);
  for (Node node = 0; node < graph_.nodes(); ++node) {
    if (blocks.labels[node] != kNoLabel)
      volumes(class_of(node), blocks.labels[node]) += graph_.degree(node);
  }
  return std::max(gain_of_rates(rates_, volumes, volumes, counts, [](const Cell&) { return true; }),
                  0.0);
}

double gain_of_rates(const Matrix& rates, Matrix from, Matrix to, const Counts& counts,
                     const std::function<bool(const Cell&)>& in_class) {
  const int classes = rates.rows();
  Matrix reach(classes, counts.k());
  for (Label block = 0; block < counts.k(); ++block) {
    for (double* own : {from.column(block), to.column(block)}) {
      const double volume = std::accumulate(own, own + classes, 1e-300);
      for (int a = 0; a < classes; ++a) own[a] /= volume;
    }
    const double* own = from.column(block);
    for (int b = 0; b < classes; ++b)
      reach(b, block) = std::inner_product(own, own + classes, rates.column(b), 0.0);
  }
  double sum = 0;
  for (const Cell& cell : counts.cells) {
    if (!in_class(cell)) continue;
    const double* other = to.column(cell.to);
    const double rate = std::inner_product(other, other + classes, reach.column(cell.from), 0.0);
    if (rate > 0) sum += static_cast<double>(cell.ends) / 2 * std::log(rate);
  }
  return sum;
}

}  // namespace coterie
