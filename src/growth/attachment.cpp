#include "growth/attachment.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "graph/degrees.h"

namespace coterie {
namespace {

// Golden-section search. It returns 0 exactly where the likelihood falls from the start.
double most_likely_rho(const DegreeTail& tail) {
  constexpr double kGolden = 0.3819660112501051;
  double low = 0;
  double high = 0.99;
  double best = kGolden * high;
  double best_value = tail.log_likelihood(best);
  while (high - low > 1e-7) {
    const double trial = best + kGolden * (high - best > best - low ? high - best : low - best);
    const double value = tail.log_likelihood(trial);
    if (value > best_value) {
      (trial > best ? low : high) = best;
      best = trial;
      best_value = value;
    } else {
      (trial > best ? high : low) = trial;
    }
  }
  return best < 1e-6 ? 0 : best;
}

// The E step: the expected tail of the forest's degrees, given `observed` nodes of each degree.
void expect_tail(const std::vector<Node>& observed, double rho, double noise, DegreeTail& tail) {
  const auto highest = static_cast<Node>(observed.size()) - 1;
  std::vector<double> log_law(highest + 1);
  for (Node s = 1; s < highest; ++s) {
    log_law[s + 1] = log_law[s] + std::log(attraction(rho, s) / (1 + attraction(rho, s + 1)));
  }
  const Node window = noise > 0 ? static_cast<Node>(noise + 10 * std::sqrt(noise) + 30) : 0;
  std::vector<double> log_noise(window + 1);
  for (Node j = 1; j <= window; ++j) log_noise[j] = log_noise[j - 1] + std::log(noise / j);

  std::vector<double> expected(highest + 1);
  std::vector<double> terms;
  for (Node degree = 1; degree <= highest; ++degree) {
    if (observed[degree] == 0) continue;
    terms.resize(std::min(window + 1, degree));
    for (std::size_t j = 0; j < terms.size(); ++j) terms[j] = log_law[degree - j] + log_noise[j];
    const double top = *std::max_element(terms.begin(), terms.end());
    double sum = 0;
    for (double& term : terms) sum += term = std::exp(term - top);
    for (std::size_t j = 0; j < terms.size(); ++j) {
      expected[degree - j] += observed[degree] * terms[j] / sum;
    }
  }
  tail.exceeding.assign(highest + 1, 0);
  for (Node j = highest - 1; j >= 1; --j)
    tail.exceeding[j] = tail.exceeding[j + 1] + expected[j + 1];
  const double total = std::accumulate(tail.exceeding.begin(), tail.exceeding.end(), 0.0);
  for (double& count : tail.exceeding)
    count *= total > 0 ? (tail.nodes - 2 * tail.trees) / total : 0;
}

}  // namespace

double log_gamma(double x) {
  double product = 1;
  while (x < 12) product *= x++;
  const double inverse_square = 1 / (x * x);
  const double series = 1.0 / 12 - (1.0 / 360 - inverse_square / 1260) * inverse_square;
  return (x - 0.5) * std::log(x) - x + 0.9189385332046727 + series / x - std::log(product);
}

double DegreeTail::log_likelihood(double rho) const {
  // Far out in the tail the counts stay level for long, and such a run takes one logarithm.
  double sum = 0;
  double product = 1;
  for (std::size_t j = 1; j < exceeding.size(); ++j) {
    product *= attraction(rho, static_cast<double>(j));
    if (j + 1 == exceeding.size() || exceeding[j + 1] != exceeding[j] || product > 1e250) {
      sum += exceeding[j] * std::log(std::exchange(product, 1.0));
    }
  }
  if (trees == 0) return sum;
  return sum - log_gamma(nodes - 2 * trees * rho) + log_gamma(2 * trees * (1 - rho));
}

double DegreeTail::resample(double rho, Random& random) const {
  const double level = log_likelihood(rho) - random.exponential();
  for (double low = 0, high = 1; high - low > 1e-12;) {
    const double trial = low + (high - low) * random.uniform();
    if (log_likelihood(trial) >= level) return trial;
    (trial < rho ? low : high) = trial;
  }
  return rho;
}

double estimate_rho(const Graph& graph, int trees, Context& context) {
  const std::vector<Node> observed = count_degrees(graph);
  DegreeTail tail{static_cast<double>(graph.nodes()), static_cast<double>(trees), {}};
  const double noise = 2 * (static_cast<double>(graph.edges()) - tail.nodes + trees) / tail.nodes;
  double rho = 1.0 / 3;
  for (int step = 0; step < 200 && tail.nodes > 2 * trees; ++step) {
    context.checkpoint();
    expect_tail(observed, rho, noise, tail);
    const double before = std::exchange(rho, most_likely_rho(tail));
    if (std::abs(rho - before) < 1e-6) break;
  }
  return rho;
}

}  // namespace coterie
