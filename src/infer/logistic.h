// Logistic regression with offsets and a ridge penalty.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"

namespace coterie {

struct Examples {
  int width = 0;
  std::vector<double> features;  // example after example
  std::vector<double> offsets;   // added to each one's log odds
  Mask outcomes;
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
