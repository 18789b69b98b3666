#include "blocks/mixture.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "coterie/parallel.h"
#include "coterie/simd.h"
#include "coterie/softmax.h"

namespace coterie {
namespace {

constexpr double kImpossible = -std::numeric_limits<double>::infinity();
// The floor under a rate, which keeps its logarithm finite.
constexpr double kLeastRate = 1e-12;

// Calls visit(id, probs, log_likelihood) for each profile in use among `range`.
template <class Visit>
void for_posteriors(const ProfileTable& profiles, const Mixture& mixture, NodeRange range,
                    Simd simd, const Visit& visit) {
  std::vector<double> probs(mixture.k());
  vectorized(simd, [&] {
    for (Node id = range.begin; id < range.end; ++id) {
      if (profiles.nodes[id] == 0) continue;
      const double log_likelihood = mixture.posterior(profiles[id], probs.data());
      visit(id, probs, log_likelihood);
    }
  });
}

Chunks<Node> profile_chunks(const ProfileTable& profiles, int k) {
  return even_chunks(profiles.size(), std::max(64, 4096 / k));
}

}  // namespace

Mixture::Mixture(const std::vector<double>& sizes, const Matrix& counts, bool conditional)
    : conditional_(conditional),
      proportions_(sizes),
      rates_(counts),
      intercepts_(sizes.size()),
      log_rates_(counts) {
  const double nodes = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  for (int l = 0; l < k(); ++l) {
    double ends = 0;
    for (int m = 0; m < counts.cols(); ++m) ends += counts(l, m);
    const double divisor = conditional ? ends : sizes[l];
    for (int m = 0; m < counts.cols(); ++m) {
      rates_(l, m) = divisor > 0 ? counts(l, m) / divisor : 0;
      log_rates_(l, m) = std::log(std::max(rates_(l, m), kLeastRate));
    }
    proportions_[l] = nodes > 0 ? sizes[l] / nodes : l == 0;
    if (proportions_[l] > 0) {
      intercepts_[l] = std::log(proportions_[l]) - (conditional || ends == 0 ? 0 : ends / sizes[l]);
    } else {
      intercepts_[l] = kImpossible;
    }
  }
}

bool Mixture::remove_unused(const Labels& labels) {
  Mask used(k());
  for (const Label label : labels) {
    if (label != kNoLabel) used[label] = 1;
  }
  for (int l = 0; l < k(); ++l) {
    if (!used[l]) intercepts_[l] = kImpossible;
  }
  return std::find(used.begin(), used.end(), 0) != used.end();
}

double Mixture::posterior(Profile profile, double* probs) const {
  score(profile, probs);
  return softmax(probs, k());
}

double em_step(const ProfileTable& profiles, Mixture& mixture, Context& context) {
  // The totals are the expected counts (a row for each component), then the sizes, then the
  // log-likelihood.
  const int k = mixture.k();
  const Offset cells = Offset{k} * mixture.log_rates().cols();
  std::vector<double> totals = sum_chunks<double>(
      context, profile_chunks(profiles, mixture.k()), cells + k + 1,
      [&](NodeRange range, double* sums) {
        for_posteriors(profiles, mixture, range, context.simd(),
                       [&](Node id, const std::vector<double>& probs, double log_likelihood) {
                         if (mixture.conditional() && profiles[id].empty()) return;
                         const double nodes = profiles.nodes[id];
                         for (int l = 0; l < k; ++l) {
                           if (probs[l] == 0) continue;
                           const double share = nodes * probs[l];
                           for (const LabelCount entry : profiles[id])
                             sums[Offset{entry.label} * k + l] += share * entry.count;
                           sums[cells + l] += share;
                         }
                         sums[cells + k] += nodes * log_likelihood;
                       });
      });
  const double log_likelihood = totals.back();
  const std::vector<double> sizes(totals.begin() + cells, totals.end() - 1);
  totals.resize(cells);
  mixture = Mixture(sizes, Matrix(k, mixture.log_rates().cols(), std::move(totals)),
                    mixture.conditional());
  return log_likelihood;
}

Mixture run_em(const ProfileTable& profiles, Mixture mixture, int max_steps, double least_gain,
               Context& context) {
  double last = kImpossible;
  for (int step = 0; step < max_steps; ++step) {
    const double log_likelihood = em_step(profiles, mixture, context);
    if (log_likelihood - std::exchange(last, log_likelihood) < least_gain) break;
  }
  return mixture;
}

Verdicts classify(const ProfileTable& profiles, const Mixture& mixture, Context& context) {
  Verdicts verdicts{Labels(profiles.size(), kNoLabel), std::vector<double>(profiles.size()),
                    std::vector<double>(profiles.size())};
  for_chunks(context, profile_chunks(profiles, mixture.k()), [&](NodeRange range) {
    for_posteriors(profiles, mixture, range, context.simd(),
                   [&](Node id, const std::vector<double>& probs, double log_likelihood) {
                     const auto best = std::max_element(probs.begin(), probs.end());
                     verdicts.labels[id] = static_cast<Label>(best - probs.begin());
                     verdicts.probabilities[id] = *best;
                     verdicts.log_likelihoods[id] = log_likelihood;
                   });
  });
  return verdicts;
}

}  // namespace coterie
