// What is known about the nodes beside their edges. A covariate is either a column of numbers or a
// set of counted features: the words of a text, or the levels of a factor, of which a node has one.
#pragma once

#include <vector>

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/matrix.h"
#include "embed/rows.h"

namespace coterie {

// A row of numbers for each node. Rows are padded with zeros to a multiple of 8, and a missing
// value is 0 too.
class Numbers {
 public:
  Numbers() = default;
  // The values start as 0.
  Numbers(Node nodes, int columns, bool may_miss = false);

  Node nodes() const { return nodes_; }
  int columns() const { return columns_; }
  int width() const { return width_; }
  float* row(Node node) { return values_.data() + Offset{node} * width_; }
  const float* row(Node node) const { return values_.data() + Offset{node} * width_; }

  bool may_miss() const { return !missing_.empty(); }
  bool is_missing(Node node, int column) const {
    return may_miss() && missing_[Offset{node} * columns_ + column] != 0;
  }
  void set_missing(Node node, int column) { missing_[Offset{node} * columns_ + column] = 1; }
  int count_present(Node node) const;

  // The rows times `axes`, which has a row for each column. Missing values are made up for by the
  // others of their row.
  Numbers project(const Matrix& axes, Context& context) const;

 private:
  Node nodes_ = 0;
  int columns_ = 0;
  int width_ = 0;
  Buffer<float> values_;
  Mask missing_;
};

// The columns of `matrix` as padded rows.
Numbers rows_of_columns(const Matrix& matrix);

// The sum of left(i) right(i)' over every `stride`th row.
Matrix sum_outer_products(const Numbers& left, const Numbers& right, Node stride, Context& context);

// The step through `nodes` that visits at most `most` of them.
inline Node stride_for(Node nodes, Offset most) {
  return static_cast<Node>(nodes <= most ? 1 : (nodes + most - 1) / most);
}

// A sparse matrix, by rows whose entries ascend.
struct SparseRows {
  std::vector<Offset> starts{0};
  std::vector<Node> entries;
  std::vector<float> values;

  Node rows() const { return static_cast<Node>(starts.size()) - 1; }
  Lists lists() const { return {rows(), starts.data(), entries.data()}; }
  SparseRows transposed(Node columns) const;
  // Each column goes to its place, or is dropped if that is kNoNode. The places ascend.
  SparseRows renumbered(const std::vector<Node>& places) const;
};

// The features of each set are neighbours: set s has those from set_starts[s] up to the next.
struct FeatureSets {
  std::vector<Node> set_starts{0};

  int sets() const { return static_cast<int>(set_starts.size()) - 1; }
  Node features() const { return set_starts.back(); }
  Node size(int set) const { return set_starts[set + 1] - set_starts[set]; }
  std::vector<int> set_of_each() const;
};

struct Covariates {
  Numbers numbers;
  SparseRows counts;  // a row for each node
  FeatureSets sets;

  Node nodes() const { return numbers.nodes(); }
  bool empty() const { return numbers.columns() == 0 && counts.entries.empty(); }
  bool has_any(Node node) const {
    return numbers.count_present(node) > 0 || counts.starts[node + 1] > counts.starts[node];
  }
};

// Covariates as the user gave them. It borrows the numbers, in which NaN is a missing value.
struct GivenCovariates {
  Node nodes = 0;
  std::vector<const double*> columns;
  SparseRows counts;
  FeatureSets sets;

  // `used` has a flag for every column, and then for every set.
  GivenCovariates select(const Mask& used) const;
};

}  // namespace coterie
