// The mixture model of profiles behind pseudo-likelihood (Amini, Chen, Bickel and Levina 2013).
#pragma once

#include <vector>

#include "blocks/profiles.h"
#include "coterie/context.h"
#include "coterie/matrix.h"

namespace coterie {

// Component l has Poisson counts with means rates(l, m) (section 2.1) or, given the degree,
// multinomial counts with those probabilities (section 2.2).
class Mixture {
 public:
  // The M step, from each component's expected nodes and its expected counts of each label.
  Mixture(const std::vector<double>& sizes, const Matrix& counts, bool conditional);

  int k() const { return rates_.rows(); }
  bool conditional() const { return conditional_; }
  const std::vector<double>& proportions() const { return proportions_; }
  const Matrix& rates() const { return rates_; }

  // The log posterior of l is intercepts[l] + the sum over m of count(m) * log_rates(l, m), up to
  // a constant. An emptied component's intercept is minus infinity.
  const std::vector<double>& intercepts() const { return intercepts_; }
  const Matrix& log_rates() const { return log_rates_; }
  void remove(int component);

  // Writes the k posterior probabilities, and returns the profile's log-likelihood.
  double posterior(Profile profile, double* probs) const;

 private:
  bool conditional_;
  std::vector<double> proportions_;
  Matrix rates_;
  std::vector<double> intercepts_;
  Matrix log_rates_;
};

// One E step and one M step. Returns the log pseudo-likelihood of the mixture that it was given.
// Given its degree, an isolated node says nothing, so the conditional model leaves those out. That
// keeps EM's fixed points, which many of them would otherwise hold it back from.
double em_step(const Profiles& profiles, Mixture& mixture, Context& context);

// The most probable component of each profile in use, and its probability.
struct Verdicts {
  Labels labels;
  std::vector<double> probabilities;
};
Verdicts classify(const Profiles& profiles, const Mixture& mixture, Context& context);

}  // namespace coterie
