#include "embed/columns.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "coterie/random.h"
#include "coterie/simd.h"

namespace coterie {
namespace {

using Vector = Floats<8>;

// A kA by kB corner of a'b, summed in registers.
template <int kA, int kB>
void cross_corner(ColumnView a, int first_a, ColumnView b, int first_b, RowRange rows,
                  double* totals) {
  Vector sums[kA][kB] = {};
  for (Offset row = rows.begin; row < rows.end; row += 8) {
#pragma GCC unroll 4
    for (int i = 0; i < kA; ++i) {
      Vector left;
      load(left, a[first_a + i] + row);
#pragma GCC unroll 2
      for (int j = 0; j < kB; ++j) {
        Vector right;
        load(right, b[first_b + j] + row);
        sums[i][j] += left * right;
      }
    }
  }
#pragma GCC unroll 4
  for (int i = 0; i < kA; ++i) {
#pragma GCC unroll 2
    for (int j = 0; j < kB; ++j) {
      totals[Offset{first_b + j} * a.count + first_a + i] += sum_lanes(sums[i][j]);
    }
  }
}

template <int kA>
void cross_strip(ColumnView a, int first_a, ColumnView b, RowRange rows, double* totals) {
  int j = 0;
  for (; j + 2 <= b.count; j += 2) cross_corner<kA, 2>(a, first_a, b, j, rows, totals);
  if (j < b.count) cross_corner<kA, 1>(a, first_a, b, j, rows, totals);
}

// Adds kIn columns, times their coefficients, to each column of `out`.
// Few columns at a time keep the reads to as many streams as the processor can prefetch.
template <int kIn>
void combine_strip(ColumnView in, int first, const float* coefficients, ColumnView out,
                   Offset rows) {
  for (int j = 0; j < out.count; ++j) {
    float factors[kIn];
#pragma GCC unroll 8
    for (int i = 0; i < kIn; ++i) factors[i] = coefficients[Offset{j} * in.count + first + i];
    float* sums = out[j];
    for (Offset row = 0; row < rows; row += 8) {
      Vector sum;
      load(sum, sums + row);
#pragma GCC unroll 8
      for (int i = 0; i < kIn; ++i) {
        Vector part;
        load(part, in[first + i] + row);
        sum += part * factors[i];
      }
      store(sums + row, sum);
    }
  }
}

// Both views start at the first of `rows` rows.
void add_combination(ColumnView in, const float* coefficients, ColumnView out, Offset rows) {
  int i = 0;
  for (; i + 8 <= in.count; i += 8) combine_strip<8>(in, i, coefficients, out, rows);
  for (; i + 4 <= in.count; i += 4) combine_strip<4>(in, i, coefficients, out, rows);
  for (; i + 2 <= in.count; i += 2) combine_strip<2>(in, i, coefficients, out, rows);
  if (i < in.count) combine_strip<1>(in, i, coefficients, out, rows);
}

}  // namespace

Columns::Columns(Offset rows, int count) : view_{nullptr, 0, rows, count} {
  // An odd number of cache lines keeps the columns from competing for the same cache sets.
  view_.stride = view_.padded_rows() + 16;
  values_ = Buffer<float>(view_.stride * count);
  view_.data = values_.data();
  for (int j = 0; j < count; ++j) std::fill(view_[j] + rows, view_[j] + view_.stride, 0.0F);
}

void add_cross_products(ColumnView a, ColumnView b, RowRange rows, double* totals, Simd simd) {
  vectorized(simd, [&] {
    int i = 0;
    for (; i + 4 <= a.count; i += 4) cross_strip<4>(a, i, b, rows, totals);
    for (; i + 2 <= a.count; i += 2) cross_strip<2>(a, i, b, rows, totals);
    if (i < a.count) cross_strip<1>(a, i, b, rows, totals);
  });
}

Matrix cross_products(ColumnView a, ColumnView b, Context& context) {
  return {a.count, b.count,
          sum_chunks<double>(context, b.chunks(), Offset{a.count} * b.count,
                             [&](RowRange rows, double* totals) {
                               add_cross_products(a, b, rows, totals, context.simd());
                             })};
}

Combination::Combination(const Matrix& coefficients)
    : coefficients_(coefficients.values().begin(), coefficients.values().end()) {}

void Combination::add(ColumnView in, ColumnView out, RowRange rows, Simd simd) const {
  vectorized(simd, [&] {
    add_combination(in.from_row(rows.begin), coefficients_.data(), out.from_row(rows.begin),
                    rows.size());
  });
}

void Combination::assign(ColumnView in, ColumnView out, RowRange rows, Simd simd) const {
  const Offset stride = rows.size() + 16;
  Buffer<float> scratch(stride * out.count, 0.0F);
  const ColumnView result{scratch.data(), stride, rows.size(), out.count};
  add(in.from_row(rows.begin), result, {0, rows.size(), 0}, simd);
  for (int j = 0; j < out.count; ++j) std::copy_n(result[j], rows.size(), out[j] + rows.begin);
}

void Combination::assign(ColumnView in, ColumnView out, Context& context) const {
  for_chunks(context, out.chunks(), [&](RowRange rows) { assign(in, out, rows, context.simd()); });
}

void fill_random(ColumnView columns, Context& context) {
  const std::uint64_t seed = context.seed();
  const double spread = std::sqrt(12 / static_cast<double>(columns.rows));
  for_chunks(context, even_chunks(columns.rows), [&](RowRange rows) {
    Random random(seed, rows.index);
    for (int j = 0; j < columns.count; ++j) {
      for (Offset row = rows.begin; row < rows.end; ++row) {
        columns[j][row] = static_cast<float>((random.uniform() - 0.5) * spread);
      }
    }
  });
}

void normalize_rows(ColumnView columns, Context& context) {
  for_each_index(context, columns.rows, [&](Offset row) {
    double squares = 0;
    for (int j = 0; j < columns.count; ++j) squares += double{columns[j][row]} * columns[j][row];
    if (squares == 0) return;
    const double factor = 1 / std::sqrt(squares);
    for (int j = 0; j < columns.count; ++j) {
      columns[j][row] = static_cast<float>(columns[j][row] * factor);
    }
  });
}

}  // namespace coterie
