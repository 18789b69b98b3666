// Leading eigenvectors of a symmetric matrix that is known only by its products.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "embed/columns.h"
#include "embed/dense.h"

namespace coterie {

class Operator {
 public:
  virtual ~Operator() = default;
  virtual Offset size() const = 0;
  // The number of columns that `apply` takes. It bounds how many vectors can be asked for.
  virtual int width() const = 0;
  // The time of a product, as the number of nodes of a sparse graph whose product takes as long.
  virtual Offset cost() const { return size(); }
  virtual void apply(ColumnView in, ColumnView out, Context& context) = 0;
};

enum class Leading { kLargest, kLargestInSize };

struct EigenOptions {
  int vectors = 1;
  int optional = 0;  // how many of the last vectors may be returned before they have converged
  Leading leading = Leading::kLargest;
  // The bound on each residual over the gap to the unwanted eigenvalues, which is about the angle
  // between the vector and the true eigenspace.
  double tolerance = 0.01;
  int max_products = 300;
};

struct Eigenpairs {
  std::vector<double> values;
  Columns vectors;
  int products = 0;
  bool converged = false;  // all but the optional vectors
};

Eigenpairs leading_eigenpairs(Operator& matrix, const EigenOptions& options, Context& context);

// A matrix hardly larger than the solver's basis is written out and solved whole.
bool is_small(const Operator& matrix);

// The eigenpairs of `matrix`, the leading ones first. Of two whose sizes differ by less than the
// share `tie`, the positive leads.
SymmetricEigen ranked_eigen(const Matrix& matrix, Leading leading, Context& context,
                            double tie = 1e-4);

// How many eigenvalues exceed `floor`, up to `most`.
int count_eigenvalues_above(Operator& matrix, double floor, int most, Context& context);

}  // namespace coterie
