// Arithmetic on rows of floats that are padded with zeros to a `width` that is a multiple of 8.
#pragma once

#include "coterie/simd.h"

namespace coterie {

inline float dot_product(const float* a, const float* b, int width) {
  Floats<8> sum{};
  for (int i = 0; i < width; i += 8) {
    Floats<8> x;
    Floats<8> y;
    load(x, a + i);
    load(y, b + i);
    sum += x * y;
  }
  return sum_lanes(sum);
}

inline float squared_distance(const float* a, const float* b, int width) {
  Floats<8> sum{};
  for (int i = 0; i < width; i += 8) {
    Floats<8> x;
    Floats<8> y;
    load(x, a + i);
    load(y, b + i);
    sum += (x - y) * (x - y);
  }
  return sum_lanes(sum);
}

// sum += factor * row
inline void add_row(float* sum, float factor, const float* row, int width) {
  for (int i = 0; i < width; i += 8) {
    Floats<8> total;
    Floats<8> part;
    load(total, sum + i);
    load(part, row + i);
    total += part * factor;
    store(sum + i, total);
  }
}

}  // namespace coterie
