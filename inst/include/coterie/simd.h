// Vector code is written once and compiled twice: for the baseline processor, and for AVX2.
// Neither build fuses or reorders arithmetic on x86, so the two agree to the last bit.
#pragma once

#include <cstring>

// MinGW cannot align the stack for AVX (GCC bug 54412), so Windows takes the portable build.
#if defined(__x86_64__) && !defined(_WIN32)
#define COTERIE_AVX2 1
#else
#define COTERIE_AVX2 0
#endif

namespace coterie {

enum class Simd { kPortable, kAvx2 };

inline Simd best_simd() {
#if COTERIE_AVX2
  if (__builtin_cpu_supports("avx2")) return Simd::kAvx2;
#endif
  return Simd::kPortable;
}

// Vectors cross function boundaries by reference only: the two builds pass them differently.
template <int kLanes>
struct FloatLanes {
  typedef float Type __attribute__((vector_size(4 * kLanes)));  // NOLINT(modernize-use-using)
};
template <int kLanes>
using Floats = typename FloatLanes<kLanes>::Type;
using Doubles = double __attribute__((vector_size(32)));

template <class Vector, class T>
inline void load(Vector& vector, const T* from) {
  std::memcpy(&vector, from, sizeof vector);
}

template <class Vector, class T>
inline void store(T* to, const Vector& vector) {
  std::memcpy(to, &vector, sizeof vector);
}

inline float sum_lanes(const Floats<4>& v) { return (v[0] + v[2]) + (v[1] + v[3]); }
inline float sum_lanes(const Floats<8>& v) {
  return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
}

// y += factor * x
inline void add_multiple(double* y, double factor, const double* x, int size) {
  int i = 0;
  for (; i + 4 <= size; i += 4) {
    Doubles sum;
    Doubles part;
    load(sum, y + i);
    load(part, x + i);
    sum += part * factor;
    store(y + i, sum);
  }
  for (; i < size; ++i) y[i] += x[i] * factor;
}

namespace detail {

#if COTERIE_AVX2
template <class Body>
__attribute__((target("avx2"), flatten)) void run_avx2(const Body& body) {
  body();
}
#endif

template <class Body>
__attribute__((flatten)) void run_portable(const Body& body) {
  body();
}

}  // namespace detail

// Runs `body`, and all that it calls inline, as compiled for `simd`.
template <class Body>
void vectorized([[maybe_unused]] Simd simd, const Body& body) {
#if COTERIE_AVX2
  if (simd == Simd::kAvx2) return detail::run_avx2(body);
#endif
  detail::run_portable(body);
}

}  // namespace coterie
