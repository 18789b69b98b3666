// Logistic regression from positive and unlabelled examples, with a ridge penalty. A case is
// positive with the probability that the regression gives. The examples are two samples, one of the
// positive cases and one of all cases, so the odds of being in the first are that probability times
// a known factor (compare Ward and others 2009).
#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"

namespace coterie {

struct Examples {
  int width = 0;
  std::vector<double> features;  // example after example
  std::vector<double> offsets;   // the log of that factor
  Mask outcomes;                 // whether it is from the first sample
};

struct Logistic {
  double intercept = 0;
  std::vector<double> slopes;

  double log_odds(const double* features) const;
};

// Each slope has a standard normal prior, in units of its feature's standard deviation. A vague
// prior holds the log odds at the features' means near `usual`. So any examples will do, even none.
Logistic fit_logistic(const Examples& examples, double usual, Context& context);

}  // namespace coterie
