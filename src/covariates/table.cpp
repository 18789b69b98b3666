#include "covariates/table.h"

#include <algorithm>
#include <numeric>

#include "coterie/parallel.h"

namespace coterie {

Numbers::Numbers(Node nodes, int columns, bool may_miss)
    : nodes_(nodes),
      columns_(columns),
      width_(static_cast<int>(divide_up(columns, 8)) * 8),
      values_(Offset{nodes} * width_, 0),
      missing_(may_miss ? Offset{nodes} * columns : 0) {}

int Numbers::count_present(Node node) const {
  if (!may_miss()) return columns_;
  const auto first = missing_.begin() + Offset{node} * columns_;
  return static_cast<int>(std::count(first, first + columns_, 0));
}

Numbers Numbers::project(const Matrix& axes, Context& context) const {
  const Numbers padded = rows_of_columns(axes);
  Numbers projected(nodes_, axes.cols(), may_miss());
  for_chunks(context, even_chunks(nodes_, 1024), [&](NodeRange range) {
    vectorized(context.simd(), [&] {
      for (Node node = range.begin; node < range.end; ++node) {
        const int present = count_present(node);
        const auto factor = static_cast<float>(1.0 * columns_ / std::max(present, 1));
        for (int axis = 0; axis < axes.cols(); ++axis) {
          projected.row(node)[axis] = factor * dot_product(row(node), padded.row(axis), width_);
          if (present == 0 && may_miss()) projected.set_missing(node, axis);
        }
      }
    });
  });
  return projected;
}

Numbers rows_of_columns(const Matrix& matrix) {
  Numbers rows(matrix.cols(), matrix.rows());
  for (int col = 0; col < matrix.cols(); ++col) {
    for (int j = 0; j < matrix.rows(); ++j) rows.row(col)[j] = static_cast<float>(matrix(j, col));
  }
  return rows;
}

Matrix sum_outer_products(const Numbers& left, const Numbers& right, Node stride,
                          Context& context) {
  // Single precision serves for so many rows.
  constexpr Offset kRowsAtOnce = 256;
  const int rows = left.columns();
  const auto visited = static_cast<Node>(divide_up(left.nodes(), stride));
  return {rows, right.columns(),
          sum_chunks<double>(context, even_chunks(visited, kRowsAtOnce),
                             Offset{rows} * right.columns(), [&](NodeRange range, double* totals) {
                               Numbers sums(right.columns(), rows);
                               vectorized(context.simd(), [&] {
                                 for (Node i = range.begin; i < range.end; ++i) {
                                   const Node node = i * stride;
                                   for (int col = 0; col < right.columns(); ++col)
                                     add_row(sums.row(col), right.row(node)[col], left.row(node),
                                             left.width());
                                 }
                               });
                               for (int col = 0; col < right.columns(); ++col) {
                                 for (int j = 0; j < rows; ++j) *totals++ += sums.row(col)[j];
                               }
                             })};
}

SparseRows SparseRows::transposed(Node columns) const {
  SparseRows result{std::vector<Offset>(columns + 1), std::vector<Node>(entries.size()),
                    std::vector<float>(entries.size())};
  for (const Node entry : entries) ++result.starts[entry + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  std::vector<Offset> next = result.starts;
  for (Node row = 0; row < rows(); ++row) {
    for (Offset at = starts[row]; at < starts[row + 1]; ++at) {
      const Offset to = next[entries[at]]++;
      result.entries[to] = row;
      result.values[to] = values[at];
    }
  }
  return result;
}

SparseRows SparseRows::renumbered(const std::vector<Node>& places) const {
  SparseRows kept;
  for (Node row = 0; row < rows(); ++row) {
    for (Offset at = starts[row]; at < starts[row + 1]; ++at) {
      if (places[entries[at]] == kNoNode) continue;
      kept.entries.push_back(places[entries[at]]);
      kept.values.push_back(values[at]);
    }
    kept.starts.push_back(static_cast<Offset>(kept.entries.size()));
  }
  return kept;
}

std::vector<int> FeatureSets::set_of_each() const {
  std::vector<int> set_of;
  set_of.reserve(features());
  for (int set = 0; set < sets(); ++set) set_of.insert(set_of.end(), size(set), set);
  return set_of;
}

GivenCovariates GivenCovariates::select(const Mask& used) const {
  GivenCovariates kept{nodes, {}, {}, {}};
  for (std::size_t j = 0; j < columns.size(); ++j) {
    if (used[j]) kept.columns.push_back(columns[j]);
  }
  std::vector<Node> places(sets.features(), kNoNode);
  for (int set = 0; set < sets.sets(); ++set) {
    if (!used[columns.size() + set]) continue;
    std::iota(places.begin() + sets.set_starts[set], places.begin() + sets.set_starts[set + 1],
              kept.sets.features());
    kept.sets.set_starts.push_back(kept.sets.features() + sets.size(set));
  }
  kept.counts = counts.renumbered(places);
  return kept;
}

}  // namespace coterie
