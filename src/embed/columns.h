// Tall single-precision matrices, a row per node, and the two products that they need.
#pragma once

#include <vector>

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/matrix.h"
#include "coterie/parallel.h"

namespace coterie {

using RowRange = Range<Offset>;

// Some neighbouring columns of a `Columns`. Each is padded with zeros to a multiple of kPadding
// rows, so that vector loops need no remainder.
struct ColumnView {
  static constexpr Offset kPadding = 32;

  float* data;
  Offset stride;
  Offset rows;
  int count;

  float* operator[](int column) const { return data + column * stride; }
  ColumnView slice(int first, int size) const { return {(*this)[first], stride, rows, size}; }
  ColumnView from_row(Offset row) const { return {data + row, stride, rows - row, count}; }
  Offset padded_rows() const { return divide_up(rows, kPadding) * kPadding; }

  // The padded rows, in chunks small enough that several steps on one chunk share the cache.
  Chunks<Offset> chunks() const { return even_chunks(padded_rows(), count <= 8 ? 4096 : 1024); }
  // `range` without the padding.
  RowRange clip(RowRange range) const {
    return {range.begin, std::min(range.end, rows), range.index};
  }
};

class Columns {
 public:
  Columns() = default;
  // The values are unset, and take no memory until they are written.
  Columns(Offset rows, int count);

  ColumnView view() const { return view_; }
  Offset rows() const { return view_.rows; }
  int count() const { return view_.count; }
  float* operator[](int column) const { return view_[column]; }

 private:
  Buffer<float> values_;
  ColumnView view_{};
};

// Adds a'b over `rows` to `totals`, an a.count by b.count matrix stored by column.
void add_cross_products(ColumnView a, ColumnView b, RowRange rows, double* totals, Simd simd);
Matrix cross_products(ColumnView a, ColumnView b, Context& context);

// Multiplies columns by a small matrix of coefficients.
class Combination {
 public:
  explicit Combination(const Matrix& coefficients);

  // out = in * coefficients over `rows`. The two may overlap.
  void assign(ColumnView in, ColumnView out, RowRange rows, Simd simd) const;
  void assign(ColumnView in, ColumnView out, Context& context) const;
  // out += in * coefficients over `rows`. The two must not overlap.
  void add(ColumnView in, ColumnView out, RowRange rows, Simd simd) const;

 private:
  std::vector<float> coefficients_;
};

// Random columns of length about 1.
void fill_random(ColumnView columns, Context& context);

// Scales each row to length 1. A row of zeros stays.
void normalize_rows(ColumnView columns, Context& context);

}  // namespace coterie
