#include "multilevel/own_labels.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace coterie {
namespace {

// In a tie the node's own label leads by this many nats, which rounding cannot undo.
constexpr double kLeadInTie = 1e-6;
// A node has a byte for the number of its shares.
constexpr std::size_t kMostRivals = 12;

}  // namespace

void agree_with_labels(const GraphSource& graph, const Hierarchy& hierarchy,
                       ListedPosterior& posterior, Context& context) {
  const Labels& groups = hierarchy.groups.labels;
  const Partition& level = hierarchy.levels.partitions[hierarchy.levels.chosen];
  const Evidence evidence(sum_groups(hierarchy.graph, level, context));
  const std::vector<double> spread = spread_of_rest(evidence.totals());
  const auto largest =
      static_cast<Label>(std::max_element(spread.begin(), spread.end()) - spread.begin());
  const auto disagrees = [&](Node node) {
    const auto probability = [&](Label label) {
      return probability_of(posterior, node, label, level.labels, spread);
    };
    const double own = probability(level.labels[groups[node]]);
    if (own > 0.5) return false;
    bool beaten = probability(largest) > own;
    for (Offset at = posterior.starts[node]; at < posterior.starts[node + 1]; ++at)
      beaten |= probability(level.labels[posterior.shares[at].label]) > own;
    return beaten;
  };

  const auto add_exact_shares = [&](const Lists& lists, Node row, Node node,
                                    std::vector<Share>& shares) {
    std::map<Label, Links> links;  // for each community, one of its groups and the node's links
    Group single{1};
    for (Offset end = lists.offset(row); end < lists.offset(row + 1); ++end) {
      const Label group = groups[lists.entries()[end]];
      links.try_emplace(level.labels[group], Links{group, 0}).first->second.weight +=
          lists.weight(end);
      single.volume += lists.weight(end);
      if (graph.is_directed())
        single.skew += lists.weight(end) * flow_factor(Flow::kNet, way_of(lists.arcs()[end]));
    }
    if (graph.modes()) single.skew = graph.modes().of[node] == 0 ? single.volume : -single.volume;
    const Label own = level.labels[groups[node]];
    const Evidence::Departure departure = evidence.leave(single, own, links[own].weight);
    std::vector<Share> odds{{groups[node], 1}};
    for (const auto& [community, to] : links) {
      if (community == own) continue;
      odds.push_back({to.label, std::exp(std::min(evidence.gain(departure, community, to.weight),
                                                  -kLeadInTie))});
    }
    std::stable_sort(odds.begin(), odds.end(),
                     [](const Share& a, const Share& b) { return a.probability > b.probability; });
    odds.resize(std::min(odds.size(), kMostRivals));
    double total = 0;
    for (const Share& share : odds) total += share.probability;
    for (const Share& share : odds) shares.push_back({share.label, share.probability / total});
  };

  std::vector<Offset> starts = filled<Offset>(Offset{graph.nodes()} + 1);
  std::vector<Share> all = collect_chunks<Share>(
      context, graph.pieces(), [&](NodeRange range, std::vector<Share>& shares) {
        std::optional<Piece> piece;
        for (Node node = range.begin; node < range.end; ++node) {
          const std::size_t before = shares.size();
          if (groups[node] != kNoLabel && disagrees(node)) {
            if (!piece) piece.emplace(graph.read(range));
            add_exact_shares(piece->lists(), piece->row(node), node, shares);
          } else {
            shares.insert(shares.end(), posterior.shares.begin() + posterior.starts[node],
                          posterior.shares.begin() + posterior.starts[node + 1]);
          }
          starts[node + 1] = static_cast<Offset>(shares.size() - before);
        }
      });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  posterior = {std::move(starts), std::move(all)};
}

}  // namespace coterie
