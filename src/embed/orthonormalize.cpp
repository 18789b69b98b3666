// Block Gram-Schmidt, with the block normalised through its Gram matrix (Stathopoulos and Wu 2002).
// Each round reads the basis twice, and one round is enough unless the block is nearly dependent.
#include "embed/orthonormalize.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "embed/dense.h"

namespace coterie {
namespace {

// In single precision, a direction shorter than this share of the block's length is rounding.
constexpr double kNegligible = 3e-7;
// A squared length below this share of the largest is not measured, only known to be small.
constexpr double kResolved = 1e-6;
// Above this share, normalising loses too little orthogonality to need another round.
constexpr double kWellConditioned = 1e-2;
constexpr int kMaxRounds = 8;

double largest_diagonal(const Matrix& square) {
  double largest = 0;
  for (int j = 0; j < square.cols(); ++j) largest = std::max(largest, square(j, j));
  return largest;
}

double row_length(const Matrix& matrix, int row) {
  double squares = 0;
  for (int j = 0; j < matrix.cols(); ++j) squares += matrix(row, j) * matrix(row, j);
  return std::sqrt(squares);
}

// Takes the large components, those on the nearby columns, out of the block. Returns the cross
// products of all columns with what is left, which come from the same pass.
Matrix remove_nearby(ColumnView columns, int width, int nearby, Matrix& on_basis,
                     Context& context) {
  const int size = columns.count - width;
  const ColumnView block = columns.slice(size, width);
  const ColumnView near = columns.slice(nearby, size - nearby);
  const Matrix components = cross_products(near, block, context);
  add_block(on_basis, nearby, 0, components);
  Matrix negated(near.count, width);
  add_block(negated, 0, 0, components, -1);
  const Combination removal(negated);
  return {columns.count, width,
          sum_chunks<double>(context, block.chunks(), Offset{columns.count} * width,
                             [&](RowRange rows, double* totals) {
                               removal.add(near, block, rows, context.simd());
                               add_cross_products(columns, block, rows, totals, context.simd());
                             })};
}

// One round, from the cross products of all columns with the block. Says whether it was enough.
bool normalize_block(ColumnView columns, const Matrix& products, Factors& factors,
                     Context& context) {
  const int width = products.cols();
  const int size = columns.count - width;
  const Matrix components = submatrix(products, 0, size, 0, width);
  Matrix gram = submatrix(products, size, width, 0, width);
  const double scale = std::max(largest_diagonal(gram), 1e-30);
  add_block(gram, 0, 0, multiply(transpose(components), components), -1);
  const SymmetricEigen eigen = symmetric_eigen(gram, context);

  Matrix forward = eigen.vectors;
  Matrix backward = transpose(eigen.vectors);
  for (int j = 0; j < width; ++j) {
    const double length = std::sqrt(std::max(eigen.values[j], kResolved * scale));
    for (int i = 0; i < width; ++i) {
      forward(i, j) /= length;
      backward(j, i) *= length;
    }
  }
  Matrix weights(columns.count, width);
  add_block(weights, 0, 0, multiply(components, forward), -1);
  add_block(weights, size, 0, forward);
  Combination(weights).assign(columns, columns.slice(size, width), context);

  add_block(factors.on_basis, 0, 0, multiply(components, factors.on_block));
  factors.on_block = multiply(backward, factors.on_block);
  return eigen.values[0] > kWellConditioned * scale;
}

}  // namespace

Factors orthonormalize(ColumnView columns, int width, int nearby, Context& context) {
  const int size = columns.count - width;
  const ColumnView block = columns.slice(size, width);
  Factors factors{Matrix(size, width), identity(width)};
  Matrix products = remove_nearby(columns, width, nearby, factors.on_basis, context);
  const double length = std::sqrt(
      std::max(largest_diagonal(submatrix(products, size, width, 0, width)),
               largest_diagonal(multiply(transpose(factors.on_basis), factors.on_basis))));

  for (int round = 1; !normalize_block(columns, products, factors, context); ++round) {
    if (round == kMaxRounds) break;
    for (int j = 0; j < width; ++j) {
      if (row_length(factors.on_block, j) > kNegligible * length + 1e-15) continue;
      fill_random(block.slice(j, 1), context);
      for (int i = 0; i < width; ++i) factors.on_block(j, i) = 0;
    }
    products = cross_products(columns, block, context);
  }
  return factors;
}

}  // namespace coterie
