#include "blocks/beliefs.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "blocks/partition_summary.h"
#include "coterie/parallel.h"
#include "coterie/softmax.h"

namespace coterie {
namespace {

// The share of each starting belief that is spread over all communities, so that nodes can leave.
constexpr double kSoftening = 0.25;
// EM could never raise an affinity of 0.
constexpr double kLeastAffinity = 1e-5;

Matrix scaled(Matrix matrix, double factor) {
  for (int col = 0; col < matrix.cols(); ++col) {
    for (int row = 0; row < matrix.rows(); ++row) matrix(row, col) *= factor;
  }
  return matrix;
}

// Spreads the ends between communities as chance would, given how many leave each.
Matrix level_outer_ends(Matrix ends, Modes modes) {
  const int k = ends.rows();
  std::vector<double> outer(k);
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b)
      outer[a] += modes.partner(a) == b ? 0 : (ends(a, b) + ends(b, a)) / 2;
  }
  // The ends from a to b are x(a) x(b). Each step brings their row sums nearer to `outer`.
  constexpr int kSteps = 30;
  std::vector<double> x(k, 1);
  for (int step = 0; step < kSteps; ++step) {
    const std::vector<double> before = x;
    double totals[2] = {};
    for (int a = 0; a < k; ++a) totals[modes.of_label(a)] += x[a];
    for (int a = 0; a < k; ++a) {
      const Label own = modes.partner(a);
      x[a] =
          std::sqrt(x[a] * outer[a] / std::max(totals[modes.of_label(own)] - before[own], 1e-12));
    }
  }
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b) {
      if (modes.partner(a) != b && modes.can_link(a, b)) ends(a, b) = x[a] * x[b];
    }
  }
  return ends;
}

// The sums over the weights' marks, for one way.
Matrix ends_with_way(const Matrix& marked_ends, int way) {
  const int columns = marked_ends.cols() / kWays;
  const double* first = marked_ends.column(way * columns);
  return without_marks(
      {marked_ends.rows(), columns, {first, first + Offset{marked_ends.rows()} * columns}});
}

// Of the edges between each two communities, the share that the first sends, alone or not.
Matrix shares_sent(const Matrix& marked_ends) {
  const Matrix all = without_marks(marked_ends);
  Matrix shares = ends_with_way(marked_ends, kReceived);
  for (int a = 0; a < all.rows(); ++a) {
    for (int b = 0; b < all.rows(); ++b) {
      shares(a, b) = all(a, b) > 0 ? std::clamp(1 - shares(a, b) / all(a, b), 0.0, 1.0) : 0.5;
    }
  }
  return shares;
}

}  // namespace

double cost_of_rates(int k, Label row_labels, Offset edges) {
  const double pairs = row_labels > 0 ? 1.0 * row_labels * (k - row_labels) : k * (k + 1.0) / 2;
  return log_multisets(pairs, static_cast<double>(edges));
}

double score_of_one_community(const GraphSource& graph) {
  const double density = std::max(graph.mean_degree(), 1e-30) / graph.nodes();
  // With two modes, the edges fall on half of the pairs of ends.
  return static_cast<double>(graph.edges()) *
             (std::log(graph.modes() ? 2 * density : density) - 1) +
         DegreeBins(graph.with_row_labels(1)).cost_of_degrees();
}

Beliefs::Beliefs(const Graph& graph, const DegreeBins& bins, const Labels& labels, int k,
                 BlockModelKind kind, const std::optional<BlockParameters>& fixed,
                 const WayShares& way_shares, int width, Context& context)
    : k(k),
      width(width),
      kind(kind),
      per_degree(kind == BlockModelKind::kPlain || graph.edges() == 0 ? 0
                                                                      : 1 / graph.mean_degree()),
      per_node(kind == BlockModelKind::kPlain ? 1 : 0),
      density(std::max(graph.mean_degree(), 1e-30) / graph.nodes()),
      marginals(Offset{graph.nodes()} * width),
      masses(Offset{k} * way_shares.ways()),
      background(width),
      affinity(k, k),
      reading(graph.reading()),
      modes(graph.modes()),
      way_shares(&way_shares),
      prior(kind, bins, k) {
  SweepTotals totals{count_block_ends(graph, labels, k, context), Matrix(k, bins.size()), 0, 0, {}};
  for (Node node = 0; node < graph.nodes(); ++node) {
    ++totals.counts(labels[node], bins.of(node));
    for (int way = 0; way < way_shares.ways(); ++way) {
      masses[way * k + labels[node]] +=
          activity(graph.degree(node)) * way_shares.multiple(node, way);
    }
  }
  totals.senders = masses;
  learn(totals);
  if (fixed) fix(*fixed, totals.ends);
  for (int a = 0; a < k; ++a) {
    for (int bin = 0; bin < bins.size(); ++bin) {
      totals.log_partition += totals.counts(a, bin) * prior.log_prior(bin)[a];
    }
    for (int column = 0; column < totals.ends.cols(); ++column) {
      const int b = column % k;
      const double factor = std::max(affinity(a, b) * mark_odds(a, column), 1e-300);
      totals.log_partition += totals.ends(a, column) / 2 * std::log(factor);
    }
  }
  totals.log_partition = add_expected_edges(totals.log_partition, -2);
  start_score = score(graph, bins, totals);

  // The softened share goes to the communities in proportion to their masses, which leaves every
  // mass as it was. An even spread would swell a small community far past the mass that its
  // affinity was learnt for, and the field would then drive all its nodes out.
  update_background();
  for_each_index(context, graph.nodes(), [&](Node node) {
    float* probs = marginal(node);
    const int mode = modes.of_node(node);
    for (int l = 0; l < width; ++l) {
      probs[l] = modes.of_label(l) == mode ? static_cast<float>(kSoftening) * background[l] : 0;
    }
    probs[labels[node]] += static_cast<float>(1 - kSoftening);
  });
  if (way_shares.ways() == 1) return;
  // The masses of each way do change.
  std::fill(masses.begin(), masses.end(), 0);
  for (Node node = 0; node < graph.nodes(); ++node) {
    for (int way = 0; way < kWays; ++way) {
      const double own = activity(graph.degree(node)) * way_shares.multiple(node, way);
      for (int l = 0; l < k; ++l) masses[way * k + l] += own * marginal(node)[l];
    }
  }
}

// With direction, the probabilities say how the one-way edges between two communities divide. How
// many edges are mutual is as the start's `ends` have it.
void Beliefs::fix(const BlockParameters& fixed, Matrix ends) {
  prior.fix(fixed.proportions);
  affinity = scaled(fixed.probs, 1 / density);
  coupling = affinity;
  if (reading.ways() == 1) return;
  const Matrix given = affinity;
  const int columns = ends.cols() / kWays;
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b) {
      const double both = given(a, b) + given(b, a);
      if (both == 0) continue;
      affinity(a, b) = both / (sent_shares(a, b) + sent_shares(b, a));
      const double sent = std::clamp(given(a, b) / affinity(a, b), 0.0, 1.0);
      const double received = std::clamp(given(b, a) / affinity(a, b), 0.0, 1.0);
      const double share =
          (1 - received + kLeastAffinity) / (2 - sent - received + 2 * kLeastAffinity);
      for (int column = b; column < columns; column += k) {
        const double one_way =
            ends(a, kSent * columns + column) + ends(a, kReceived * columns + column);
        ends(a, kSent * columns + column) = one_way * share;
        ends(a, kReceived * columns + column) = one_way * (1 - share);
      }
    }
  }
  set_mark_odds(ends, masses);
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b) sent_shares(a, b) = given(a, b) / std::max(affinity(a, b), 1e-300);
  }
}

double Beliefs::mass(const std::vector<double>& by_way, int community) const {
  double sum = 0;
  for (int way = 0; way < way_shares->ways(); ++way) {
    sum += way_shares->overall(way) * by_way[way * k + community];
  }
  return sum;
}

// A community whose nodes are active in one way has more edges of that way at the same affinity, so
// that much is taken out of the odds. The coupling then follows from what is left.
void Beliefs::set_mark_odds(const Matrix& ends, const std::vector<double>& senders) {
  const bool pooled = kind == BlockModelKind::kAssortative;
  if (reading.marks() > 1) mark_odds = MarkOdds(ends, reading, modes, pooled);
  coupling = affinity;
  if (way_shares->ways() == 1) return;
  const auto leaning = [&](int a, int way) {
    const double least = activity(1);
    return (std::max(masses[way * k + a] + senders[way * k + a], 0.0) + least) /
           (std::max(mass(masses, a) + mass(senders, a), 0.0) + least);
  };
  coupling = Matrix(k, k * kWays);
  for (int column = 0; column < ends.cols(); ++column) {
    const int b = column % k;
    const int way = column / (ends.cols() / kWays);
    const double other = leaning(b, opposite_way(way));
    for (int a = 0; a < k; ++a) {
      if (!pooled) mark_odds.odds(a, column) /= leaning(a, way) * other;
      coupling(a, opposite_way(way) * k + b) +=
          mark_odds.shares[column / k] * affinity(a, b) * mark_odds(a, column);
    }
  }
}

double Beliefs::add_expected_edges(double sum, double times) const {
  for (int way = 0; way < way_shares->ways(); ++way) {
    const double* own = masses.data() + Offset{way_shares->opposite(way)} * k;
    for (int a = 0; a < k; ++a) {
      for (int b = way * k; b < (way + 1) * k; ++b) {
        sum += times * density * own[a] * coupling(a, b) * masses[b] / 2;
      }
    }
  }
  return sum;
}

void Beliefs::update_background() {
  // No share is quite 0, since SparseMessages divides by the sum of some.
  constexpr double kLeastShare = 1e-6;
  std::vector<double> whole(k);
  for (int l = 0; l < k; ++l) whole[l] = mass(masses, l);
  for (int mode = 0; mode < modes.count(); ++mode) {
    const int labels = modes.labels(mode, k);
    const double* own = whole.data() + modes.first(mode);
    const double total = std::accumulate(own, own + labels, 0.0);
    for (int l = 0; l < labels; ++l) {
      const double share = total > 0 ? std::max(own[l], 0.0) / total : 1.0 / labels;
      background[modes.first(mode) + l] =
          static_cast<float>((share + kLeastShare) / (1 + labels * kLeastShare));
    }
  }
}

Labels Beliefs::labels(Context& context) const {
  Labels likeliest = filled<Label>(marginals.size() / width);
  for_each_index(context, static_cast<Node>(likeliest.size()),
                 [&](Node node) { likeliest[node] = index_of_largest(marginal(node), k); });
  return likeliest;
}

BlockParameters Beliefs::parameters() const {
  Matrix probs = scaled(affinity, density);
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b) {
      if (reading.ways() > 1) probs(a, b) *= sent_shares(a, b);
      if (!modes.can_link(a, b)) probs(a, b) = 0;
    }
  }
  return {prior.proportions(), std::move(probs)};
}

void Beliefs::learn(const SweepTotals& totals) {
  const bool assortative = kind == BlockModelKind::kAssortative;
  const Matrix ends = assortative ? level_outer_ends(without_marks(totals.ends), modes)
                                  : without_marks(totals.ends);
  if (reading.ways() > 1) sent_shares = shares_sent(totals.ends);
  // A community that is all but empty counts as one edge end, which keeps its affinities finite.
  const auto floored = [&](const std::vector<double>& by_way) {
    std::vector<double> whole(k);
    for (int l = 0; l < k; ++l) whole[l] = std::max({mass(by_way, l), activity(1), 1e-6});
    return whole;
  };
  const std::vector<double> now = floored(masses);
  const std::vector<double> senders = floored(totals.senders);
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b) {
      const double pairs = now[a] * senders[b] + now[b] * senders[a];
      const double both_ways = ends(a, b) + ends(b, a);
      affinity(a, b) = std::clamp(both_ways / pairs / density, kLeastAffinity, 1e10);
    }
  }
  set_mark_odds(totals.ends, totals.senders);
  prior.learn(totals.counts);
}

double Beliefs::score(const Graph& graph, const DegreeBins& bins, const SweepTotals& totals) const {
  double sum = totals.log_partition + static_cast<double>(graph.edges()) * std::log(density) -
               mark_odds.cost;
  sum = add_expected_edges(sum, 1);
  if (kind != BlockModelKind::kPlain) sum += bins.cost_of_degrees();
  // The scales are k - 1 further parameters.
  if (kind == BlockModelKind::kScaled) sum -= (k - modes.count()) * std::log(graph.nodes()) / 2;
  if (kind == BlockModelKind::kAssortative) {
    // Each community has an outer rate, and an inner one that two partners share.
    sum += cost_of_rates(k, modes.row_labels, graph.edges()) -
           log_multisets(k + 1.0 * k / modes.count(), static_cast<double>(graph.edges()));
  }
  return sum;
}

}  // namespace coterie
