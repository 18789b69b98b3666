#include "blocks/assignment.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "blocks/partition.h"
#include "coterie/count_kernel.h"
#include "coterie/node_set.h"
#include "coterie/parallel.h"
#include "coterie/product_kernel.h"
#include "coterie/simd.h"
#include "graph/subgraph.h"

namespace coterie {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

class Popularity {
 public:
  // A group with no edge inside the sample is taken to link to itself.
  Popularity(Matrix ends, const std::vector<Node>& sizes)
      : shares_(std::move(ends)), half_squares_(sizes.size()) {
    for (int l = 0; l < shares_.rows(); ++l) {
      double total = 0;
      for (int m = 0; m < shares_.cols(); ++m) total += shares_(l, m);
      if (total == 0) total = shares_(l, l) = 1;
      for (int m = 0; m < shares_.cols(); ++m) {
        shares_(l, m) /= total;
        half_squares_[l] += shares_(l, m) * shares_(l, m) / 2;
      }
      if (sizes[l] == 0) half_squares_[l] = kInfinity;
    }
  }

  // The label of each of `nodes`, or kNoLabel for one with no labelled neighbour.
  Labels assign(const Graph& graph, Span<Node> nodes, const NeighborCounter& counter,
                Context& context) const {
    Labels chosen(nodes.size());
    for_chunks(context, node_chunks(graph, nodes), [&](NodeRange range) {
      std::vector<std::int32_t> counts(counter.width());
      std::vector<double> scores(shares_.rows());
      vectorized(context.simd(), [&] {
        for (Node i = range.begin; i < range.end; ++i) {
          counter.count(nodes[i], counts.data());
          chosen[i] = nearest(counts.data(), scores);
        }
      });
    });
    return chosen;
  }

 private:
  Label nearest(const std::int32_t* counts, std::vector<double>& scores) const {
    const int k = shares_.rows();
    const double total = std::accumulate(counts, counts + k, 0);
    if (total == 0) return kNoLabel;
    scores = half_squares_;
    for (int m = 0; m < k; ++m) {
      if (counts[m] > 0) add_multiple(scores.data(), -counts[m] / total, shares_.column(m), k);
    }
    return static_cast<Label>(std::min_element(scores.begin(), scores.end()) - scores.begin());
  }

  Matrix shares_;
  std::vector<double> half_squares_;
};

// The label of each of `outside`, or kNoLabel for one with no path of two steps to the sample.
Labels assign_closest(const Graph& graph, Span<Node> outside, const NeighborCounter& counter,
                      const std::vector<Node>& sizes, Context& context) {
  const auto k = static_cast<int>(sizes.size());
  const int width = block_width(std::min(k, 32));
  const AdjacencyProduct product(graph, width, context, false);
  const Chunks<Node> chunks = node_chunks(graph, outside);
  Buffer<float> counts(Offset{graph.nodes()} * width, 0.0F);
  Buffer<float> paths(counts.size());
  Labels chosen(outside.size());
  std::vector<double> least(outside.size(), kInfinity);
  Mask reached(outside.size());
  for (int first = 0; first < k; first += width) {
    const int used = std::min(width, k - first);
    const std::vector<double> squares =
        sum_chunks<double>(context, chunks, used, [&](NodeRange range, double* totals) {
          std::vector<std::int32_t> own(counter.width());
          for (Node i = range.begin; i < range.end; ++i) {
            counter.count(outside[i], own.data());
            for (int j = 0; j < used; ++j) {
              counts[Offset{outside[i]} * width + j] = static_cast<float>(own[first + j]);
              totals[j] += 1.0 * own[first + j] * own[first + j];
            }
          }
        });
    product.apply(counts.data(), paths.data(), context);
    for_each_index(context, outside.size(), [&](Offset i) {
      for (int j = 0; j < used; ++j) {
        const double size = sizes[first + j];
        const double found = paths[Offset{outside[i]} * width + j];
        const double distance = size == 0 ? kInfinity : (squares[j] / size - 2 * found) / size;
        reached[i] |= found > 0;
        if (distance >= least[i]) continue;
        least[i] = distance;
        chosen[i] = first + j;
      }
    });
  }
  for_each_index(context, outside.size(),
                 [&](Offset i) { chosen[i] = reached[i] ? chosen[i] : kNoLabel; });
  return chosen;
}

// The nodes without a label that are next to one of `wave`.
std::vector<Node> next_wave(const Graph& graph, const std::vector<Node>& wave, const Labels& labels,
                            NodeSet& queued) {
  std::vector<Node> next;
  for (const Node node : wave) {
    if (labels[node] == kNoLabel) continue;
    for (const Node neighbor : graph.neighbors(node)) {
      if (labels[neighbor] != kNoLabel || queued.contains(neighbor)) continue;
      queued.insert(neighbor);
      next.push_back(neighbor);
    }
  }
  return next;
}

}  // namespace

Labels assign_from_sample(const Graph& graph, Labels labels, int k, AssignmentRule rule,
                          Context& context) {
  context.progress("Assigning nodes", 0);
  std::vector<Node> sizes(k);
  for (const Label label : labels) {
    if (label != kNoLabel) ++sizes[label];
  }
  const Popularity popularity(count_block_ends(graph, labels, k, context), sizes);
  NeighborCounter counter(graph, labels, k, context);
  const auto unlabelled = [&] {
    return nodes_where(graph.nodes(), [&](Node node) { return labels[node] == kNoLabel; });
  };
  const auto adopt = [&](const std::vector<Node>& nodes, const Labels& chosen) {
    for_each_index(context, static_cast<Offset>(nodes.size()),
                   [&](Offset i) { counter.set_label(nodes[i], labels[nodes[i]] = chosen[i]); });
  };

  const std::vector<Node> outside = unlabelled();
  adopt(outside, rule == AssignmentRule::kClosest
                     ? assign_closest(graph, outside, counter, sizes, context)
                     : popularity.assign(graph, outside, counter, context));
  NodeSet queued(graph.nodes());
  for (std::vector<Node> wave = unlabelled(); !wave.empty();
       wave = next_wave(graph, wave, labels, queued)) {
    adopt(wave, popularity.assign(graph, wave, counter, context));
  }
  return labels;
}

}  // namespace coterie
