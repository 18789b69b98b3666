#include "blocks/beliefs.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "blocks/partition.h"
#include "coterie/parallel.h"
#include "coterie/softmax.h"

namespace coterie {
namespace {

// The share of each starting belief that is spread over all communities, so that nodes can leave.
constexpr double kSoftening = 0.25;
// EM could never raise an affinity of 0.
constexpr double kLeastAffinity = 1e-5;

// The log of the number of ways to put `items` into `boxes`.
double log_multisets(double boxes, double items) {
  return std::lgamma(boxes + items) - std::lgamma(items + 1) - std::lgamma(boxes);
}

Matrix scaled(Matrix matrix, double factor) {
  for (int col = 0; col < matrix.cols(); ++col) {
    for (int row = 0; row < matrix.rows(); ++row) matrix(row, col) *= factor;
  }
  return matrix;
}

// Spreads the ends between communities as chance would, given how many leave each.
Matrix level_outer_ends(Matrix ends) {
  const int k = ends.rows();
  std::vector<double> outer(k);
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b) outer[a] += a == b ? 0 : (ends(a, b) + ends(b, a)) / 2;
  }
  // The ends from a to b are x(a) x(b). Each step brings their row sums nearer to `outer`.
  constexpr int kSteps = 30;
  std::vector<double> x(k, 1);
  for (int step = 0; step < kSteps; ++step) {
    const double total = std::accumulate(x.begin(), x.end(), 0.0);
    for (int a = 0; a < k; ++a) x[a] = std::sqrt(x[a] * outer[a] / std::max(total - x[a], 1e-12));
  }
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b) {
      if (a != b) ends(a, b) = x[a] * x[b];
    }
  }
  return ends;
}

}  // namespace

double cost_of_rates(int k, Offset edges) {
  return log_multisets(k * (k + 1.0) / 2, static_cast<double>(edges));
}

double score_of_one_community(const Graph& graph) {
  const double density = std::max(graph.mean_degree(), 1e-30) / graph.nodes();
  return static_cast<double>(graph.edges()) * (std::log(density) - 1) +
         DegreeBins(graph).cost_of_degrees();
}

Beliefs::Beliefs(const Graph& graph, const DegreeBins& bins, const Labels& labels, int k,
                 BlockModelKind kind, const std::optional<BlockParameters>& fixed, int width,
                 Context& context)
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
      reading(graph.reading()),
      prior(kind, bins, k) {
  SweepTotals totals{count_block_ends(graph, labels, k, context), Matrix(k, bins.size()), 0, 0, {}};
  for (Node node = 0; node < graph.nodes(); ++node) {
    ++totals.counts(labels[node], bins.of(graph.degree(node)));
    masses[labels[node]] += activity(graph.degree(node));
  }
  totals.senders = masses;
  learn(totals);
  if (fixed) {
    prior.fix(fixed->proportions);
    affinity = scaled(fixed->probs, 1 / density);
  }
  for (int a = 0; a < k; ++a) {
    for (int bin = 0; bin < bins.size(); ++bin) {
      totals.log_partition += totals.counts(a, bin) * prior.log_prior(bin)[a];
    }
    for (int column = 0; column < totals.ends.cols(); ++column) {
      const int b = column % k;
      const double factor = std::max(affinity(a, b) * mark_odds(a, column), 1e-300);
      totals.log_partition += totals.ends(a, column) / 2 * std::log(factor) -
                              (column < k ? density * masses[a] * affinity(a, b) * masses[b] : 0);
    }
  }
  start_score = score(graph, bins, totals);

  // The softened share goes to the communities in proportion to their masses, which leaves every
  // mass as it was. An even spread would swell a small community far past the mass that its
  // affinity was learnt for, and the field would then drive all its nodes out.
  update_background();
  for_each_index(context, graph.nodes(), [&](Node node) {
    float* probs = marginal(node);
    for (int l = 0; l < width; ++l) probs[l] = static_cast<float>(kSoftening) * background[l];
    probs[labels[node]] += static_cast<float>(1 - kSoftening);
  });
}

void Beliefs::update_background() {
  // No share is quite 0, since SparseMessages divides by the sum of some.
  constexpr double kLeastShare = 1e-6;
  const double total = std::accumulate(masses.begin(), masses.end(), 0.0);
  for (int l = 0; l < k; ++l) {
    const double share = total > 0 ? std::max(masses[l], 0.0) / total : 1.0 / k;
    background[l] = static_cast<float>((share + kLeastShare) / (1 + k * kLeastShare));
  }
}

Labels Beliefs::labels(Context& context) const {
  Labels likeliest = filled<Label>(marginals.size() / width);
  for_each_index(context, static_cast<Node>(likeliest.size()),
                 [&](Node node) { likeliest[node] = index_of_largest(marginal(node), k); });
  return likeliest;
}

BlockParameters Beliefs::parameters() const {
  return {prior.proportions(), scaled(affinity, density)};
}

void Beliefs::learn(const SweepTotals& totals) {
  const bool assortative = kind == BlockModelKind::kAssortative;
  const Matrix ends =
      assortative ? level_outer_ends(without_marks(totals.ends)) : without_marks(totals.ends);
  if (reading.marks() > 1)
    mark_odds = MarkOdds(totals.ends, reading.weighting->scale().shares, assortative);
  // A community that is all but empty counts as one edge end, which keeps its affinities finite.
  const auto floored = [&](double mass) { return std::max({mass, activity(1), 1e-6}); };
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b) {
      const double pairs = floored(masses[a]) * floored(totals.senders[b]) +
                           floored(masses[b]) * floored(totals.senders[a]);
      const double both_ways = ends(a, b) + ends(b, a);
      affinity(a, b) = std::clamp(both_ways / pairs / density, kLeastAffinity, 1e10);
    }
  }
  prior.learn(totals.counts);
}

double Beliefs::score(const Graph& graph, const DegreeBins& bins, const SweepTotals& totals) const {
  double sum = totals.log_partition + static_cast<double>(graph.edges()) * std::log(density) -
               mark_odds.cost;
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b) sum += density * masses[a] * affinity(a, b) * masses[b] / 2;
  }
  if (kind != BlockModelKind::kPlain) sum += bins.cost_of_degrees();
  // The scales are k - 1 further parameters.
  if (kind == BlockModelKind::kScaled) sum -= (k - 1) * std::log(graph.nodes()) / 2;
  if (kind == BlockModelKind::kAssortative) {
    sum += cost_of_rates(k, graph.edges()) -
           log_multisets(2.0 * k, static_cast<double>(graph.edges()));
  }
  return sum;
}

}  // namespace coterie
