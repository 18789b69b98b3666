// Block Lanczos with thick restarts (Zhou and Saad 2008). One pass over the edges serves a whole
// block of vectors, and a block as wide as the number wanted cannot miss a repeated eigenvalue.
#include "embed/eigensolver.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "embed/dense.h"
#include "embed/orthonormalize.h"

namespace coterie {
namespace {

// Residuals below this share of the largest eigenvalue are single-precision rounding.
constexpr double kRounding = 2e-6;
// Below this share, they make the basis lose its orthogonality.
constexpr double kDrift = 2e-3;
// A cosine between two columns of the basis above this is more than rounding.
constexpr double kOverlap = 1e-5;
// Above this many rows, a narrow basis is a third smaller, to save memory.
constexpr Offset kLargeMatrix = 2000000;
// In units of Operator::cost(): about 20 ms of products, which are spent on any chance of more
// vectors.
constexpr Offset kCheapWork = 2000000;

// The most columns that the basis holds before a restart. More columns save products but cost
// memory, and time that grows with their square.
int basis_capacity(const Operator& matrix) {
  const int width = matrix.width();
  if (width <= 4) return (matrix.size() > kLargeMatrix ? 2 : 3) * (width == 2 ? 8 : 12);
  return width * (width <= 16 ? 6 : 4);
}

Eigenpairs solve_whole(Operator& matrix, const EigenOptions& options, Context& context) {
  const auto n = static_cast<int>(matrix.size());
  const int width = matrix.width();
  Eigenpairs result{{}, Columns(n, options.vectors), 0, true};
  const Columns in(n, width);
  const Columns out(n, width);
  Matrix whole(n, n);
  for (int first = 0; first < n; first += width, ++result.products) {
    const int count = std::min(width, n - first);
    for (int j = 0; j < width; ++j) std::fill_n(in[j], n, 0.0F);
    for (int j = 0; j < count; ++j) in[j][first + j] = 1;
    matrix.apply(in.view(), out.view(), context);
    for (int j = 0; j < count; ++j) std::copy_n(out[j], n, whole.column(first + j));
  }
  const SymmetricEigen eigen = ranked_eigen(whole, options.leading, context);
  result.values.assign(eigen.values.begin(), eigen.values.begin() + options.vectors);
  for (int j = 0; j < options.vectors; ++j) {
    std::copy_n(eigen.vectors.column(j), n, result.vectors[j]);
  }
  return result;
}

// Keeps M V = V H + F R E', where V is the first `size_` columns of the basis, F is the block after
// them, H is `projected_`, R is `coupling_`, and E picks the last block of V.
class BlockLanczos {
 public:
  BlockLanczos(Operator& matrix, const EigenOptions& options, Context& context)
      : matrix_(matrix),
        options_(options),
        context_(context),
        width_(matrix.width()),
        capacity_(basis_capacity(matrix)),
        basis_(matrix.size(), capacity_ + width_),
        projected_(capacity_, capacity_) {
    fill_random(columns(0, width_), context_);
    orthonormalize(columns(0, width_), width_, 0, context_);
  }

  void expand() {
    if (size_ + width_ > capacity_) restart();
    const int newest = size_;
    size_ += width_;
    matrix_.apply(columns(newest, width_), columns(size_, width_), context_);
    const int first = drifting_ ? 0 : nearby_;
    const Factors factors =
        orthonormalize(columns(first, size_ + width_ - first), width_, nearby_ - first, context_);
    add_block(projected_, newest, first, transpose(factors.on_basis));
    coupling_ = factors.on_block;
    nearby_ = newest;
    ritz_ = ranked_eigen(submatrix(projected_, 0, size_, 0, size_), options_.leading, context_);
    measure_residuals();
    if (!drifting_ && starts_to_drift()) stop_drift();
  }

  // How many of the wanted vectors have converged, counted from the first.
  int settled() const {
    const int wanted = options_.vectors;
    for (int j = 0; j < wanted; ++j) {
      double gap = size_ > 2 * width_ ? std::numeric_limits<double>::max() : 0;
      for (int other = wanted; other < size_; ++other) {
        gap = std::min(gap, std::abs(ritz_.values[j] - ritz_.values[other]));
      }
      if (!(residuals_[j] <= std::max(options_.tolerance * gap, kRounding * scale()))) return j;
    }
    return wanted;
  }

  const std::vector<double>& values() const { return ritz_.values; }

  void extract(Eigenpairs& result) {
    result.values.assign(ritz_.values.begin(), ritz_.values.begin() + options_.vectors);
    result.vectors = Columns(matrix_.size(), options_.vectors);
    rotate_into(result.vectors.view());
  }

 private:
  ColumnView columns(int first, int count) const { return basis_.view().slice(first, count); }

  double scale() const {
    const auto [lowest, highest] = std::minmax_element(ritz_.values.begin(), ritz_.values.end());
    return std::max({-*lowest, *highest, 1e-30});
  }

  void measure_residuals() {
    const Matrix parts =
        multiply(coupling_, submatrix(ritz_.vectors, size_ - width_, width_, 0, size_));
    residuals_.clear();
    for (int j = 0; j < size_; ++j) {
      const double* part = parts.column(j);
      residuals_.push_back(std::sqrt(std::inner_product(part, part + width_, part, 0.0)));
    }
  }

  // New blocks lose orthogonality to old ones by about rounding over the smallest residual (Paige
  // 1980). Until that matters, the two blocks before are all that a new one has to be set against.
  bool starts_to_drift() const {
    const double least = kDrift * scale();
    return *std::min_element(residuals_.begin(), residuals_.end()) < least ||
           symmetric_eigen(multiply(transpose(coupling_), coupling_), context_).values[0] <
               least * least;
  }

  // That bound holds from one restart to the next. The kept vectors carry their loss over, so where
  // convergence is slow it multiplies while every residual is still large, and has to be measured.
  bool has_drifted() const {
    const Matrix cosines = cross_products(columns(0, size_), columns(size_, width_), context_);
    for (int j = 0; j < width_; ++j) {
      for (int i = 0; i < size_; ++i) {
        if (std::abs(cosines(i, j)) > kOverlap) return true;
      }
    }
    return false;
  }

  // From here on, each new block is set against the whole basis.
  void stop_drift() {
    drifting_ = true;
    const Factors repair = orthonormalize(columns(0, size_ + width_), width_, 0, context_);
    coupling_ = multiply(repair.on_block, coupling_);
  }

  void rotate_into(ColumnView out) {
    Combination(submatrix(ritz_.vectors, 0, size_, 0, out.count))
        .assign(columns(0, size_), out, context_);
  }

  void restart() {
    const int kept = std::max(2, capacity_ / width_ / 3) * width_;
    rotate_into(columns(0, kept));
    context_.run(width_, [&](Offset j) {
      const auto column = static_cast<int>(j);
      std::copy_n(basis_[size_ + column], basis_.rows(), basis_[kept + column]);
    });
    projected_ = Matrix(capacity_, capacity_);
    for (int j = 0; j < kept; ++j) projected_(j, j) = ritz_.values[j];
    size_ = kept;
    nearby_ = 0;
    if (!drifting_ && has_drifted()) stop_drift();
  }

  Operator& matrix_;
  const EigenOptions& options_;
  Context& context_;
  int width_;
  int capacity_;
  int size_ = 0;
  int nearby_ = 0;  // the next product has large components only on the columns from here on
  bool drifting_ = false;
  Columns basis_;
  Matrix projected_;
  Matrix coupling_;
  SymmetricEigen ritz_;
  std::vector<double> residuals_;
};

// How many products to allow in all, once the required vectors took `needed`. An optional vector
// that stands clear of the noise converges soon after them; on a small matrix waiting is cheap.
int patience(int needed, Offset cost) {
  return needed + std::max<int>(2, static_cast<int>(kCheapWork / cost));
}

}  // namespace

bool is_small(const Operator& matrix) {
  return matrix.size() <= basis_capacity(matrix) + 2 * matrix.width() + 32;
}

SymmetricEigen ranked_eigen(const Matrix& matrix, Leading leading, Context& context, double tie) {
  const SymmetricEigen eigen = symmetric_eigen(matrix, context);
  const int size = matrix.rows();
  SymmetricEigen ranked{{}, Matrix(size, size)};
  int low = 0;
  int high = size - 1;
  for (int j = 0; j < size; ++j) {
    const bool negative_leads =
        leading == Leading::kLargestInSize && -eigen.values[low] > eigen.values[high] * (1 + tie);
    const int next = negative_leads ? low++ : high--;
    ranked.values.push_back(eigen.values[next]);
    std::copy_n(eigen.vectors.column(next), size, ranked.vectors.column(j));
  }
  return ranked;
}

Eigenpairs leading_eigenpairs(Operator& matrix, const EigenOptions& options, Context& context) {
  if (is_small(matrix)) return solve_whole(matrix, options, context);
  BlockLanczos lanczos(matrix, options, context);
  Eigenpairs result;
  int settled = 0;
  for (int limit = options.max_products; result.products < limit && settled < options.vectors;) {
    lanczos.expand();
    settled = lanczos.settled();
    ++result.products;
    if (!result.converged && settled >= options.vectors - options.optional) {
      result.converged = true;
      limit = std::min(limit, patience(result.products, matrix.cost()));
    }
    context.progress("Finding eigenvectors", result.products / (result.products + 10.0));
  }
  lanczos.extract(result);
  return result;
}

// The solver's estimates only rise, so a count is never too high. An eigenvalue that stands a few
// per cent clear of the noise takes about log n products to show.
int count_eigenvalues_above(Operator& matrix, double floor, int most, Context& context) {
  EigenOptions options;
  options.vectors = most;
  const auto count_above = [&](const std::vector<double>& values) {
    return static_cast<int>(std::count_if(values.begin(), values.begin() + most,
                                          [&](double value) { return value > floor; }));
  };
  if (is_small(matrix)) return count_above(solve_whole(matrix, options, context).values);
  BlockLanczos lanczos(matrix, options, context);
  const int usual = patience(static_cast<int>(1.3 * std::log(matrix.size())), 8 * matrix.cost());
  int count = 0;
  for (int products = 1, limit = usual; products <= std::min(limit, options.max_products);
       ++products) {
    lanczos.expand();
    const int before = std::exchange(count, count_above(lanczos.values()));
    if (count == most || lanczos.settled() > count) break;
    if (count > before) limit = std::max(limit, products + products / 2);
    context.progress("Counting communities", static_cast<double>(products) / limit);
  }
  return count;
}

}  // namespace coterie
