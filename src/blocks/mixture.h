// The mixture model of profiles behind pseudo-likelihood (Amini, Chen, Bickel and Levina 2013).
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "blocks/profile_table.h"
#include "coterie/context.h"
#include "coterie/matrix.h"
#include "coterie/simd.h"

namespace coterie {

struct MixtureForm {
  bool conditional = true;
  Label row_labels = 0;  // with two modes; see Modes
  double way_trust = 1;  // below 1, the profiles count by way; see ways.h
  // Where set, the nodes with each label. The unconditional counts are then binomial, as they must
  // be where a large share of all pairs are edges.
  std::vector<double> label_sizes = {};
};

// Component l has Poisson counts with means rates(l, m) (section 2.1) or, given the degree,
// multinomial counts with those probabilities (section 2.2).
class Mixture {
 public:
  // The M step, from each component's expected nodes and its expected counts of each label.
  Mixture(const std::vector<double>& sizes, const Matrix& counts, const MixtureForm& form);

  // Only as much as scores a profile.
  Mixture(std::vector<double> intercepts, Matrix log_rates)
      : intercepts_(std::move(intercepts)), log_rates_(std::move(log_rates)) {}
  Mixture() = default;

  int k() const { return log_rates_.rows(); }
  bool conditional() const { return form_.conditional; }
  const MixtureForm& form() const { return form_; }
  const std::vector<double>& proportions() const { return proportions_; }
  const Matrix& rates() const { return rates_; }

  // The log posterior of l is intercepts[l] + the sum over m of count(m) * log_rates(l, m), up to
  // a constant. An emptied component's intercept is minus infinity.
  const std::vector<double>& intercepts() const { return intercepts_; }
  const Matrix& log_rates() const { return log_rates_; }
  // Takes out the components that are not among `labels`, so that the rest's probabilities sum to
  // 1. Says whether there were any.
  bool remove_unused(const Labels& labels);

  // Writes the k log posteriors, up to a constant.
  void score(Profile profile, double* scores) const;
  // Writes the k posterior probabilities, and returns the profile's log-likelihood.
  double posterior(Profile profile, double* probs) const;
  // The same among the components of one mode. A profile without counts does not show its mode.
  void posterior_within(int mode, Profile profile, double* probs) const;

 private:
  void make_binomial();

  MixtureForm form_;
  std::vector<double> proportions_;
  Matrix rates_;
  std::vector<double> intercepts_;
  Matrix log_rates_;
};

inline void Mixture::score(Profile profile, double* scores) const {
  const int size = k();
  int first = 0;
  // The last group of 8 may overlap the one before it.
  for (; first < size && size >= 8; first += 8) {
    const int at = std::min(first, size - 8);
    Doubles sums[2];
    load(sums[0], intercepts_.data() + at);
    load(sums[1], intercepts_.data() + at + 4);
    for (const LabelCount entry : profile) {
      Doubles low;
      Doubles high;
      load(low, log_rates_.column(entry.label) + at);
      load(high, log_rates_.column(entry.label) + at + 4);
      sums[0] += low * static_cast<double>(entry.count);
      sums[1] += high * static_cast<double>(entry.count);
    }
    store(scores + at, sums[0]);
    store(scores + at + 4, sums[1]);
  }
  for (; first < size; ++first) {
    double sum = intercepts_[first];
    for (const LabelCount entry : profile) sum += entry.count * log_rates_(first, entry.label);
    scores[first] = sum;
  }
}

// One E step and one M step. Returns the log pseudo-likelihood of the mixture that it was given.
// Given its degree, an isolated node says nothing, so the conditional model leaves those out. That
// keeps EM's fixed points, which many of them would otherwise hold it back from.
double em_step(const ProfileTable& profiles, Mixture& mixture, Context& context);

// Steps until one gains less than `least_gain`.
Mixture run_em(const ProfileTable& profiles, Mixture mixture, int max_steps, double least_gain,
               Context& context);

// The most probable component of each profile in use, and its probability.
struct Verdicts {
  Labels labels;
  std::vector<double> probabilities;
  std::vector<double> log_likelihoods;  // of the profile, under the whole mixture
};
Verdicts classify(const ProfileTable& profiles, const Mixture& mixture, Context& context);

}  // namespace coterie
