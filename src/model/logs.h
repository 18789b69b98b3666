// Logarithms of counts, and of the numbers of ways to arrange things.
#pragma once

#include <array>
#include <cmath>

namespace coterie {

// Gives what std::log() gives for a positive number, and looks it up if that is small and whole.
inline double log_of_count(double count) {
  constexpr int kTabulated = 1 << 13;
  static const std::array<double, kTabulated> table = [] {
    std::array<double, kTabulated> logs{};
    for (int n = 1; n < kTabulated; ++n) logs[n] = std::log(n);
    return logs;
  }();
  if (count < kTabulated && static_cast<int>(count) == count) return table[static_cast<int>(count)];
  return std::log(count);
}

inline double x_log_x(double x) { return x > 0 ? x * log_of_count(x) : 0; }

// log(n!) of a whole number, by Stirling's series. Unlike std::lgamma(), any thread may call it.
inline double log_factorial(double n) {
  // From here on the series is exact to 12 decimals.
  constexpr int kLeastForSeries = 20;
  if (n < kLeastForSeries) {
    double product = 1;
    for (int factor = 2; factor <= n; ++factor) product *= factor;
    return n < 2 ? 0 : std::log(product);
  }
  constexpr double kHalfLogTwoPi = 0.91893853320467274178;
  const double square = 1 / (n * n);
  return (n + 0.5) * std::log(n) - n + kHalfLogTwoPi +
         (1.0 / 12 - square * (1.0 / 360 - square / 1260)) / n;
}

// The log of the number of ways to put `items` that are all alike into `boxes`.
inline double log_multisets(double boxes, double items) {
  if (boxes < 1) return 0;
  return log_factorial(boxes + items - 1) - log_factorial(items) - log_factorial(boxes - 1);
}

}  // namespace coterie
