#include "multilevel/planted_model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "coterie/parallel.h"
#include "coterie/softmax.h"
#include "graph/list_loops.h"

namespace coterie {
namespace {

// A smaller share goes to the rest, and a smaller rest to the listed communities.
constexpr double kLeastShare = 1e-4;
constexpr double kLeastRest = 1e-6;
constexpr Label kStandIns = 16;

}  // namespace

std::vector<double> spread_of_rest(const std::vector<Group>& communities) {
  const auto k = static_cast<Label>(communities.size());
  Labels order = Partition::singletons(k).labels;
  if (k > kMostDenseCommunities) {
    std::stable_sort(order.begin(), order.end(),
                     [&](Label a, Label b) { return communities[a].nodes > communities[b].nodes; });
    order.resize(kStandIns);
  }
  double nodes = 0;
  for (const Label label : order) nodes += communities[label].nodes;
  std::vector<double> spread(k);
  for (const Label label : order) spread[label] = communities[label].nodes / nodes;
  return spread;
}

double probability_of(const ListedPosterior& posterior, Node i, Label label, const Labels& level,
                      const std::vector<double>& spread) {
  double listed = 0;
  double own = 0;
  for (Offset at = posterior.starts[i]; at < posterior.starts[i + 1]; ++at) {
    const Share share = posterior.shares[at];
    listed += share.probability;
    own += level[share.label] == label ? share.probability : 0;
  }
  return std::min(own + std::max(1 - listed, 0.0) * spread[label], 1.0);
}

EndTerms end_terms(const Group& community, double skew, double all_outer) {
  const double stay = (community.inner + kPriorEnds) /
                      (std::max(community.volume + skew, community.inner) + 2 * kPriorEnds);
  const double outer = std::max(community.outer() - skew, 0.0) + kPriorEnds;
  const double leave = (1 - stay) / std::max(all_outer - outer, kPriorEnds);
  return {std::log(leave), std::log(stay / outer / leave)};
}

PlantedModel::PlantedModel(const std::vector<Group>& communities, bool two_modes) {
  double nodes = 0;
  double all_outer = 0;
  for (const Group& community : communities) {
    nodes += community.nodes;
    all_outer += community.outer() + kPriorEnds;
  }
  for (int mode = 0; mode < (two_modes ? 2 : 1); ++mode) {
    for (const Group& community : communities) {
      const double skew = !two_modes ? 0 : mode == 0 ? community.skew : -community.skew;
      const EndTerms own = end_terms(community, skew, all_outer);
      const double share = community.nodes / nodes;
      terms_[mode].push_back({std::log(share), own.per_end, own.per_link, share});
      usual_per_end_[mode] += share * std::exp(own.per_end);
    }
    usual_per_end_[mode] = std::log(usual_per_end_[mode]);
  }
}

// Appends to `shares`.
void PlantedModel::list_shares(const Tally& links, int mode, std::vector<Share>& shares) const {
  const std::vector<Terms>& all_terms = terms_[mode];
  const auto k = static_cast<Label>(all_terms.size());
  double degree = 0;
  for (Offset i = 0; i < links.size(); ++i) degree += links[i].weight;
  if (degree == 0) return;

  const auto first = static_cast<Offset>(shares.size());
  const bool weigh_all = k <= kMostListed;
  const Offset count = weigh_all ? k : links.size();
  const double unlinked = weigh_all ? -1e300 : degree * usual_per_end_[mode];
  double best = unlinked;
  shares.resize(first + count);
  Share* const begin = shares.data() + first;
  for (Offset i = 0; i < count; ++i) {
    const Label label = weigh_all ? static_cast<Label>(i) : links[i].label;
    const Terms& terms = all_terms[label];
    const double weight = weigh_all ? links.weight_of(label) : links[i].weight;
    begin[i] = {label, terms.prior + degree * terms.per_end + weight * terms.per_link};
    best = std::max(best, begin[i].probability);
  }

  // The rest goes to every community, so a listed one has only what it holds beyond that.
  constexpr double kHopeless = -20;
  const auto relative = [&](double score) {
    return score == best ? 1 : score - best > kHopeless ? std::exp(score - best) : 0;
  };
  const double rest = relative(unlinked);
  double total = rest;
  for (Share* share = begin; share != begin + count; ++share) {
    const double in_rest = rest * all_terms[share->label].share_of_nodes;
    total += share->probability = std::max(relative(share->probability) - in_rest, 0.0);
  }
  // The largest shares go to the front, in order.
  Offset kept = 0;
  for (Offset i = 0; i < count; ++i) {
    const Share share = begin[i];
    if (share.probability < kLeastShare * total) continue;
    Offset place = kept;
    for (; place > 0 && begin[place - 1].probability < share.probability; --place)
      begin[place] = begin[place - 1];
    begin[place] = share;
    kept = std::min<Offset>(kept + 1, kMostListed);
  }
  double listed = 0;
  for (Offset i = 0; i < kept; ++i) listed += begin[i].probability;
  if (total - listed < kLeastRest * total) total = listed;
  for (Offset i = 0; i < kept; ++i) begin[i].probability /= total;
  shares.resize(first + kept);
}

Offset PlantedModel::add_shares(const Lists& lists, Node row, int mode, const Labels& labels,
                                Tally& tally, std::vector<Share>& shares) const {
  tally.start(lists.length(row));
  with_weight_reader(
      lists, [&, label_of = labels.data(), neighbors = lists.entries()](const auto& weight) {
        tally.add(lists.offset(row), lists.offset(row + 1), [&](Offset end) {
          const Label label = label_of[neighbors[end]];
          return label == kNoLabel ? Links{0, 0} : Links{label, weight(end)};
        });
      });
  const std::size_t before = shares.size();
  list_shares(tally, mode, shares);
  return static_cast<Offset>(shares.size() - before);
}

ListedPosterior PlantedModel::posterior(const GraphSource& graph, const Labels& labels,
                                        Context& context) const {
  ListedPosterior posterior{filled<Offset>(Offset{graph.nodes()} + 1), {}};
  posterior.shares = collect_chunks<Share>(
      context, graph.pieces(), [&](NodeRange range, std::vector<Share>& shares) {
        const Piece piece = graph.read(range);
        Tally tally(static_cast<Label>(terms_[0].size()));
        for (Node node = range.begin; node < range.end; ++node) {
          prefetch_labels(piece.neighbors(std::min(node + 2, range.end - 1)), labels);
          const int mode = graph.modes() ? graph.modes().of[node] : 0;
          posterior.starts[node + 1] =
              add_shares(piece.lists(), piece.row(node), mode, labels, tally, shares);
        }
        shares.shrink_to_fit();
      });
  std::partial_sum(posterior.starts.begin(), posterior.starts.end(), posterior.starts.begin());
  return posterior;
}

ListedPosterior PlantedModel::posterior(const Graph& graph, Span<Node> nodes, const Labels& labels,
                                        Context& context) const {
  ListedPosterior posterior{filled<Offset>(nodes.size() + 1), {}};
  posterior.shares = collect_chunks<Share>(
      context, node_chunks(graph, nodes), [&](NodeRange range, std::vector<Share>& shares) {
        Tally tally(static_cast<Label>(terms_[0].size()));
        for (Node i = range.begin; i < range.end; ++i) {
          const Node node = nodes[i];
          prefetch_labels(graph.neighbors(nodes[std::min(i + 2, range.end - 1)]), labels);
          posterior.starts[i + 1] = add_shares(
              graph, node, graph.modes() ? graph.modes().of[node] : 0, labels, tally, shares);
        }
      });
  std::partial_sum(posterior.starts.begin(), posterior.starts.end(), posterior.starts.begin());
  return posterior;
}

Predictions PlantedModel::predict(const Graph& graph, Span<Node> nodes, const Labels& labels,
                                  const Matrix& log_odds, Context& context) const {
  const ListedPosterior listed = posterior(graph, nodes, labels, context);
  const Labels same = Partition::singletons(static_cast<Label>(terms_[0].size())).labels;
  std::vector<double> spread;
  for (const Terms& terms : terms_[0]) spread.push_back(terms.share_of_nodes);
  const auto largest =
      static_cast<Label>(std::max_element(spread.begin(), spread.end()) - spread.begin());
  Predictions found;
  for (Node i = 0; i < nodes.size(); ++i) {
    const bool informed = listed.starts[i + 1] > listed.starts[i];
    found.labels.push_back(informed ? listed.shares[listed.starts[i]].label : largest);
    found.probabilities.push_back(probability_of(listed, i, found.labels.back(), same, spread));
    found.informed.push_back(informed);
    if (log_odds.cols() == 0) continue;
    context.checkpoint();
    double rest = 1;
    std::vector<double> probs(spread.size());
    for (Offset at = listed.starts[i]; at < listed.starts[i + 1]; ++at)
      rest -= probs[listed.shares[at].label] = listed.shares[at].probability;
    add_multiple(probs.data(), std::max(rest, kLeastRest), spread.data(), log_odds.rows());
    apply_odds(probs.data(), log_odds.column(i), log_odds.rows());
    found.labels.back() = index_of_largest(probs.data(), log_odds.rows());
    found.probabilities.back() = probs[found.labels.back()];
  }
  return found;
}

}  // namespace coterie
