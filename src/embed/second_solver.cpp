// Spectra sees a Chebyshev polynomial of the matrix, which has the same eigenvectors and pulls the
// leading values apart. So most of the work is products, and little of it keeps a basis orthogonal.
#include "embed/second_solver.h"

#include <Spectra/SymEigsSolver.h>

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <utility>

#include "coterie/random.h"

namespace coterie {
namespace {

// The products that it may take: this many, or as many as read this many nodes and edge ends, which
// takes under a minute.
constexpr double kFewestProducts = 2000;
constexpr double kMostWork = 3e10;
// The polynomial's degree, and the log of how far it may lift the first value above the last.
constexpr int kHighestDegree = 101;
constexpr double kMostLift = 6;
constexpr double kPreciseTolerance = 1e-8;

struct OutOfProducts {};

// The polynomial of the matrix, on the space that is orthogonal to the `found` vectors. The names
// of the first three methods are Spectra's.
class FilteredMatrix {
 public:
  FilteredMatrix(const GraphOperator& matrix, Leading leading, const std::vector<double>& rough,
                 Context& context)
      : found(matrix.size(), 0), matrix_(matrix), context_(context) {
    // The polynomial stays within -1 and 1 on an interval that ends just short of the last value.
    const bool by_size = leading == Leading::kLargestInSize;
    const double top = std::abs(rough.front());
    const double last = by_size ? std::abs(rough.back()) : rough.back();
    const double low = by_size ? -last : -matrix.lowest_size(top);
    centre_ = (low + last) / 2;
    radius_ = std::max((last - low) / 2, 1e-9 * top + 1e-30);
    const double lift = std::acosh(std::max((top - centre_) / radius_, 1.0) + 1e-3);
    // An odd degree keeps a value apart from its negative.
    degree_ = std::min(static_cast<int>(kMostLift / lift) | 1, kHighestDegree);
    radius_ /= std::cosh(1.0 / degree_);
    limit = std::max(kFewestProducts, kMostWork / static_cast<double>(matrix.entries()));
  }

  Eigen::Index rows() const { return matrix_.size(); }
  Eigen::Index cols() const { return matrix_.size(); }
  void perform_op(const double* in, double* out) {
    Eigen::VectorXd now = Eigen::Map<const Eigen::VectorXd>(in, rows());
    Eigen::VectorXd before = Eigen::VectorXd::Zero(rows());
    Eigen::VectorXd product(rows());
    now -= found * (found.transpose() * now);
    for (int step = 0; step < degree_; ++step) {
      if (++products > limit) throw OutOfProducts();
      context_.progress("Finding eigenvectors precisely", products / limit);
      matrix_.apply_precisely(now.data(), product.data(), context_);
      before = (step == 0 ? 1 : 2) / radius_ * (product - centre_ * now) - before;
      now.swap(before);
    }
    Eigen::Map<Eigen::VectorXd>(out, rows()) = now - found * (found.transpose() * now);
  }

  Eigen::MatrixXd found;
  double products = 0;
  double limit = 0;

 private:
  const GraphOperator& matrix_;
  Context& context_;
  double centre_ = 0;
  double radius_ = 1;
  int degree_ = 1;
};

// Adds the next `count` vectors to those found, and returns the size of their least value.
template <int kRule>
double find_more(FilteredMatrix& matrix, int count, Random& random) {
  constexpr int kSpareColumns = 30;
  constexpr int kEnoughRestarts = 1 << 30;
  const Eigen::Index columns = std::min<Eigen::Index>(2 * count + kSpareColumns, matrix.rows());
  Spectra::SymEigsSolver<double, kRule, FilteredMatrix> solver(&matrix, count, columns);
  Eigen::VectorXd start(matrix.rows());
  for (Eigen::Index row = 0; row < start.size(); ++row) start[row] = random.uniform() - 0.5;
  solver.init(start.data());
  solver.compute(kEnoughRestarts, kPreciseTolerance);
  matrix.found.conservativeResize(Eigen::NoChange, matrix.found.cols() + count);
  matrix.found.rightCols(count) = solver.eigenvectors();
  const Eigen::VectorXd values = solver.eigenvalues();
  return kRule == Spectra::LARGEST_MAGN ? values.cwiseAbs().minCoeff() : values.minCoeff();
}

// One start can miss a repeated eigenvalue. So the search goes on from new ones, until what it
// finds is no better than what it has.
template <int kRule>
bool find_leading(FilteredMatrix& matrix, int wanted, Context& context) {
  Random random(context.seed(), 0);
  try {
    const double least = find_more<kRule>(matrix, wanted, random);
    const double first_run = matrix.products;
    for (int more = 0; more < wanted; ++more) {
      matrix.limit = matrix.products + 2 * first_run;
      if (find_more<kRule>(matrix, 1, random) <= least * (1 + 1e3 * kPreciseTolerance)) break;
    }
  } catch (const OutOfProducts&) {
    // A further value that takes so long to show is none of the leading ones.
    return matrix.found.cols() > 0;
  }
  return true;
}

}  // namespace

Eigenpairs solve_precisely(const GraphOperator& matrix, const EigenOptions& options,
                           Eigenpairs rough, Context& context) {
  const int wanted = options.vectors;
  context.check_memory(8.0 * static_cast<double>(matrix.size()) * (8 * wanted + 70),
                       "The second eigensolver", "Use `solver = \"block\"`.");
  FilteredMatrix filtered(matrix, options.leading, rough.values, context);
  rough.converged = options.leading == Leading::kLargestInSize
                        ? find_leading<Spectra::LARGEST_MAGN>(filtered, wanted, context)
                        : find_leading<Spectra::LARGEST_ALGE>(filtered, wanted, context);
  rough.products += static_cast<int>(filtered.products);
  if (!rough.converged) return rough;

  // The matrix itself, among the vectors that were found.
  const Eigen::MatrixXd& found = filtered.found;
  const auto size = static_cast<int>(found.cols());
  Matrix projected(size, size);
  Eigen::VectorXd column(found.rows());
  for (int j = 0; j < size; ++j) {
    matrix.apply_precisely(found.col(j).data(), column.data(), context);
    Eigen::Map<Eigen::VectorXd>(projected.column(j), size) = found.transpose() * column;
  }
  const SymmetricEigen eigen = ranked_eigen(projected, options.leading, context, 1e-12);
  for (int j = 0; j < wanted; ++j) {
    rough.values[j] = eigen.values[j];
    column = found * Eigen::Map<const Eigen::VectorXd>(eigen.vectors.column(j), size);
    Eigen::Map<Eigen::VectorXf>(rough.vectors[j], found.rows()) = column.cast<float>();
  }
  return rough;
}

}  // namespace coterie
