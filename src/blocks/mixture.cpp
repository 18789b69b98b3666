#include "blocks/mixture.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "blocks/ways.h"
#include "coterie/parallel.h"
#include "coterie/simd.h"
#include "coterie/softmax.h"

namespace coterie {
namespace {

constexpr double kImpossible = -std::numeric_limits<double>::infinity();
// The floor under a rate, which keeps its logarithm finite.
constexpr double kLeastRate = 1e-12;
// The log rate of an edge within a mode: so low that the component's probability is exactly 0.
constexpr double kWithinMode = -1000;

// Takes the part of the ways' own log-likelihood that is not trusted out of the log rates.
void discount_way_shares(const Matrix& counts, double way_trust, Matrix& log_rates) {
  const Matrix ends = ends_by_way(counts);
  const int columns_each = counts.cols() / kWays;
  for (int l = 0; l < counts.rows(); ++l) {
    const double own = ends(l, kSent) + ends(l, kReceived) + ends(l, kMutual);
    for (int way = 0; way < kWays; ++way) {
      const double discount = (1 - way_trust) * std::log((ends(l, way) + 1) / (own + kWays));
      for (int m = 0; m < columns_each; ++m) log_rates(l, way * columns_each + m) -= discount;
    }
  }
}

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

Mixture::Mixture(const std::vector<double>& sizes, const Matrix& counts, const MixtureForm& form)
    : form_(form),
      proportions_(sizes),
      rates_(counts),
      intercepts_(sizes.size()),
      log_rates_(counts) {
  const bool conditional = form.conditional;
  const Modes modes{nullptr, form.row_labels};
  const double nodes = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  for (int l = 0; l < k(); ++l) {
    double ends = 0;
    for (int m = 0; m < counts.cols(); ++m) ends += counts(l, m);
    const double divisor = conditional ? ends : sizes[l];
    for (int m = 0; m < counts.cols(); ++m) {
      rates_(l, m) = divisor > 0 ? counts(l, m) / divisor : 0;
      log_rates_(l, m) =
          modes.can_link(l, m % k()) ? std::log(std::max(rates_(l, m), kLeastRate)) : kWithinMode;
    }
    proportions_[l] = nodes > 0 ? sizes[l] / nodes : l == 0;
    if (proportions_[l] > 0) {
      intercepts_[l] = std::log(proportions_[l]) - (conditional || ends == 0 ? 0 : ends / sizes[l]);
    } else {
      intercepts_[l] = kImpossible;
    }
  }
  if (form.way_trust < 1) discount_way_shares(counts, form.way_trust, log_rates_);
  if (!conditional && !form.label_sizes.empty()) make_binomial();
}

// Each pair that is no edge counts 1 - p, where Poisson's law has exp(-p) for every pair.
void Mixture::make_binomial() {
  for (int l = 0; l < k(); ++l) {
    for (int m = 0; m < k(); ++m) {
      double rate = 0;
      for (int column = m; column < rates_.cols(); column += k()) rate += rates_(l, column);
      // Half a node more keeps p below 1.
      const double log_absent = std::log1p(-rate / (form_.label_sizes[m] + 0.5));
      intercepts_[l] += rate + form_.label_sizes[m] * log_absent;
      for (int column = m; column < rates_.cols(); column += k())
        log_rates_(l, column) -= log_absent;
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

void Mixture::posterior_within(int mode, Profile profile, double* probs) const {
  const Modes modes{nullptr, form_.row_labels};
  double* const first = probs + modes.first(mode);
  double* const last = probs + modes.last(mode, k());
  score(profile, probs);
  for (int l = 0; l < k(); ++l) {
    if (modes.of_label(l) != mode) probs[l] = 0;
  }
  if (*std::max_element(first, last) == kImpossible) *first = 0;
  softmax(first, modes.labels(mode, k()));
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
  mixture =
      Mixture(sizes, Matrix(k, mixture.log_rates().cols(), std::move(totals)), mixture.form());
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
