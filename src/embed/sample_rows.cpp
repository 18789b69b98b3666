#include "embed/sample_rows.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "coterie/parallel.h"
#include "coterie/product_kernel.h"
#include "graph/subgraph.h"

namespace coterie {
namespace {

// The sample's rows, and the same entries by column. A column with a single entry adds only to the
// diagonal, so it is left out: on a sparse graph that is most of them.
struct Rectangle {
  std::vector<Node> columns;
  AdjacencyLists by_row;
  AdjacencyLists by_column;
};

AdjacencyLists transpose_lists(const Graph& lists, Node columns, Context& context) {
  AdjacencyLists result{Buffer<Offset>(Offset{columns} + 1, 0), Buffer<Node>(lists.edge_ends())};
  for (Offset i = 0; i < lists.edge_ends(); ++i) {
    context.checkpoint(i);
    ++result.offsets[lists.adjacency()[i] + 1];
  }
  Offset position = 0;
  for (Offset& offset : result.offsets) position += std::exchange(offset, position);
  // Each task fills a range of columns, small enough for the cache where the rows are long.
  const auto tasks = static_cast<Offset>(std::clamp(lists.mean_degree() / 32, 2.0, 64.0));
  for_chunks(context, even_chunks(columns, divide_up(columns, tasks)), [&](NodeRange range) {
    for (Node row = 0; row < lists.nodes(); ++row) {
      context.checkpoint(row);
      const Span<Node> list = lists.neighbors(row);
      const Node* at = std::lower_bound(list.begin(), list.end(), range.begin);
      for (; at != list.end() && *at < range.end; ++at) {
        result.neighbors[result.offsets[*at + 1]++] = row;
      }
    }
  });
  return result;
}

Rectangle cut_rectangle(const Graph& graph, Span<Node> sample, Context& context) {
  Mask entries(graph.nodes());
  for (const Node node : sample) {
    context.checkpoint(node);
    for (const Node neighbor : graph.neighbors(node)) entries[neighbor] += entries[neighbor] < 2;
  }
  Rectangle rectangle;
  rectangle.columns = nodes_where(graph.nodes(), [&](Node node) { return entries[node] > 1; });
  rectangle.by_row = select_lists(graph, sample, rectangle.columns, context);
  rectangle.by_column = transpose_lists(rectangle.by_row.view(),
                                        static_cast<Node>(rectangle.columns.size()), context);
  return rectangle;
}

class SharedNeighbors : public Operator {
 public:
  SharedNeighbors(const Graph& graph, Span<Node> sample, bool regularized, int vectors,
                  Context& context)
      : rectangle_(cut_rectangle(graph, sample, context)),
        rows_(rectangle_.by_row.view()),
        columns_(rectangle_.by_column.view()),
        width_(block_width(vectors)),
        to_columns_(columns_, width_, context, false),
        to_rows_(rows_, width_, context, false),
        row_scales_(rows_.nodes()),
        column_weights_(columns_.nodes()),
        diagonal_(rows_.nodes()),
        packed_(Offset{rows_.nodes()} * width_),
        middle_(Offset{columns_.nodes()} * width_) {
    const auto weight = [&](Node node) {
      return static_cast<float>(regularized ? 1 / (graph.degree(node) + graph.mean_degree()) : 1);
    };
    for_each_index(context, columns_.nodes(),
                   [&](Node j) { column_weights_[j] = weight(rectangle_.columns[j]); });
    for_chunks(context, node_chunks(rows_), [&](NodeRange range) {
      for (Node i = range.begin; i < range.end; ++i) {
        double sum = 0;
        for (const Node j : rows_.neighbors(i)) sum += column_weights_[j];
        row_scales_[i] = std::sqrt(weight(sample[i]));
        diagonal_[i] = static_cast<float>(sum) * weight(sample[i]);
      }
    });
  }

  Offset size() const override { return rows_.nodes(); }
  int width() const override { return width_; }
  Offset cost() const override { return (rows_.edge_ends() + columns_.nodes()) * width_ / 16 + 1; }
  bool has_entries(Node row) const { return rows_.degree(row) > 0; }

  void apply(ColumnView in, ColumnView out, Context& context) override {
    for_chunks(context, in.chunks(),
               [&](RowRange rows) { pack_rows(in, row_scales_.data(), rows, packed_.data()); });
    to_columns_.apply(packed_.data(), middle_.data(), context, column_weights_.data());
    to_rows_.apply(middle_.data(), packed_.data(), context);
    for_chunks(context, in.chunks(), [&](RowRange rows) {
      unpack_rows(packed_.data(), row_scales_.data(), rows, out);
      for (int j = 0; j < width_; ++j) {
        for (Offset row = rows.begin; row < out.clip(rows).end; ++row) {
          out[j][row] -= diagonal_[row] * in[j][row];
        }
      }
    });
  }

 private:
  Rectangle rectangle_;
  Graph rows_;
  Graph columns_;
  int width_;
  AdjacencyProduct to_columns_;
  AdjacencyProduct to_rows_;
  Buffer<float> row_scales_;
  Buffer<float> column_weights_;
  Buffer<float> diagonal_;
  Buffer<float> packed_;
  Buffer<float> middle_;
};

}  // namespace

SpectralFit fit_sample_rows(const Graph& graph, Span<Node> sample, int k,
                            const SampleRowOptions& options, Context& context) {
  const auto size = static_cast<Node>(sample.size());
  EigenOptions eigen_options;
  eigen_options.vectors = std::min(options.dims.value_or(k + options.regularized), size);
  eigen_options.optional = options.dims ? 0 : std::max(eigen_options.vectors - k, 0);
  // Assignment and refinement mend far more than this leaves.
  eigen_options.tolerance = 0.1;
  SharedNeighbors matrix(graph, sample, options.regularized, eigen_options.vectors, context);
  Eigenpairs eigen = leading_eigenpairs(matrix, eigen_options, context);

  SpectralFit fit{{},           Mask(size),     std::move(eigen.vectors),
                  eigen.values, eigen.products, eigen.converged};
  const ColumnView rows = fit.embedding.view();
  for_each_index(context, size, [&](Node i) {
    double squares = 0;
    for (int j = 0; j < rows.count; ++j) squares += rows[j][i] * rows[j][i];
    fit.informed[i] = matrix.has_entries(i) && squares * size > 1e-8;
    for (int j = 0; j < rows.count && options.regularized; ++j) {
      rows[j][i] *= static_cast<float>(std::sqrt(std::max(eigen.values[j], 0.0)));
    }
  });
  if (options.normalize.value_or(options.regularized)) normalize_rows(rows, context);
  fit.labels = kmeans(rows, fit.informed, k, context);
  return fit;
}

}  // namespace coterie
