#pragma once

#include <algorithm>
#include <cmath>

namespace coterie {

// The first, where several tie.
template <class T>
int index_of_largest(const T* values, int size) {
  return static_cast<int>(std::max_element(values, values + size) - values);
}

// Turns logs of odds into probabilities, and returns the log of the odds' sum.
inline double softmax(double* values, int size) {
  // Odds this far behind the largest are 0 to double precision.
  constexpr double kHopeless = -37;
  const double best = *std::max_element(values, values + size);
  double total = 0;
  for (int i = 0; i < size; ++i) {
    const double behind = values[i] - best;
    total += values[i] = behind == 0 ? 1 : behind > kHopeless ? std::exp(behind) : 0;
  }
  const double factor = 1 / total;
  for (int i = 0; i < size; ++i) values[i] *= factor;
  return best + std::log(total);
}

}  // namespace coterie
