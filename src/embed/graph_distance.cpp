#include "embed/graph_distance.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "coterie/parallel.h"
#include "coterie/product_kernel.h"
#include "coterie/simd.h"
#include "graph/distances.h"
#include "passes/sampling.h"

namespace coterie {
namespace {

constexpr int kTileRows = 8;
constexpr Offset kTileCols = 512;

void center(ColumnView columns) {
  for (int j = 0; j < columns.count; ++j) {
    const double sum = std::accumulate(columns[j], columns[j] + columns.rows, 0.0);
    const auto mean = static_cast<float>(sum / static_cast<double>(columns.rows));
    std::for_each(columns[j], columns[j] + columns.rows, [mean](float& value) { value -= mean; });
  }
}

// The squared distances less `means`, which exist as floats only a tile at a time.
class Squares {
 public:
  // The means are those of the columns over `rows`.
  Squares(const DistanceTable& table, Span<Node> rows, Context& context)
      : table_(table), simd_(context.simd()), means_(table.cols(), 1) {
    const std::vector<double> sums = sum_chunks<double>(
        context, even_chunks(rows.size(), 256), table.cols(), [&](RowRange range, double* totals) {
          for (Offset i = range.begin; i < range.end; ++i) {
            table.with_row(rows[i], [&](const auto* entries) {
              for (Node j = 0; j < table.cols(); ++j) totals[j] += 1.0 * entries[j] * entries[j];
            });
          }
        });
    for (Node j = 0; j < table.cols(); ++j) {
      means_[0][j] = static_cast<float>(sums[j] / static_cast<double>(rows.size()));
    }
  }

  // Calls visit(tile, first, cols) along the given rows. Each row is a column of the tile, which
  // holds the table's columns from `first` on, and `cols` is their range within the tile.
  template <class Visit>
  void for_tiles(Span<Node> rows, const Visit& visit) const {
    constexpr Offset kStride = kTileCols + 16;
    alignas(64) float values[kTileRows * kStride];
    const ColumnView tile{values, kStride, kTileCols, static_cast<int>(rows.size())};
    const Offset padded = means_.view().padded_rows();
    for (Offset first = 0; first < padded; first += kTileCols) {
      const Offset size = std::min(kTileCols, padded - first);
      vectorized(simd_, [&] {
        for (int i = 0; i < tile.count; ++i) {
          table_.with_row(rows[i], [&](const auto* entries) {
            square(entries + first, means_[0] + first, size, tile[i]);
          });
        }
      });
      visit(tile, first, RowRange{0, size, 0});
    }
  }

  // The rows times `x`, which has a row for each column of the table.
  Matrix multiply(Span<Node> rows, ColumnView x) const {
    Matrix product(static_cast<int>(rows.size()), x.count);
    for_tiles(rows, [&](ColumnView tile, Offset first, RowRange cols) {
      add_cross_products(tile, x.from_row(first), cols, product.column(0), simd_);
    });
    return product;
  }

  // All rows times `x`.
  void multiply(ColumnView x, ColumnView out, Context& context) const {
    for_chunks(context, even_chunks(table_.rows(), 128), [&](NodeRange range) {
      for (Node first = range.begin; first < range.end; first += kTileRows) {
        Node rows[kTileRows];
        const int count = std::min(kTileRows, range.end - first);
        std::iota(rows, rows + count, first);
        const Matrix product = multiply({rows, rows + count}, x);
        for (int j = 0; j < x.count; ++j) std::copy_n(product.column(j), count, out[j] + first);
      }
    });
  }

 private:
  // Written as a plain loop of fixed length, which compilers vectorise with the right conversions.
  template <class Entry>
  static void square(const Entry* __restrict entries, const float* __restrict means, Offset size,
                     float* __restrict out) {
    for (Offset first = 0; first < size; first += 32) {
      for (Offset i = 0; i < 32; ++i) {
        const auto distance = static_cast<float>(entries[first + i]);
        out[first + i] = distance * distance - means[first + i];
      }
    }
  }

  const DistanceTable& table_;
  Simd simd_;
  Columns means_;
};

// -J S J where the table is square. Otherwise C'C, with C the doubly centred squares of `rows`.
class CenteredSquares : public Operator {
 public:
  CenteredSquares(const DistanceTable& table, std::vector<Node> rows, int dims, bool exact,
                  Context& context)
      : rows_(std::move(rows)),
        exact_(exact),
        squares_(table, rows_, context),
        centered_(table.cols(), panel_width(dims)) {}

  Offset size() const override { return centered_.rows(); }
  int width() const override { return centered_.count(); }
  Offset cost() const override {
    return size() * (exact_ ? size() : 2 * static_cast<Offset>(rows_.size())) / 64 + 1;
  }
  const Squares& squares() const { return squares_; }

  void apply(ColumnView in, ColumnView out, Context& context) override {
    for (int j = 0; j < width(); ++j) {
      std::transform(in[j], in[j] + size(), centered_[j], [&](float x) { return exact_ ? -x : x; });
    }
    center(centered_.view());
    if (exact_) {
      squares_.multiply(centered_.view(), out, context);
    } else {
      multiply_twice(out, context);
    }
    center(out);
  }

 private:
  void multiply_twice(ColumnView out, Context& context) const {
    const Offset padded = out.padded_rows();
    const std::vector<float> totals = sum_chunks<float>(
        context, even_chunks(static_cast<Offset>(rows_.size()), 512), padded * width(),
        [&](RowRange range, float* sums) {
          const ColumnView partial{sums, padded, size(), width()};
          for (Offset i = range.begin; i < range.end; i += kTileRows) {
            const Span<Node> rows(&rows_[i], rows_.data() + std::min(i + kTileRows, range.end));
            const Combination coefficients(squares_.multiply(rows, centered_.view()));
            squares_.for_tiles(rows, [&](ColumnView tile, Offset first, RowRange cols) {
              coefficients.add(tile, partial.from_row(first), cols, context.simd());
            });
          }
        });
    for (int j = 0; j < width(); ++j) std::copy_n(totals.data() + j * padded, size(), out[j]);
  }

  std::vector<Node> rows_;
  bool exact_;
  Squares squares_;
  Columns centered_;
};

// From the right singular vectors and squared singular values to the left vectors and the values.
void turn_to_left_vectors(const Squares& squares, Node n, Eigenpairs& eigen, Context& context) {
  Columns left(n, eigen.vectors.count());
  center(eigen.vectors.view());
  squares.multiply(eigen.vectors.view(), left.view(), context);
  center(left.view());
  for (int j = 0; j < left.count(); ++j) {
    const ColumnView column = left.view().slice(j, 1);
    eigen.values[j] = std::sqrt(cross_products(column, column, context)(0, 0));
    const bool rounding = eigen.values[j] <= 1e-5 * eigen.values[0];
    Combination(Matrix(1, 1, rounding ? 0 : 1 / eigen.values[j])).assign(column, column, context);
  }
  eigen.vectors = std::move(left);
}

}  // namespace

Eigenpairs embed_distances(const Graph& graph, const DistanceOptions& options, Context& context) {
  const Node n = graph.nodes();
  const bool exact = options.landmarks == 0;
  const DistanceTable table(graph, sample_uniformly(n, exact ? n : options.landmarks, context),
                            options.max_distance, context);
  EigenOptions eigen_options;
  eigen_options.vectors = std::min(options.dims, table.cols());
  // k communities span k - 1 dimensions, so the last vector may lie in the noise.
  eigen_options.optional = eigen_options.vectors > 1 ? 1 : 0;
  // The exact method needs the means only to keep its sums small. With landmarks, many rows for
  // each of them fix the right singular vectors as well as all rows would.
  const Offset rows = exact ? 256 : 128 * Offset{table.cols()};
  CenteredSquares matrix(table,
                         sample_uniformly(n, static_cast<Node>(std::min<Offset>(n, rows)), context),
                         eigen_options.vectors, exact, context);
  Eigenpairs eigen = leading_eigenpairs(matrix, eigen_options, context);
  if (!exact) turn_to_left_vectors(matrix.squares(), n, eigen, context);
  return eigen;
}

}  // namespace coterie
