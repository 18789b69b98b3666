#include "blocks/beliefs.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "blocks/partition.h"
#include "coterie/parallel.h"

namespace coterie {
namespace {

constexpr double kSoftening = 0.25;
// EM could never raise an affinity of 0.
constexpr double kLeastAffinity = 1e-5;

}  // namespace

Beliefs::Beliefs(const Graph& graph, const DegreeBins& bins, const Labels& labels, int k,
                 BlockModelKind kind, int width, Context& context)
    : k(k),
      width(width),
      kind(kind),
      per_degree(kind == BlockModelKind::kPlain || graph.edges() == 0 ? 0
                                                                      : 1 / graph.mean_degree()),
      per_node(kind == BlockModelKind::kPlain ? 1 : 0),
      density(std::max(graph.mean_degree(), 1e-30) / graph.nodes()),
      marginals(Offset{graph.nodes()} * width),
      masses(k),
      background(width),
      affinity(k, k),
      prior(kind, bins, k) {
  SweepTotals totals{count_block_ends(graph, labels, k, context), Matrix(k, bins.size()), 0, 0};
  for (Node node = 0; node < graph.nodes(); ++node) {
    ++totals.counts(labels[node], bins.of(graph.degree(node)));
    masses[labels[node]] += activity(graph.degree(node));
  }
  learn(totals);

  for_each_index(context, graph.nodes(), [&](Node node) {
    float* probs = marginal(node);
    for (int l = 0; l < width; ++l) probs[l] = l < k ? static_cast<float>(kSoftening / k) : 0;
    probs[labels[node]] += static_cast<float>(1 - kSoftening);
  });
  const double total = std::accumulate(masses.begin(), masses.end(), 0.0);
  for (int l = 0; l < k; ++l) {
    masses[l] = (1 - kSoftening) * masses[l] + kSoftening * total / k;
    background[l] = static_cast<float>(total > 0 ? masses[l] / total : 1.0 / k);
  }
}

void Beliefs::learn(const SweepTotals& totals) {
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b) {
      const double pairs = std::max(masses[a], 1e-6) * std::max(masses[b], 1e-6);
      const double ends = (totals.ends(a, b) + totals.ends(b, a)) / 2;
      affinity(a, b) = std::clamp(ends / pairs / density, kLeastAffinity, 1e10);
    }
  }
  prior.learn(totals.counts);
}

double Beliefs::score(const Graph& graph, const DegreeBins& bins, const SweepTotals& totals) const {
  double sum = totals.log_partition + static_cast<double>(graph.edges()) * std::log(density);
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b) sum += density * masses[a] * affinity(a, b) * masses[b] / 2;
  }
  if (kind != BlockModelKind::kPlain) sum += bins.cost_of_degrees();
  // The scales are k - 1 further parameters.
  if (kind == BlockModelKind::kScaled) sum -= (k - 1) * std::log(graph.nodes()) / 2;
  return sum;
}

}  // namespace coterie
