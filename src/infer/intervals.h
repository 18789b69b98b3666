// Confidence intervals for a fit's rates.
#pragma once

#include <algorithm>
#include <cmath>

namespace coterie {

struct Interval {
  double low;
  double high;
};

// Wilson's (1927) interval for a probability, which keeps its coverage where the successes are few.
// `z` is the normal quantile of the upper end.
inline Interval wilson_interval(double successes, double trials, double z) {
  const double centre = successes + z * z / 2;
  const double reach = z * std::sqrt(successes * (1 - successes / trials) + z * z / 4);
  const double scale = trials + z * z;
  return {successes > 0 ? std::max((centre - reach) / scale, 0.0) : 0,
          successes < trials ? std::min((centre + reach) / scale, 1.0) : 1};
}

}  // namespace coterie
