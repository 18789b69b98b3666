#include "overlap/cover_prior.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "growth/attachment.h"
#include "model/logs.h"

namespace coterie {
namespace {

// The value that maximises `log_lik` under a log-normal prior around `usual`, by golden section.
// The prior matters only on a small graph.
template <class LogLik>
double likeliest_scale(double usual, const LogLik& log_lik) {
  constexpr double kWidestLog = 4;
  constexpr int kSteps = 10;
  constexpr double kGolden = 0.6180339887;
  const auto value = [&](double x) { return log_lik(usual * std::exp(x)) - x * x / 2; };
  double low = -kWidestLog;
  double high = kWidestLog;
  double best = low + kGolden * (high - low);
  double best_value = value(best);
  for (int step = 0; step < kSteps; ++step) {
    double other = low + high - best;
    if (const double other_value = value(other); other_value > best_value) {
      std::swap(best, other);
      best_value = other_value;
    }
    (other < best ? low : high) = other;
  }
  return usual * std::exp(best);
}

double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

// The log of the beta function at the prior's parameters plus these counts.
double log_beta_of_random(const SharePrior& prior, double random, double inner) {
  return log_gamma(prior.random_ends + random) + log_gamma(prior.inner_ends + inner) -
         log_gamma(prior.random_ends + prior.inner_ends + random + inner);
}

// The same for the Dirichlet distribution among the communities; and with no ends at all.
double log_beta_of_inner(double evenness, const std::vector<double>& inner) {
  if (inner.size() < 2) return 0;
  double total = -log_gamma(static_cast<double>(inner.size()) * evenness + sum_of(inner));
  for (const double ends : inner) total += log_gamma(evenness + ends);
  return total;
}
double log_beta_without_ends(double evenness, double count) {
  return count < 2 ? 0 : count * log_gamma(evenness) - log_gamma(count * evenness);
}

// How often a node that had 0, 1, 2, or 3 and more communities took another.
std::array<double, 4> with_another(const CoverTotals& totals) {
  const auto [none, one, two, more] = totals.by_count;
  return {one + two + more, two + more, more, totals.memberships - one - 2 * two - 3 * more};
}

}  // namespace

SharePrior SharePrior::loosened() const {
  const SharePrior usual;
  const double factor =
      std::min((usual.random_ends + usual.inner_ends) / (random_ends + inner_ends), 1.0);
  return {factor * random_ends, factor * inner_ends, std::min(evenness, usual.evenness)};
}

void SharePrior::learn(const std::vector<EndCounts>& sample) {
  const SharePrior usual;
  double random = usual.random_ends;
  double inner = usual.inner_ends;
  for (const EndCounts& ends : sample) {
    random += ends.random;
    inner += sum_of(ends.inner);
  }
  const auto set_total = [&](double total) {
    random_ends = total * random / (random + inner);
    inner_ends = total * inner / (random + inner);
  };
  set_total(likeliest_scale(usual.random_ends + usual.inner_ends, [&](double total) {
    set_total(total);
    double log_lik = -static_cast<double>(sample.size()) * log_beta_of_random(*this, 0, 0);
    for (const EndCounts& ends : sample)
      log_lik += log_beta_of_random(*this, ends.random, sum_of(ends.inner));
    return log_lik;
  }));
  evenness = likeliest_scale(usual.evenness, [&](double tried) {
    double log_lik = 0;
    for (const EndCounts& ends : sample) {
      log_lik +=
          log_beta_of_inner(tried, ends.inner) - log_beta_without_ends(tried, ends.inner.size());
    }
    return log_lik;
  });
}

CountPrior CountPrior::learnt_from(const CoverTotals& totals) {
  CountPrior prior;
  const std::array<double, 4> further = with_another(totals);
  for (std::size_t have = 0; have < further.size(); ++have)
    prior.another[have] = (further[have] + 1) / (further[have] + totals.by_count[have] + 2);
  return prior;
}

double CountPrior::log_counts(const CoverTotals& totals) const {
  const std::array<double, 4> further = with_another(totals);
  double total = 0;
  for (std::size_t have = 0; have < further.size(); ++have) {
    total += further[have] * std::log(another[have]) +
             totals.by_count[have] * std::log1p(-another[have]);
  }
  return total;
}

CoverModel::CoverModel(const SharePrior& shares, const CountPrior& counts,
                       const CoverTotals& totals)
    : shares_(shares) {
  set_counts(counts);
  // The chance that so many draws of communities, by size, are all different.
  ByCount distinct{1};
  for (const Node size : totals.sizes) {
    if (size == 0) continue;
    const double share = size / totals.memberships;
    for (int s = distinct.size() - 1; s > 0; --s) distinct[s] += distinct[s - 1] * s * share;
  }
  for (std::size_t s = 0; s < distinct.size(); ++s) {
    // A set can have more communities than there are only while a new one is on trial.
    log_orders_[s] = log_factorial(s) - (distinct[s] > 0 ? std::log(distinct[s]) : 0);
    log_without_ends_[s] =
        log_beta_of_random(shares, 0, 0) + log_beta_without_ends(shares.evenness, s);
  }
}

double CoverModel::log_ends(const EndCounts& ends) const {
  if (ends.inner.empty()) return 0;
  return log_beta_of_random(shares_, ends.random, sum_of(ends.inner)) +
         log_beta_of_inner(shares_.evenness, ends.inner) - log_without_ends_[ends.inner.size()];
}

void CoverModel::set_counts(const CountPrior& counts) {
  double log_reached = 0;
  double log_stop = 0;
  double log_another = 0;
  for (std::size_t have = 0; have < log_counts_.size(); ++have) {
    if (have < counts.another.size()) {
      log_stop = std::log1p(-counts.another[have]);
      log_another = std::log(counts.another[have]);
    }
    log_counts_[have] = log_reached + log_stop;
    log_reached += log_another;
  }
}

}  // namespace coterie
