#include "blocks/known.h"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "blocks/agreement.h"
#include "blocks/partition_summary.h"
#include "coterie/buffer.h"
#include "coterie/softmax.h"
#include "passes/product.h"
#include "passes/weights.h"

namespace coterie {
namespace {

// A known node is a source of its own label and a sink of the others, and each step gives every
// node the mean of its neighbours (Calder, Cook, Thorpe and Slepcev 2020). Holding the known nodes
// fixed instead would leave all others alike where few are known.
Buffer<float> diffuse_known(const Graph& graph, const Labels& known,
                            const std::vector<double>& shares, int width, Context& context) {
  constexpr int kSteps = 30;
  const GraphProduct product(graph, width, context);
  const Volumes volumes(graph, context);
  Buffer<float> scores(Offset{graph.nodes()} * width, 0);
  Buffer<float> sums(scores.size());
  for (int step = 0; step < kSteps; ++step) {
    product.apply(scores.data(), sums.data(), context);
    for_each_index(context, graph.nodes(), [&](Node node) {
      const double scale = volumes[node] > 0 ? 1 / volumes[node] : 0;
      for (Label l = 0; l < static_cast<Label>(shares.size()); ++l) {
        const double source = known[node] == kNoLabel ? 0 : (known[node] == l) - shares[l];
        const Offset at = Offset{node} * width + l;
        scores[at] = static_cast<float>((sums[at] + source) * scale);
      }
    });
  }
  return scores;
}

}  // namespace

Labels align_with_known(const Graph& graph, Labels start, const Labels& known, int k,
                        Context& context) {
  // No overlap is worth matching a label to the other mode.
  Matrix overlap(k, k);
  for (Label a = 0; a < k && graph.modes(); ++a) {
    for (Label b = 0; b < k; ++b) overlap(a, b) = graph.modes().can_link(a, b) ? 0 : graph.nodes();
  }
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (known[node] != kNoLabel) ++overlap(known[node], start[node]);
  }
  const Labels renumbered = best_permutation(overlap, context);
  for (Node node = 0; node < graph.nodes(); ++node) {
    start[node] = known[node] == kNoLabel ? renumbered[start[node]] : known[node];
  }
  return start;
}

Labels adopt_known(const Graph& graph, const Partition& start, const Labels& known, int k) {
  const Modes& modes = graph.modes();
  std::map<std::pair<Label, Label>, Node> votes;
  Mask taken(k);
  Mask mode_of(start.k);
  for (Node node = 0; node < graph.nodes(); ++node) {
    mode_of[start.labels[node]] = static_cast<std::uint8_t>(modes.of_node(node));
    if (known[node] == kNoLabel) continue;
    ++votes[{start.labels[node], known[node]}];
    taken[known[node]] = 1;
  }
  Labels owners(start.k, kNoLabel);
  std::vector<Node> most(start.k);
  for (const auto& [pair, count] : votes) {
    if (count <= most[pair.first]) continue;
    most[pair.first] = count;
    owners[pair.first] = pair.second;
  }
  for (const Label group : rank_by_size(start.labels, start.k)) {
    if (owners[group] != kNoLabel) continue;
    const int mode = mode_of[group];
    Label free = modes.first(mode);
    while (free + 1 < modes.last(mode, k) && taken[free]) ++free;
    owners[group] = free;
    taken[free] = 1;
  }
  Labels labels = known;
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (labels[node] == kNoLabel) labels[node] = owners[start.labels[node]];
  }
  return labels;
}

std::optional<Labels> spread_known(const Graph& graph, const Labels& known, int k,
                                   Context& context) {
  const Modes& modes = graph.modes();
  // Two modes share their scores, which takes as many labels in each.
  const int classes = modes.labels(0, k);
  if (classes * modes.count() != k) return std::nullopt;
  Labels sources = known;
  std::vector<double> shares(classes);
  const auto count =
      static_cast<double>(graph.nodes() - std::count(known.begin(), known.end(), kNoLabel));
  for (Label& label : sources) {
    if (label != kNoLabel) shares[label %= classes] += 1 / count;
  }
  if (std::find(shares.begin(), shares.end(), 0) != shares.end()) return std::nullopt;

  const int width = panel_width(classes);
  const Buffer<float> scores = diffuse_known(graph, sources, shares, width, context);
  Labels labels = known;
  Mask used(k);
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (labels[node] == kNoLabel) {
      labels[node] = modes.first(modes.of_node(node)) +
                     index_of_largest(&scores[Offset{node} * width], classes);
    }
    used[labels[node]] = 1;
  }
  if (std::find(used.begin(), used.end(), 0) != used.end()) return std::nullopt;
  return labels;
}

}  // namespace coterie
