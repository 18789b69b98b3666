// Linear algebra on small matrices. No header includes Eigen, which is slow to compile.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/matrix.h"

namespace coterie {

struct SymmetricEigen {
  std::vector<double> values;  // ascending
  Matrix vectors;
};

// Reads the lower triangle only.
SymmetricEigen symmetric_eigen(const Matrix& matrix, Context& context);

// The lower triangular L with L L' = matrix, which is positive definite.
Matrix cholesky(const Matrix& matrix);

Matrix multiply(const Matrix& a, const Matrix& b);
Matrix transpose(const Matrix& matrix);
Matrix identity(int size);
Matrix submatrix(const Matrix& matrix, int first_row, int rows, int first_col, int cols);

// Adds `factor` times `part` to `matrix`, with its first entry at (row, col).
void add_block(Matrix& matrix, int row, int col, const Matrix& part, double factor = 1);

}  // namespace coterie
