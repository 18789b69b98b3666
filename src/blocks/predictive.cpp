#include "blocks/predictive.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <utility>

#include "blocks/agreement.h"
#include "blocks/likeliest.h"
#include "blocks/sample_clustering.h"
#include "coterie/error.h"
#include "coterie/node_set.h"
#include "coterie/softmax.h"
#include "passes/sampling.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

// The sample has at least n to this power, as in the paper, and this many nodes of each community.
constexpr double kExponent = 0.7;
constexpr double kNodesEach = 200;
// It has at most half of the nodes, unless that leaves a community fewer than this.
constexpr double kFewestNodesEach = 20;
// A node should have this many neighbours in the sample, on average.
constexpr double kSampledNeighbors = 5;
// Above this many nodes, whole rows first try a smaller sample, which saves memory. In that one a
// sampled node has this many paths of two steps to the others.
constexpr double kRoomySample = 1e6;
constexpr double kTwoStepPaths = 80;
// A sample that is not enough grows by this factor, this often, up to this many edge ends.
constexpr double kGrowth = 4;
constexpr int kMostGrowths = 3;
constexpr double kMostSampledEnds = 1 << 27;
// Labels that come from noise never settle. Those from a weak but true signal do so in a few
// rounds.
constexpr int kRoundsToSettle = 3;
constexpr double kRestlessShare = 0.2;
// Rounds that overturn this share of the assigned labels and still go on had too poor a start: they
// often end with two communities joined. So many evenly spaced nodes give the share within .01.
constexpr double kOverturnedShare = 0.5;
constexpr Node kWatchedNodes = 1 << 12;

// The sizes to try, ascending.
std::vector<Node> sample_sizes(const GraphSource& graph, int k, const PredictiveOptions& options) {
  if (options.size) return {*options.size};
  const double n = graph.nodes();
  const double degree = graph.mean_degree();
  const auto bounded = [&](double size) {
    const double most = std::min(std::max(n / 2, kFewestNodesEach * k), n);
    return static_cast<Node>(
        std::min(std::max({std::pow(n, kExponent), kNodesEach * k, size}), most));
  };
  const double full = kSampledNeighbors * n / degree;
  std::vector<Node> sizes;
  if (!options.base && options.whole_rows &&
      options.spectral.method == SpectralMethod::kRegularized) {
    sizes.push_back(
        bounded(std::min(full, std::max(kRoomySample, kTwoStepPaths * n / (degree * degree)))));
  }
  sizes.push_back(bounded(full));
  for (int growth = 1; growth <= kMostGrowths; ++growth) {
    const double larger =
        std::min(bounded(full) * std::pow(kGrowth, growth), kMostSampledEnds / degree);
    if (larger > 1.5 * bounded(full)) sizes.push_back(bounded(larger));
  }
  sizes.erase(std::unique(sizes.begin(), sizes.end()), sizes.end());
  return sizes;
}

PseudoLikelihoodOptions refinement(const PredictiveOptions& options) {
  PseudoLikelihoodOptions refine;
  refine.max_iter = options.refine;
  refine.max_em_steps = 2;
  refine.most_profiles = options.most_profiles;
  refine.sample_dense = true;
  refine.stop_early = true;
  refine.most_described = options.most_described;
  return refine;
}

std::vector<Node> draw_nodes(const GraphSource& graph, Node size, const PredictiveOptions& options,
                             Context& context) {
  std::vector<Node> sample = options.by_neighbor ? sample_neighbors(graph, size, context)
                                                 : sample_uniformly(graph.nodes(), size, context);
  if (!graph.modes()) return sample;
  // A draw can all but miss one of two modes, so each is filled up to a share of the size.
  constexpr Node kModeShare = 4;
  NodeSet taken(graph.nodes(), sample);
  for (const int mode : {0, 1}) {
    const auto in_mode = [&](Node node) { return graph.modes().of_node(node) == mode; };
    const std::vector<Node> rest = nodes_where(
        graph.nodes(), [&](Node node) { return in_mode(node) && !taken.contains(node); });
    const auto left = static_cast<Node>(rest.size());
    const auto lacking =
        static_cast<Node>(size / kModeShare - std::count_if(sample.begin(), sample.end(), in_mode));
    for (const Node i : sample_uniformly(left, std::clamp(lacking, 0, left), context))
      taken.insert(rest[i]);
  }
  return taken.list();
}

// With nothing to go by, the sample is one community. A size that was given must be enough.
void check_information(const GraphSource& graph, Span<Node> sample, Labels& labels, int k,
                       const PredictiveOptions& options) {
  const auto informed =
      std::count_if(labels.begin(), labels.end(), [](Label label) { return label != kNoLabel; });
  if (options.size && informed < k && k > graph.modes().count()) {
    throw Error("The base has information on " + std::to_string(informed) +
                (informed == 1 ? " node" : " nodes") + " of the sample, too few for `k` = " +
                std::to_string(k) + ". Raise `size` or `exponent`, or leave both unset.");
  }
  if (informed == 0) labels = one_community_in(graph, sample);
}

Labels watched_labels(const Labels& labels) {
  const auto n = static_cast<Offset>(labels.size());
  Labels watched;
  for (Offset node = 0; node < n; node += divide_up(n, kWatchedNodes))
    watched.push_back(labels[node]);
  return watched;
}

// Whether unfinished rounds show that their start was poor. `start` is from watched_labels().
bool started_poorly(const Labels& start, const PseudoLikelihoodFit& refined) {
  const Labels now = watched_labels(refined.labels);
  double overturned = 0;
  for (std::size_t i = 0; i < now.size(); ++i) overturned += now[i] != start[i];
  return overturned > kOverturnedShare * static_cast<double>(now.size()) ||
         static_cast<double>(refined.moved) >
             kRestlessShare * static_cast<double>(refined.labels.size());
}

// The four steps, on each of `sizes` until one is enough.
PredictiveFit run_once(const GraphSource& graph, int k, const std::vector<Node>& sizes,
                       const PredictiveOptions& options, Context& context) {
  PredictiveFit fit;
  for (const Node size : sizes) {
    fit = {};
    fit.size = size;
    context.reseed();
    const std::vector<Node> sample = draw_nodes(graph, size, options, context);
    SpectralFit clustered = cluster_sample(graph, sample, k, options, context);
    // Communities may show only in the net flow. A large graph is spared it if they show without.
    const GraphSource net = graph.with(Flow::kNet);
    std::optional<SpectralFit> by_flow;
    if (graph.is_directed() && !options.base && k > 1 &&
        !(clustered.converged && graph.edges() > kRoughStartEdges)) {
      by_flow = cluster_sample(net, sample, k, options, context);
    }
    fit.sampled = filled<std::uint8_t>(graph.nodes());
    for (const Node node : sample) fit.sampled[node] = 1;
    fit.base_converged = clustered.converged || (by_flow && by_flow->converged);
    if (!fit.base_converged && size < sizes.back()) continue;

    check_information(graph, sample, clustered.labels, k, options);
    fit.assigned = assign_all(graph, sample, clustered.labels, k, options.rule, context);
    if (by_flow) {
      Assigned other = assign_all(net, sample, by_flow->labels, k, options.rule, context);
      // A sample's net flow also parts the nodes that send from those that receive.
      if (index_of_likeliest(graph, {&fit.assigned.labels, &other.labels}, k, context, false) ==
          1) {
        fit.assigned = std::move(other);
      }
    }
    if (options.refine == 0) break;
    const Labels start = watched_labels(fit.assigned.labels);
    fit.refined = fit_pseudo_likelihood(graph, std::move(fit.assigned.labels), k,
                                        refinement(options), context);
    if (options.refine < kRoundsToSettle || fit.refined->converged ||
        !started_poorly(start, *fit.refined))
      break;
  }
  return fit;
}

// Matches the run's communities to the votes before it, and adds its own.
void add_votes(PredictiveFit run, const Modes& modes, PredictiveFit& all, Context& context) {
  // A run that did not reach a node only guessed, so its vote counts only if all runs guessed.
  constexpr double kGuess = 1e-12;
  const Labels& labels = run.labels();
  Matrix& votes = all.votes;
  Matrix overlap(votes.cols(), votes.cols());
  for (int l = 0; l < votes.cols(); ++l) {
    for (Node node = 0; node < votes.rows(); ++node) overlap(l, labels[node]) += votes(node, l);
    // A community without nodes must still be matched within its mode.
    for (int m = 0; m < votes.cols() && modes; ++m) {
      if (!modes.can_link(l, m)) overlap(l, m) += 1;
    }
  }
  const Labels matched = best_permutation(overlap, context);
  for (Node node = 0; node < votes.rows(); ++node) {
    votes(node, matched[labels[node]]) += run.assigned.informed[node] ? 1 : kGuess;
    all.assigned.informed[node] |= run.assigned.informed[node];
    all.sampled[node] |= run.sampled[node];
  }
  all.base_converged &= run.base_converged;
}

}  // namespace

Assigned assign_all(const GraphSource& graph, Span<Node> sample, const Labels& labels, int k,
                    AssignmentRule rule, Context& context) {
  Labels all = filled<Label>(graph.nodes(), kNoLabel);
  for (Offset i = 0; i < sample.size(); ++i) all[sample[i]] = labels[i];
  all = assign_from_sample(graph, std::move(all), k, rule, context);

  Mask informed = filled<std::uint8_t>(graph.nodes());
  Mask reached = filled<std::uint8_t>(graph.nodes());
  for_each_index(context, graph.nodes(), [&](Node node) {
    reached[node] = all[node] != kNoLabel;
    informed[node] = reached[node] && graph.degree(node) > 0;
    all[node] = std::max(all[node], 0);
  });
  assign_rest_to_largest(all, reached, k, graph.modes());
  return {std::move(all), std::move(informed)};
}

PredictiveFit fit_predictive(const GraphSource& graph, int k, const PredictiveOptions& options,
                             Context& context) {
  PredictiveFit first = run_once(graph, k, sample_sizes(graph, k, options), options, context);
  if (options.runs == 1) return first;

  const Node n = graph.nodes();
  context.check_memory(24.0 * n * k, "The vote", "Use `runs = 1`.");
  PredictiveFit all{{Labels(n), Mask(n)}, {}, Mask(n), Matrix(n, k), first.size, true};
  add_votes(std::move(first), graph.modes(), all, context);
  for (int run = 1; run < options.runs; ++run) {
    add_votes(run_once(graph, k, {all.size}, options, context), graph.modes(), all, context);
  }
  std::vector<double> row(k);
  for (Node node = 0; node < n; ++node) {
    for (int l = 0; l < k; ++l) row[l] = all.votes(node, l);
    all.assigned.labels[node] = index_of_largest(row.data(), k);
    const double total = std::accumulate(row.begin(), row.end(), 0.0);
    for (int l = 0; l < k; ++l) all.votes(node, l) /= total;
  }
  return all;
}

}  // namespace coterie
