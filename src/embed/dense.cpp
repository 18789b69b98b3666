#include "embed/dense.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "coterie/error.h"

namespace coterie {
namespace {

Eigen::Map<const Eigen::MatrixXd> view(const Matrix& matrix) {
  return {matrix.values().data(), matrix.rows(), matrix.cols()};
}

Eigen::Map<Eigen::MatrixXd> view(Matrix& matrix) {
  return {matrix.column(0), matrix.rows(), matrix.cols()};
}

template <class Expression>
Matrix evaluate(const Expression& expression) {
  Matrix result(static_cast<int>(expression.rows()), static_cast<int>(expression.cols()));
  view(result).noalias() = expression;
  return result;
}

SymmetricEigen solve(const Matrix& matrix) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(view(matrix));
  if (solver.info() != Eigen::Success) {
    throw Error("The eigenvalues could not be computed: the matrix has values too large to hold.");
  }
  const double* values = solver.eigenvalues().data();
  return {{values, values + matrix.rows()}, evaluate(solver.eigenvectors())};
}

}  // namespace

SymmetricEigen symmetric_eigen(const Matrix& matrix, Context& context) {
  constexpr int kQuickRows = 400;  // solved in less time than an interrupt may take
  if (matrix.rows() < kQuickRows) return solve(matrix);
  return context.run_abandonable([matrix] { return solve(matrix); });
}

Matrix cholesky(const Matrix& matrix) {
  return evaluate(Eigen::MatrixXd(view(matrix).llt().matrixL()));
}

Matrix multiply(const Matrix& a, const Matrix& b) { return evaluate(view(a) * view(b)); }

Matrix transpose(const Matrix& matrix) { return evaluate(view(matrix).transpose()); }

Matrix identity(int size) { return evaluate(Eigen::MatrixXd::Identity(size, size)); }

Matrix submatrix(const Matrix& matrix, int first_row, int rows, int first_col, int cols) {
  return evaluate(view(matrix).block(first_row, first_col, rows, cols));
}

void add_block(Matrix& matrix, int row, int col, const Matrix& part, double factor) {
  view(matrix).block(row, col, part.rows(), part.cols()) += factor * view(part);
}

}  // namespace coterie
