#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace coterie {

// A small dense matrix, stored by column as R stores it.
class Matrix {
 public:
  Matrix() = default;
  Matrix(int rows, int cols, double value = 0)
      : rows_(rows), cols_(cols), values_(static_cast<std::size_t>(rows) * cols, value) {}
  Matrix(int rows, int cols, std::vector<double> values)
      : rows_(rows), cols_(cols), values_(std::move(values)) {}

  int rows() const { return rows_; }
  int cols() const { return cols_; }
  const std::vector<double>& values() const { return values_; }

  double* column(int col) { return values_.data() + static_cast<std::size_t>(col) * rows_; }
  const double* column(int col) const {
    return values_.data() + static_cast<std::size_t>(col) * rows_;
  }
  double& operator()(int row, int col) { return column(col)[row]; }
  double operator()(int row, int col) const { return column(col)[row]; }

 private:
  int rows_ = 0;
  int cols_ = 0;
  std::vector<double> values_;
};

}  // namespace coterie
