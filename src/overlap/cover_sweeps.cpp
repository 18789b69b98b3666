#include "overlap/cover_sweeps.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "coterie/parallel.h"

namespace coterie {
namespace {

constexpr int kMostCoverSweeps = 40;
// The nodes have settled once fewer than this share of them change in a sweep.
constexpr double kSettledShare = 1e-3;
// All nodes choose again once this share of the ends has turned from random to inner or back, or
// twice this share of the memberships has come or gone.
constexpr double kMostDrift = 0.005;
// The nodes of a batch choose at once, on threads, and so miss each other's changes. With this many
// batches in a sweep that is rare.
constexpr Node kBatchesInSweep = 32;
// The nodes from which the prior's three parameters for shares are learnt.
constexpr Node kNodesToLearnFrom = 1000;

// Returns how many nodes changed their communities, and wakes their neighbours.
Node sweep_cover(const Graph& graph, Cover& cover, const CoverModel& model, Mask& awake,
                 Context& context) {
  std::vector<Node> order;
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (awake[node] && graph.degree(node) > 0) order.push_back(node);
  }
  const auto count = static_cast<Node>(order.size());
  Random(context.seed()).shuffle(order.data(), count);
  const Offset grain = ends_in_task(graph);
  Node changed = 0;
  for (const NodeRange batch : even_chunks(count, count / kBatchesInSweep + 1)) {
    std::sort(order.begin() + batch.begin, order.begin() + batch.end);
    const Span<Node> nodes(order.data() + batch.begin, order.data() + batch.end);
    const Chunks<Node> chunks = node_chunks(graph, nodes, grain);
    std::vector<Memberships> chosen(chunks.size());
    std::vector<int> counts(nodes.size());
    for_chunks(context, chunks, [&](NodeRange range) {
      NodeChooser chooser(graph, cover, model);
      Memberships found;
      for (Node i = range.begin; i < range.end; ++i) {
        if (i + 2 < range.end) __builtin_prefetch(graph.neighbors(nodes[i + 2]).begin());
        if (i + 1 < range.end) cover.prefetch(graph.neighbors(nodes[i + 1]));
        const Memberships& own = chooser.choose(nodes[i]).memberships;
        found.insert(found.end(), own.begin(), own.end());
        counts[i] = static_cast<int>(own.size());
      }
      chosen[range.index] = std::move(found);
    });
    for (const Node node : nodes) awake[node] = 0;
    for (const NodeRange range : chunks) {
      const Membership* next = chosen[range.index].data();
      for (Node i = range.begin; i < range.end; next += counts[i++]) {
        const Span<Membership> own(next, next + counts[i]);
        if (!same_communities(own, cover.of(nodes[i]))) {
          ++changed;
          for (const Node neighbor : graph.neighbors(nodes[i])) awake[neighbor] = 1;
        }
        cover.assign(nodes[i], own);
      }
    }
  }
  return changed;
}

void learn_prior(const Graph& graph, SettledCover& state, Context& context) {
  const Cover& cover = state.cover;
  std::vector<Node> nodes;
  for (Node node = 0; node < cover.nodes(); ++node) {
    if (!cover.of(node).empty()) nodes.push_back(node);
  }
  const std::size_t step = nodes.size() / kNodesToLearnFrom + 1;
  for (std::size_t i = 0; i * step < nodes.size(); ++i) nodes[i] = nodes[i * step];
  nodes.resize((nodes.size() + step - 1) / step);
  const CoverModel model(state.prior, cover.totals());
  const auto count_ends = [&](NodeRange range, std::vector<EndCounts>& sample) {
    NodeChooser chooser(graph, cover, model);
    for (Node i = range.begin; i < range.end; ++i) sample.push_back(chooser.assess(nodes[i]).ends);
  };
  state.prior.learn(collect_chunks<EndCounts>(
      context, node_chunks(graph, nodes, ends_in_task(graph)), count_ends));
}

}  // namespace

bool same_communities(Span<Membership> a, Span<Membership> b) {
  return std::is_permutation(a.begin(), a.end(), b.begin(), b.end(),
                             [](Membership x, Membership y) { return x.community == y.community; });
}

double cost_of_community(double volume) { return std::log1p(std::max(volume, 0.0)); }

// An edge is in the likelihood of both its nodes, so each has half.
double cover_evidence(const Graph& graph, const Cover& cover, const SharePrior& prior,
                      Context& context) {
  const CoverModel model(prior, cover.totals());
  const auto add_nodes = [&](NodeRange range, double* total) {
    NodeChooser chooser(graph, cover, model);
    for (Node node = range.begin; node < range.end; ++node) {
      if (graph.degree(node) == 0) continue;
      if (node + 1 < range.end) cover.prefetch(graph.neighbors(node + 1));
      const NodeFit& fit = chooser.assess(node);
      *total += fit.score() - fit.log_lik / 2;
    }
  };
  double evidence =
      sum_chunks<double>(context, node_chunks(graph, ends_in_task(graph)), 1, add_nodes)[0];
  for (const double volume : cover.totals().volumes) evidence -= cost_of_community(volume);
  return evidence;
}

SettledCover assess_cover(const Graph& graph, Cover cover, Context& context) {
  SettledCover state{std::move(cover)};
  learn_prior(graph, state, context);
  state.evidence = cover_evidence(graph, state.cover, state.prior, context);
  return state;
}

void settle_cover(const Graph& graph, SettledCover& state, Mask awake, int fixed_sweeps,
                  Context& context) {
  const CoverTotals& totals = state.cover.totals();
  // The totals at the last sweep of all the nodes. Any node may change its mind once those have
  // moved.
  double random_volume = totals.random_volume;
  double memberships = totals.memberships;
  const auto has_drifted = [&] {
    return std::abs(totals.random_volume - random_volume) > kMostDrift * totals.volume ||
           std::abs(totals.memberships - memberships) > 2 * kMostDrift * memberships;
  };
  state.converged = false;
  for (int sweep = 0; sweep < kMostCoverSweeps && !state.converged; ++sweep) {
    context.progress("Finding the overlap", static_cast<double>(sweep) / kMostCoverSweeps);
    const bool learns = sweep >= fixed_sweeps;
    if (learns) learn_prior(graph, state, context);
    if (has_drifted() || (sweep > 0 && sweep == fixed_sweeps)) {
      std::fill(awake.begin(), awake.end(), 1);
      random_volume = totals.random_volume;
      memberships = totals.memberships;
    }
    const CoverModel model(state.prior, learns ? CountPrior::learnt_from(totals) : CountPrior(),
                           totals);
    const Node changed = sweep_cover(graph, state.cover, model, awake, context);
    ++state.sweeps;
    state.converged = learns && changed <= kSettledShare * graph.nodes() && !has_drifted();
  }
  state.cover = state.cover.compacted(2);
  state.evidence = cover_evidence(graph, state.cover, state.prior, context);
}

}  // namespace coterie
