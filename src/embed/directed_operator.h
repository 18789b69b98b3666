// The matrices of the spectral methods for a directed graph. The graph's flow picks the matrix B:
//
//   Flow::kOut  the adjacency matrix A, in which rows send to columns;
//   Flow::kNet  A - A', less the part that comes of some nodes sending more than they receive.
//
// With D and E the Volumes of its rows and of its columns, L = (D + t)^-1/2 B (E + t)^-1/2. The
// operator is L L', whose eigenvectors are the left singular vectors of L.
#pragma once

#include <optional>
#include <vector>

#include "coterie/buffer.h"
#include "embed/eigensolver.h"
#include "passes/product.h"
#include "passes/source.h"

namespace coterie {

class DirectedOperator : public Operator {
 public:
  // t is `regularization` times the mean volume. Without that, L is B.
  DirectedOperator(const GraphSource& graph, std::optional<double> regularization, int vectors,
                   Context& context);

  Offset size() const override { return graph_.nodes(); }
  Offset cost() const override { return graph_.nodes() + graph_.edges() / 5 + 1; }
  int width() const override { return width_; }
  void apply(ColumnView in, ColumnView out, Context& context) override;

  // For left singular vectors: those, each times its singular value, and beside them the right ones
  // likewise. A net flow's right vectors add nothing to its left ones, and are left out.
  Columns embed(const Eigenpairs& left, Context& context);

 private:
  // `out` = L' `in`, or L `in`.
  void step(bool transposed, ColumnView in, ColumnView out, Context& context);

  GraphSource graph_;
  bool net_;
  int width_;
  GraphProduct forward_;
  std::optional<GraphProduct> backward_;  // a net flow's is minus the other
  Buffer<float> packed_;
  Buffer<float> summed_;
  Columns middle_;
  Columns scales_;  // of the rows, and of the columns
  // For a net flow: with s each node's and d its volume, B lacks (s d' - d s') / sum(d). These are
  // s and d, scaled.
  Columns imbalance_;
  double volume_ = 0;
};

}  // namespace coterie
