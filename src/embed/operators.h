// The matrices of the spectral methods, applied without being formed.
#pragma once

#include <vector>

#include "coterie/buffer.h"
#include "embed/eigensolver.h"
#include "passes/product.h"
#include "passes/source.h"
#include "passes/weights.h"

namespace coterie {

// With A the matrix of the weights as the graph reads them, D the Volumes and t = regularization
// times their mean:
enum class SpectralMethod {
  kRegularized,   // (D + t)^-1/2 A (D + t)^-1/2
  kPerturbed,     // the same with A + t / n for A, less its first eigenpair, which is known
  kLaplacian,     // D^-1/2 A D^-1/2
  kAdjacency,     // A
  kBiasAdjusted,  // A A, less its diagonal
};

// Moves `rows` of the columns into the row-by-row layout of the product kernel, and back. Each row
// is multiplied by its `scale`, unless that is null.
void pack_rows(ColumnView columns, const float* scale, RowRange rows, float* panel);
void unpack_rows(const float* panel, const float* scale, RowRange rows, ColumnView columns);

class GraphOperator : public Operator {
 public:
  GraphOperator(const GraphSource& graph, SpectralMethod method, double regularization, int vectors,
                Context& context);
  // With other numbers for D.
  GraphOperator(const GraphSource& graph, Volumes volumes, SpectralMethod method,
                double regularization, int vectors, Context& context);

  Offset size() const override { return graph_.nodes(); }
  Offset cost() const override { return graph_.nodes() / 2 + graph_.edges() / 10 + 1; }
  int width() const override { return width_; }
  void apply(ColumnView in, ColumnView out, Context& context) override;

  // The same for one vector, in double precision.
  void apply_precisely(const double* in, double* out, Context& context) const;
  // The nodes and edge ends that it reads.
  Offset entries() const { return graph_.nodes() + graph_.edge_ends(); }
  // No eigenvalue lies further below 0 than this, where the highest is about `highest`.
  double lowest_size(double highest) const;

 private:
  // `out` = S A S `in`, for the diagonal matrix S of `scale`, unless that is null.
  void multiply_precisely(const double* in, const float* scale, double* out,
                          Context& context) const;

  GraphSource graph_;
  Volumes volumes_;  // the diagonal of A A for kBiasAdjusted, and otherwise D
  SpectralMethod method_;
  int width_;
  GraphProduct product_;
  Buffer<float> packed_;
  Buffer<float> summed_;
  Columns scales_;  // (D + t)^-1/2, and for kPerturbed (D + t)^1/2 beside it
  std::vector<double>
      term_coefficients_;  // the matrix gains coefficient * s s' for each column s of scales_
};

}  // namespace coterie
