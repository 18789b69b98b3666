#include "blocks/assignment.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "blocks/partition_summary.h"
#include "coterie/count_kernel.h"
#include "coterie/node_set.h"
#include "coterie/parallel.h"
#include "coterie/simd.h"
#include "passes/pass.h"
#include "passes/product.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// In edge ends: the lists of a store's unlabelled nodes are read into memory once they are this
// few.
constexpr Offset kMostGathered = 1 << 24;
constexpr Offset kAlwaysGathered = 1 << 16;

class Popularity {
 public:
  // A group with no edge inside the sample is taken to link to itself, or to the other mode's
  // first.
  Popularity(Matrix ends, const std::vector<Node>& sizes, Label row_labels)
      : shares_(std::move(ends)), half_squares_(sizes.size()), modes_{nullptr, row_labels} {
    for (int l = 0; l < shares_.rows(); ++l) {
      double total = 0;
      for (int m = 0; m < shares_.cols(); ++m) total += shares_(l, m);
      if (total == 0)
        total = shares_(l, row_labels == 0 ? l : modes_.first(1 - modes_.of_label(l))) = 1;
      for (int m = 0; m < shares_.cols(); ++m) {
        shares_(l, m) /= total;
        half_squares_[l] += shares_(l, m) * shares_(l, m) / 2;
      }
      if (sizes[l] == 0) half_squares_[l] = kInfinity;
    }
  }

  // The label for these counts of labelled neighbours, or kNoLabel if there is none.
  Label nearest(const std::int32_t* counts, std::vector<double>& scores) const {
    const int k = shares_.rows();
    const auto total =
        static_cast<double>(std::accumulate(counts, counts + shares_.cols(), Offset{0}));
    if (total == 0) return kNoLabel;
    scores = half_squares_;
    int mode = 0;  // with two, the one that the neighbours are not in
    for (int m = 0; m < shares_.cols(); ++m) {
      if (counts[m] == 0) continue;
      add_multiple(scores.data(), -counts[m] / total, shares_.column(m), k);
      mode = m < modes_.row_labels ? 1 : 0;
    }
    return static_cast<Label>(std::min_element(scores.begin() + modes_.first(mode),
                                               scores.begin() + modes_.last(mode, k)) -
                              scores.begin());
  }

 private:
  Matrix shares_;
  std::vector<double> half_squares_;
  Modes modes_;
};

// A label for each node that has none and can be given one, and kNoLabel for the rest.
NewLabels assign_popular(const GraphSource& graph, Context& context, const Labels& labels,
                         const Matrix& ends, const std::vector<Node>& sizes,
                         const int& row_labels) {
  const Popularity popularity(ends, sizes, row_labels);
  const NeighborCounter counter(labels, ends.rows(), graph.reading(), context);
  const NodeRange share = graph.share();
  NewLabels result{filled<Label>(share.size(), kNoLabel)};
  for_chunks(context, graph.pieces(), [&](NodeRange range) {
    const Piece piece = graph.read(range);
    std::vector<std::int32_t> counts(counter.width());
    std::vector<double> scores(ends.rows());
    vectorized(context.simd(), [&] {
      for (Node node = range.begin; node < range.end; ++node) {
        if (labels[node] != kNoLabel) continue;
        counter.count(piece.lists(), piece.row(node), counts.data());
        result.values[node - share.begin] = popularity.nearest(counts.data(), scores);
      }
    });
  });
  return result;
}
const Pass kAssignPopular("assign by popularity", assign_popular);

struct OutsideCounts {
  std::vector<float> rows;
  Sums squares;  // of each column
  auto parts() { return std::tie(rows, squares); }
};

// A row of `width` floats for each node: its neighbours with each label from `first` on, or zeros
// if it has a label itself.
OutsideCounts count_outside(const GraphSource& graph, Context& context, const Labels& labels,
                            const int& k, const int& first, const int& width) {
  const NeighborCounter counter(labels, k, graph.reading(), context);
  const NodeRange share = graph.share();
  const int used = std::min(width, k - first);
  OutsideCounts result;
  result.rows = filled<float>(Offset{share.size()} * width);
  result.squares.values =
      sum_chunks<Offset>(context, graph.pieces(), used, [&](NodeRange range, Offset* squares) {
        const Piece piece = graph.read(range);
        std::vector<std::int32_t> counts(counter.width());
        for (Node node = range.begin; node < range.end; ++node) {
          if (labels[node] != kNoLabel) continue;
          counter.count(piece.lists(), piece.row(node), counts.data());
          float* row = result.rows.data() + Offset{node - share.begin} * width;
          for (int j = 0; j < used; ++j) {
            row[j] = static_cast<float>(counts[first + j]);
            squares[j] += Offset{counts[first + j]} * counts[first + j];
          }
        }
      });
  return result;
}
const Pass kCountOutside("count outside the sample", count_outside);

// A node with no path of two steps to the sample keeps kNoLabel.
Labels assign_closest(const GraphSource& graph, const Labels& labels,
                      const std::vector<Node>& sizes, Context& context) {
  const auto k = static_cast<int>(sizes.size());
  const Node n = graph.nodes();
  const int width = panel_width(std::min(k, n > kMostNodesForWidePanels ? 4 : 32));
  const GraphProduct product(graph, width, context, false);
  Buffer<float> paths(Offset{n} * width);
  Labels chosen(n);
  std::vector<double> least(n, kInfinity);
  Mask reached(n);
  for (int first = 0; first < k; first += width) {
    const OutsideCounts counts = kCountOutside(graph, context, labels, k, first, width);
    product.apply(counts.rows.data(), paths.data(), context);
    for_each_index(context, n, [&](Node node) {
      for (int j = 0; j < std::min(width, k - first); ++j) {
        const double size = sizes[first + j] * NeighborCounter::parts(graph.reading());
        if (graph.modes().of_label(first + j) != graph.modes().of_node(node)) continue;
        // A net flow changes its sign on the way back.
        const double found =
            paths[Offset{node} * width + j] * (graph.reading().flow == Flow::kNet ? -1.0 : 1.0);
        const auto squares = static_cast<double>(counts.squares.values[j]);
        const double distance = size == 0 ? kInfinity : (squares / size - 2 * found) / size;
        reached[node] |= found != 0;
        if (distance >= least[node]) continue;
        least[node] = distance;
        chosen[node] = first + j;
      }
    });
  }
  for_each_index(context, n, [&](Node node) {
    if (labels[node] != kNoLabel || !reached[node]) chosen[node] = labels[node];
  });
  return chosen;
}

// Labels `rest` in waves, as passes would, but visits only the nodes next to the last wave. A long
// path has as many waves as nodes.
void spread_in_memory(const GraphSource& graph, const std::vector<Node>& rest, int k,
                      const Popularity& popularity, Labels& labels, Context& context) {
  const OwnedLists gathered = gather_lists(graph, rest, context);
  const Lists lists = gathered.view();
  const RankedNodeSet rows(graph.nodes(), rest);
  NeighborCounter counter(labels, k, graph.reading(), context);
  NodeSet queued(graph.nodes());
  for (std::vector<Node> wave = nodes_where(lists.rows(), [](Node) { return true; });
       !wave.empty();) {
    for_chunks(context, node_chunks(lists, wave), [&](NodeRange range) {
      std::vector<std::int32_t> counts(counter.width());
      std::vector<double> scores(k);
      for (Node i = range.begin; i < range.end; ++i) {
        counter.count(lists, wave[i], counts.data());
        labels[rest[wave[i]]] = popularity.nearest(counts.data(), scores);
      }
    });
    std::vector<Node> next;
    for (const Node row : wave) {
      if (labels[rest[row]] == kNoLabel) continue;
      counter.set_label(rest[row], labels[rest[row]]);
      for (const Node neighbor : lists.list(row)) {
        if (labels[neighbor] != kNoLabel || queued.contains(neighbor)) continue;
        queued.insert(neighbor);
        if (rows.contains(neighbor)) next.push_back(rows.rank(neighbor));
      }
    }
    wave.swap(next);
  }
}

}  // namespace

Labels assign_from_sample(const GraphSource& source, Labels labels, int k, AssignmentRule rule,
                          Context& context) {
  context.progress("Assigning nodes", 0);
  // Popularity compares shares, which a net flow's counts are not.
  const GraphSource graph = source.reading().is_one_way() ? source.with(Flow::kByWay) : source;
  const Label row_labels = graph.modes().row_labels;
  std::vector<Node> sizes(k);
  for (const Label label : labels) {
    if (label != kNoLabel) ++sizes[label];
  }
  const Matrix ends = count_block_ends(graph, labels, k, context);
  const auto assign = [&] {
    return apply_moves(kAssignPopular(graph, context, labels, ends, sizes, row_labels), labels,
                       context);
  };
  labels =
      rule == AssignmentRule::kClosest ? assign_closest(source, labels, sizes, context) : assign();

  // Further passes label the nodes next to labelled ones, until the rest's lists are few enough.
  for (std::size_t before = labels.size() + 1;; labels = assign()) {
    const std::vector<Node> rest = nodes_where(graph.nodes(), [&](Node node) {
      return labels[node] == kNoLabel && graph.degree(node) > 0;
    });
    if (rest.empty() || std::exchange(before, rest.size()) == rest.size()) return labels;
    Offset entries = 0;
    for (const Node node : rest) entries += graph.degree(node);
    if (graph.resident() ||
        entries <= std::min(graph.edge_ends() / 8, kMostGathered) + kAlwaysGathered) {
      spread_in_memory(graph, rest, k, Popularity(ends, sizes, row_labels), labels, context);
      return labels;
    }
  }
}

}  // namespace coterie
