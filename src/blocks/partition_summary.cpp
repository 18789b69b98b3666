#include "blocks/partition_summary.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "blocks/marks.h"
#include "coterie/count_kernel.h"
#include "coterie/parallel.h"
#include "graph/degrees.h"
#include "passes/pass.h"
#include "passes/subgraph.h"
#include "passes/weights.h"

namespace coterie {
namespace {

double column_sum(const Matrix& matrix, int col) {
  return std::accumulate(matrix.column(col), matrix.column(col) + matrix.rows(), 0.0);
}

double row_sum(const Matrix& matrix, int row) {
  double sum = 0;
  for (int col = 0; col < matrix.cols(); ++col) sum += matrix(row, col);
  return sum;
}

// A row of sums for each label.
Sums sum_blocks(const GraphSource& graph, Context& context, const Labels& labels, const int& k) {
  const NeighborCounter counter(labels, k, graph.reading(), context);
  const int columns = counter.columns();
  const auto add = [&](NodeRange range, Offset* totals) {
    const Piece piece = graph.read(range);
    std::vector<std::int32_t> counts(counter.width());
    for (Node node = range.begin; node < range.end; ++node) {
      if (labels[node] == kNoLabel) continue;
      counter.count(piece.lists(), piece.row(node), counts.data());
      Offset* own = totals + Offset{labels[node]} * columns;
      for (int m = 0; m < columns; ++m) own[m] += counts[m];
    }
  };
  return {sum_chunks<Offset>(context, graph.pieces(), Offset{k} * columns, add)};
}
const Pass kSumBlocks("sum blocks", sum_blocks);

// The same for raw weights, in whole `parts` of their unit.
Sums sum_raw_blocks(const GraphSource& graph, Context& context, const Labels& labels, const int& k,
                    const double& parts) {
  const bool sent = graph.reading().flow == Flow::kOut;
  const auto add = [&](NodeRange range, Offset* totals) {
    const Piece piece = graph.read(range);
    const Lists& lists = piece.lists();
    for (Node row = 0; row < lists.rows(); ++row) {
      Offset* own = totals + Offset{labels[range.begin + row]} * k;
      for (Offset at = lists.offset(row); at < lists.offset(row + 1); ++at) {
        const Weight weight = sent ? sent_weight(lists.arcs()[at]) : lists.weights()[at];
        own[labels[lists.entries()[at]]] += static_cast<Offset>(weight * parts);
      }
    }
  };
  return {sum_chunks<Offset>(context, graph.pieces(), Offset{k} * k, add)};
}
const Pass kSumRawBlocks("sum raw blocks", sum_raw_blocks);

}  // namespace

Labels rank_by_size(Span<Label> labels, int k) {
  std::vector<Node> sizes(k);
  Labels ranked;
  for (const Label label : labels) {
    if (sizes[label]++ == 0) ranked.push_back(label);
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [&](Label a, Label b) { return sizes[a] > sizes[b]; });
  return ranked;
}

Matrix by_rows(Span<Offset> sums, int k, double parts) {
  Matrix matrix(k, static_cast<int>(sums.size() / k));
  for (int l = 0; l < k; ++l) {
    for (int m = 0; m < matrix.cols(); ++m)
      matrix(l, m) = static_cast<double>(sums[Offset{l} * matrix.cols() + m]) / parts;
  }
  return matrix;
}

Matrix count_block_ends(const GraphSource& graph, const Labels& labels, int k, Context& context) {
  if (graph.use() != WeightUse::kRaw) {
    return by_rows(kSumBlocks(graph, context, labels, k).values, k,
                   NeighborCounter::parts(graph.reading()));
  }
  // The finest power of 2 at which the sum of all weights still fits.
  const double most =
      graph.reading().weighting->scale().largest * static_cast<double>(graph.edge_ends() + 1);
  const double parts = std::ldexp(1.0, 61 - std::ilogb(most));
  return by_rows(kSumRawBlocks(graph, context, labels, k, parts).values, k, parts);
}

Matrix update_block_ends(const GraphSource& source, Matrix ends, const Labels& before,
                         const Labels& after, Context& context) {
  const GraphSource graph = source.with(WeightUse::kNone).with(Flow::kEither);
  const std::vector<Node> movers =
      nodes_where(graph.nodes(), [&](Node node) { return before[node] != after[node]; });
  Offset touched = 0;
  for (const Node node : movers) touched += graph.degree(node);
  if (touched > graph.edge_ends() / 32) return count_block_ends(graph, after, ends.rows(), context);
  const OwnedLists gathered = gather_lists(graph, movers, context);
  for (Node row = 0; row < static_cast<Node>(movers.size()); ++row) {
    context.checkpoint(row);
    const Node node = movers[row];
    for (const Node neighbor : gathered.view().list(row)) {
      --ends(before[node], before[neighbor]);
      ++ends(after[node], after[neighbor]);
      if (before[neighbor] != after[neighbor]) continue;
      --ends(before[neighbor], before[node]);
      ++ends(after[neighbor], after[node]);
    }
  }
  return ends;
}

double modularity(const Matrix& block_ends) {
  const double total = std::accumulate(block_ends.values().begin(), block_ends.values().end(), 0.0);
  double sum = 0;
  for (int l = 0; l < block_ends.cols(); ++l) {
    sum += block_ends(l, l) / total -
           (row_sum(block_ends, l) / total) * (column_sum(block_ends, l) / total);
  }
  return sum;
}

Labels join_across_modes(const Matrix& block_ends, const Mask& community_modes) {
  const int k = block_ends.rows();
  const std::uint8_t joining =
      2 * std::count(community_modes.begin(), community_modes.end(), 1) >= k;
  std::vector<double> volumes(k);
  for (int l = 0; l < k; ++l) volumes[l] = column_sum(block_ends, l);
  const double edges = std::accumulate(volumes.begin(), volumes.end(), 1e-300) / 2;
  Labels unions(k);
  std::iota(unions.begin(), unions.end(), 0);
  for (int l = 0; l < k; ++l) {
    double most = -1e300;
    for (int m = 0; m < k && community_modes[l] == joining; ++m) {
      const double surplus = block_ends(m, l) - volumes[l] * volumes[m] / edges;
      if (community_modes[m] == joining || surplus <= most) continue;
      most = surplus;
      unions[l] = m;
    }
  }
  return unions;
}

double two_mode_modularity(const Matrix& block_ends, const Mask& community_modes) {
  const Labels unions = join_across_modes(block_ends, community_modes);
  Matrix rows_to_columns(block_ends.rows(), block_ends.cols());
  for (int m = 0; m < block_ends.cols(); ++m) {
    for (int l = 0; l < block_ends.rows(); ++l) {
      if (community_modes[l] == 0) rows_to_columns(unions[l], unions[m]) += block_ends(l, m);
    }
  }
  return modularity(rows_to_columns);
}

double directed_log_likelihood(const Matrix& block_arcs) {
  double sum = 0;
  for (const double arcs : block_arcs.values()) sum += x_log_x(arcs);
  for (int l = 0; l < block_arcs.cols(); ++l) {
    sum -= x_log_x(row_sum(block_arcs, l)) + x_log_x(column_sum(block_arcs, l));
  }
  return sum;
}

std::vector<float> count_one_way(const GraphSource& graph, Flow flow, Context& context) {
  return sum_weights(graph.with(WeightUse::kNone).with(flow), 1, context);
}

double block_log_likelihood(const Matrix& block_ends) {
  double sum = 0;
  for (const double ends : block_ends.values()) sum += x_log_x(ends) / 2;
  const Matrix unmarked = without_marks(block_ends);
  for (int l = 0; l < unmarked.cols(); ++l) sum -= x_log_x(column_sum(unmarked, l));
  return sum;
}

double degree_log_likelihood(const GraphSource& graph, Context& context) {
  if (graph.is_directed()) {
    double sum = 0;
    for (const Flow flow : {Flow::kOut, Flow::kIn}) {
      for (const double degree : count_one_way(graph, flow, context))
        sum += x_log_x(degree) - degree / 2;
    }
    return sum;
  }
  const std::vector<Node> nodes = count_degrees(graph);
  double sum = -static_cast<double>(graph.edges());
  for (std::size_t degree = 0; degree < nodes.size(); ++degree) {
    sum += nodes[degree] * x_log_x(static_cast<double>(degree));
  }
  return sum;
}

std::vector<double> isolated_shares(const GraphSource& graph, const Labels& labels, int k) {
  // Fewer nodes with one edge than this say little.
  constexpr double kFewestLeaves = 20;
  // The largest community would get them otherwise. Chance seldom gives another this many times
  // its share.
  constexpr double kClearRatio = 2.3;
  std::vector<double> leaves(k);
  std::vector<double> sizes(k);
  std::vector<double> volumes(k);
  for (Node node = 0; node < graph.nodes(); ++node) {
    leaves[labels[node]] += graph.degree(node) == 1;
    sizes[labels[node]] += graph.degree(node) > 0;
    volumes[labels[node]] += graph.degree(node);
  }
  std::vector<double> shares(k);
  double total = 0;
  for (int l = 0; l < k; ++l) total += shares[l] = leaves[l] * sizes[l] / std::max(volumes[l], 1.0);
  const auto most =
      static_cast<int>(std::max_element(shares.begin(), shares.end()) - shares.begin());
  const auto largest = std::max_element(sizes.begin(), sizes.end()) - sizes.begin();
  const double rival = largest == most ? total - shares[most] : shares[largest];
  if (graph.modes() || leaves[most] < kFewestLeaves || shares[most] < kClearRatio * rival)
    return {};
  for (double& share : shares) share /= total;
  return shares;
}

}  // namespace coterie
