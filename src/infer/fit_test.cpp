#include "infer/fit_test.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "graph/disjoint_sets.h"
#include "infer/split_test.h"
#include "model/counts.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

// A split's time grows with the square of the blocks, and it finds one more dimension among few
// more easily than among many.
constexpr int kMostBundled = 24;
// The splits may cost this much together, where one costs the edges and nodes for each coordinate.
// That is a few tenths of a second.
constexpr double kSplitBudget = 1e7;
constexpr double kFewestSplits = 4;
constexpr double kMostSplits = 64;
// A split's terms are the paths of two steps whose middle is in its second part and whose ends are
// in its first. Two splits have this share of their terms in common, and their statistics correlate
// by that much where they choose the same contrast. Otherwise they correlate less.
constexpr double kSplitCorrelation = (1 - kFirstPartShare) * kFirstPartShare * kFirstPartShare;

// Joins the blocks that are most closely linked, and then fills each bundle up with the next.
Partition bundle_blocks(const Graph& graph, const Partition& blocks, Context& context) {
  const Counts counts = count_partition(graph, nullptr, blocks, Detail::kPairs, context);
  std::vector<double> volumes(blocks.k);
  for (const Cell& cell : counts.cells) volumes[cell.from] += static_cast<double>(cell.ends);
  std::vector<std::pair<double, Edge>> links;
  for (const Cell& cell : counts.cells) {
    if (cell.from >= cell.to) continue;
    const double scale = std::sqrt(volumes[cell.from] * volumes[cell.to]);
    links.push_back({static_cast<double>(cell.ends) / scale, {cell.from, cell.to}});
  }
  std::stable_sort(links.begin(), links.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  DisjointSets sets(blocks.k);
  std::vector<int> sizes(blocks.k, 1);
  const auto join_if_room = [&](Label a, Label b) {
    const int size = sizes[sets.root(a)] + sizes[sets.root(b)];
    if (size > kMostBundled || !sets.join(a, b)) return false;
    sizes[sets.root(a)] = size;
    return true;
  };
  for (const auto& [closeness, pair] : links) join_if_room(pair.from, pair.to);
  for (Label block = 1, open = 0; block < blocks.k; ++block) {
    if (sets.root(block) != block || join_if_room(open, block)) continue;
    if (sizes[block] < sizes[sets.root(open)]) open = block;
  }
  return Partition::of(sets.roots());
}

struct Bundle {
  OwnedGraph lists;  // empty where the bundle is the whole graph
  Partition blocks;
};

std::vector<Bundle> cut_into_bundles(const Graph& graph, const Partition& blocks,
                                     Context& context) {
  if (blocks.k <= kMostBundled) {
    std::vector<Bundle> whole(1);
    whole[0].blocks = blocks;
    return whole;
  }
  const Partition of_nodes = blocks.merged(bundle_blocks(graph, blocks, context));
  std::vector<std::vector<Node>> members(of_nodes.k);
  for (Node node = 0; node < graph.nodes(); ++node) members[of_nodes.labels[node]].push_back(node);
  const GraphSource source(graph);
  std::vector<Bundle> bundles;
  for (const std::vector<Node>& nodes : members) {
    Labels labels;
    for (const Node node : nodes) labels.push_back(blocks.labels[node]);
    bundles.push_back({induced_subgraph(source, nodes, context), Partition::of(std::move(labels))});
  }
  return bundles;
}

// The mean over its standard error, where most of the splits gave a statistic.
std::optional<double> combine_splits(Span<std::optional<double>> statistics) {
  double sum = 0;
  double count = 0;
  for (const std::optional<double>& statistic : statistics) {
    sum += statistic.value_or(0);
    count += statistic.has_value();
  }
  if (2 * count <= static_cast<double>(statistics.size())) return std::nullopt;
  return sum / count / std::sqrt(kSplitCorrelation + (1 - kSplitCorrelation) / count);
}

// The deviate that is as unlikely as the largest of `count` standard normal ones being `largest`
// (Sidak 1967).
double discount_largest(double largest, int count) {
  // Beyond this a normal tail is too small for a double, and its leading term is exact enough.
  constexpr double kFarTail = 30;
  if (count == 1) return largest;
  if (largest > kFarTail) return std::sqrt(largest * largest - 2 * std::log(count));
  const auto log_below = [](double z) {
    const double tail = std::erfc(std::abs(z) / std::sqrt(2.0)) / 2;
    return z > 0 ? std::log1p(-tail) : std::log(tail);
  };
  const double target = count * log_below(largest);
  double low = std::min(-kFarTail, largest);
  double high = largest;
  while (high - low > 1e-9) {
    const double middle = (low + high) / 2;
    (log_below(middle) < target ? low : high) = middle;
  }
  return high;
}

}  // namespace

std::optional<double> test_block_model(const Graph& graph, const Partition& blocks,
                                       const Allowance& allowance, Context& context) {
  const std::vector<Bundle> bundles = cut_into_bundles(graph, blocks, context);
  const auto count = static_cast<int>(bundles.size());
  const auto view = [&](int i) { return count == 1 ? graph : bundles[i].lists.view(); };
  double cost = 0;
  double bytes = 0;
  for (int i = 0; i < count; ++i) {
    const auto edges = static_cast<double>(view(i).edges());
    const double coordinates = bundles[i].blocks.k + 1;
    cost += (edges + view(i).nodes()) * coordinates;
    // Copies of most edges, and the solver's vectors.
    bytes = std::max(bytes, 16 * edges + 100 * coordinates * view(i).nodes());
  }
  const auto splits = static_cast<int>(std::clamp(kSplitBudget / cost, kFewestSplits, kMostSplits));
  std::vector<std::optional<double>> statistics(Offset{count} * splits);
  run_side_by_side(draw_seeds(count * splits, context), bytes, allowance, "Testing the fit",
                   context, [&](int i, Context& own) {
                     const Partition& tested = bundles[i / splits].blocks;
                     statistics[i] = test_one_split(view(i / splits), tested.labels, tested.k, own);
                   });
  std::vector<double> of_bundles;
  for (int i = 0; i < count; ++i) {
    const std::optional<double>* first = statistics.data() + Offset{i} * splits;
    if (const auto combined = combine_splits({first, first + splits}))
      of_bundles.push_back(*combined);
  }
  if (of_bundles.empty()) return std::nullopt;
  return discount_largest(*std::max_element(of_bundles.begin(), of_bundles.end()),
                          static_cast<int>(of_bundles.size()));
}

}  // namespace coterie
